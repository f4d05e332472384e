//! What the user has said about a table.

use std::sync::Arc;

use super::condition::Condition;
use super::wanted::Wanted;
use crate::graph::scored_edge::Measure;
use crate::ids::sample::IdSample;
use crate::input::Setting;
use crate::records::linker::Rules;

/// What a table is read for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Purpose {
    #[default]
    Edges,
    /// A row has only its first end, which lies on this side if the graph has two.
    Vertices { side: usize },
    /// A row is a record. Its first end is its id, if it has one, and its keys link it to others.
    Records,
    /// A row's ends are an id and its label.
    Labels,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Hints {
    pub purpose: Purpose,
    /// The columns of each end, by name or by number from 1. An end with none is to be found.
    pub ends: [Vec<String>; 2],
    /// For a table of vertices: whether the user has given no columns. Where an id spans several, `ends`
    /// then has as many leading ones.
    pub ends_are_default: bool,
    pub header: Option<bool>,
    pub separator: Option<u8>,
    pub comments: Option<String>,
    pub bipartite: bool,
    pub conditions: Vec<Condition>,
    /// The keys of records, and the values that link nothing.
    pub rules: Rules,
    /// Whether it is to be expected that there are no rows, or no files.
    pub may_be_empty: bool,
    /// What is wanted of the rows, if this is a second pass over them.
    pub wanted: Option<Wanted>,
    /// For a table of vertices: the separator of the graph's own table, if it had one.
    pub graphs_separator: Option<u8>,
    /// For a table of vertices: some ids of the edges.
    pub edge_ids: Arc<IdSample>,
}

impl Hints {
    /// Takes on a `setting` that concerns a table.
    pub fn set(&mut self, setting: &Setting) {
        let column = |name: &String| Vec::from_iter((!name.is_empty()).then(|| name.clone()));
        match setting {
            Setting::Columns(source, target) | Setting::LabelColumns(source, target) => {
                (self.ends, self.ends_are_default) = ([column(source), column(target)], false);
            }
            Setting::Ends(source, target) => {
                (self.ends, self.ends_are_default) = ([source.clone(), target.clone()], false)
            }
            Setting::Header(header) => self.header = Some(*header),
            Setting::Separator(separator) => self.separator = Some(*separator),
            Setting::Comments(markers) => self.comments = Some(markers.clone()),
            Setting::Bipartite => self.bipartite = true,
            Setting::Ignore(value) => self.rules.ignored.push(value.clone()),
            _ => {}
        }
    }

    pub fn have_ends(&self) -> bool {
        self.end_columns().next().is_some()
    }

    /// The columns of the ends, or those of a record's id and keys.
    fn end_columns(&self) -> impl Iterator<Item = &str> {
        self.ends.iter().flatten().chain(self.rules.keys.iter().flat_map(|key| &key.columns)).map(String::as_str)
    }

    /// What the column of scores measures, if one is given.
    pub fn measure(&self) -> Option<Measure> {
        self.conditions.iter().find_map(Condition::measure)
    }

    /// The columns by which a second pass prefers records.
    pub fn preferred(&self) -> &[String] {
        if let Some(Wanted::Marks { preferred, .. }) = &self.wanted { preferred } else { &[] }
    }

    /// All columns that are given by name.
    pub fn names(&self) -> Vec<&str> {
        let compared = self.conditions.iter().map(Condition::column).chain(self.preferred().iter().map(String::as_str));
        let columns = self.end_columns().chain(compared);
        columns.filter(|column| column.parse::<usize>().is_err()).collect()
    }

    /// Whether any is given that only delimited text has.
    pub fn describe_text(&self) -> bool {
        self.header.is_some() || self.separator.is_some() || self.comments.is_some()
    }

    /// Whether the ends are given, and by number alone.
    pub fn have_numbered_ends(&self) -> bool {
        self.have_ends() && self.end_names().is_empty()
    }

    /// The first column of each end, if the ends are given by number.
    pub fn end_numbers(&self) -> Option<[usize; 2]> {
        let first = |end: &Vec<String>| end.first()?.parse::<usize>().ok()?.checked_sub(1);
        let source = first(&self.ends[0]).filter(|_| self.have_numbered_ends())?;
        Some([source, first(&self.ends[1]).unwrap_or(source)])
    }

    /// The columns of the ends that are given by name.
    pub fn end_names(&self) -> Vec<&str> {
        self.end_columns().filter(|column| column.parse::<usize>().is_err()).collect()
    }
}
