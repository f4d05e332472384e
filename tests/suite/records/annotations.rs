//! Tables that are handed back with their clusters.

use arrow_array::cast::AsArray;
use arrow_array::types::Int64Type;
use arrow_array::{Array, RecordBatchReader};
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use sscc::{Device, Only, Preference, Source, TableFormat};

use super::*;
use crate::support::{Scratch, builder, seeded};

/// Whether each row's record is the one to keep: by its largest `number`, then its smallest `id` cell, then its id.
fn right_keeps(rows: &[Row], choice: &Choice, has_preferences: bool) -> Vec<bool> {
    let (labels, id) = (choice.labels(rows), |row: usize| choice.id_of(rows, row));
    let standing = |row: &usize| (has_preferences.then_some((rows[*row].number, -rows[*row].id)), -id(*row));
    let best = |label: i64| (0..rows.len()).filter(|&row| labels[&id(row)] == label).max_by_key(standing).map(id);
    (0..rows.len()).map(|row| best(labels[&id(row)]) == Some(id(row))).collect()
}

fn batch_of(format: TableFormat, bytes: Vec<u8>) -> RecordBatch {
    let reader: Box<dyn RecordBatchReader> = match format {
        TableFormat::Parquet => {
            Box::new(ParquetRecordBatchReaderBuilder::try_new(bytes::Bytes::from(bytes)).unwrap().build().unwrap())
        }
        _ => Box::new(arrow_ipc::reader::FileReader::try_new(std::io::Cursor::new(bytes), None).unwrap()),
    };
    arrow_select::concat::concat_batches(&reader.schema(), &reader.collect::<Result<Vec<_>, _>>().unwrap()).unwrap()
}

/// The cells of `id`, `email`, `component` and any `keep` in each row, as text.
fn cells(format: TableFormat, bytes: Vec<u8>) -> Vec<Vec<String>> {
    let is_wanted = |name: &str| ["id", "email", "component", "keep"].contains(&name);
    match format {
        TableFormat::Csv | TableFormat::Tsv => {
            let separator = if format == TableFormat::Csv { b',' } else { b'\t' };
            let mut reader = csv::ReaderBuilder::new().delimiter(separator).from_reader(&bytes[..]);
            let names = reader.headers().unwrap().clone();
            let row = |row: csv::StringRecord| {
                names.iter().zip(&row).filter(|cell| is_wanted(cell.0)).map(|cell| cell.1.into()).collect()
            };
            reader.records().map(|record| row(record.unwrap())).collect()
        }
        TableFormat::JsonLines => {
            let cell = |value: &serde_json::Value| {
                value.as_str().map_or_else(|| value.to_string().replace("null", ""), str::to_owned)
            };
            let row = |row: serde_json::Value| {
                ["id", "email", "component"]
                    .map(|name| &row[name])
                    .into_iter()
                    .chain(row.get("keep"))
                    .map(cell)
                    .collect()
            };
            String::from_utf8(bytes).unwrap().lines().map(|line| row(line.parse().unwrap())).collect()
        }
        _ => {
            let batch = batch_of(format, bytes);
            let columns =
                || batch.schema_ref().fields().iter().zip(batch.columns()).filter(|column| is_wanted(column.0.name()));
            let cell = |array: &ArrayRef, row| arrow_cast::display::array_value_to_string(array, row).unwrap();
            (0..batch.num_rows()).map(|row| columns().map(|column| cell(column.1, row)).collect()).collect()
        }
    }
}

const FORMATS: [TableFormat; 5] =
    [TableFormat::Csv, TableFormat::Tsv, TableFormat::JsonLines, TableFormat::Parquet, TableFormat::Arrow];

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_row_comes_back_in_order_from_each_format_to_each(
        rows in rows(),
        choice in choices(),
        (has_preferences, is_streamed) in any::<(bool, bool)>(),
        only in proptest::option::of(proptest::sample::select(Only::ALL)),
    ) {
        let choice = choice.without_lists();
        let (labels, keeps, mut right) = (choice.labels(&rows), right_keeps(&rows, &choice, has_preferences), Vec::new());
        for (position, row) in rows.iter().enumerate().filter(|&(row, _)| only.is_none_or(|only| keeps[row] == (only == Only::Kept))) {
            let cells = [row.id.to_string(), row.texts[0].unwrap_or_default().into(), labels[&choice.id_of(&rows, position)].to_string()];
            right.push(Vec::from_iter(cells.into_iter().chain(has_preferences.then(|| keeps[position].to_string()))));
        }
        let mut solver = builder(Device::Cpu).build().unwrap();
        for (name, bytes, _) in files(&rows) {
            let source = || Source::reader(name, &bytes[..]);
            let (components, reading) = if is_streamed {
                let mut stream = solver.stream();
                let reading = stream.read(&choice.reader(), source()).unwrap();
                (stream.components().unwrap(), reading)
            } else {
                let loaded = choice.reader().load(source()).unwrap();
                (solver.solve(&loaded.graph).unwrap(), loaded.reading)
            };
            let mut annotation = only.into_iter().fold(components.annotate(&reading), sscc::Annotation::only);
            if has_preferences {
                annotation = annotation.prefer(Preference::max("number")).prefer(Preference::min("id"));
            }
            for format in FORMATS {
                let mut written = Vec::new();
                annotation.clone().format(format).write(source, &mut written).unwrap();
                if matches!((name, format, only), ("t.parquet" | "t.arrow", TableFormat::Parquet | TableFormat::Arrow, None)) {
                    let own = batch_of(format, written.clone()).project(&Vec::from_iter(0..8)).unwrap();
                    prop_assert_eq!(own.columns(), &as_batch(&rows).columns().to_vec()[..]);
                }
                prop_assert_eq!(&cells(format, written), &right, "{} to {:?}", name, format);
            }
        }
    }
}

