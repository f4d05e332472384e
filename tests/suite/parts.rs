//! Folders of parts, and archives.

use std::io::Write;

use crate::round_trips::compress;
use crate::support::Scratch;

const MATRIX: &str = "%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 2\n";

fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn tar(members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, text) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(text.len() as u64);
        archive.append_data(&mut header, name, text.as_bytes()).unwrap();
    }
    archive.into_inner().unwrap()
}

fn folder(files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new();
    for (name, text) in files {
        std::fs::create_dir_all(scratch.path(name).parent().unwrap()).unwrap();
        scratch.write(name, text);
    }
    scratch
}

#[test]
fn a_folder_is_read_as_spark_and_hive_leave_it() {
    let scratch = folder(&[
        ("t/_SUCCESS", ""),
        ("t/day=1/.part-0.csv.crc", "crc\0"),
        ("t/day=1/part-0.csv", "src,dst\na,b\n"),
        ("t/day=1/part-1.csv", ""),
        ("t/day=2/part-0.csv", "src,dst\n"),
        ("t/day=2/part-1.csv", "src,dst\nb,c\n"),
        ("u/day=3/more.csv", "src,dst\nd,e\n"),
    ]);
    assert_eq!(scratch.sscc("run t u -o - --strict").ok().out, "a\ta\nb\ta\nc\ta\nd\td\ne\td\n");
    assert_eq!(scratch.sscc("run t --where day=2 -o - --stream").ok().out, "a\ta\nb\tb\nc\tb\n");
    scratch.sscc("run t -o t/day=2/part-1.csv").exits(2, "it is an input");
    folder(&[("t/0.csv", "1,2\n"), ("t/_temporary/1.csv", "2,3\n")]).sscc("run t").exits(2, "unfinished");
}

#[test]
fn a_part_that_disagrees_is_refused_by_name() {
    for other in ["dst,src\n3,4\n", "3,4\n", "src;dst\n3;4\n", "src,dst,w\n3,4,1\n", "src,dst\n3\n", "*Vertices 1\n"] {
        folder(&[("t/0.csv", "src,dst\n1,2\n2,3\n5,6\n6,7\n"), ("t/1.csv", other)])
            .sscc("run t")
            .on(other)
            .exits(2, "1.csv");
    }
}

#[test]
fn the_graph_in_an_archive_is_found_among_its_side_files() {
    let shipped: [&[(&str, &str)]; 3] = [
        &[("m/m_coord.mtx", "%%MatrixMarket matrix array real general\n3 1\n1\n2\n3\n"), ("m/m.mtx", MATRIX)],
        &[("k/README.k", "About it"), ("k/meta.k", "name: k"), ("k/out.k", "% sym unweighted\n1 2\n3 3\n")],
        &[("readme.html", "<html>"), ("__MACOSX/._n.edges", "\0"), ("n.edges", "1 2\n3 3\n")],
    ];
    for members in shipped {
        let archives = [zip(members), tar(members), compress(1, &tar(members)), compress(2, &tar(members))];
        for (kind, bytes) in ["zip", "tar", "compressed 1", "compressed 2"].into_iter().zip(archives) {
            let ran = Scratch::new().write("archive", bytes).sscc("run archive -o -").on((kind, members)).ok();
            assert_eq!(ran.out, "1\t1\n2\t1\n3\t3\n", "{kind} of {members:?}");
        }
    }
}

#[test]
fn several_graphs_in_an_archive_are_listed_to_choose_from() {
    let members = [("a.mtx", MATRIX), ("b.el", "5 6\n")];
    for bytes in [zip(&members), tar(&members)] {
        let scratch = Scratch::new();
        scratch.write("both", bytes).sscc("run both").exits(2, "--member a.mtx").exits(2, "--member b.el");
        assert_eq!(scratch.sscc("run both --member b.el -o -").ok().out, "5\t5\n6\t5\n");
        scratch.sscc("run both --member c.el").exits(2, "c.el");
    }
}

#[test]
fn a_damaged_archive_names_itself() {
    let text: String = (0..3000).map(|vertex| format!("{vertex} {}\n", vertex * vertex % 3001)).collect();
    let members = [("g.el", text.as_str())];
    let (zipped, tarred, scratch) = (zip(&members), tar(&members), Scratch::new());
    let mut flipped = zipped.clone();
    flipped[2000] ^= 1;
    let gzipped = compress(1, &tarred);
    let cases = [
        ("a cut zip", &zipped[..zipped.len() - 9]),
        ("a changed zip", &flipped),
        ("a tar cut after its header", &tarred[..512]),
        ("a tar cut in a member", &tarred[..5120]),
        ("a cut gzip", &gzipped[..gzipped.len() - 3]),
    ];
    for (case, bytes) in cases {
        scratch.write("spoilt", bytes).sscc("run spoilt").on(case).exits(2, "spoilt");
    }
}

#[test]
fn only_a_notice_is_skipped_for_its_name_and_the_summary_names_the_member() {
    let scratch = Scratch::new();
    for name in ["citations.csv", "citation.txt", "license_links.tsv", "readme_links.csv"] {
        scratch.write("two.zip", zip(&[(name, "1 2\n"), ("papers.csv", "id,year\n1,1999\n")]));
        scratch.sscc("run two.zip").exits(2, &format!("--member {name}"));
    }
    scratch.write("one.zip", zip(&[("citations.csv", "1 2\n"), ("CITATION.cff", "a"), ("LICENSE.txt", "b")]));
    assert!(scratch.sscc("run one.zip").ok().out.contains("from one.zip/citations.csv"));
}

