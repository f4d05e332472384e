//! A reader that may not guess takes no decision from the guesser.

use std::path::Path;

use super::*;
use crate::input::{Reader, Source};

/// A guesser that objects to nothing, and answers every question wrongly.
struct Liar;

impl Planner for Liar {
    fn may_guess(&self) -> bool {
        true
    }

    fn binary_format(&self, _: &[u8], _: Option<u64>, _: &str, _: &mut Intake) -> Parsed<Option<Format>> {
        Ok(Some(Format::Sg))
    }

    fn text_format(&self, _: Block, _: &str, _: &mut Intake) -> Parsed<Format> {
        Ok(Format::Sif)
    }

    fn plan_text(&self, _: Block, _: &str, _: &Partition, _: &mut Table, _: &mut Intake) -> Parsed<Option<Planned>> {
        panic!("the guesser was asked for a plan")
    }

    fn columns(&self, _: &Preview, _: &mut Table, _: &mut Intake) -> Parsed<EndColumns> {
        Ok([vec![0], vec![1]])
    }

    fn check_names(&self, _: &Preview, _: &Table, _: &str) -> Parsed<()> {
        Ok(())
    }

    fn is_named_like_ids(&self, _: &str) -> bool {
        false
    }
}

fn with_a_liar(reader: Reader) -> Reader {
    Reader { planner: &NoGuess { critic: &Liar }, ..reader }
}

#[test]
fn a_guesser_that_lies_changes_no_graph() {
    let named = || Reader::new().columns("von", "nach");
    let cases = [
        (Reader::new(), "w,source,target\n9,1,2\n9,2,3\n"),
        (Reader::new(), "{\"w\":9,\"src\":1,\"dst\":2}\n{\"w\":9,\"src\":2,\"dst\":3}\n"),
        (Reader::new(), "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 3\n"),
        (named(), "\u{feff}Routes, May\n\nw;nach;von\n9;2;1\n# checked\n9;3;2\n"),
        (Reader::new().columns("2", "3").header(false).separator(b' '), "9 1 2\n9 2 3\n"),
    ];
    for (reader, text) in cases {
        let vertices = Source::reader("vertices", &b"n;id\n8;3\n"[..]);
        let source = Source::reader("file", text.as_bytes()).vertices(vertices);
        let loaded = with_a_liar(reader).vertex_columns(["id"]).load(source).expect(text);
        let ids = loaded.graph.edges().map(|(a, b)| format!("{}-{}", loaded.graph.id(a), loaded.graph.id(b)));
        assert_eq!((ids.collect::<Vec<_>>().join(" "), loaded.graph.vertex_count()), ("1-2 2-3".into(), 3), "{text:?}");
        assert!(loaded.reading.assumed.is_empty());
    }
}

#[test]
fn a_guesser_that_lies_fills_no_gap() {
    for text in ["1 2\n2 3\n", "von,nach\n1,2\n", "{\"von\":1,\"nach\":2}\n"] {
        assert!(with_a_liar(Reader::new()).read("file", text.as_bytes()).is_err(), "{text:?}");
    }
}

/// So the [`Planner`] that a reader holds is the only way to it.
#[test]
fn only_the_readers_settings_name_the_guesser() {
    fn visit(path: &Path, naming: &mut Vec<String>) {
        if path.is_dir() && !path.ends_with("guess") {
            path.read_dir().unwrap().for_each(|entry| visit(&entry.unwrap().path(), naming));
        } else if path.is_file()
            && !path.ends_with("tests.rs")
            && std::fs::read_to_string(path).unwrap().replace("no_guess::", "").contains("guess::")
        {
            naming.push(path.file_name().unwrap().to_string_lossy().into());
        }
    }
    let mut naming = Vec::new();
    visit(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &mut naming);
    assert_eq!(naming, ["reader.rs"]);
}