#[test]
fn the_cells_of_a_csv_go_back_as_they_came_and_other_text_is_guarded() {
    let scratch = Scratch::new();
    scratch.write("t.csv", "id;note;mail\r\n\"b\";=1+1;m\r\n\r\n=a; 007 ;m\r\nc;\"two\nlines\";\"\"");
    scratch.sscc("run t.csv --id id --key mail --annotate out.csv").ok();
    let right = "id;note;mail;component\r\n\"b\";=1+1;m;'=a\r\n=a; 007 ;m;'=a\r\nc;\"two\nlines\";\"\";c\r\n";
    assert_eq!(scratch.text("out.csv"), right);

    scratch.write("t.jsonl", "{\"id\":1,\"note\":\"=1+1\",\"x\":-1.5,\"tags\":[\"a\"]}\n{\"id\":2, \"x\":NaN }\n");
    scratch.sscc("run t.jsonl --id id --key tags --annotate out.csv").ok();
    assert_eq!(scratch.text("out.csv"), "id,note,x,tags,component\r\n1,'=1+1,-1.5,\"[\"\"a\"\"]\",1\r\n2,,,,2\r\n");
    scratch.sscc("run t.jsonl --id id --key tags --annotate out.jsonl").ok();
    assert!(scratch.text("out.jsonl").ends_with("\"component\":1}\n{\"id\":2, \"x\":NaN,\"component\":2}\n"));
}

#[test]
fn the_vertices_of_pairs_are_annotated_too() {
    let scratch = Scratch::new();
    scratch
        .write("pairs.csv", "id_l,id_r\n1,2\n2,3\n")
        .write("v.csv", "id,seen\n3,2024-03-01T00:30:00+01:00\n,x\n2.0,2024-02-29 23:45\n9\n");
    for mode in ["", "--stream"] {
        let run = |flags: &str| scratch.sscc(&format!("run pairs.csv --vertices v.csv --annotate - {mode} {flags}"));
        assert_eq!(
            run("").ok().out,
            "id,seen,component\n3,2024-03-01T00:30:00+01:00,1\n,x,\n2.0,2024-02-29 23:45,1\n9,,9\n"
        );
        // The record 1 has no row, so the smallest id that has one is kept.
        assert_eq!(run("--only dropped --labels rank").ok().out, "id,seen,component\n3,2024-03-01T00:30:00+01:00,0\n");
        run("--prefer seen:max").exits(2, "has both dates and text");
    }
    scratch.write("v.csv", scratch.text("v.csv").replace(",x", ","));
    let ran = scratch.sscc("run pairs.csv --vertices v.csv --annotate - --prefer seen:max --only kept").ok();
    assert_eq!(ran.out, "id,seen,component,keep\n2.0,2024-02-29 23:45,1,true\n9,,9,true\n");
}

#[test]
fn parts_keep_their_order_and_the_columns_of_their_folders() {
    let (scratch, row) = (Scratch::new(), |id, email| Row { id, texts: [Some(email); 5], number: None, tags: None });
    let parts = [vec![row(5, "a")], vec![row(6, "b"), row(7, "a"), row(8, "b")]];
    for (day, rows) in parts.iter().enumerate() {
        for folder in [format!("typed/day={day}"), format!("text/day={day}"), "plain".into()] {
            std::fs::create_dir_all(scratch.path(&folder)).unwrap();
            let (name, bytes, _) = &files(rows)[if folder.starts_with("text") { 0 } else { 3 }];
            scratch.write(&format!("{folder}/{day}{name}"), bytes);
        }
    }
    for folder in ["typed", "text", "plain"] {
        scratch.sscc(&format!("run {folder} --key email --annotate out.parquet")).ok();
        let batch = batch_of(TableFormat::Parquet, std::fs::read(scratch.path("out.parquet")).unwrap());
        assert_eq!(batch["component"].as_primitive::<Int64Type>().values(), &[0, 1, 0, 1], "{folder}");
        let days = batch.column_by_name("day").map(|days| days.as_string::<i32>().iter().flatten().collect::<String>());
        assert_eq!(days.as_deref(), (folder != "plain").then_some("0111"));
        assert_eq!(batch["number"].null_count(), 4);
    }
    assert!(scratch.sscc("run text --key email --annotate -").ok().out.ends_with("\n8,b,b,b,b,b,,1,1\n"));
}

