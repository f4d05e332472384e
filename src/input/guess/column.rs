//! What the values in a table's first rows say about each column.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::ids::sample::{self, IdSample};
use crate::ids::spelling::without_zero_fraction;
use crate::input::table::kind::{self, Kind};

/// What nine in ten of a column's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Empty,
    /// Perhaps written as floats.
    Integers,
    /// Numbers, some with a fraction.
    Fractions,
    /// Values of this kind, which no id has.
    NoIds(Kind),
    /// Text, most often of this kind.
    Text(Kind),
}

/// A column, by its first values.
pub(super) struct Column {
    pub(super) class: Class,
    /// A hash of each row's value.
    cells: Vec<Option<u64>>,
    distinct: HashSet<u64>,
    /// The median magnitude of numbers, or the median length of text.
    pub(super) size: f64,
    /// The share of steps from one row to the next in which a number in the value goes up.
    rises: f64,
    /// Whether it ever goes down.
    falls: bool,
    /// Whether it always goes up by one.
    counts_rows: bool,
}

impl Column {
    /// The column of these `cells`, of which the missing ones are empty.
    pub fn new<T: AsRef<[u8]>>(cells: &[T]) -> Self {
        let texts: Vec<&[u8]> = cells.iter().map(AsRef::as_ref).filter(|text| !text.is_empty()).collect();
        let class = class_of(&texts);
        let size = |text: &&[u8]| match class {
            Class::Integers | Class::Fractions => kind::number(text).unwrap_or(0.0).abs(),
            _ => text.len() as f64,
        };
        let mut sizes: Vec<f64> = texts.iter().map(size).collect();
        sizes.sort_by(f64::total_cmp);

        let numbers: Vec<Option<i128>> = texts.iter().map(|text| last_number(text)).collect();
        let steps: Vec<i128> = numbers.windows(2).map(|two| two[1].zip(two[0]).map_or(0, |(b, a)| b - a)).collect();
        let hash = |text: &[u8]| sample::hash(without_zero_fraction(text).unwrap_or(text));
        let cells: Vec<_> =
            cells.iter().map(|cell| Some(cell.as_ref()).filter(|text| !text.is_empty()).map(hash)).collect();
        Self {
            class,
            distinct: cells.iter().flatten().copied().collect(),
            cells,
            size: sizes.get(sizes.len() / 2).copied().unwrap_or(0.0),
            rises: steps.iter().filter(|&&step| step > 0).count() as f64 / steps.len().max(1) as f64,
            falls: steps.iter().any(|&step| step < 0),
            counts_rows: steps.len() >= 2 && steps.iter().all(|&step| step == 1),
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.cells.len()
    }

    fn filled(&self) -> usize {
        self.cells.iter().flatten().count()
    }

    /// What the column holds, if that rules out ids.
    pub(super) fn objection(&self) -> Option<&'static str> {
        match self.class {
            Class::Empty => Some("nothing"),
            Class::Fractions => Some("fractions"),
            Class::NoIds(Kind::Moment) => Some("dates or times"),
            Class::NoIds(Kind::Flag) => Some("true and false"),
            Class::NoIds(_) => Some("signs"),
            Class::Integers | Class::Text(_) => None,
        }
    }

    /// What the column holds, if that speaks against ids. A hub or a tree may look the same.
    pub(super) fn suspicion(&self) -> Option<&'static str> {
        match self.distinct.len() {
            1 if self.filled() > 1 => Some("one value throughout"),
            2 | 3 if self.filled() >= 6 * self.distinct.len() => Some("only a few values"),
            _ if self.counts_rows => Some("a running number"),
            _ => None,
        }
    }

    pub(super) fn distinct(&self) -> usize {
        self.distinct.len()
    }

    /// How many of its values are ids of the edges.
    pub(super) fn shared_with(&self, edge_ids: &IdSample) -> usize {
        self.distinct.iter().filter(|&&hash| edge_ids.has_hash(hash)).count()
    }

    /// Whether each value is one that `children` had in an earlier row, or the root.
    pub(super) fn lists_parents_of(&self, children: &Self) -> bool {
        let mut known: HashSet<_> = self.cells.first().into_iter().collect();
        let mut rows = self.cells.iter().zip(&children.cells);
        rows.all(|(parent, child)| known.contains(parent) && known.insert(child))
    }

    pub(super) fn is_sorted(&self) -> bool {
        !self.falls
    }

    pub(super) fn is_running(&self) -> bool {
        self.counts_rows
    }

    /// Whether it goes up like the sorted neighbours of a hub.
    pub(super) fn mostly_rises(&self) -> bool {
        self.rises >= 0.9
    }

    /// Whether every row has a value of its own.
    pub(super) fn is_unique(&self) -> bool {
        self.rows() > 1 && self.distinct.len() == self.rows()
    }

    /// Whether nearly every row has. Short random keys repeat now and then.
    pub(super) fn is_key(&self) -> bool {
        self.rows() > 1 && 100 * self.distinct.len() >= 99 * self.rows()
    }

    pub(super) fn is_text(&self) -> bool {
        matches!(self.class, Class::Text(_))
    }

    /// Whether the two could be drawn from one set of ids.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        let ratio = |slack: f64| (self.size.max(other.size) + slack) / (self.size.min(other.size) + slack);
        match (self.class, other.class) {
            (Class::Integers, Class::Integers) => ratio(3.0) <= 8.0,
            (Class::Text(a), Class::Text(b)) => (a == b && ratio(2.0) <= 2.0) || self.overlap(other) > 0.0,
            _ => false,
        }
    }

    /// The share of the two columns' distinct values that both have.
    pub(super) fn overlap(&self, other: &Self) -> f64 {
        let shared = self.distinct.intersection(&other.distinct).count();
        shared as f64 / (self.distinct.len() + other.distinct.len() - shared).max(1) as f64
    }
}

/// How many distinct values a pair of columns has.
pub(super) fn distinct_ids([a, b]: [&Column; 2]) -> usize {
    a.distinct.union(&b.distinct).count()
}

/// Whether an id in the pair `ids` always has the same value beside it in the pair `others`.
pub(super) fn determine(ids: [&Column; 2], others: [&Column; 2]) -> bool {
    let mut seen = HashMap::new();
    let mut rows = (0..2).flat_map(|end| ids[end].cells.iter().zip(&others[end].cells));
    rows.all(|(id, other)| id.is_none() || *seen.entry(id).or_insert(other) == other)
}

fn class_of(texts: &[&[u8]]) -> Class {
    let mut counts = BTreeMap::new();
    for text in texts {
        *counts.entry(Kind::of(text)).or_insert(0) += 1;
    }
    let Some((&commonest, &most)) = counts.iter().max_by_key(|&(_, count)| count) else { return Class::Empty };
    let is_most = |count: usize| 10 * count >= 9 * texts.len();
    let numbers = counts.iter().filter(|(kind, _)| kind.is_number()).map(|(_, count)| count).sum();
    match commonest {
        _ if is_most(numbers) && counts.contains_key(&Kind::Fraction) => Class::Fractions,
        _ if is_most(numbers) => Class::Integers,
        Kind::Moment | Kind::Flag | Kind::Sign if is_most(most) => Class::NoIds(commonest),
        _ => Class::Text(commonest),
    }
}

/// The number with which a value ends, as in `17`, `17.0` or `row17`.
fn last_number(text: &[u8]) -> Option<i128> {
    let text = without_zero_fraction(text).unwrap_or(text);
    let digits = text.iter().rev().take(20).take_while(|byte| byte.is_ascii_digit()).count();
    str::from_utf8(&text[text.len() - digits..]).ok()?.parse().ok()
}
