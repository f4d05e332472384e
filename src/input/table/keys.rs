//! From a row to the values of its keys.

use super::selection::{Selection, TableRow};
use super::value::Value;
use crate::ids::spelling::append_part;
use crate::printable::show;
use crate::records::block::Values;
use crate::records::forms::NumberForms;
use crate::records::key::Key;

/// The parts of a key of several columns, in one row. Its memory is used again for the next.
#[derive(Default)]
pub(super) struct Parts {
    text: Vec<u8>,
    /// Where each item ends in the text.
    ends: Vec<usize>,
    value: Vec<u8>,
}

impl Selection {
    /// Adds the values that a `row` has in the keys. It is the row with this `number` in its block.
    #[inline]
    pub(super) fn pick_keys(
        &self,
        row: &mut impl TableRow,
        number: u32,
        values: &mut Values,
        parts: &mut Parts,
        forms: &mut NumberForms,
    ) -> Result<(), String> {
        let mut group = 0;
        for (index, key) in self.keys.iter().enumerate() {
            if key.has_parts() {
                let see = |part: usize, item: &Value| see_form(forms, group + part, item);
                self.pick_parts(key, row, parts, see, |value| values.push_text(number, index, value))?;
            } else {
                for &column in &key.columns {
                    self.items(row, column, |item| {
                        see_form(forms, group, &item);
                        match item {
                            Value::Integer(integer) => values.push_integer(number, index, integer),
                            Value::Text(text) => values.push_text(number, index, &text),
                            fraction => values.push_text(number, index, &fraction.spelled()),
                        }
                    })?;
                }
            }
            group += key.groups();
        }
        Ok(())
    }

    /// Joins the columns of a `key` into its value. If one is a list, each of its items gives a value.
    fn pick_parts(
        &self,
        key: &Key<usize>,
        row: &mut impl TableRow,
        parts: &mut Parts,
        mut see: impl FnMut(usize, &Value),
        mut add: impl FnMut(&[u8]),
    ) -> Result<(), String> {
        let (Parts { text, ends, value }, digits) = (parts, &mut itoa::Buffer::new());
        text.clear();
        ends.clear();
        // The items of the one column that has several.
        let mut list = 0..1;
        for (index, &column) in key.columns.iter().enumerate() {
            let before = ends.len();
            self.items(row, column, |item| {
                see(index, &item);
                match item {
                    Value::Integer(integer) => append_part(text, integer.spell(digits).as_bytes(), index == 0),
                    other => append_part(text, &other.spelled(), index == 0),
                }
                ends.push(text.len());
            })?;
            match ends.len() - before {
                0 => return Ok(()),
                1 => {}
                _ if list.len() > 1 => {
                    let name = show(&self.layout.columns[column]);
                    return Err(format!("{name} is a second list in one key, which may have only one"));
                }
                _ => list = before..ends.len(),
            }
        }
        let start = |item: usize| item.checked_sub(1).map_or(0, |before| ends[before]);
        for item in list.clone() {
            value.clear();
            value.extend_from_slice(&text[..start(list.start)]);
            value.extend_from_slice(&text[start(item)..ends[item]]);
            value.extend_from_slice(&text[start(list.end)..]);
            add(value);
        }
        Ok(())
    }

    /// Visits what a cell holds, but for nulls and empty text. A float that is a whole number is that integer.
    #[inline(always)]
    fn items(&self, row: &mut impl TableRow, column: usize, mut visit: impl FnMut(Value)) -> Result<(), String> {
        let mut visit = |item: Value| {
            match item {
                Value::Null => {}
                Value::Text(text) if text.is_empty() => {}
                Value::Float { value, .. } if value.fract() == 0.0 => visit(item.into_id()?),
                other => visit(other),
            }
            Ok(())
        };
        if column < self.own_columns { row.items(column, visit) } else { visit(self.added(column, row.position())) }
    }
}

#[inline(always)]
fn see_form(forms: &mut NumberForms, group: usize, item: &Value) {
    match item {
        Value::Integer(_) => forms.see_integer(group),
        Value::Text(text) => forms.see_text(group, text),
        Value::Float { .. } | Value::Null => {}
    }
}
