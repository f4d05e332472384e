//! The types of ids in typed columns.

use super::*;

/// Three ascending ids of each type, and then a null, with the three as they are spelled.
fn columns() -> Vec<(ArrayRef, [String; 3])> {
    fn with<T: ToString>(column: impl Array + 'static, spelled: [T; 3]) -> (ArrayRef, [String; 3]) {
        (Arc::new(column), spelled.map(|id| id.to_string()))
    }
    fn and_null<T>(ids: [T; 3]) -> Vec<Option<T>> {
        ids.into_iter().map(Some).chain([None]).collect()
    }
    let (signed, unsigned, text) = ([i64::MIN, -1, i64::MAX], [0, 1 << 63, u64::MAX], ["007", "NULL", "é \"x\""]);
    vec![
        with(Int64Array::from(and_null(signed)), signed),
        with(UInt64Array::from(and_null(unsigned)), unsigned),
        with(Int16Array::from(and_null([-3, 0, 9])), [-3, 0, 9]),
        with(StringArray::from(and_null(text)), text),
        with(LargeStringArray::from(and_null(text)), text),
        with(StringViewArray::from(and_null(text)), text),
        with(DictionaryArray::<Int8Type>::from_iter(and_null(text)), text),
        with(Decimal128Array::from(and_null([-100, 0, 1200])).with_precision_and_scale(9, 2).unwrap(), [-1, 0, 12]),
        with(Float64Array::from(and_null([1.0, 2.0, 3e9])), [1, 2, 3_000_000_000u64]),
    ]
}

#[test]
fn ids_of_every_type_are_read_and_a_null_links_nothing() {
    let codecs = [
        Compression::SNAPPY,
        Compression::LZ4_RAW,
        Compression::ZSTD(Default::default()),
        Compression::GZIP(Default::default()),
    ];
    for (column, [a, b, c]) in columns() {
        let table = chain(column);
        let files = codecs.map(|codec| as_parquet(&table, codec, 2)).into_iter().chain(as_ipc(&table));
        for (number, bytes) in files.enumerate() {
            let case = format!("file {number} of {}", table.column(1).data_type());
            let loaded = read("file", bytes).expect(&case);
            assert_eq!(by_id(&loaded.graph), expected([(&a, &b), (&b, &c)]), "{case}");
            assert_eq!((loaded.reading.rows, loaded.reading.rows_lacking_an_end), (3, 1), "{case}");
        }
    }
}

#[test]
fn labels_keep_the_type_of_the_ids() {
    let bytes = [[1u8; 16], [2; 16], [255; 16]];
    let columns: [ArrayRef; 6] = [
        Arc::new(Int32Array::from(vec![-5, 3, 8])),
        Arc::new(Int64Array::from(vec![1, 2, 3])),
        Arc::new(UInt64Array::from(vec![1, 2, u64::MAX])),
        Arc::new(StringArray::from(vec!["1", "2", "3"])),
        Arc::new(BinaryArray::from_iter_values(bytes)),
        Arc::new(FixedSizeBinaryArray::try_from_iter(bytes.iter()).unwrap()),
    ];
    for ids in columns {
        let scratch = Scratch::new();
        scratch.write("g.parquet", as_parquet(&chain(ids.clone()), Compression::SNAPPY, 9));
        // The score is a 32-bit float, whose 0.9 is less than that of 64 bits.
        scratch.sscc("run g.parquet --where score>=0.9 -o labels.parquet").ok();
        let file = std::fs::File::open(scratch.path("labels.parquet")).unwrap();
        let labels = ParquetRecordBatchReaderBuilder::try_new(file).unwrap().build().unwrap().next().unwrap().unwrap();
        assert_eq!(&labels["vertex"], &ids);
        for (row, smallest) in [0, 0, 2].into_iter().enumerate() {
            assert_eq!(&labels["component"].slice(row, 1), &ids.slice(smallest, 1));
        }
    }
}

#[test]
fn floats_that_may_have_been_rounded_are_no_ids() {
    let table = chain(Arc::new(Float64Array::from(vec![1.0, 1e17])));
    assert!(
        read("file", as_parquet(&table, Compression::SNAPPY, 9))
            .unwrap_err()
            .to_string()
            .contains("may have become one")
    );
}

#[test]
fn one_binary_end_beside_one_of_text_is_noted() {
    let ends: [(_, ArrayRef); 2] =
        [("src", Arc::new(StringArray::from(vec!["é"]))), ("dst", Arc::new(BinaryArray::from_iter_values(["é"])))];
    let loaded = read("file", as_parquet(&RecordBatch::try_from_iter(ends).unwrap(), Compression::SNAPPY, 9)).unwrap();
    assert!(loaded.notes.concat().contains("binary"), "{:?}", loaded.notes);
}

#[test]
fn a_batch_that_departs_from_its_table_is_read_by_its_own_types_or_refused() {
    let first = table_of(&[("src", integers(&[1])), ("dst", integers(&[2]))]);
    let then = |later: &[(&str, ArrayRef)]| {
        let batches = RecordBatchIterator::new([Ok(first.clone()), Ok(table_of(later))], first.schema());
        sscc::Reader::new().load(sscc::Source::arrow("table", batches)).map(|loaded| by_id(&loaded.graph))
    };
    let floats: ArrayRef = Arc::new(Float64Array::from(vec![3.0]));
    assert_eq!(then(&[("src", integers(&[2])), ("dst", floats)]).unwrap(), expected([(1, 2), (2, 3)]));
    let bytes: ArrayRef = Arc::new(BinaryArray::from_iter_values([[3]]));
    assert!(then(&[("src", integers(&[2])), ("dst", bytes)]).unwrap_err().to_string().contains("`dst` has the type"));
    assert!(then(&[("src", integers(&[2]))]).unwrap_err().to_string().contains("other columns"));
}

