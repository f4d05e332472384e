//! The state's file: what opens, and what a kill, a full disk or a second writer leaves of it.

use sscc::{ClusterState, Error, StateFile};

use crate::support::Scratch;

const KEYS: &str = "--id id --key email --key phone";

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Each was made by two days, so that its numbers are not those of a first one.
#[test]
fn states_of_version_1_open_whole_and_take_more_rows() {
    let scratch = Scratch::new();
    scratch.write("keys.state", fixture("v1-keys.state")).write("day.csv", "id,email,phone\nzed,b@x.org,555\n");
    assert_eq!(scratch.sscc("update keys.state -o -").ok().out, "al\t3\nann\t1\nbob\t2\ncy\t1\n");
    let ran = scratch.sscc(&format!("update keys.state day.csv {KEYS} --ignore none --changes -")).ok();
    assert_eq!(ran.out, "event\tprevious\tcluster\trecords\nadded\t\t1\t1\nmerged\t2\t1\t1\n");

    scratch.write("wide.state", fixture("v1-wide.state")).write("day.csv", "src,dst\n8,9\n");
    let ran = scratch.sscc("update wide.state day.csv -o -").ok();
    assert_eq!(ran.out, "-5\t2\n7\t2\n8\t3\n9\t3\n1099511627776\t1\n1099511627777\t1\n");
}

#[test]
fn no_damaged_state_opens() {
    for name in ["v1-keys.state", "v1-wide.state"] {
        let whole = fixture(name);
        let is_refused = |bytes: &[u8]| matches!(ClusterState::read(bytes), Err(Error::Invalid { .. }));
        assert!(is_refused(&[&whole[..], &[0]].concat()));
        for at in 0..whole.len() {
            assert!(is_refused(&whole[..at]), "{name} cut at {at}");
            for bit in 0..8 {
                let mut flipped = whole.clone();
                flipped[at] ^= 1 << bit;
                assert!(is_refused(&flipped), "{name}: bit {bit} of byte {at}");
            }
        }
    }
}

/// The file of these sections, by the manual's description.
fn state_of(sections: &[&[u8]]) -> Vec<u8> {
    let (mut bytes, mut checksum) = (b"SSCCSTAT\x01\0\0\0".to_vec(), crc32fast::Hasher::new());
    checksum.update(&bytes);
    for section in sections {
        let framed = [&(section.len() as u64).to_le_bytes(), *section].concat();
        checksum.update(&framed);
        bytes.extend([framed, checksum.clone().finalize().to_le_bytes().into()].concat());
    }
    bytes
}

#[test]
fn a_state_whose_forest_and_numbers_disagree_is_refused_whatever_its_checksum() {
    let head = br#"{"reading":{"keys":[],"ignored":[],"max_share":null,"bipartite":false,"id_columns":[1,1],"id_type":"Untyped",
        "names":[],"number_forms":{"integers":0,"floats":0}},"records":4,"next_number":9,"values":0,"negatives":null}"#;
    let read = |forest: &[u32], numbers: &[u8]| {
        let forest: Vec<u8> = forest.iter().flat_map(|end| end.to_le_bytes()).collect();
        ClusterState::read(&state_of(&[head, &[0, 10], &forest, numbers, &[]])[..])
    };
    let state = read(&[3, 0, 1, 2], &[8, 5]).unwrap();
    assert_eq!(["10", "11", "12", "13", "14"].map(|id| state.number(id)), [Some(8), Some(5), Some(5), Some(8), None]);
    for (forest, numbers, words) in [
        (&[3, 0, 1, 2, 2, 1][..], &[8, 5][..], "does not span"),
        (&[3, 0, 1, 2], &[8, 5, 4], "does not span"),
        (&[3, 0, 3, 0], &[8, 5], "has no number"),
        (&[3, 0, 1, 4], &[8, 5], "outside"),
        (&[3, 0, 1, 2], &[8, 8], "one number"),
        (&[3, 0, 1, 2], &[9, 5], "never given"),
    ] {
        let error = read(forest, numbers).unwrap_err().to_string();
        assert!(error.contains(words), "{forest:?} {numbers:?}: {error}");
    }
}

