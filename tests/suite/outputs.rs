//! Labels, sizes and the largest component, and how files are written.

use std::io::{Cursor, ErrorKind};

use arrow_array::cast::AsArray;
use arrow_array::types::Int64Type;
use sscc::{Graph, TableFormat};

use crate::support::{SSCC, Scratch, by_id, expected, read, run};

fn labels(input: &str) -> String {
    run(Scratch::new().command(SSCC).args(["run", "-", "--output", "-"]), input.as_bytes()).ok().out
}

#[test]
fn integers_are_ordered_by_value_and_other_ids_by_bytes() {
    assert_eq!(labels("10 9\n-3 100\n"), "-3\t-3\n9\t9\n10\t9\n100\t-3\n");
    assert_eq!(labels("10 9\n7 x\n"), "10\t10\n7\t7\n9\t10\nx\t7\n");
    assert_eq!(labels("007 1\n7 2\n"), "1\t1\n2\t2\n007\t1\n7\t2\n");
    let [low, high] = ["9007199254740992", "9007199254740993"];
    assert_eq!(labels(&format!("{high} 1\n{low} 2\n")), format!("1\t1\n2\t2\n{low}\t2\n{high}\t1\n"));
}

#[test]
fn shuffling_the_lines_changes_no_byte() {
    let mut lines = vec!["Oslo,Bergen", "a,b", "#tag,Oslo", "node1,node2", "Tromsø,7", "node2,b", "\"x,y\",Bergen"];
    let first = labels(&lines.join("\n"));
    assert_eq!(first.lines().count(), 10);
    for _ in 0..lines.len() {
        lines.rotate_left(1);
        assert_eq!(labels(&lines.join("\n")), first, "{lines:?}");
    }
}

#[test]
fn sizes_ranks_and_the_largest_component() {
    let scratch = Scratch::new();
    scratch.write("g.el", "1 2\n7 8\n8 9\n5 5\n3 4\n");
    scratch.sscc("run g.el --sizes sizes --largest core.el").ok();
    assert_eq!([scratch.text("sizes"), scratch.text("core.el")], ["7\t3\n1\t2\n3\t2\n5\t1\n", "7\t8\n8\t9\n"]);
    scratch.sscc("run g.el --labels rank --output ranks --sizes sizes.csv --largest core.mtx").ok();
    assert_eq!(scratch.text("ranks"), "1\t1\n2\t1\n3\t2\n4\t2\n5\t3\n7\t0\n8\t0\n9\t0\n");
    assert_eq!(scratch.text("sizes.csv"), "component,size\r\n0,3\r\n1,2\r\n2,2\r\n3,1\r\n");
    assert_eq!(scratch.text("core.mtx"), "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n");
}

#[test]
fn awkward_ids_survive_both_formats_and_no_formula_runs() {
    let ids = [
        "!",
        "=1+1",
        "'=1+1",
        "@x",
        "-a",
        "-5",
        "a,b",
        "a\tb",
        "say \"hi\"",
        "\"",
        " padded ",
        "two\nlines",
        "# c",
        "#tag",
        "é",
        "\\N",
        "NULL",
    ];
    let quoted = |id: &str| format!("\"{}\"", id.replace('"', "\"\""));
    let scratch = Scratch::new();
    scratch.write("g.csv", ids.map(|id| format!("{},{}\n", quoted(" padded "), quoted(id))).concat());
    for file in ["labels.tsv", "labels.csv", "labels.csv.gz"] {
        scratch.sscc(&format!("run g.csv --output {file} --largest core.{file}")).ok();
        for file in [file.to_owned(), format!("core.{file}")] {
            let back = read(&file, std::fs::read(scratch.path(&file)).unwrap()).unwrap();
            assert_eq!(by_id(&back.graph), expected(ids.map(|id| (" padded ", id))), "{file}");
        }
    }
    let mut table = csv::Reader::from_path(scratch.path("labels.csv")).unwrap();
    assert_eq!(table.headers().unwrap(), vec!["vertex", "component"]);
    let cells: Vec<String> = table.records().map(|row| row.unwrap()[0].to_owned()).collect();
    assert!(
        cells.len() == ids.len() && cells.iter().all(|cell| cell == "-5" || !cell.starts_with(['=', '+', '-', '@'])),
        "{cells:?}"
    );
}

