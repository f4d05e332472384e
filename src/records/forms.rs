//! Whether a key spells its whole numbers in two ways, which would not match.
//!
//! A data frame writes `7` as `7.0` in any file that has an empty cell in that column. But `250` and `250.0` are also two
//! codes of diseases. So neither is taken for the other, and a key that has both forms is in doubt.

use super::key::Key;
use crate::ids::spelling::{is_integer, whole_float};

/// For each form, a bit for each group of columns that has it. A pool is one group, as its columns are compared with each
/// other. Any other column of a key is a group of its own. The last bit stands for all further groups.
///
/// It is stored as JSON, so the names of its fields are part of the state's format.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct NumberForms {
    integers: u32,
    floats: u32,
}

fn bit(group: usize) -> u32 {
    1 << group.min(31)
}

impl NumberForms {
    #[inline(always)]
    pub fn see_integer(&mut self, group: usize) {
        self.integers |= bit(group);
    }

    #[inline(always)]
    pub fn see_text(&mut self, group: usize, text: &[u8]) {
        if !matches!(text, [b'0'..=b'9' | b'-', .., b'0'..=b'9'] | [b'0'..=b'9']) {
            return;
        }
        if is_integer(text) {
            self.integers |= bit(group);
        } else if whole_float(text).is_some() {
            self.floats |= bit(group);
        }
    }

    pub fn with(self, other: Self) -> Self {
        Self { integers: self.integers | other.integers, floats: self.floats | other.floats }
    }

    /// The first of the `keys` that has both forms, unless it had them `before`.
    pub fn newly_mixed(self, before: Self, keys: &[Key]) -> Option<&Key> {
        let mixed = self.integers & self.floats & !(before.integers & before.floats);
        let groups = keys.iter().flat_map(|key| std::iter::repeat_n(key, key.groups()));
        groups.enumerate().find(|&(group, _)| mixed & bit(group) != 0).map(|(_, key)| key)
    }
}
