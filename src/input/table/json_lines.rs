//! JSON Lines: an object a line, whose keys are the columns. A key that a row lacks is a null.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashSet};

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::given::position;
use super::hints::Purpose;
use super::preview::{Preview, SAMPLE_ROWS};
use super::selection::{Gaps, Picked, Selection, TableRow};
use super::state::{Planner, Table};
use super::value::{EXACT_DOUBLE, Value};
use super::wanted::Form;
use crate::ids::batch::Batch;
use crate::ids::id_type::IdType;
use crate::ids::spelling::is_integer;
use crate::input::bytes::blocks::{Block, Text};
use crate::input::bytes::lines::whole_lines;
use crate::input::bytes::part::Partition;
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::input::{Doubt, DoubtKind};
use crate::printable::{printable, show};

/// Whether the first line is an object, and not a whole graph in one.
pub(crate) fn recognise(head: Block) -> bool {
    let bytes = &without_nan(head.bytes);
    let mut lines = lines(Block { bytes, ..head }).filter(|(_, line)| line.trim_ascii() != b"{}");
    let Some(Ok(Object(members))) = lines.next().map(|(number, line)| parse(number, line)) else { return false };
    lines.next().is_some() || members.iter().all(|(_, value)| !value.get().starts_with(['[', '{']))
}

pub(crate) fn read(mut text: Text, table: &mut Table, partition: &Partition, intake: &mut Intake) -> Parsed<()> {
    let (mut selection, planner) = (select(text.head()?, partition, table, intake)?, table.planner);
    table.saw_numbers(first_id_is_a_number(text.head()?, &selection), &mut selection);
    if !selection.announce(|| Form::Json, intake)? {
        return Ok(());
    }
    let mut all = Seen::default();
    let fold = |seen: Seen| {
        all.gaps += seen.gaps;
        all.blank_lines += seen.blank_lines;
        all.has_numbers |= seen.has_numbers;
        all.first_vertex = all.first_vertex.or(seen.first_vertex);
        all.columns.extend(seen.columns);
        Ok(())
    };
    text.parse(intake, whole_lines, |block| rows(block, &selection, planner), fold)?;
    table.unseen.retain(|name| !all.columns.iter().any(|&column| selection.layout.columns[column] == *name));
    table.gaps += all.gaps;
    table.skipped.blank += all.blank_lines;
    table.saw_ids_of(if all.has_numbers { IdType::Untyped } else { IdType::Text });
    let cause =
        "the row has an id and no ends, and was skipped; if such rows are vertices, give them in a file of their own";
    all.first_vertex.map_or(Ok(()), |line| intake.note(Doubt::new(DoubtKind::Row, cause).at(line)))
}

fn first_id_is_a_number(head: Block, selection: &Selection) -> Option<bool> {
    let bytes = &without_nan(head.bytes);
    for (number, line) in lines(Block { bytes, ..head }).take(SAMPLE_ROWS) {
        let Object(members) = parse(number, line).ok()?;
        let is_an_id = |key: &str| selection.id_columns().any(|column| selection.layout.columns[column] == key);
        let own = members.iter().filter(|(JsonKey(key), _)| is_an_id(key)).map(|&(_, raw)| raw);
        let nested =
            selection.id_columns().filter_map(|column| inner_member(&members, &selection.layout.columns[column]));
        if let Some(raw) = own.chain(nested).find(|raw| raw.get() != "null") {
            return Some(raw.get().starts_with(|first: char| first == '-' || first.is_ascii_digit()));
        }
    }
    None
}

/// What some rows have shown.
#[derive(Default)]
struct Seen {
    gaps: Gaps,
    blank_lines: u64,
    /// Whether any id is no string.
    has_numbers: bool,
    /// The line of the first row that seems to describe a vertex, and not an edge.
    first_vertex: Option<u64>,
    /// The wanted columns that any row has.
    columns: BTreeSet<usize>,
}

/// The bytes with `null` for each `NaN` outside a string, which Python writes though JSON has none.
pub(crate) fn without_nan(bytes: &[u8]) -> Cow<'_, [u8]> {
    if memchr::memmem::find(bytes, b"NaN").is_none() {
        return bytes.into();
    }
    let (mut plain, mut rest, mut in_string) = (Vec::with_capacity(bytes.len()), bytes, false);
    loop {
        let (copied, skipped): (&[u8], usize) = match rest {
            [] => return plain.into(),
            [b'N', b'a', b'N', ..] if !in_string => (b"null", 3),
            [b'\\', _, ..] => (&rest[..2], 2),
            _ => (&rest[..1], 1),
        };
        in_string ^= copied == b"\"";
        plain.extend_from_slice(copied);
        rest = &rest[skipped..];
    }
}

