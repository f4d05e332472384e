//! Parquet and Arrow.

use std::sync::Arc;

use arrow_array::types::Int8Type;
use arrow_array::*;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::basic::{Compression, Encoding};
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder, WriterVersion};

use crate::support::{Scratch, by_id, expected, read};

/// A table that links each of `ids` to the next.
fn chain(ids: ArrayRef) -> RecordBatch {
    let rows = ids.len() - 1;
    let scores: ArrayRef = Arc::new(Float32Array::from_iter_values((0..rows).map(|row| [0.9, 0.1][row % 2])));
    let columns = [("score", scores, true), ("id_l", ids.slice(0, rows), true), ("id_r", ids.slice(1, rows), true)];
    RecordBatch::try_from_iter_with_nullable(columns).unwrap()
}

fn as_parquet(table: &RecordBatch, codec: Compression, group_rows: usize) -> Vec<u8> {
    let properties = WriterProperties::builder().set_compression(codec).set_max_row_group_row_count(Some(group_rows));
    as_parquet_with(table, properties)
}

fn as_parquet_with(table: &RecordBatch, properties: WriterPropertiesBuilder) -> Vec<u8> {
    let mut writer = ArrowWriter::try_new(Vec::new(), table.schema(), Some(properties.build())).unwrap();
    writer.write(table).unwrap();
    writer.into_inner().unwrap()
}

fn as_ipc(table: &RecordBatch) -> [Vec<u8>; 2] {
    let mut file = arrow_ipc::writer::FileWriter::try_new(Vec::new(), &table.schema()).unwrap();
    let mut stream = arrow_ipc::writer::StreamWriter::try_new(Vec::new(), &table.schema()).unwrap();
    file.write(table).unwrap();
    stream.write(table).unwrap();
    [file.into_inner().unwrap(), stream.into_inner().unwrap()]
}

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
fn many_row_groups_give_every_edge() {
    let table = chain(Arc::new(Int64Array::from_iter_values((0..100_000).map(|id| id << 33))));
    let graph = read("file", as_parquet(&table, Compression::SNAPPY, 7000)).unwrap().graph;
    assert_eq!((graph.vertex_count(), graph.edge_count()), (100_000, 99_999));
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
fn a_file_that_is_cut_short_is_refused_by_name() {
    let table = chain(Arc::new(Int64Array::from_iter_values(0..50)));
    for bytes in as_ipc(&table).into_iter().chain([as_parquet(&table, Compression::SNAPPY, 20)]) {
        for kept in 8..bytes.len() {
            let error = read("part", &bytes[..kept]).map(|loaded| loaded.graph).expect_err(&kept.to_string());
            assert!(error.to_string().starts_with("part"), "{error}");
        }
    }
}

/// Under this cap, an allocation of what a damaged length declares would fail.
#[cfg(target_os = "linux")]
#[test]
fn a_declared_length_is_not_taken_at_its_word() {
    let [mut file, mut stream] = as_ipc(&chain(Arc::new(Int64Array::from_iter_values(0..50))));
    let footer_length = file.len() - 10;
    (file[footer_length + 3], stream[7]) = (0x7f, 0x7f);
    for bytes in [file, stream] {
        Scratch::new()
            .write("g.arrow", bytes)
            .shell("ulimit -d 500000; $SSCC run g.arrow")
            .exits(2, "damaged or truncated");
    }
}

#[test]
fn a_dictionarys_count_is_not_taken_at_its_word() {
    let table = chain(Arc::new(Int64Array::from_iter_values(0..101)));
    let mut bytes = as_parquet(&table, Compression::UNCOMPRESSED, 1000);
    // In Thrift's compact form: a dictionary's header, and its count of 100 values, which becomes 8,191.
    let count = bytes.windows(4).position(|window| window == [0x4c, 0x15, 0xc8, 0x01]).unwrap() + 2;
    bytes[count..count + 2].copy_from_slice(&[0xfe, 0x7f]);
    let error = read("g.parquet", bytes).unwrap_err().to_string();
    assert!(error.contains("declares more values than it holds"), "{error}");
}

#[test]
fn a_pages_size_is_not_taken_at_its_word() {
    let mut bytes = as_parquet(&chain(Arc::new(Int64Array::from_iter_values(0..101))), Compression::SNAPPY, 1000);
    // The header of a page of data that holds 2^30 bytes in 8.
    let header = [0x15, 0x00, 0x15, 0x80, 0x80, 0x80, 0x80, 0x08, 0x15, 0x10];
    let metadata = ParquetRecordBatchReaderBuilder::try_new(bytes::Bytes::from(bytes.clone())).unwrap();
    let start = metadata.metadata().row_group(0).column(1).byte_range().0 as usize;
    bytes[start..start + header.len()].copy_from_slice(&header);
    let error = read("g.parquet", bytes).unwrap_err().to_string();
    assert!(error.contains("a page of 8 bytes declares 1073741824"), "{error}");
}

#[test]
fn the_count_of_a_texts_lengths_is_not_taken_at_its_word() {
    let ids: Vec<String> = (0..301).map(|id| format!("record-{}", id * id)).collect();
    let table = chain(Arc::new(StringArray::from(ids.clone()))).project(&[1, 2]).unwrap();
    // Blocks of 128 in 4 miniblocks, and 300 lengths.
    let header = [0x80, 0x01, 0x04, 0xac, 0x02];
    for version in [WriterVersion::PARQUET_1_0, WriterVersion::PARQUET_2_0] {
        for (encoding, lists) in [(Encoding::DELTA_LENGTH_BYTE_ARRAY, 2), (Encoding::DELTA_BYTE_ARRAY, 4)] {
            let properties = WriterProperties::builder().set_writer_version(version).set_dictionary_enabled(false);
            let bytes = as_parquet_with(&table, properties.set_encoding(encoding));
            assert_eq!(by_id(&read("g.parquet", &bytes).unwrap().graph), expected(ids.iter().zip(&ids[1..])));

            let starts: Vec<usize> = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(&header)).collect();
            assert_eq!(starts.len(), lists, "{version:?}, {encoding}");
            for start in starts {
                let mut bytes = bytes.clone();
                bytes[start + 3..][..6].copy_from_slice(&[0xff, 0xff, 0xff, 0xff, 0xff, 0x7f]);
                let error = read("g.parquet", bytes).unwrap_err().to_string();
                assert!(error.contains("more lengths than it holds"), "{version:?}, {encoding}, {start}: {error}");
            }
        }
    }
}

