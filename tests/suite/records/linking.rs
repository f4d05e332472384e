//! Which records are linked, by the library.

use std::fmt::Write;

use arrow_array::{Array, LargeStringArray, StringViewArray, StructArray, UInt8Array};
use sscc::{Device, Error, Source};

use super::*;
use crate::support::{builder, by_id, expected, seeded};

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn every_format_whole_and_streamed_agrees_with_the_oracle(rows in rows(), choice in choices()) {
        for (name, bytes, has_lists) in files(&rows) {
            let choice = if has_lists { choice.clone() } else { choice.without_lists() };
            let (reader, right) = (choice.reader(), choice.labels(&rows));
            let whole = sscc::components(&reader.read(name, &bytes[..]).unwrap().graph).unwrap();
            prop_assert_eq!(&labels_by_id(&whole), &right, "{}", name);

            let mut solver = builder(Device::Cpu).build().unwrap();
            let mut stream = solver.stream().batch_edges(3);
            stream.read(&reader, Source::reader(name, &bytes[..])).unwrap();
            prop_assert_eq!(&labels_by_id(&stream.components().unwrap()), &right, "{}", name);
        }
    }

    #[test]
    fn a_certificate_holds_for_any_order_of_rows_and_any_number_of_threads(
        (rows, shuffled) in rows().prop_flat_map(|rows| (Just(rows.clone()), Just(rows).prop_shuffle())),
        choice in choices(),
    ) {
        let (choice, mut certificates) = (Choice { has_id: true, ..choice }, Vec::new());
        for (device, threads, rows) in [(Device::Cpu, 1, &rows), (Device::Cpu, 3, &shuffled), (Device::Gpu, 2, &rows)] {
            let (mut solver, bytes) = (builder(device).threads(threads).build().unwrap(), &files(rows)[3].1);
            let loaded = solver.load(&choice.reader(), Source::reader("t.parquet", &bytes[..])).unwrap();
            certificates.push(solver.solve(&loaded.graph).unwrap().certificate());
        }
        let json = as_json(&shuffled);
        for certificate in certificates {
            let whole = certificate.verify(&choice.reader().read("t.jsonl", json.as_bytes()).unwrap().graph).unwrap();
            let (streamed, _) = certificate.verify_streaming(&choice.reader(), Source::reader("t.jsonl", json.as_bytes())).unwrap();
            prop_assert_eq!([labels_by_id(&whole), labels_by_id(&streamed)], [choice.labels(&rows), choice.labels(&rows)]);
        }
    }

    #[test]
    fn the_most_shared_values_and_the_steps_of_a_path_are_the_table_s(rows in rows(), choice in choices()) {
        let reading = choice.reader().read("t.jsonl", as_json(&rows).as_bytes()).unwrap().reading;
        let names = ["email", "home,work", "first,last", "number", "tags", "first,tags"];
        let mut shared = BTreeMap::new();
        for ((key, parts), records) in choice.holders(&rows).into_iter().filter(|(_, records)| records.len() > 1) {
            let escaped = parts.iter().map(|part| part.replace('\\', "\\\\").replace('|', "\\|")).collect::<Vec<_>>();
            let value = if parts.len() == 1 { parts[0].clone() } else { escaped.join("|") };
            shared.insert((names[key].to_owned(), value), (choice.links(&parts, &records), records));
        }
        let mut counts: Vec<u64> = shared.values().map(|(_, records)| records.len() as u64).collect();
        counts.sort_by(|a, b| b.cmp(a));
        counts.truncate(10);
        prop_assert_eq!(reading.shared().unwrap().iter().map(|value| value.records).collect::<Vec<_>>(), counts);
        for value in reading.shared().unwrap() {
            let (links, records) = &shared[&(value.key.clone(), value.value.clone())];
            prop_assert_eq!((value.linked, value.records), (*links, records.len() as u64));
        }

        let (labels, from) = (choice.labels(&rows), choice.id_of(&rows, 0));
        for (to, label) in &labels {
            let steps = reading.steps(&from.to_string(), &to.to_string()).unwrap();
            prop_assert_eq!(steps.is_some(), *label == labels[&from]);
            let mut at = from;
            for step in steps.iter().flatten() {
                let (links, records) = &shared[&(step.key.clone(), step.value.clone())];
                prop_assert!(*links && step.from == at.to_string() && records.contains(&at));
                at = step.to.parse().unwrap();
                prop_assert!(records.contains(&at));
            }
            prop_assert!(steps.is_none() || at == *to);
        }
    }
}

