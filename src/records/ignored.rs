//! The values that link nothing, at the user's word.

use std::collections::HashSet;

use crate::ids::batch::Batch;
use crate::ids::dictionary::KeptId;
use crate::ids::spelling::parts;

#[derive(Clone, Debug, Default)]
pub(crate) struct Ignored(HashSet<Vec<u8>, foldhash::fast::RandomState>);

impl Ignored {
    pub fn new(values: &[String]) -> Self {
        Self(values.iter().map(|value| value.as_bytes().to_vec()).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether `value` is ignored. One that `has_parts` also is if any part is, as a null part voids it.
    pub fn covers(&self, value: &[u8], has_parts: bool) -> bool {
        self.0.contains(value) || (has_parts && parts(value).any(|part| self.0.contains(&*part)))
    }
}

/// The same for the ends of pairs, where an ignored id is as good as a missing one.
#[derive(Default)]
pub(crate) struct IgnoredEnds {
    pub values: Ignored,
    /// Whether an id starts with the name of its side.
    pub has_side: bool,
    pub has_parts: bool,
}

impl IgnoredEnds {
    /// The `batch` without the ignored ids. The other end of such a row is still a vertex.
    pub fn void(&self, batch: Batch) -> Batch {
        if self.values.is_empty() {
            return batch;
        }
        let digits = &mut itoa::Buffer::new();
        batch.without(|id| match id {
            KeptId::Integer(integer) => self.values.covers(integer.spell(digits).as_bytes(), false),
            KeptId::Text(text) if self.has_side => {
                let own = text.splitn(2, |&byte| byte == b'|').last().unwrap_or_default();
                self.values.covers(own, true)
            }
            KeptId::Text(text) => self.values.covers(text, self.has_parts),
        })
    }
}
