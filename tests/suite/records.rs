//! Records that keys link. The random tables, their files and the oracle that their tests share are made here.

mod annotations;
mod command;
mod linking;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use arrow_array::builder::{ListBuilder, StringBuilder};
use arrow_array::{ArrayRef, Int64Array, RecordBatch, StringArray};
use parquet::basic::Compression;
use proptest::prelude::*;
use sscc::{Components, Reader};

use crate::columnar::{as_ipc, as_parquet};
use crate::support::oracle;

/// The text columns all draw on these, so that one spelling stands in several keys.
const WORDS: [&str; 10] = ["", "a", "b", "7", "007", "-7", "a|b", "a\\", "x,\"y\"", "18446744073709551616"];

#[derive(Clone, Debug)]
pub struct Row {
    pub id: i64,
    /// `email`, `home`, `work`, `first` and `last`.
    pub texts: [Option<&'static str>; 5],
    pub number: Option<i64>,
    pub tags: Option<Vec<Option<&'static str>>>,
}

const TEXT_COLUMNS: [&str; 5] = ["email", "home", "work", "first", "last"];

pub fn rows() -> impl Strategy<Value = Vec<Row>> {
    let word = || proptest::option::weighted(0.35, proptest::sample::select(&WORDS[..]));
    let id = prop_oneof![0..25i64, Just(-3), Just(1 << 40)];
    let number = proptest::option::weighted(0.3, proptest::sample::select(&[0, 7, -7, 256, i64::MIN, i64::MAX][..]));
    let tags = proptest::option::weighted(0.3, proptest::collection::vec(word(), 0..4));
    let row = (id, proptest::array::uniform5(word()), number, tags);
    proptest::collection::vec(row.prop_map(|(id, texts, number, tags)| Row { id, texts, number, tags }), 1..30)
}

/// Which keys are given, and how.
#[derive(Clone, Debug)]
pub struct Choice {
    pub has_id: bool,
    /// `email`, the pool of `home` and `work`, `first,last`, `number`, `tags` and `first,tags`.
    pub keys: [bool; 6],
    pub ignored: Vec<&'static str>,
    pub max_share: Option<u64>,
}

pub fn choices() -> impl Strategy<Value = Choice> {
    let ignored = proptest::sample::subsequence(&WORDS[1..], 0..3);
    let all = (any::<bool>(), any::<[bool; 6]>(), 0..4usize, ignored, proptest::option::of(1..5u64));
    all.prop_map(|(has_id, mut keys, surely, ignored, max_share)| {
        keys[surely] = true;
        Choice { has_id, keys, ignored, max_share }
    })
}

impl Choice {
    pub fn without_lists(&self) -> Self {
        let [email, phones, name, number, ..] = self.keys;
        Self { keys: [email, phones, name, number, false, false], ..self.clone() }
    }

    pub fn reader(&self) -> Reader {
        let columns: [&[&str]; 6] =
            [&["email"], &["home", "work"], &["first", "last"], &["number"], &["tags"], &["first", "tags"]];
        let mut reader = Reader::new().guess(false).id(self.has_id.then_some("id"));
        for (key, columns) in columns.into_iter().enumerate().filter(|&(key, _)| self.keys[key]) {
            reader = if key == 1 { reader.pool(columns.to_vec()) } else { reader.key(columns.to_vec()) };
        }
        self.max_share.into_iter().fold(self.ignored.iter().copied().fold(reader, Reader::ignore), Reader::max_share)
    }

    pub fn id_of(&self, rows: &[Row], row: usize) -> i64 {
        if self.has_id { rows[row].id } else { row as i64 }
    }

    /// The records that have each value of each key. A value is its parts.
    pub fn holders(&self, rows: &[Row]) -> BTreeMap<(usize, Vec<String>), BTreeSet<i64>> {
        let mut holders: BTreeMap<_, BTreeSet<i64>> = BTreeMap::new();
        for (position, row) in rows.iter().enumerate() {
            let [email, home, work, first, last] = row.texts.map(|text| text.unwrap_or_default().to_owned());
            let mut values = vec![(0, vec![email]), (1, vec![home]), (1, vec![work]), (2, vec![first.clone(), last])];
            values.extend(row.number.map(|number| (3, vec![number.to_string()])));
            for tag in row.tags.iter().flatten().flatten() {
                values.extend([(4, vec![tag.to_string()]), (5, vec![first.clone(), tag.to_string()])]);
            }
            for value in
                values.into_iter().filter(|(key, parts)| self.keys[*key] && !parts.iter().any(String::is_empty))
            {
                holders.entry(value).or_default().insert(self.id_of(rows, position));
            }
        }
        holders
    }