fn lines(block: Block<'_>) -> impl Iterator<Item = (u64, &[u8])> {
    block.lines().filter(|(_, line)| !line.trim_ascii().is_empty())
}

fn select(head: Block, partition: &Partition, table: &mut Table, intake: &mut Intake) -> Parsed<Selection> {
    // Writers leave out the keys of nulls, so a later part may well show other keys than the first.
    let first = table.settled.as_ref().map(|(_, layout)| layout).filter(|layout| layout.separator.is_none());
    let first_names = first.map(|layout| layout.columns[..layout.columns.len() - table.partition_columns].to_vec());
    let bytes = &without_nan(head.bytes);
    let (mut names, mut known, mut objects) = (Vec::new(), HashSet::new(), Vec::new());
    let rows = if first_names.is_none() || table.may_differ() { SAMPLE_ROWS } else { 0 };
    for (number, line) in lines(Block { bytes, ..head }).take(rows) {
        let Object(members) = parse(number, line)?;
        for (JsonKey(key), _) in &members {
            if known.insert(key.clone()) {
                names.push(key.to_string());
            }
        }
        objects.push(members);
    }
    for name in if rows == 0 { Vec::new() } else { table.hints.names() } {
        if position(&names, name).is_some() || partition.iter().any(|(column, _)| column == name) {
            continue;
        }
        // Few records may have a certain key, so it is refused only once all rows have lacked it.
        let is_nested = objects.iter().any(|members| inner_member(members, name).is_some());
        if !is_nested
            && (table.hints.purpose != Purpose::Records || table.hints.preferred().iter().any(|one| one == name))
        {
            continue;
        }
        table.unseen.extend((!is_nested && table.settled.is_none()).then(|| name.to_owned()));
        names.push(name.to_owned());
    }
    let has_a_known_key = |first: &Vec<String>| first.iter().filter(|name| known.contains(name.as_str())).count() > 1;
    let names = first_names.filter(|first| !table.may_differ() || has_a_known_key(first)).unwrap_or(names);
    let column = |column: usize| {
        let cell = |members: &Vec<(JsonKey, &RawValue)>| {
            let raw = members.iter().find(|(key, _)| key.0 == names[column]).map(|&(_, raw)| raw);
            value(raw).map(|value| value.spelled().into_owned()).unwrap_or_default()
        };
        Ok(objects.iter().map(cell).collect())
    };
    let mut preview = Preview::of_named(names.clone(), partition, &column);
    let nested = objects.iter().flatten().filter(|(_, raw)| raw.get().starts_with('{'));
    let nested: HashSet<&str> = nested.map(|(JsonKey(key), _)| &**key).collect();
    preview.nested = (0..names.len()).filter(|&column| nested.contains(&*names[column])).collect();
    table.select(&preview, intake)
}

fn rows(block: Block, selection: &Selection, planner: &dyn Planner) -> Parsed<(Batch, Seen)> {
    let (bytes, mut first_vertex) = (&without_nan(block.bytes), None);
    let (names, wanted) = (&selection.layout.columns[..selection.own_columns], selection.columns());
    let (mut picked, mut is_seen) = (Picked::new(block.line, 0), vec![false; names.len()]);
    let mut row = JsonRow { cells: vec![None; names.len()], all_strings: true };
    let dotted: Vec<usize> = wanted.iter().copied().filter(|&column| names[column].contains('.')).collect();
    for (number, line) in lines(Block { bytes, ..block }) {
        let Object(members) = parse(number, line)?;
        for &column in &wanted {
            row.cells[column] = None;
        }
        for (JsonKey(key), raw) in &members {
            let column = wanted.iter().find(|&&column| names[column] == *key);
            if column.is_some_and(|&column| row.cells[column].replace(raw).is_some()) {
                return Err(Problem::at(number, format!("the key {} appears twice", show(&**key))));
            }
        }
        for &column in &dotted {
            row.cells[column] = row.cells[column].or_else(|| inner_member(&members, &names[column]));
        }
        for &column in &wanted {
            is_seen[column] |= row.cells[column].is_some();
        }
        let is_first_pass_of_pairs = selection.purpose != Purpose::Records && selection.wanted.is_none();
        let lacks_an_end = is_first_pass_of_pairs && selection.id_columns().any(|column| row.cells[column].is_none());
        let stranger = || members.iter().find(|(JsonKey(key), _)| !names.iter().any(|name| name == key));
        if let Some((JsonKey(key), _)) = lacks_an_end.then(stranger).flatten() {
            let cause = format!("the row lacks an end, and has the key {}, which the first rows do not", show(&**key));
            return Err(Problem::at(number, cause));
        }
        let has_no_end = lacks_an_end && selection.id_columns().all(|column| row.cells[column].is_none());
        if has_no_end
            && selection.purpose == Purpose::Edges
            && members.iter().any(|(JsonKey(key), _)| planner.is_named_like_ids(key))
        {
            first_vertex.get_or_insert(number);
        }
        selection.pick(&mut row, &mut picked).map_err(|cause| Problem::at(number, cause))?;
    }
    if selection.wants_whole_rows() {
        lines(block).for_each(|(number, line)| picked.block.whole.push_line(&[line], number));
    }
    let blank_lines = block.lines().filter(|(_, line)| line.trim_ascii().is_empty()).count() as u64;
    let columns = wanted.into_iter().filter(|&column| is_seen[column]).collect();
    let seen = Seen { columns, blank_lines, gaps: picked.gaps, has_numbers: !row.all_strings, first_vertex };
    Ok((selection.finish(picked)?, seen))
}