#[test]
fn a_dictionary_at_offset_zero_is_none() {
    use parquet::file::metadata::{ParquetMetaDataReader, ParquetMetaDataWriter};
    let table = chain(Arc::new(Int64Array::from(vec![7, 8, 9])));
    let mut bytes = as_parquet_with(&table, WriterProperties::builder().set_dictionary_enabled(false));
    let mut metadata =
        ParquetMetaDataReader::new().parse_and_finish(&bytes::Bytes::from(bytes.clone())).unwrap().into_builder();
    let mut groups = metadata.take_row_groups();
    for chunk in groups[0].columns_mut() {
        *chunk = chunk.clone().into_builder().set_dictionary_page_offset(Some(0)).build().unwrap();
    }
    // The last footer is the one that counts.
    ParquetMetaDataWriter::new(&mut bytes, &metadata.set_row_groups(groups).build()).finish().unwrap();
    assert_eq!(by_id(&read("g.parquet", bytes).unwrap().graph), expected([("7", "8"), ("8", "9")]));
}

#[test]
fn lengths_that_cut_a_character_in_two_are_damage() {
    let table = chain(Arc::new(StringArray::from(vec!["a", "bc", "de"]))).project(&[1, 2]).unwrap();
    let properties = WriterProperties::builder().set_dictionary_enabled(false);
    let mut bytes = as_parquet_with(&table, properties.set_encoding(Encoding::DELTA_LENGTH_BYTE_ARRAY));
    let text = bytes.windows(3).position(|window| window == b"abc").unwrap();
    bytes[text..text + 2].copy_from_slice("é".as_bytes());
    let error = read("g.parquet", bytes).unwrap_err().to_string();
    assert!(error.contains("damaged"), "{error}");
}