#[test]
fn an_empty_string_is_noted_in_any_kind_of_id() {
    let table = table_of(&[("src", strings(&["a", "b"])), ("dst", strings(&["", ""])), ("set", strings(&["x", "x"]))]);
    let json = "{\"src\":\"a\",\"dst\":\"\",\"set\":\"x\"}\n{\"src\":\"b\",\"dst\":\"\",\"set\":\"x\"}\n";
    for bytes in [as_parquet(&table, Compression::SNAPPY, 9), json.into()] {
        for flags in ["", "--bipartite", "--source set,src --target set,dst"] {
            Scratch::new().write("g", &bytes).sscc(&format!("run g {flags} --strict")).exits(2, "the empty string");
        }
    }
}

#[test]
fn a_folders_value_is_a_number_beside_numbers() {
    let floats = |value: f64| {
        as_parquet(&table_of(&[("dst", Arc::new(Float64Array::from(vec![value])))]), Compression::SNAPPY, 9)
    };
    let text = |value: &str| as_parquet(&table_of(&[("dst", strings(&[value]))]), Compression::SNAPPY, 9);
    let joined = "1\t1\n2\t1\n3\t1\n";
    let cases = [
        (["1.0", "2.0"], [floats(2.0), floats(3.0)], joined),
        (["1.0", "2.0"], [b"{\"dst\":2}".into(), b"{\"dst\":3.0}".into()], joined),
        (["1.0", "2.0"], [b"dst,w\n2,1\n".into(), b"dst,w\n3,1\n".into()], joined),
        (["1", "2"], [b"dst,w\n2.0,1\n".into(), b"dst,w\n3.0,1\n".into()], joined),
        (["1.0E7", "NaN"], [floats(1e7), floats(3.0)], "3\t3\n10000000\t10000000\n"),
        (["1.0", "2.0"], [text("2.0"), text("2")], "1.0\t1.0\n2\t1.0\n2.0\t1.0\n"),
        (["1e%2B10", "4"], [floats(4.0), floats(1e10)], "4\t4\n10000000000\t4\n"),
        (["1.5", "2.0"], [floats(2.0), floats(3.0)], ""),
    ];
    for (values, parts, labels) in cases {
        let scratch = Scratch::new();
        for (value, part) in values.iter().zip(parts) {
            std::fs::create_dir_all(scratch.path(&format!("t/src={value}"))).unwrap();
            scratch.write(&format!("t/src={value}/part"), part);
        }
        let ran = scratch.sscc("run t --columns src,dst -o -").on(values);
        let ran = if labels.is_empty() { ran.exits(2, "not a whole number") } else { ran.ok() };
        assert_eq!(ran.out, labels, "{values:?}");
    }
}

/// Whole columns and single rows are read by different code, and one cell decides between them.
#[test]
fn one_odd_cell_in_either_end_changes_no_other_id() {
    type Typed = fn(Vec<Option<&str>>) -> ArrayRef;
    let types: [Typed; 3] = [
        |cells| Arc::new(StringArray::from(cells)),
        |cells| Arc::new(LargeStringArray::from(cells)),
        |cells| Arc::new(StringViewArray::from(cells)),
    ];
    let odd_cells = [Some("plain"), Some("-7"), Some(" b"), Some("é"), Some(""), None];
    for (typed, odd) in types.into_iter().flat_map(|typed| odd_cells.map(|odd| (typed, odd))) {
        for odd_end in 0..2 {
            let mut ends = [["cut", "a", "007", "an id too long for a view", "b"], ["off", "b", "7", "-7", "c"]]
                .map(|end| end.map(Some));
            ends[odd_end][4] = odd;
            let table = table_of(&[("src", typed(ends[0].into())), ("dst", typed(ends[1].into()))]).slice(1, 4);
            let batches = RecordBatchIterator::new([Ok(table.clone())], table.schema());
            let loaded = sscc::Reader::new().load(sscc::Source::arrow("table", batches)).unwrap();

            let rows = (1..5).map(|row| (ends[0][row].or(ends[1][row]), ends[1][row].or(ends[0][row])));
            let case = format!("{odd:?} in end {odd_end} of {}", table.column(0).data_type());
            assert_eq!(by_id(&loaded.graph), expected(rows.map(|(a, b)| (a.unwrap(), b.unwrap()))), "{case}");
            assert_eq!(loaded.reading.rows_lacking_an_end, u64::from(odd.is_none()), "{case}");
            assert_eq!(loaded.notes.concat().contains("empty"), odd == Some(""), "{case}");
        }
    }
}

#[test]
fn an_end_of_integers_meets_one_of_text() {
    let table = table_of(&[("src", integers(&[7, -1, 8])), ("dst", strings(&["x", "7", "-1"]))]);
    let loaded = read("file", as_parquet(&table, Compression::SNAPPY, 9)).unwrap();
    assert_eq!(by_id(&loaded.graph), expected([("7", "x"), ("-1", "7"), ("8", "-1")]));
}
