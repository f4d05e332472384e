//! Which typed columns and rows are read.

use super::*;

#[test]
fn many_row_groups_give_every_edge() {
    let table = chain(Arc::new(Int64Array::from_iter_values((0..100_000).map(|id| id << 33))));
    let graph = read("file", as_parquet(&table, Compression::SNAPPY, 7000)).unwrap().graph;
    assert_eq!((graph.vertex_count(), graph.edge_count()), (100_000, 99_999));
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
