//! Typed files that are cut short or damaged.

use super::*;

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
fn a_damaged_column_is_not_passed_over_in_the_search_for_the_ends() {
    let ids = |first: i64| Arc::new(Int64Array::from_iter_values(first..first + 50)) as ArrayRef;
    let columns = [("left_rec", ids(1)), ("right_rec", ids(2)), ("zip_1", ids(900)), ("zip_2", ids(901))];
    let mut bytes = as_parquet(&RecordBatch::try_from_iter(columns).unwrap(), Compression::UNCOMPRESSED, 50);
    // The header of the first column's first page.
    bytes[4] = 0;
    let error = read("g.parquet", bytes).unwrap_err().to_string();
    assert!(error.contains("damaged"), "{error}");
}