    pub fn links(&self, parts: &[String], records: &BTreeSet<i64>) -> bool {
        // The parts of a value are joined by a bar, so `a|b` names the value of `a` and `b` too.
        let is_ignored = |word: &&str| parts.iter().any(|part| part == word) || (*word == "a|b" && parts == ["a", "b"]);
        !self.ignored.iter().any(is_ignored) && self.max_share.is_none_or(|most| records.len() as u64 <= most)
    }

    /// The right label of each record, by every pair that shares a value.
    pub fn labels(&self, rows: &[Row]) -> BTreeMap<i64, i64> {
        let ids = Vec::from_iter(BTreeSet::from_iter((0..rows.len()).map(|row| self.id_of(rows, row))));
        let (vertex, mut edges) = (|id: &i64| ids.binary_search(id).unwrap() as u32, Vec::new());
        for (_, records) in self.holders(rows).iter().filter(|((_, parts), records)| self.links(parts, records)) {
            edges.extend(
                records.iter().flat_map(|a| records.iter().map(move |b| (a, b))).map(|(a, b)| (vertex(a), vertex(b))),
            );
        }
        ids.iter().copied().zip(oracle(ids.len(), edges).into_iter().map(|label| ids[label as usize])).collect()
    }
}

pub fn labels_by_id(components: &Components) -> BTreeMap<i64, i64> {
    let id = |vertex: u32| components.id(vertex).parse().unwrap();
    (0..).zip(components.labels()).map(|(vertex, &label)| (id(vertex), id(label))).collect()
}

/// The table as text, which has no lists.
pub fn as_text(rows: &[Row], separator: char) -> String {
    let mut text = format!("id,{},number\n", TEXT_COLUMNS.join(",")).replace(',', &separator.to_string());
    for row in rows {
        let quoted = |text: &str| {
            if text.contains(',') || text.is_empty() {
                format!("\"{}\"", text.replace('"', "\"\""))
            } else {
                text.into()
            }
        };
        let cells = row.texts.map(|text| text.map(quoted).unwrap_or_default()).join(&separator.to_string());
        let number = row.number.map(|number| number.to_string()).unwrap_or_default();
        text += &format!("{}{separator}{cells}{separator}{number}\n", row.id);
    }
    text
}

/// Only the first row has the keys of its nulls.
pub fn as_json(rows: &[Row]) -> String {
    let line = |(position, row): (usize, &Row)| {
        let mut members = vec![("id", serde_json::json!(row.id))];
        members.extend(TEXT_COLUMNS.into_iter().zip(row.texts.map(|text| serde_json::json!(text))));
        members.extend([("number", serde_json::json!(row.number)), ("tags", serde_json::json!(row.tags))]);
        members.retain(|(_, value)| position == 0 || !value.is_null());
        let members: Vec<String> = members.iter().map(|(key, value)| format!("\"{key}\": {value}")).collect();
        format!("{{{}}}\n", members.join(", "))
    };
    rows.iter().enumerate().map(line).collect()
}

pub fn as_batch(rows: &[Row]) -> RecordBatch {
    let mut columns: Vec<(&str, ArrayRef, bool)> =
        vec![("id", Arc::new(Int64Array::from_iter_values(rows.iter().map(|row| row.id))), true)];
    for (index, name) in TEXT_COLUMNS.into_iter().enumerate() {
        columns.push((name, Arc::new(StringArray::from_iter(rows.iter().map(|row| row.texts[index]))), true));
    }
    let mut tags = ListBuilder::new(StringBuilder::new());
    rows.iter().for_each(|row| tags.append_option(row.tags.clone()));
    columns.push(("number", Arc::new(Int64Array::from_iter(rows.iter().map(|row| row.number))), true));
    columns.push(("tags", Arc::new(tags.finish()), true));
    RecordBatch::try_from_iter_with_nullable(columns).unwrap()
}

/// The table in each format: a name, the bytes, and whether it has the lists.
pub fn files(rows: &[Row]) -> Vec<(&'static str, Vec<u8>, bool)> {
    let [file, stream] = as_ipc(&as_batch(rows));
    vec![
        ("t.csv", as_text(rows, ',').into(), false),
        ("t.tsv", as_text(rows, '\t').into(), false),
        ("t.jsonl", as_json(rows).into(), true),
        ("t.parquet", as_parquet(&as_batch(rows), Compression::SNAPPY, 7), true),
        ("t.arrow", file, true),
        ("t.arrows", stream, true),
    ]
}
