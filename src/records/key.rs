//! The columns by which records are linked.

/// One space of values. Equal values link two records only within one key.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub(crate) struct Key<Column = String> {
    pub columns: Vec<Column>,
    /// Whether each column holds a value of its own. Otherwise they make one value together.
    pub is_pool: bool,
}

impl<Column> Key<Column> {
    /// Whether a value is several parts, which are joined as those of an id are.
    pub fn has_parts(&self) -> bool {
        !self.is_pool && self.columns.len() > 1
    }

    /// The number of its groups of columns whose cells are compared with each other.
    pub fn groups(&self) -> usize {
        if self.is_pool { 1 } else { self.columns.len() }
    }
}

impl Key {
    pub fn name(&self) -> String {
        self.columns.join(",")
    }
}
