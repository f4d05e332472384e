//! The index of a pandas frame, which the schema's metadata records beside the columns.

/// The levels that pandas stores are columns already, after the frame's own.
#[derive(Clone, Debug, Default)]
pub(crate) struct Index {
    pub named: Vec<usize>,
    pub unnamed: Vec<usize>,
    /// A named `RangeIndex`, which is in the metadata alone. It becomes the very last column.
    pub range: Option<RangeIndex>,
}

#[derive(Clone, Debug, serde::Deserialize)]
#[cfg_attr(not(feature = "arrow"), allow(dead_code))]
pub(crate) struct RangeIndex {
    pub name: serde_json::Value,
    start: i64,
    stop: i64,
    step: i64,
}

#[cfg_attr(not(feature = "arrow"), allow(dead_code))]
impl RangeIndex {
    pub fn name(&self) -> String {
        self.name.as_str().map_or_else(|| self.name.to_string(), str::to_owned)
    }

    pub fn rows(&self) -> u64 {
        let (distance, step) = (i128::from(self.stop) - i128::from(self.start), i128::from(self.step));
        if distance.signum() * step.signum() == 1 {
            distance.unsigned_abs().div_ceil(step.unsigned_abs()) as u64
        } else {
            0
        }
    }

    /// Its value in the row that follows so many others.
    pub fn at(&self, row: u64) -> i64 {
        self.start.wrapping_add(self.step.wrapping_mul(row as i64))
    }
}

#[cfg(feature = "arrow")]
impl Index {
    /// The index that a `schema` records. Tools that drop columns keep the metadata, so a level may be gone.
    pub fn of(schema: &arrow_schema::Schema) -> Self {
        let recorded = schema.metadata().get("pandas").and_then(|json| serde_json::from_str(json).ok());
        let recorded: serde_json::Value = recorded.unwrap_or_default();
        let mut index = Self::default();
        for level in recorded["index_columns"].as_array().into_iter().flatten() {
            let Some(field) = level.as_str() else {
                let range = serde_json::from_value::<RangeIndex>(level.clone()).ok();
                index.range = range.filter(|range| !range.name.is_null() && schema.index_of(&range.name()).is_err());
                continue;
            };
            let levels = if field.starts_with("__index_level_") { &mut index.unnamed } else { &mut index.named };
            levels.extend(schema.index_of(field).ok());
        }
        index
    }
}