#[test]
fn what_cannot_be_annotated_is_refused_and_nothing_is_written() {
    let scratch = Scratch::new();
    scratch.write("t.csv", "id,mail,Component,keep,born\n1,m,x,y,31/12/1999\n").write("pairs.csv", "src,dst\n1,2\n");
    scratch.write("t.jsonl", "{\"mail\":1}\n{\"mail\":2,\"component\":[1]}\n{\"component\":3}\n");
    for (line, words) in [
        ("t.csv --key mail", "has a column `Component` already\n  --component-column component_2"),
        (
            "t.csv --key mail --component-column c --prefer id:max",
            "has a column `keep` already\n  --keep-column keep_2",
        ),
        ("t.csv --key mail --component-column c --keep-column k --prefer born:max", "line 2: `31/12/1999` is a date"),
        ("t.csv --key mail --component-column c --keep-column k --prefer age:max", "no column is named `age`"),
        ("t.csv --key mail --prefer id", "is no preference"),
        ("t.jsonl --key mail", "line 2: the table has a column `component` already"),
        ("- --key mail", "standard input or a pipe can be read only once"),
        ("pairs.csv", "give it as --vertices"),
    ] {
        scratch.sscc(&format!("run {line} --annotate out -o labels.csv")).exits(2, words);
        assert!(!scratch.path("out").exists() && !scratch.path("labels.csv").exists(), "{line}");
    }
    scratch
        .sscc("run t.jsonl --key mail --annotate out.csv")
        .exits(2, "line 3: in `component`, lists, objects and plain values");
    scratch.sscc("run t.csv --key mail --annotate t.csv").exits(2, "it is an input");
}

#[test]
fn a_table_that_has_changed_is_not_annotated() {
    let loaded = Reader::new().key(["mail"]).read("t.csv", &b"n,mail\n1,a\n2,a\n"[..]).unwrap();
    let components = sscc::components(&loaded.graph).unwrap();
    for (text, how) in [("n,mail\n1,a\n", "fewer rows"), ("n,mail\n1,a\n2,a\n3,a\n", "more rows")] {
        let written =
            components.annotate(&loaded.reading).write(|| Source::reader("t.csv", text.as_bytes()), Vec::new());
        assert!(written.unwrap_err().to_string().contains(how));
    }
    let scratch = Scratch::new();
    let loaded =
        Reader::new().key(["mail"]).read_path(scratch.write("t.csv", "n,mail\n1,a\n2,a\n").path("t.csv")).unwrap();
    scratch.write("t.csv", "n,mail\n1,a\n2,bb\n");
    let written = components.annotate(&loaded.reading).write(|| Source::path(scratch.path("t.csv")), Vec::new());
    assert!(written.unwrap_err().to_string().contains("the file changed"));
}

#[test]
fn the_larger_value_is_preferred_or_else_the_column_is_refused() {
    let scratch = Scratch::new();
    let keep = |smaller: &str, larger: &str| {
        scratch.write("t.csv", format!("id,k,v\n1,a,\"{smaller}\"\n2,a,\"{larger}\"\n"));
        scratch.sscc("run t.csv --id id --key k --prefer v:max --only kept --annotate -").on(larger)
    };
    for (smaller, larger) in [
        ("9", "10.5"),
        ("-nan", "-5"),
        ("1700000000.123456781", "1700000000.123456789"),
        ("-1700000000.123456789", "-1700000000.123456781"),
        ("09:05", "10:05"),
        ("2024/09/01", "2024/10/01"),
        ("2024-09", "2024-10"),
        ("123e4567-e89b-12d3-a456-426614174000", "923e4567-e89b-12d3-a456-426614174000"),
        ("ann", "bo 7"),
    ] {
        assert!(keep(smaller, larger).ok().out.lines().nth(1).unwrap().starts_with("2,"), "{larger}");
    }
    for (smaller, larger) in [
        ("9,000", "10,000"),
        ("$9.00", "$10.00"),
        ("9/1/24", "10/1/24"),
        ("2024-9-1", "2024-10-1"),
        ("31-Jan-2024", "01-Feb-2024"),
        ("9:05", "10:05"),
        ("11:05 AM", "01:05 PM"),
    ] {
        keep(smaller, larger).exits(2, "cannot be put in order");
    }
}
