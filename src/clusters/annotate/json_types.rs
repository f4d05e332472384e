//! The Arrow type that holds all values of some JSON, with no digit lost.

use std::sync::Arc;

use arrow_schema::{DataType, Field, Fields};
use serde_json::value::RawValue;

use crate::ids::spelling::{EXACT_DOUBLE, is_integer};
use crate::input::problem::{Parsed, Problem};
use crate::input::table::json_lines::{JsonKey, Object, without_nan};
use crate::input::table::wanted::RawLines;
use crate::printable::{printable, show};

const MOST_DEPTH: usize = 64;

#[derive(Default)]
pub(super) enum JsonType {
    #[default]
    Null,
    Flag,
    /// The smallest and the largest of the integers, and whether there are other numbers.
    Number {
        least: i128,
        most: i128,
        has_floats: bool,
    },
    /// Strings, or plain values of several kinds.
    Text,
    List(Box<JsonType>),
    Object(Vec<(String, JsonType)>),
}

impl JsonType {
    pub fn of_lines(lines: &RawLines) -> Parsed<Self> {
        let mut all = Self::Null;
        for (row, _, line) in lines.iter() {
            let row = without_nan(row);
            let seen =
                str::from_utf8(&row).map_err(|_| "the line is not UTF-8".into()).and_then(|row| all.see(row.trim(), 0));
            seen.map_err(|cause| Problem::at(line, cause))?;
        }
        Ok(all)
    }

    fn see(&mut self, json: &str, depth: usize) -> Result<(), String> {
        let malformed = |why: serde_json::Error| printable(&why.to_string());
        match (json.as_bytes()[0], &mut *self) {
            _ if depth > MOST_DEPTH => return Err(format!("the values are nested over {MOST_DEPTH} deep")),
            (b'{', Self::Null) => *self = Self::Object(Vec::new()),
            (b'[', Self::Null) => *self = Self::List(Box::default()),
            _ => {}
        }
        match (json.as_bytes()[0], &mut *self) {
            (b'n', _) => Ok(()),
            (b'{', Self::Object(known)) => {
                let Object(members) = serde_json::from_str(json).map_err(malformed)?;
                for (position, (JsonKey(key), raw)) in members.into_iter().enumerate() {
                    member(known, &key, position).see(raw.get(), depth + 1).map_err(|why| in_member(&key, why))?;
                }
                Ok(())
            }
            (b'[', Self::List(known)) => {
                let items: Vec<&RawValue> = serde_json::from_str(json).map_err(malformed)?;
                items.into_iter().try_for_each(|item| known.see(item.get(), depth + 1))
            }
            (b'{' | b'[', _) => Err(MIXED.into()),
            (b't' | b'f', _) => self.unite(Self::Flag),
            (b'"', _) => self.unite(Self::Text),
            _ if !is_integer(json.as_bytes()) => self.unite(Self::Number { least: 0, most: 0, has_floats: true }),
            _ => self.unite(json.parse().map_or(Self::Text, |most| Self::Number {
                least: most,
                most,
                has_floats: false,
            })),
        }
    }

    pub fn merge(&mut self, other: Self) -> Parsed<()> {
        self.unite(other).map_err(Problem::new)
    }

    fn unite(&mut self, other: Self) -> Result<(), String> {
        match (&mut *self, other) {
            (_, Self::Null) | (Self::Flag, Self::Flag) => {}
            (Self::Null, other) => *self = other,
            (Self::List(known), Self::List(other)) => known.unite(*other)?,
            (Self::Object(known), Self::Object(others)) => {
                for (position, (key, other)) in others.into_iter().enumerate() {
                    member(known, &key, position).unite(other).map_err(|why| in_member(&key, why))?;
                }
            }
            (Self::List(_) | Self::Object(_), _) | (_, Self::List(_) | Self::Object(_)) => return Err(MIXED.into()),
            (Self::Number { least, most, has_floats }, Self::Number { least: low, most: high, has_floats: also }) => {
                (*least, *most, *has_floats) = (low.min(*least), high.max(*most), *has_floats || also);
            }
            _ => *self = Self::Text,
        }
        Ok(())
    }

    /// The fields of an object.
    pub fn fields(&self) -> Fields {
        let Self::Object(members) = self else { return Fields::empty() };
        members.iter().map(|(name, member)| Field::new(name, member.data_type(), true)).collect()
    }

    fn data_type(&self) -> DataType {
        let fit = |least: i128, most: i128, low: i128, high: i128| low <= least && most <= high;
        match *self {
            Self::Flag => DataType::Boolean,
            Self::Number { least, most, has_floats: true }
                if fit(least, most, -EXACT_DOUBLE as i128, EXACT_DOUBLE as i128) =>
            {
                DataType::Float64
            }
            Self::Number { least, most, has_floats: false } if fit(least, most, i64::MIN.into(), i64::MAX.into()) => {
                DataType::Int64
            }
            Self::Number { least, most, has_floats: false } if fit(least, most, 0, u64::MAX.into()) => DataType::UInt64,
            Self::Null | Self::Number { .. } | Self::Text => DataType::Utf8,
            Self::List(ref item) => DataType::List(Arc::new(Field::new_list_field(item.data_type(), true))),
            Self::Object(_) => DataType::Struct(self.fields()),
        }
    }
}

const MIXED: &str = "lists, objects and plain values are mixed, which only JSON can hold; write .jsonl";

fn in_member(key: &str, why: String) -> String {
    format!("in {}, {why}", show(key))
}

/// The type of the member with this `key`, which is most likely at this `position`.
fn member<'a>(known: &'a mut Vec<(String, JsonType)>, key: &str, position: usize) -> &'a mut JsonType {
    let mut places = (position..known.len()).chain(0..position.min(known.len()));
    let place = places.find(|&place| known[place].0 == key).unwrap_or(known.len());
    if place == known.len() {
        known.push((key.into(), JsonType::Null));
    }
    &mut known[place].1
}