/// The value that a `name` such as `start.id` picks out of an object among these `members`.
fn inner_member<'a>(members: &[(JsonKey, &'a RawValue)], name: &str) -> Option<&'a RawValue> {
    members.iter().find_map(|(JsonKey(key), raw)| {
        let rest = name.strip_prefix(&**key)?.strip_prefix('.')?;
        let Object(inner) = serde_json::from_str(raw.get()).ok()?;
        let own = inner.iter().find(|(JsonKey(key), _)| key == rest);
        own.map(|&(_, raw)| raw).or_else(|| inner_member(&inner, rest))
    })
}

struct JsonRow<'a> {
    cells: Vec<Option<&'a RawValue>>,
    all_strings: bool,
}

impl TableRow for JsonRow<'_> {
    fn id(&mut self, column: usize) -> Result<Value<'_>, String> {
        self.all_strings &= self.cells[column].is_none_or(|raw| raw.get().starts_with(['"', 'n']));
        value(self.cells[column])
    }

    fn items(&mut self, column: usize, mut visit: impl FnMut(Value) -> Result<(), String>) -> Result<(), String> {
        let Some(list) = self.cells[column].filter(|raw| raw.get().starts_with('[')) else {
            return visit(value(self.cells[column])?);
        };
        let items: Vec<&RawValue> = serde_json::from_str(list.get()).map_err(|why| printable(&why.to_string()))?;
        items.into_iter().try_for_each(|item| visit(value(Some(item))?))
    }

    fn value(&mut self, column: usize) -> Result<Value<'_>, String> {
        value(self.cells[column])
    }
}

/// An integer keeps its digits, however many, and so never passes through a float.
fn value(raw: Option<&RawValue>) -> Result<Value<'_>, String> {
    let raw = raw.map_or("null", RawValue::get);
    Ok(match raw.as_bytes()[0] {
        b'n' => Value::Null,
        b'"' => {
            match serde_json::from_str::<JsonKey>(raw).map_err(|_| format!("{} is no valid string", show(raw)))?.0 {
                Cow::Borrowed(text) => Value::text(text),
                Cow::Owned(text) => Value::Text(text.into_bytes().into()),
            }
        }
        b'[' | b'{' => return Err(format!("{} is neither a number nor a string", show(raw))),
        b't' | b'f' => Value::text(raw),
        _ if is_integer(raw.as_bytes()) => Value::text(raw),
        _ => Value::float(raw.parse().map_err(|_| format!("{} is no number", show(raw)))?, EXACT_DOUBLE),
    })
}

fn parse(number: u64, line: &[u8]) -> Parsed<Object<'_>> {
    serde_json::from_slice(line).map_err(|why| {
        let reason = why.to_string();
        let reason = reason.split(" at line").next().unwrap_or_default();
        Problem::at(number, format!("the line is not one JSON object: {}", printable(reason)))
    })
}

#[derive(serde::Deserialize)]
pub(crate) struct JsonKey<'a>(#[serde(borrow)] pub Cow<'a, str>);

/// An object's members in their order, with their values unparsed.
pub(crate) struct Object<'a>(pub Vec<(JsonKey<'a>, &'a RawValue)>);

impl<'a> Deserialize<'a> for Object<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Object(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Object<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}
