//! The index of a pandas frame, in Parquet.

use super::*;

/// A frame as pandas saves it: these `columns`, and its record of the `index`.
fn frame(columns: &[(&str, ArrayRef)], index: serde_json::Value) -> Vec<u8> {
    let table = table_of(columns);
    let metadata = [("pandas".to_owned(), serde_json::json!({"index_columns": index}).to_string())];
    let schema = table.schema().as_ref().clone().with_metadata(std::collections::HashMap::from(metadata));
    as_parquet(&table.with_schema(schema.into()).unwrap(), Compression::SNAPPY, 2)
}

fn range(name: &str, start: i64, stop: i64, step: i64) -> serde_json::Value {
    serde_json::json!([{"kind": "range", "name": name, "start": start, "stop": stop, "step": step}])
}

#[test]
fn the_levels_of_a_frames_index_are_columns() {
    let (buyers, sellers) = (("buyer", integers(&[1, 2, 7])), ("seller", integers(&[2, 3, 8])));
    let (levels, right) = (|| serde_json::json!(["buyer", "seller"]), expected([(1, 2), (2, 3), (7, 8)]));
    let sum = |name| (name, integers(&[40, 50, 40]));
    for sums in [vec![sum("n")], vec![sum("qty"), sum("cents")]] {
        let grouped = frame(&[sums, vec![buyers.clone(), sellers.clone()]].concat(), levels());
        assert_eq!(by_id(&read("file", grouped).unwrap().graph), right);
    }
    let unclear = frame(&[sum("won"), sum("lost"), buyers.clone(), sellers.clone()], levels());
    assert!(read("file", &unclear).unwrap_err().to_string().contains("levels of the index"));
    let by_name = sscc::Reader::new().columns("buyer", "seller").read("file", &unclear[..]);
    assert_eq!(by_id(&by_name.unwrap().graph), right);

    let ends = [("src", buyers.1.clone()), ("dst", sellers.1.clone())];
    let beside_ends = frame(&[&ends[..], &[sum("shop"), sum("till")]].concat(), serde_json::json!(["shop", "till"]));
    for bytes in [beside_ends, frame(&[buyers, sellers], range("row", 0, 3, 1))] {
        let loaded = sscc::Reader::new().strict(true).read("file", &bytes[..]).unwrap();
        assert_eq!(by_id(&loaded.graph), right);
    }
    let tree = frame(&[("parent", integers(&[1, 1, 20]))], range("child", 30, 0, -10));
    assert_eq!(by_id(&read("file", tree).unwrap().graph), expected([(30, 1), (20, 1), (10, 20)]));
}

#[test]
fn a_table_of_vertices_gives_its_index_if_that_is_its_id() {
    let vertices = |bytes: Vec<u8>| {
        let source = sscc::Source::reader("edges", &b"1,2\n"[..]).vertices(sscc::Source::reader("table", &bytes[..]));
        sscc::Reader::new().load(source).map(|loaded| by_id(&loaded.graph))
    };
    let (ages, ids) = (("age", integers(&[2, 45, 45])), integers(&[1, 2, 3]));
    let tables = [
        frame(std::slice::from_ref(&ages), range("id", 1, 4, 1)),
        frame(&[ages.clone(), ("kunde", ids.clone())], serde_json::json!(["kunde"])),
        frame(
            &[("p", ids.clone()), ("__index_level_0__", integers(&[2, 1, 8]))],
            serde_json::json!(["__index_level_0__"]),
        ),
        frame(&[("kunde", ids.clone()), ages.clone()], range("row", 0, 3, 1)),
        frame(&[("id", ids), ("shop", integers(&[2, 1, 9]))], serde_json::json!(["shop"])),
    ];
    for (number, table) in tables.into_iter().enumerate() {
        assert_eq!(vertices(table).unwrap(), expected([(1, 2), (3, 3)]), "table {number}");
    }
    let filtered = frame(&[ages], range("id", 1, 9, 1));
    assert!(vertices(filtered).unwrap_err().to_string().contains("recorded for 8 rows"));
}
