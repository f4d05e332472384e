//! Files that ask for too much are refused, under a cap on memory.
#![cfg(target_os = "linux")]

use crate::round_trips::{CODECS, compress};
use crate::support::{Ran, Scratch};

/// Runs `before`, and then `sscc run` with at most so many megabytes of data.
fn capped(scratch: &Scratch, megabytes: u32, before: &str, arguments: &str) -> Ran {
    scratch.shell(&format!("ulimit -d {}; {before} $SSCC run --threads 2 {arguments}", 1024 * megabytes))
}

#[test]
fn memory_follows_the_number_of_ids_and_not_their_size() {
    let scratch = Scratch::new();
    scratch.write("g.el", "1 18446744073709551615\n1 2000000000\n");
    assert_eq!(capped(&scratch, 16, "", "g.el --json").ok().json()["vertices"], 3);
}

#[test]
fn a_header_is_not_taken_at_its_word() {
    let banner = "%%MatrixMarket matrix coordinate pattern general\n";
    let cases = [
        ("a.mtx", format!("{banner}5 5 4294967296\n1 2\n").into_bytes(), "entries are too many"),
        ("a.mtx", format!("{banner}5 5 4000000000\n1 2\n").into_bytes(), "but 1 are present"),
        ("a.mtx", format!("{banner}1000000000000 1000000000000 1\n1 2\n").into_bytes(), "vertices are too many"),
        ("a.mtx", format!("{banner}2000000000 2000000000 1\n1 2\n").into_bytes(), "more memory"),
        ("a.graph", b"1000000000000 1\n2\n1\n".to_vec(), "vertices are too many"),
        ("a.gr", b"p sp 99999999999999999999999 1\n".to_vec(), "vertices are too many"),
        ("a.egr", [3u32, 4_000_000_000, 0].map(u32::to_le_bytes).concat(), "more memory"),
        ("a.sg", [&[0][..], &[1u64 << 40, 3, 0].map(u64::to_le_bytes).concat()].concat(), "arcs are too many"),
    ];
    let scratch = Scratch::new();
    for (name, bytes, words) in cases {
        capped(scratch.write(name, bytes), 256, "", name).exits(2, words);
    }
}

#[test]
fn an_endless_line_or_file_is_refused() {
    let scratch = Scratch::new();
    capped(&scratch, 256, "yes 1 | tr -d '\\n' |", "-").exits(2, "line 1: the line is longer than 16 MiB");
    capped(&scratch, 256, "yes '1 2' |", "-").exits(2, "more memory").exits(2, "--stream");
    capped(&scratch, 256, "", "/dev/zero").exits(2, "/dev/zero: this is binary data");
    scratch.sscc("verify islands.mtx /dev/zero").exits(2, "not an sscc certificate");
}

#[test]
fn an_archive_that_expands_without_bound_is_refused() {
    let scratch = Scratch::new();
    for codec in 1..CODECS {
        scratch.write("bomb", compress(codec, "1 2\n".repeat(1 << 18).as_bytes()).repeat(2000));
        capped(&scratch, 256, "", "bomb").on(codec).exits(2, "more memory");
    }
    let comment = format!("# {}\n", "-".repeat(1 << 21));
    scratch.write("bomb", compress(3, comment.as_bytes()).repeat(2000));
    capped(&scratch, 256, "", "bomb").exits(2, "expands past 256 MiB");
}

#[test]
fn a_certificate_that_expands_without_bound_is_refused() {
    let scratch = Scratch::new();
    scratch.write("bomb", [compress(1, b"SSCCCERT"), compress(1, &vec![0; 1 << 20]).repeat(2000)].concat());
    capped(&scratch, 256, "", "islands.mtx --resume bomb").exits(2, "reading the certificate needs");
}

#[test]
fn a_cap_on_the_address_space_ends_in_an_answer_or_a_refusal() {
    let scratch = Scratch::new();
    scratch.write("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n30000000 30000000 0\n");
    scratch.write("wide.csv", format!("1,2\n3,4{}\n", ",".repeat(15 << 20)));
    let lines = ["a.mtx --sizes /dev/null", "a.mtx --largest core", "a.mtx --labels rank -o /dev/null", "wide.csv"];
    for (line, components) in lines.into_iter().zip([30_000_000, 30_000_000, 30_000_000, 2]) {
        let ran = scratch.shell(&format!("ulimit -v 900000; $SSCC run --json --threads 2 {line}"));
        if ran.code == 0 {
            assert_eq!(ran.json()["components"], components);
        } else {
            ran.exits(2, "memory");
        }
    }
    // With room to spare, none may be refused.
    for line in lines {
        scratch.shell(&format!("ulimit -v 4000000; $SSCC run --threads 2 {line}")).ok();
    }
}

#[test]
fn a_gpu_run_under_a_cap_on_the_address_space_never_crashes() {
    let scratch = Scratch::new();
    for megabytes in (200..900).step_by(23) {
        let ran = scratch.shell(&format!("ulimit -v {megabytes}000; exec $SSCC run islands.mtx --device gpu --json"));
        match ran.code {
            0 => assert_eq!(ran.json()["components"], 11),
            2 => _ = ran.exits(2, "error: "),
            _ => _ = ran.exits(3, "error: "),
        }
    }
}

#[test]
fn a_cap_on_the_size_of_files_is_a_failed_write() {
    let scratch = Scratch::new();
    for output in ["-o labels.csv", "-o labels.parquet", "--largest core.mtx", "--certificate c", "-o - >labels"] {
        let ran = scratch.shell(&format!("ulimit -f 1; $SSCC run islands.mtx {output}"));
        ran.exits(2, "cannot write").exits(2, "File too large");
    }
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 2, "only the shell may leave a file");
}

/// Only a software adapter takes its memory from the process, where a cap can exhaust it.
#[test]
fn exhausted_device_memory_exits_3() {
    let scratch = Scratch::new();
    scratch.write("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n30000000 30000000 1\n1 2\n");
    match sscc::adapters().into_iter().find(|adapter| !adapter.hardware) {
        Some(software) => {
            let line = format!("a.mtx --device gpu --adapter '{}' --algorithm sslp", software.name);
            capped(&scratch, 700, "LP_NUM_THREADS=2", &line).exits(3, "out of memory");
        }
        None => eprintln!("no software adapter, so only the cap on device memory is tried"),
    }
    scratch.sscc("run a.mtx --device gpu --gpu-memory 1M").exits(3, "too little");
}
