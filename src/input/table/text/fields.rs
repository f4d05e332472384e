//! The fields of a row as ids and values, by the plan.

use super::cell;
use super::plan::TextPlan;
use super::tally::{Guess, Oddity, Tally};
use super::tokenizer::Field;
use crate::ids::spelling::{Integer, is_integer, whole_float};
use crate::input::bytes::encoding::to_utf8;
use crate::input::table::kind::{self, is_no_value, is_null_word};
use crate::input::table::selection::TableRow;
use crate::input::table::value::{EXACT_DOUBLE, Value};
use crate::printable::show;

/// No float is printed with so many bytes.
pub(super) const LONGER_THAN_A_NUMBER: usize = 26;

/// One row, as the selection sees it.
pub(super) struct Fields<'r, 'a> {
    pub fields: &'r [Field<'a>],
    pub plan: &'r TextPlan,
    pub is_ascii: bool,
    pub line: u64,
    pub tally: &'r mut Tally,
}

impl TableRow for Fields<'_, '_> {
    #[inline]
    fn id(&mut self, column: usize) -> Result<Value<'_>, String> {
        let field = &self.fields[column];
        let text = &*field.text;
        if let Some(integer) = Integer::parse(text).filter(|_| !self.plan.floats) {
            self.tally.has_integer_id |= !self.plan.integers;
            return Ok(Value::Integer(integer));
        }
        let is_spelled_out = self.plan.is_verbatim || (self.plan.quotes_mark_text && field.quoted);
        let is_null_word = !field.quoted && !is_spelled_out && is_null_word(text);
        if (text.is_empty() && !(self.plan.is_verbatim && field.quoted))
            || (!field.quoted && is_no_value(text))
            || (is_null_word && self.plan.integers)
        {
            if !text.is_empty() {
                self.tally.assume(Guess::WordIsNull, self.line);
            }
            return Ok(Value::Null);
        }
        if is_null_word {
            self.tally.note(Oddity::NullAsId, self.line);
        }
        let may_be_a_number = text.len() < LONGER_THAN_A_NUMBER && matches!(text.first(), Some(b'0'..=b'9' | b'-'));
        let keeps_spelling = self.plan.is_verbatim || (is_spelled_out && whole_float(text).is_some());
        if (self.plan.integers || may_be_a_number)
            && !keeps_spelling
            && let Some(integer) = self.weigh_number(text)?
        {
            return Ok(Value::Integer(integer));
        }
        let text = if self.plan.guarded { cell::unguard(text) } else { text };
        Ok(Value::Text(if self.is_ascii { text.into() } else { self.tally.encodings.decode(text, self.line)? }))
    }

    #[inline]
    fn items(&mut self, column: usize, mut visit: impl FnMut(Value) -> Result<(), String>) -> Result<(), String> {
        let Field { text, quoted, .. } = &self.fields[column];
        if !quoted && is_no_value(text) {
            self.tally.assume(Guess::KeyIsNull, self.line);
            return Ok(());
        }
        self.tally.key_cells.see(text, *quoted, self.line);
        visit(Value::Text(if self.is_ascii {
            text[..].into()
        } else {
            self.tally.encodings.decode(text, self.line)?
        }))
    }

    fn value(&mut self, column: usize) -> Result<Value<'_>, String> {
        let Some(field) = self.fields.get(column).filter(|field| field.quoted || !is_no_value(&field.text)) else {
            return Ok(Value::Null);
        };
        let is_utf8 = self.is_ascii || str::from_utf8(&field.text).is_ok();
        Ok(Value::Text(if is_utf8 {
            field.text[..].into()
        } else {
            to_utf8(&field.text).into_owned().into_bytes().into()
        }))
    }
}

impl Fields<'_, '_> {
    /// Looks at an id that is no plain integer. Among integers, `2.0` is 2, as a data frame writes it.
    fn weigh_number(&mut self, text: &[u8]) -> Result<Option<Integer>, String> {
        let has_exponent = text.windows(2).any(|pair| pair.eq_ignore_ascii_case(b"e+"));
        let scientific = has_exponent.then(|| kind::number(text)).flatten();
        match whole_float(text) {
            Some(value) if self.plan.integers => {
                self.tally.assume(Guess::FloatIsInteger, self.line);
                return Value::float(value, EXACT_DOUBLE).into_id().map(|_| Some((value as i64).into()));
            }
            _ if self.plan.floats && is_integer(text) => {
                return Err(format!(
                    "the id {} is an integer, but those above are floats such as `2.0`; save all as integers",
                    show(text)
                ));
            }
            _ if scientific.is_some_and(|value| value.abs() >= 1e11) => self.tally.note(Oddity::Rounded, self.line),
            Some(_) => self.tally.note(Oddity::FloatAmongText, self.line),
            None if self.plan.integers && !is_integer(text) => self.tally.note(Oddity::TextAmongIntegers, self.line),
            None if scientific.is_some() => self.tally.note(Oddity::FloatAmongText, self.line),
            None => {}
        }
        Ok(None)
    }
}