/// Large enough for many blocks, and for a stream to compact what it keeps.
#[test]
fn a_long_table_keeps_its_positions_and_its_counts_of_distinct_records() {
    const ROWS: usize = 450_000;
    let mut text = String::from("id,padded,group\n");
    (0..ROWS).for_each(|row| writeln!(text, "r{},{:x<160},{}", row % 1000, row % 1000 / 2, row / 3).unwrap());
    let source = || Source::reader("t.csv", text.as_bytes());
    let mut solver = builder(Device::Cpu).threads(3).build().unwrap();

    let by_position = solver.load(&Reader::new().key(["group"]), source()).unwrap().graph;
    assert!(solver.solve(&by_position).unwrap().labels().iter().copied().eq((0..ROWS as u32).map(|row| row / 3 * 3)));

    let mut stream = solver.stream();
    let reading = stream.read(&Reader::new().id(["id"]).key(["padded"]).max_share(2), source()).unwrap();
    assert_eq!(stream.components().unwrap().size_counts(), [(2, 500)]);
    assert!(reading.shared().unwrap().iter().all(|value| value.records == 2 && value.linked));
}

#[test]
fn a_nested_field_can_be_an_end_an_id_or_a_key() {
    let json = "{\"start\":{\"id\":1,\"at\":{\"zip\":\"x\"}},\"end\":{\"id\":2}}\n{\"start\":{\"id\":3,\"at\":{\"zip\":\"x\"}},\"end\":null}\n";
    let column = |array: ArrayRef, name: &str, is_there: [bool; 2]| -> ArrayRef {
        let field = arrow_schema::Field::new(name, array.data_type().clone(), true);
        Arc::new(StructArray::new(vec![field].into(), vec![array], Some(is_there.to_vec().into())))
    };
    let (zips, starts) =
        (column(Arc::new(StringArray::from(vec!["x", "x"])), "zip", [true; 2]), Int64Array::from(vec![1, 3]));
    let start = StructArray::try_from(vec![("id", Arc::new(starts) as ArrayRef), ("at", zips)]).unwrap();
    // The field under a null struct has a value, which must not be read.
    let end = column(Arc::new(Int64Array::from(vec![2, 9])), "id", [true, false]);
    let batch = RecordBatch::try_from_iter([("start", Arc::new(start) as ArrayRef), ("end", end)]).unwrap();

    let [arrow, _] = as_ipc(&batch);
    for (name, bytes) in
        [("t.jsonl", json.into()), ("t.arrow", arrow), ("t.parquet", as_parquet(&batch, Compression::SNAPPY, 9))]
    {
        let read = |reader: Reader| reader.guess(false).read(name, &bytes[..]).map(|loaded| by_id(&loaded.graph));
        assert_eq!(read(Reader::new().columns("start.id", "end.id")).unwrap(), expected([(1, 2), (3, 3)]), "{name}");
        assert_eq!(read(Reader::new().id(["start.id"]).key(["start.at.zip"])).unwrap(), expected([(1, 3)]), "{name}");
        let error = read(Reader::new().id(["start.id"]).key(["start.town"])).unwrap_err().to_string();
        assert!(error.contains("no column is named `start.town`"), "{name}: {error}");
    }
}

