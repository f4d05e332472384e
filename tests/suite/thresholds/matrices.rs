//! Square tables of numbers.

use sscc::{Format, Reader};

use crate::support::{by_id, expected};

fn read(reader: Reader, text: &str) -> sscc::Result<crate::support::ById> {
    reader.format(Format::Matrix).read("m", text.as_bytes()).map(|loaded| by_id(&loaded.graph))
}

#[test]
fn names_may_stand_above_the_columns_before_the_rows_in_both_places_or_in_neither() {
    let named = expected([("a", "b"), ("c", "c")]);
    for text in [
        "dists\ta\tb\tc\na\t0\t2\t0\nb\t2\t0\t0\nc\t0\t0\t0\n",
        ",a,b,c\r\na,1,0.5,0\r\nb,0,1,\r\nc,NA,0.0,1\r\n",
        "\"a\" \"b\" \"c\"\n\"a\" 0 1 0\n\"b\" 1 0 0\n\n\"c\" 0 0 0",
        "a;b;c\n0;0,5;0\n0,5;0;0\n0;0;0\n",
        "a 0 1 0\nb 0 0 0\nc 0 0 0\n",
    ] {
        assert_eq!(read(Reader::new(), text).unwrap(), named, "{text}");
    }
    assert_eq!(read(Reader::new(), "0 1 0\n1 0 0\n0 0 0\n").unwrap(), expected([(1, 2), (3, 3)]));
    let quoted = "\"0\",\"1\",\"0\"\n\"1\",\"0\",\"0\"\n\"0\",\"0\",\"0\"\n";
    assert_eq!(read(Reader::new(), quoted).unwrap(), expected([(1, 2), (3, 3)]));
    // pandas numbers both from 0, and leaves the corner empty.
    assert_eq!(read(Reader::new(), ",0,1,2\n0,0,1,0\n1,1,0,0\n2,0,0,0\n").unwrap(), expected([(0, 1), (2, 2)]));
    assert_eq!(read(Reader::new().header(true), "7,8\n0,1\n1,0\n").unwrap(), expected([(7, 8)]));
}

#[test]
fn with_a_test_or_a_distance_a_zero_is_an_edge_too() {
    let text = "x,a,b,c\na,0,0,9\nb,0,0,\nc,9,,0\n";
    assert_eq!(read(Reader::new(), text).unwrap(), expected([("a", "c"), ("b", "b")]));
    assert_eq!(
        read(Reader::new().filter("value<=2".parse().unwrap()), text).unwrap(),
        expected([("a", "b"), ("c", "c")])
    );
    assert_eq!(read(Reader::new().distance("value"), text).unwrap(), expected([("a", "b"), ("a", "c")]));
}

#[test]
fn a_line_is_blank_if_it_has_only_what_cells_are_trimmed_of() {
    for text in ["\x1a\na 0 1\nb 1 0\n", "a 0 1\n\u{a0}\nb 1 0\n\x1a", "a,0,1\nb,1,0\n\x1a"] {
        assert_eq!(read(Reader::new(), text).unwrap(), expected([("a", "b")]), "{text:?}");
    }
}

#[test]
fn a_table_that_is_no_square_of_numbers_is_refused() {
    for (text, words) in [
        (",a,b\na,0,1\n", "line 2: the matrix must be square"),
        ("0,1\n1,0\n1,1\n", "line 3: the matrix must be square"),
        (",a,b\na,0,1\nb,1\n", "line 3: the row has 1 cells"),
        (",a,b\nb,0,1\na,1,0\n", "line 2: row 1 is named `b`, but that column `a`"),
        (",a,b\na,0,far\nb,1,0\n", "line 2: `far` is not a number"),
        (",a,a\na,0,0\na,0,0\n", "a name of its own"),
        ("a 0 1\n\u{feff}\nb 1 0\n", "line 2: the row has no cells"),
        (",1\n2,\n", "line 1: the first cell is empty"),
    ] {
        let error = read(Reader::new(), text).unwrap_err().to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
}