#[test]
fn a_damaged_or_newer_state_exits_2_and_stays_as_it_is() {
    let (scratch, whole) = (Scratch::new(), fixture("v1-wide.state"));
    let newer = [&whole[..8], &[2], &whole[9..]].concat();
    for (bytes, words) in
        [(&whole[..90], "damaged"), (&newer, "upgrade sscc"), (b"", "no state"), (b"src,dst\n1,2\n", "no state")]
    {
        scratch
            .write("s.state", bytes)
            .write("day.csv", "src,dst\n1,2\n")
            .sscc("update s.state day.csv --replace")
            .exits(2, words);
        assert_eq!(std::fs::read(scratch.path("s.state")).unwrap(), bytes);
    }
}

#[test]
fn a_second_writer_is_refused_or_waits_its_turn() {
    let scratch = Scratch::new();
    let rows = |writer: usize| (0..2000).map(|row| format!("{0},{0}\n", 10_000 * writer + row)).collect::<String>();
    (0..6).for_each(|writer| _ = scratch.write(&format!("{writer}.csv"), format!("src,dst\n{}", rows(writer))));
    let written = std::thread::scope(|scope| {
        let scratch = &scratch;
        let writers: Vec<_> =
            (0..6).map(|writer| scope.spawn(move || scratch.sscc(&format!("update s.state {writer}.csv")))).collect();
        let ends = writers.into_iter().map(|writer| writer.join().unwrap());
        ends.filter_map(|ran| if ran.code == 0 { Some(()) } else { (ran.exits(2, "another update"), None).1 }).count()
    });
    assert!(written > 0);
    assert_eq!(StateFile::read_unlocked(scratch.path("s.state")).unwrap().unwrap().record_count(), 2000 * written);

    let held = StateFile::lock(scratch.path("s.state")).unwrap();
    scratch.sscc("update s.state 0.csv").exits(2, "another update is working");
    scratch.sscc("update s.state 0.csv --dry-run").ok();
    drop(held);
}

/// `strace` ends the update, or fails the call, at each of the system calls by which it writes.
#[cfg(target_os = "linux")]
#[test]
fn a_kill_or_a_full_disk_at_any_step_leaves_the_old_state_or_the_new() {
    let (scratch, old) = (Scratch::new(), fixture("v1-keys.state"));
    scratch.write("day.csv", "id,email,phone\nzed,b@x.org,555\n");
    let line = format!("update s.state day.csv {KEYS} --ignore none -o clusters.csv --changes changes.csv --threads 1");
    scratch.write("s.state", &old).sscc(&line).ok();
    let outputs = || ["clusters.csv", "changes.csv"].map(|name| std::fs::read_to_string(scratch.path(name)).ok());
    let (right, mut seen) = (outputs(), [0, 0]);

    for (call, fault) in ["write", "fsync", "linkat", "renameat,renameat2,rename", "flock"]
        .into_iter()
        .flat_map(|call| [(call, "signal=KILL"), (call, "error=ENOSPC")])
    {
        for nth in 1.. {
            scratch.write("s.state", &old).shell("rm -f clusters.csv changes.csv").ok();
            let ran = scratch.shell(&format!(
                "strace -o log -e trace={call} -e inject={call}:{fault}:when={nth} $SSCC {line}; exit $?"
            ));
            let log = std::fs::read_to_string(scratch.path("log")).expect("the test needs strace");
            if !log.contains("INJECTED") && !log.contains("SIGKILL") {
                ran.ok();
                break;
            }
            let state = StateFile::read_unlocked(scratch.path("s.state")).unwrap().unwrap();
            let is_new = state.number("zed").is_some();
            seen[usize::from(is_new)] += 1;
            if !is_new {
                assert!(
                    ran.code != 0 && std::fs::read(scratch.path("s.state")).unwrap() == old,
                    "{call} {fault} {nth}"
                );
                scratch.sscc(&line).ok();
            }
            assert_eq!(outputs(), right, "{call} {fault} {nth}");
        }
    }
    assert!(seen[0] > 10 && seen[1] > 0, "{seen:?}");
}