#[test]
fn one_binary_end_beside_one_of_text_is_noted() {
    let ends: [(_, ArrayRef); 2] =
        [("src", Arc::new(StringArray::from(vec!["é"]))), ("dst", Arc::new(BinaryArray::from_iter_values(["é"])))];
    let loaded = read("file", as_parquet(&RecordBatch::try_from_iter(ends).unwrap(), Compression::SNAPPY, 9)).unwrap();
    assert!(loaded.notes.concat().contains("binary"), "{:?}", loaded.notes);
}

#[test]
fn a_damaged_column_is_not_passed_over_in_the_search_for_the_ends() {
    let ids = |first: i64| Arc::new(Int64Array::from_iter_values(first..first + 50)) as ArrayRef;
    let columns = [("left_rec", ids(1)), ("right_rec", ids(2)), ("zip_1", ids(900)), ("zip_2", ids(901))];
    let mut bytes = as_parquet(&RecordBatch::try_from_iter(columns).unwrap(), Compression::UNCOMPRESSED, 50);
    // The header of the first column's first page.
    bytes[4] = 0;
    let error = read("g.parquet", bytes).unwrap_err().to_string();
    assert!(error.contains("damaged"), "{error}");
}

fn integers(cells: &[i64]) -> ArrayRef {
    Arc::new(Int64Array::from(cells.to_vec()))
}

#[test]
fn ends_are_found_by_their_names_however_far_to_the_right() {
    let measure = |column: i64| (format!("x_{column}"), [column % 7, column % 5, column % 3]);
    let ends = [("src".to_owned(), [100, 101, 200]), ("dst".to_owned(), [101, 102, 201])];
    type Column = (String, [i64; 3]);
    let columns: Vec<Column> = (0..700).map(measure).chain(ends).collect();

    let table = RecordBatch::try_from_iter(columns.iter().map(|(name, cells)| (name, integers(cells)))).unwrap();
    let line = |cell: &dyn Fn(&Column) -> String| columns.iter().map(cell).collect::<Vec<_>>().join(",");
    let (mut csv, mut json) = (line(&|(name, _)| name.clone()) + "\n", String::new());
    for row in 0..3 {
        csv += &(line(&|(_, cells)| cells[row].to_string()) + "\n");
        json += &format!("{{{}}}\n", line(&|(name, cells)| format!("\"{name}\":{}", cells[row])));
    }
    for bytes in [as_parquet(&table, Compression::SNAPPY, 9), csv.into(), json.into()] {
        assert_eq!(by_id(&read("file", bytes).unwrap().graph), expected([(100, 101), (101, 102), (200, 201)]));
    }
}

fn strings(cells: &[&str]) -> ArrayRef {
    Arc::new(StringArray::from(cells.to_vec()))
}

fn table_of(columns: &[(&str, ArrayRef)]) -> RecordBatch {
    RecordBatch::try_from_iter(columns.iter().cloned()).unwrap()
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

#[test]
fn a_test_goes_by_what_a_cell_means_and_not_by_how_it_is_stored() {
    let ends = [("src", integers(&[1, 3, 5])), ("dst", integers(&[2, 4, 6]))];
    let load = |table: &RecordBatch, test: &str| {
        let reader = sscc::Reader::new().filter(test.parse().unwrap());
        reader.read("file", &as_parquet(table, Compression::SNAPPY, 9)[..]).map(|loaded| by_id(&loaded.graph))
    };
    let days: ArrayRef = Arc::new(Date32Array::from(vec![i32::MAX, -i32::MAX, 4_000_000]));
    let table = table_of(&[&ends[..], &[("day", days)]].concat());
    assert_eq!(load(&table, "day>2020-01-01").unwrap(), expected([(1, 2), (3, 3), (4, 4), (5, 6)]));

    let table = table_of(&[&ends[..], &[("month", integers(&[599, 600, 601]))]].concat());
    let mut fields: Vec<_> = table.schema().fields().iter().map(|field| field.as_ref().clone()).collect();
    let period = [("ARROW:extension:name".to_owned(), "pandas.period".to_owned())];
    fields[2] = fields[2].clone().with_metadata(std::collections::HashMap::from(period));
    let table = RecordBatch::try_new(arrow_schema::Schema::new(fields).into(), table.columns().to_vec()).unwrap();
    assert!(load(&table, "month>600").unwrap_err().to_string().contains("`month` has the type pandas.period"));
}