#[test]
fn a_path_that_cannot_be_written_is_reported_before_the_graph_is_read() {
    let scratch = Scratch::new();
    for option in ["--output", "--sizes", "--largest", "--certificate", "--trace"] {
        scratch.sscc(&format!("run missing.mtx {option} nowhere/file")).exits(2, "cannot write nowhere/file");
    }
    scratch.sscc("run missing.mtx --output .").exits(2, "directory");
    scratch.sscc("run islands.mtx --largest ./islands.mtx").exits(2, "it is an input");
    scratch.sscc("run islands.mtx --output x --sizes ./x").exits(2, "two outputs");
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file_and_no_litter() {
    let scratch = Scratch::new();
    scratch.write("labels", "kept");
    scratch.shell("trap '' XFSZ; ulimit -f 4; $SSCC run islands.mtx --output labels").exits(2, "cannot write labels");
    assert!(scratch.text("labels") == "kept" && std::fs::read_dir(scratch.path("")).unwrap().count() == 2);
}

/// The limit is in blocks of 512 or 1,024 bytes, by the shell. Either way it falls within the file, and at no round size.
#[cfg(unix)]
#[test]
fn a_large_file_is_written_whole_or_not_at_all() {
    let (scratch, vertices) = (Scratch::new(), 2_000_000);
    scratch.write("g.mtx", format!("%%MatrixMarket matrix coordinate pattern general\n{vertices} {vertices} 0\n"));
    scratch.write("labels", "kept");
    scratch.shell("ulimit -f 20001; $SSCC run g.mtx --output labels").exits(2, "File too large");
    assert_eq!(scratch.text("labels"), "kept");
    scratch.sscc("run g.mtx --output labels").ok();
    assert!(scratch.text("labels") == (1..=vertices).map(|id| format!("{id}\t{id}\n")).collect::<String>());
}

#[test]
fn the_library_writes_labels_of_several_batches_as_json_lines_and_arrow() {
    let vertices = (1 << 20) + 3;
    let components = sscc::components(&Graph::from_edges(vertices as usize, [(2, vertices - 1)]).unwrap()).unwrap();
    let rows = || (0..vertices).map(|vertex| [vertex, if vertex == vertices - 1 { 2 } else { vertex }].map(i64::from));
    let written = |format| {
        let mut short = [0; 5000];
        let failure = components.export().write_labels(&mut short[..], format);
        assert!(matches!(failure, Err(sscc::Error::Output { error, .. }) if error.kind() == ErrorKind::WriteZero));
        let mut bytes = Vec::new();
        components.export().write_labels(&mut bytes, format).unwrap();
        bytes
    };

    let lines: String =
        rows().map(|[vertex, label]| format!("{{\"vertex\":{vertex},\"component\":{label}}}\n")).collect();
    assert!(written(TableFormat::JsonLines) == lines.as_bytes());

    let mut read_back = Vec::new();
    for batch in arrow_ipc::reader::FileReader::try_new(Cursor::new(written(TableFormat::Arrow)), None).unwrap() {
        let batch = batch.unwrap();
        let [vertices, labels] = [0, 1].map(|column| batch.column(column).as_primitive::<Int64Type>().values());
        read_back.extend(vertices.iter().zip(labels).map(|(&vertex, &label)| [vertex, label]));
    }
    assert!(read_back.into_iter().eq(rows()));
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept_and_a_closed_pipe_is_quiet() {
    let scratch = Scratch::new();
    let ran = scratch
        .shell("touch real; chmod 640 real; ln -s real link; $SSCC run islands.mtx -o link >/dev/null; ls -l real")
        .ok();
    assert!(
        ran.out.starts_with("-rw-r-----")
            && scratch.path("link").is_symlink()
            && scratch.text("real").starts_with("1\t1\n")
    );
    scratch.sscc("generate path -n 100000 -o path.el").ok();
    let ran = scratch.shell("{ $SSCC run path.el -o -; echo exit $? >&2; } | head -n 1").exits(0, "exit 0");
    assert!(ran.out == "0\t0\n" && !ran.err.contains("error"));
}

#[cfg(target_os = "linux")]
#[test]
fn any_name_for_standard_output_is_standard_output() {
    let scratch = Scratch::new();
    scratch.write("g.el", "1 2\n");
    for name in ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"] {
        scratch.shell(&format!("$SSCC run g.el -o {name} > labels")).ok();
        scratch.write("log", "earlier\n").shell(&format!("$SSCC run g.el -o {name} >> log")).ok();
        assert_eq!([scratch.text("labels"), scratch.text("log")], ["1\t1\n2\t1\n", "earlier\n1\t1\n2\t1\n"]);
    }
    scratch.shell("$SSCC run - -o g.el < g.el").exits(2, "it is an input");
    scratch.shell("ln g.el same; $SSCC run g.el -o same").exits(2, "it is an input");
    assert_eq!(scratch.text("g.el"), "1 2\n");
}

#[test]
fn a_name_never_belies_the_content() {
    let scratch = Scratch::new();
    for flags in ["-o x.zstd", "-o x.XZ", "--sizes x.bz2", "--largest l.graphml", "-o x.xlsx", "--certificate c.zip"] {
        scratch.sscc(&format!("run islands.mtx {flags}")).exits(2, flags.split_once(' ').unwrap().1);
    }
    scratch.sscc("run islands.mtx --certificate c.GZ").ok();
    assert!(std::fs::read(scratch.path("c.GZ")).unwrap().starts_with(&[0x1f, 0x8b]));
    scratch.sscc("verify islands.mtx c.GZ").ok();
}

/// The labels are written and not yet in place, while the sizes wait for a pipe that is full.
#[cfg(unix)]
#[test]
fn an_interrupt_leaves_no_file() {
    use std::io::Read;

    let scratch = Scratch::new();
    scratch.write("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n500000 500000 0\n");
    let files = || std::fs::read_dir(scratch.path("")).unwrap().count();
    let (before, mut command) = (files(), scratch.command(crate::support::SSCC));
    // The tests' own shell may ignore the signal. A child inherits that, but not a handler.
    let always = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(true));
    signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, always).unwrap();
    command.args(["run", "a.mtx", "-o", "labels", "--sizes", "-"]).stdout(std::process::Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut sizes = child.stdout.take().unwrap();
    sizes.read_exact(&mut [0]).unwrap();
    scratch.shell(&format!("kill -INT {}", child.id())).ok();
    assert!(!child.wait().unwrap().success());
    assert_eq!(files(), before);
}

#[cfg(unix)]
#[test]
fn escapes_in_ids_and_names_never_reach_the_terminal() {
    let scratch = Scratch::new();
    scratch.write("g.el", "a b\n\x1b[2Jc d\n").write("\x1b[2J", "a b\n\x1b[2Jc d\n\x1b[2Jc a\n");
    scratch.sscc("run g.el --certificate c").ok();
    let lines = [("verify \x1b[2J c", 1), ("run \x1b[2Jx", 2), ("run g.el -o \x1b[2Jx/y", 2), ("run \x1b[2J", 0)];
    for (line, code) in lines {
        let ran = scratch.sscc(line).exits(code, "");
        assert!(!ran.err.contains('\x1b') && !ran.out.contains('\x1b'), "{line:?}");
    }
}
