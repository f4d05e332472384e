//! Tests on the edges of formats that are no tables.

use crate::input::bytes::encoding::to_utf8;
use crate::input::problem::Parsed;
use crate::input::table::condition::{Condition, Verdict};
use crate::input::table::value::Value;
use crate::input::{Doubt, DoubtKind};
use crate::printable::show;

/// What the one value of an edge goes by.
pub(super) const VALUE: [&str; 3] = ["value", "weight", "3"];

/// Tests of the one value that an edge has.
#[derive(Clone, Copy)]
pub(super) struct Filter<'a>(pub &'a [Condition]);

impl<'a> Filter<'a> {
    /// The `conditions`, each of which must give that value one of these `names`.
    pub fn new(conditions: &'a [Condition], names: &[&str]) -> Parsed<Self> {
        match conditions.iter().find(|test| !names.iter().any(|name| name.eq_ignore_ascii_case(test.column()))) {
            Some(test) => Err(no_such_value(test, names).into()),
            None => Ok(Self(conditions)),
        }
    }

    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// Whether the `value` of the edge on this `line` passes all tests.
    pub fn passes(self, value: Option<&[u8]>, line: u64) -> Parsed<bool> {
        self.judge(value, line).map(|verdict| verdict.links)
    }

    /// The same, with its score.
    pub fn judge(self, value: Option<&[u8]>, line: u64) -> Parsed<Verdict> {
        let mut verdict = Verdict::from(true);
        self.0.iter().try_for_each(|test| judge(test, value, line, &mut verdict)).map(|()| verdict)
    }
}

pub(super) fn judge(test: &Condition, value: Option<&[u8]>, line: u64, verdict: &mut Verdict) -> Parsed<()> {
    let value = to_utf8(value.unwrap_or_default());
    Ok(test.judge(&Value::text(value.trim()), verdict).map_err(|cause| Doubt::new(DoubtKind::Row, cause).at(line))?)
}

pub(super) fn no_such_value(test: &Condition, names: &[&str]) -> Doubt {
    let has = match names {
        [] => "they have no value to test".into(),
        _ => format!("they have {}", names.iter().take(12).map(show).collect::<Vec<_>>().join(", ")),
    };
    Doubt::new(DoubtKind::Setting, format!("the edges have no {}; {has}", show(test.column())))
}
