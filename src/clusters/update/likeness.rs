//! Whether today's rows, once they are read, are like those of the state. If they are not, they would miss their clusters.

use std::collections::BTreeMap;

use super::manner::{Manner, disagreement};
use super::state::ClusterState;
use crate::graph::Graph;
use crate::ids::id_type::IdType;
use crate::ids::list::Ids;
use crate::ids::spelling::{SIDES, is_integer, parts};
use crate::input::problem::Parsed;
use crate::input::{Reading, Setting};
use crate::printable::show;

/// Today's rows, and whether they replace all earlier ones.
pub(super) struct Day<'a> {
    pub graph: &'a Graph,
    pub reading: &'a Reading,
    pub replaces: bool,
}

impl Manner {
    /// Takes on what the `day` has shown of its columns. Unless they `may_change`, they must be like those `before`.
    pub fn settle(&mut self, before: &ClusterState, day: &Day, may_change: bool) -> Parsed<()> {
        let old = &before.manner;
        (self.id_type, self.names, self.number_forms) = (old.id_type, old.names.clone(), old.number_forms);
        if day.graph.vertex_count() == 0 {
            return Ok(());
        }
        let (names, forms) = (self.names_in(day.reading), day.reading.number_forms);
        self.number_forms = if day.replaces { forms } else { forms.with(old.number_forms) };
        if !may_change && before.record_count() > 0 {
            let mixed = self.number_forms.newly_mixed(old.number_forms, &self.keys).filter(|_| !day.replaces);
            let of_numbers =
                mixed.map(|key| format!("whole numbers in {}: some like `7`, and some like `7.0`", show(key.name())));
            if let Some(difference) = self.other_ids(before, day.graph).or(self.other_names(&names)).or(of_numbers) {
                return Err(disagreement(&[difference]).cure(Setting::NewRules, "takes the rows as they are").into());
            }
        }
        // Pairs may call their ends anything, and the first names stay.
        if !names.is_empty() && (may_change || self.names.is_empty()) {
            self.names = names;
        }
        self.id_type = match (old.id_type, day.graph.id_type()) {
            (IdType::Untyped, typed) | (typed, IdType::Untyped) => typed,
            (old, new) => old.shared_with(new),
        };
        Ok(())
    }

    fn has_ids_in_parts(&self) -> bool {
        self.bipartite || self.id_columns[0] > 1
    }

    fn names_in(&self, reading: &Reading) -> Vec<String> {
        let Some(layout) = reading.layout.as_ref().filter(|layout| layout.header) else { return Vec::new() };
        let numbered = self.keys.iter().flat_map(|key| &key.columns).filter_map(|column| column.parse::<usize>().ok());
        let columns = layout
            .source
            .iter()
            .chain(&layout.target)
            .copied()
            .chain(numbered.filter_map(|number| number.checked_sub(1)));
        columns.filter_map(|column| layout.columns.get(column)).map(|name| name.to_lowercase()).collect()
    }

    /// The columns of records must keep their names. Those of pairs must only not change places, where that matters.
    fn other_names(&self, names: &[String]) -> Option<String> {
        let are_the_same_set = names.iter().all(|name| self.names.contains(name));
        let matters = !self.keys.is_empty() || (self.has_ids_in_parts() && are_the_same_set);
        let list = |names: &[String]| names.iter().map(show).collect::<Vec<_>>().join(", ");
        (matters && !names.is_empty() && !self.names.is_empty() && names != self.names)
            .then(|| format!("columns: {} in the state, {} now", list(&self.names), list(names)))
    }

    /// How the ids differ, if none of `today`'s could be one of those `before`.
    fn other_ids(&self, before: &ClusterState, today: &Graph) -> Option<String> {
        let types = [before.manner.id_type, today.id_type()];
        let [old, new] = match types.map(kind_of_type) {
            [Some(old), Some(new)] if !self.has_ids_in_parts() => [old, new].map(|kind| Kinds::from([((0, 0), kind)])),
            _ => [&before.ids, today.ids()].map(|ids| self.kinds_of_spelling(ids)),
        };
        let differing = |(part, old): (&(usize, usize), &&str)| {
            new.get(part).filter(|new| *new != old).map(|new| format!("ids: {old} in the state, {new} now"))
        };
        old.iter().find_map(differing)
    }

    /// A part of which only some are integers goes with either kind, and is left out.
    fn kinds_of_spelling(&self, ids: &Ids) -> Kinds {
        let Ids::Words { words, integers: false } = ids else { return Kinds::from([((0, 0), "integers")]) };
        // For each part, whether it has text, and whether it has integers.
        let mut seen: BTreeMap<(usize, usize), [bool; 2]> = BTreeMap::new();
        let mut see = |part, text: &[u8]| seen.entry(part).or_default()[usize::from(is_integer(text))] = true;
        for id in words.iter() {
            if self.has_ids_in_parts() {
                let side = usize::from(self.bipartite && id.starts_with(SIDES[1]));
                parts(id.as_bytes()).enumerate().for_each(|(index, part)| see((side, index), &part));
            } else {
                see((0, 0), id.as_bytes());
            }
        }
        let kind = |(part, [has_text, has_integers]): (_, [bool; 2])| {
            (has_text != has_integers).then_some((part, if has_text { "text" } else { "integers" }))
        };
        seen.into_iter().filter_map(kind).collect()
    }
}

/// The kind of each part of the ids, by its side and its position.
type Kinds = BTreeMap<(usize, usize), &'static str>;

fn kind_of_type(id_type: IdType) -> Option<&'static str> {
    Some(match id_type {
        IdType::Untyped => return None,
        IdType::Integer { .. } | IdType::Decimal { .. } => "integers",
        IdType::Text => "text",
        IdType::Binary { .. } => "bytes",
        IdType::Uuid => "UUIDs",
    })
}
