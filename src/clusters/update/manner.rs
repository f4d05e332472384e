//! How a state's rows are read. Rows that were read otherwise would be linked to the wrong ones, or to none.

use crate::error::{Error, Result};
use crate::ids::id_type::IdType;
use crate::input::problem::Parsed;
use crate::input::{Doubt, DoubtKind, Reader, Setting, Source};
use crate::printable::show;
use crate::records::forms::NumberForms;
use crate::records::key::Key;

/// It is stored as JSON, so the names of its fields are part of the state's format.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Manner {
    /// In a fixed order, which gives each its number. There are none for pairs.
    pub keys: Vec<Key>,
    pub ignored: Vec<String>,
    pub max_share: Option<u64>,
    pub bipartite: bool,
    /// The number of columns of an id, on each side.
    pub id_columns: [usize; 2],
    pub id_type: IdType,
    /// What the header calls the columns of the ids, and then those of the keys that are given by number. A table with no
    /// header has none.
    pub names: Vec<String>,
    pub number_forms: NumberForms,
}

impl Reader {
    /// This reader as an update uses it, and its manner. One that `adds` may find no rows.
    pub(super) fn for_update(&self, adds: bool) -> Result<(Self, Manner)> {
        let mut reader = self.clone();
        let (rules, bipartite, id_columns) = reader.rules_and_id_shape();
        if !rules.keys.is_empty() && id_columns[0] == 0 {
            return Err(Error::invalid("an update of records needs their id, as positions repeat each day"));
        }
        rules.sort();
        rules.keeps_singles = rules.max_share.is_none();
        let (keys, ignored, max_share) = (rules.named_keys.clone(), rules.ignored.clone(), rules.max_share);
        let id_columns = id_columns.map(|columns| columns.max(1));
        let (id_type, names, number_forms) = Default::default();
        Ok((
            reader.may_find_nothing(adds),
            Manner { keys, ignored, max_share, bipartite, id_columns, id_type, names, number_forms },
        ))
    }
}

/// One thing in which two manners must agree.
struct Aspect {
    name: &'static str,
    in_words: String,
    /// The words may be cut short, and this is not.
    exact: String,
}

impl Aspect {
    fn of(name: &'static str, items: impl Iterator<Item = String>) -> Self {
        let items: Vec<String> = items.collect();
        let in_words = if items.is_empty() { "none".into() } else { items.join(", ") };
        Self { name, exact: in_words.clone(), in_words }
    }
}

fn differences<const N: usize>(stored: [Aspect; N], today: [Aspect; N]) -> Vec<String> {
    let differing = stored.into_iter().zip(today).filter(|(stored, today)| stored.exact != today.exact);
    differing
        .map(|(stored, today)| format!("{}: {} in the state, {} now", stored.name, stored.in_words, today.in_words))
        .collect()
}

pub(super) fn disagreement(differences: &[String]) -> Doubt {
    Doubt::new(
        DoubtKind::Setting,
        format!("the state's rows were read otherwise ({}); read today's in the same way", differences.join("; ")),
    )
}

impl Manner {
    /// The manner of the next state, unless `today`'s disagrees with this one. If its rules `may_change`, only the shape
    /// of the ids must agree.
    pub fn agreed_with(&self, today: Self, source: &Source, may_change: bool) -> Parsed<Self> {
        if !source.has_files() && (today.bipartite == self.bipartite || !source.has_vertices()) {
            return Ok(self.clone());
        }
        let of_rules = differences(self.rules(), today.rules());
        if !of_rules.is_empty() && !may_change {
            let cure = vec![Setting::Replace, Setting::NewRules];
            return Err(disagreement(&of_rules).cure_with(cure, "changes them, given all of today's rows").into());
        }
        match differences(self.id_shape(), today.id_shape()) {
            of_ids if of_ids.is_empty() => Ok(today),
            of_ids => Err(disagreement(&of_ids[..1]).into()),
        }
    }

    fn rules(&self) -> [Aspect; 3] {
        let name = |key: &Key| format!("{}{}", if key.is_pool { "the pool " } else { "" }, show(key.name()));
        let exactly = |keys: &[Key], ignored: &[String]| format!("{keys:?} {ignored:?}");
        [
            Aspect { exact: exactly(&self.keys, &[]), ..Aspect::of("keys", self.keys.iter().map(name)) },
            Aspect {
                exact: exactly(&[], &self.ignored),
                ..Aspect::of("ignored values", self.ignored.iter().map(show))
            },
            Aspect::of("cap on shares", self.max_share.iter().map(u64::to_string)),
        ]
    }

    fn id_shape(&self) -> [Aspect; 2] {
        let spaces = 1 + usize::from(self.bipartite);
        let columns = self.id_columns[..spaces].iter().map(usize::to_string);
        [Aspect::of("id spaces", [spaces.to_string()].into_iter()), Aspect::of("columns of an id", columns)]
    }
}