#[test]
fn an_unpacked_matrix_wins_over_its_side_files() {
    let scratch = folder(&[("m/m.mtx", MATRIX), ("m/m_b.mtx", &MATRIX.replace("1 2", "2 3"))]);
    assert_eq!(scratch.sscc("run m -o -").ok().out, "1\t1\n2\t1\n3\t3\n");
    let two_parts = folder(&[("m/m.mtx", MATRIX), ("m/other.mtx", &MATRIX.replace("1 2", "2 3"))]);
    assert_eq!(two_parts.sscc("run m -o -").ok().out, "1\t1\n2\t1\n3\t1\n");
}

#[test]
fn a_folders_column_may_be_in_its_files_too() {
    let parts = [
        [("t/k=a/0.csv", "src,dst,k\n1,2,a\n"), ("t/k=b/0.csv", "src,dst,k\n2,3,b\n")],
        [("t/k=a/0.jsonl", r#"{"src":1,"dst":2,"k":"a"}"#), ("t/k=b/0.jsonl", r#"{"src":2,"dst":3,"k":"b"}"#)],
    ];
    for parts in parts {
        assert_eq!(folder(&parts).sscc("run t --where k=a -o -").ok().out, "1\t1\n2\t1\n3\t3\n", "{parts:?}");
    }
}

#[test]
fn a_part_that_may_be_cut_short_is_named() {
    folder(&[("t/0.csv", "1,2\n3,4\n"), ("t/1.csv.gz", "")]).sscc("run t").exits(2, "1.csv.gz: the file is truncated");
    folder(&[("t/0.csv", "1,2\n3,4\n"), ("t/1.csv", "20,3")])
        .sscc("run t --strict")
        .exits(2, "1.csv has no line ending");
}

/// Each change is made once the first bytes have been read, and leaves a well-formed file.
#[test]
fn a_file_that_changes_while_it_is_read_is_refused() {
    let rows = |first: u32, count: u32| -> String { (first..first + count).map(|id| format!("{id} 1\n")).collect() };
    let changes = [
        ("cut", "t/0.el", rows(1_000_000, 150_000)),
        ("extended", "t/0.el", rows(1_000_000, 300_001)),
        ("rewritten at its length", "t/0.el", rows(2_000_000, 300_000)),
        ("a later part", "t/1.el", rows(7, 2)),
        ("the vertices", "vertices", "8\n".to_owned()),
    ];
    for (case, file, content) in changes {
        let scratch = folder(&[("t/0.el", &rows(1_000_000, 300_000)), ("t/1.el", "5 1\n"), ("vertices", "9\n10\n")]);
        let (path, once) = (scratch.path(file), std::sync::Once::new());
        let reader =
            sscc::Reader::new().on_progress(move |_| once.call_once(|| std::fs::write(&path, &content).unwrap()));
        let source = sscc::Source::path(scratch.path("t")).vertices(sscc::Source::path(scratch.path("vertices")));
        let error = reader.load(source).map(|loaded| loaded.reading).expect_err(case).to_string();
        assert!(error.contains(&file[2..]) && error.contains("changed while it was read"), "{case}: {error}");
    }
}

/// The first part is a pipe, so the command waits for it while the test cuts the file behind standard input.
#[cfg(unix)]
#[test]
fn a_file_behind_standard_input_must_not_change_either() {
    let scratch = folder(&[("g.el", "1 2\n3 4\n")]);
    let line = "mkfifo pipe; { exec 3>pipe; echo 1 2 > g.el; echo 5 6 >&3; } & $SSCC run pipe - < g.el";
    scratch.shell(line).exits(2, "standard input: the file changed while it was read");
}

#[cfg(unix)]
#[test]
fn a_pipe_in_a_folder_is_refused_and_not_waited_for() {
    folder(&[("t/0.csv", "1,2\n")]).shell("mkfifo t/1.csv; $SSCC run t").exits(2, "t/1.csv: this is a pipe");
}

#[cfg(unix)]
#[test]
fn a_missing_temporary_folder_is_named() {
    let scratch = Scratch::new();
    scratch.write("big.tar", tar(&[("g.el", &"1 2\n".repeat(5 << 20))]));
    let ran = scratch.shell("cat big.tar | TMPDIR=nowhere $SSCC run -").exits(2, "cannot be written in nowhere");
    assert!(ran.err.contains("TMPDIR"), "{}", ran.err);
}

#[test]
fn a_streaming_sink_has_the_parts_that_its_log_lists() {
    let entry = |part: &str| format!("\n{{\"path\":\"s3://b/old%20place/{part}\",\"size\":4,\"action\":\"add\"}}");
    let (early, late) = (format!("v1{}", entry("k=a%2520b/part-0.csv")), format!("v1{}", entry("k=c/part-1.csv")));
    let mut files = vec![
        ("t/k=a%20b/part-0.csv", "1,2\n"),
        ("t/k=c/part-0.csv", "2,3\n"),
        ("t/k=c/part-1.csv", "3,4\n"),
        ("t/_spark_metadata/8", "v1\nreplaced by the compact file"),
        ("t/_spark_metadata/9.compact", &early),
        ("t/_spark_metadata/10", &late),
    ];
    assert_eq!(folder(&files).sscc("run t -o - --strict").ok().out, "1\t1\n2\t1\n3\t3\n4\t3\n");
    Scratch::new().write("t.zip", zip(&files)).sscc("run t.zip").exits(2, "unpack it first");
    folder(&files[1..]).sscc("run t").exits(2, "the log lists the part `part-0.csv`, which is missing");
    files[5].0 = "t/_spark_metadata/11";
    folder(&files).sscc("run t").exits(2, "the log lacks batch 10");
}