#[test]
fn plain_columns_of_every_type_of_text_link_and_warn_as_cells_do() {
    let cells = vec![Some("a"), Some(""), None, Some("a"), Some(""), Some("7"), Some("7.0"), None];
    let numbers: ArrayRef = Arc::new(UInt8Array::from(vec![None, None, None, None, None, None, None, Some(7)]));
    let ids: ArrayRef = Arc::new(Int64Array::from_iter_values(10..18));
    let texts: [ArrayRef; 3] = [
        Arc::new(StringArray::from(cells.clone())),
        Arc::new(LargeStringArray::from(cells.clone())),
        Arc::new(StringViewArray::from(cells)),
    ];
    for text in texts {
        let batch = RecordBatch::try_from_iter([("id", ids.clone()), ("text", text), ("number", numbers.clone())]);
        let [bytes, _] = as_ipc(&batch.unwrap());
        let read = |reader: Reader| reader.read("t.arrow", &bytes[..]);

        let pooled = read(Reader::new().id(["id"]).pool(["text", "number"])).unwrap();
        assert_eq!(by_id(&pooled.graph), expected([(10, 13), (15, 17), (11, 11), (12, 12), (14, 14), (16, 16)]));
        assert!(pooled.notes.iter().any(|note| note.contains("has values such as `7.0`")));
        let apart = read(Reader::new().key(["text"]).key(["number"])).unwrap();
        assert_eq!(apart.graph.edges().collect::<Vec<_>>(), [(0, 3)]);
        let error = read(Reader::new().id(["text"]).key(["id"])).unwrap_err().to_string();
        assert!(error.contains("row 2: the record has no id in `text`"), "{error}");
    }
}

#[test]
fn a_key_that_only_late_rows_of_json_have_links_them() {
    let mut text: String = (0..3000).map(|id| format!("{{\"id\":{id}}}\n")).collect();
    text += "{\"id\":5,\"phone\":555}\n{\"id\":9,\"phone\":\"555\"}\n";
    let graph = Reader::new().id(["id"]).key(["phone"]).read("t.jsonl", text.as_bytes()).unwrap().graph;
    assert_eq!((graph.vertex_count(), graph.edges().collect::<Vec<_>>()), (3000, vec![(5, 9)]));
}

#[test]
fn an_ignored_end_is_as_good_as_a_missing_one() {
    let read = |reader: Reader, text: &str| {
        by_id(&reader.ignore("-1").ignore("none").read("t.csv", text.as_bytes()).unwrap().graph)
    };
    let pairs = "a,b,c\n1,-1,x\n2,-1,x\nnone,3,none\n4,5,x\n";
    assert_eq!(read(Reader::new().columns("a", "b"), pairs), expected([(1, 1), (2, 2), (3, 3), (4, 5)]));
    let two_spaces =
        [("source|1", "source|1"), ("source|2", "source|2"), ("target|3", "target|3"), ("source|4", "target|5")];
    assert_eq!(read(Reader::new().columns("a", "b").bipartite(true), pairs), expected(two_spaces));
    let of_parts = [("1|x", "1|x"), ("2|x", "2|x"), ("4|x", "5|x")];
    assert_eq!(read(Reader::new().ends(["a", "c"], ["b", "c"]), pairs), expected(of_parts));
}

#[test]
fn settings_that_do_not_go_with_keys_are_refused() {
    let keyed = || Reader::new().key(["b"]);
    for reader in
        [Reader::new().id(["a"]), Reader::new().max_share(2), keyed().columns("a", "b"), keyed().bipartite(true)]
    {
        assert!(matches!(reader.read("t.csv", &b"a,b\n1,2\n"[..]), Err(Error::Invalid { .. })), "{reader:?}");
    }
    let two_lists = "{\"a\":[1,2],\"b\":[3,4]}\n{}\n";
    let error = Reader::new().key(["a", "b"]).read("t.jsonl", two_lists.as_bytes()).unwrap_err().to_string();
    assert!(error.contains("line 1: `b` is a second list in one key"), "{error}");
}
