//! Which of two records is the better.

use std::cmp::Ordering;

use crate::error::Error;
use crate::input::table::standing::Standing;
use crate::printable::show;

/// A column by which one record of each cluster is chosen, spelled `visits:max` or `created:min`.
///
/// Numbers compare as numbers, ISO dates and times as such, and other text by its bytes. A column must hold one of
/// these kinds. An empty cell loses to any other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preference {
    pub(super) column: String,
    wants_largest: bool,
}

impl Preference {
    /// Prefers the largest value in a column, given by name or by number from 1.
    pub fn max(column: impl Into<String>) -> Self {
        Self { column: column.into(), wants_largest: true }
    }

    /// Prefers the smallest.
    pub fn min(column: impl Into<String>) -> Self {
        Self { column: column.into(), wants_largest: false }
    }

    /// `Greater` if `a` is the better.
    pub(super) fn compare(&self, a: &Standing, b: &Standing) -> Ordering {
        match (a, b) {
            (Standing::Empty, _) | (_, Standing::Empty) => (*a != Standing::Empty).cmp(&(*b != Standing::Empty)),
            _ if self.wants_largest => a.compare(b),
            _ => b.compare(a),
        }
    }
}

impl std::str::FromStr for Preference {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.rsplit_once(':').filter(|(column, _)| !column.is_empty()) {
            Some((column, "max")) => Ok(Self::max(column)),
            Some((column, "min")) => Ok(Self::min(column)),
            _ => {
                Err(Error::invalid(format!("{} is no preference; write one as `visits:max` or `age:min`", show(text))))
            }
        }
    }
}
