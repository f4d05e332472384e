//! From a table's first rows to the selection that reads it, and keeping all parts to one layout.

use std::sync::Arc;

use super::condition::Condition;
use super::hints::{Hints, Purpose};
use super::preview::Preview;
use super::selection::{Gaps, Selection};
use crate::ids::id_type::IdType;
use crate::input::bytes::part::Partition;
use crate::input::guess::column::Column;
use crate::input::guess::columns::{find_ends, find_labels, find_vertices};
pub(crate) use crate::input::guess::id_spaces::ABSENT;
use crate::input::guess::id_spaces::{self, Spaces};
use crate::input::guess::leading_zeros::Digits;
use crate::input::guess::names;
use crate::input::intake::Intake;
use crate::input::problem::Parsed;
use crate::input::{Doubt, DoubtKind, Layout, Setting};
use crate::printable::show;

/// One table, which may come in several files.
pub(crate) struct Table {
    pub hints: Hints,
    /// The first file that had rows, and its layout, which all others must have.
    pub settled: Option<(String, Layout)>,
    /// Whether that file's ids were whole numbers.
    pub has_integer_ids: Option<bool>,
    /// Whether words such as `NA` were read as they are spelled.
    pub is_verbatim: bool,
    /// How the edges spell their ids, if those are integers.
    pub digits: Option<Digits>,
    /// For each part of text, its name and its last line if no line ending follows that.
    pub(crate) open_ends: Vec<Option<(String, u64)>>,
    /// How many of the columns come from the folders' names.
    pub(crate) partition_columns: usize,
    /// Whether the names, or the user, picked the ends.
    pub(crate) has_named_ends: bool,
    pub id_type: Option<IdType>,
    pub gaps: Gaps,
    spaces: Option<Arc<Spaces>>,
}

impl Table {
    pub fn new(hints: Hints) -> Self {
        Self {
            hints,
            settled: None,
            has_integer_ids: None,
            is_verbatim: false,
            digits: None,
            open_ends: Vec::new(),
            partition_columns: 0,
            has_named_ends: false,
            id_type: None,
            gaps: Gaps::default(),
            spaces: None,
        }
    }

    /// Whether the ends are yet to be found from the values.
    pub(crate) fn wants_values(&self) -> bool {
        self.settled.is_none() && self.hints.purpose == Purpose::Edges && !self.hints.have_ends()
    }

    pub(crate) fn saw_ids_of(&mut self, id_type: IdType) {
        self.id_type = Some(self.id_type.map_or(id_type, |before| before.shared_with(id_type)));
    }

    /// Weighs what all parts together have shown, in so many `rows`.
    pub fn conclude(&self, rows: u64, intake: &mut Intake) -> Parsed<()> {
        let open_ends: Vec<_> = self.open_ends.iter().flatten().collect();
        if let (&[(part, line)], 2..) = (&open_ends[..], self.open_ends.len()) {
            let cause =
                format!("line {line} of {part} has no line ending, unlike the other parts, so it may be cut short");
            intake.note(Doubt::new(DoubtKind::Damage, cause))?;
        }
        if self.gaps.empty_ids > 0 && !self.is_verbatim {
            intake.note(Doubt::new(
                DoubtKind::Id,
                "the empty string counts as an id like any other, and not as a missing value",
            ))?;
        }
        if let Some(test) = self.hints.conditions.first().filter(|_| rows > 0 && self.gaps.failing == rows) {
            let which = if self.hints.conditions.len() == 1 { show(test.to_string()) } else { "all tests".into() };
            intake.note(Doubt::new(DoubtKind::Setting, format!("no row passes {which}, so there is no edge")))?;
        }
        let Some((_, layout)) = self.settled.as_ref().filter(|_| rows > 0 && self.gaps.lacking == rows) else {
            return Ok(());
        };
        let doubt = Doubt::new(DoubtKind::Ends, "every row lacks an end, so there is no edge").found(layout);
        let [source, target] = layout.ends();
        if self.has_named_ends {
            intake.note(doubt)
        } else {
            Err(doubt.cure(Setting::Columns(source, target), "reads the ids as vertices").into())
        }
    }

    /// The selection for the file in hand.
    pub(crate) fn select(
        &mut self,
        mut preview: Preview,
        partition: &Partition,
        intake: &mut Intake,
    ) -> Parsed<Selection> {
        // Some writers keep the folders' columns in the files too.
        let mut partition = partition.clone();
        partition.retain(|(name, _)| !preview.layout.columns.contains(name));
        self.partition_columns = partition.len();
        // A row of text may have more fields than the first rows, and must have two.
        let own_columns = if partition.is_empty() && preview.layout.separator.is_some() {
            usize::MAX
        } else {
            preview.layout.columns.len()
        };
        let (rows, has_values) =
            (preview.columns.first().map_or(0, Column::rows), preview.columns.len() == own_columns);
        for (name, value) in &partition {
            preview.layout.columns.push(name.clone());
            preview.columns.extend(has_values.then(|| Column::new(&vec![value.as_deref().unwrap_or(""); rows])));
        }
        if let Some(range) = &preview.index.range {
            let values: Vec<String> = (0..range.rows().min(rows as u64)).map(|row| range.at(row).to_string()).collect();
            preview.index.named.push(preview.layout.columns.len());
            preview.layout.columns.push(range.name());
            preview.columns.extend(has_values.then(|| Column::new(&values)));
        }
        let layout = match &self.settled {
            Some((first_file, layout)) => agree(&preview, &intake.file, first_file, layout).map(|()| layout.clone())?,
            None => self.settle(&preview, intake)?,
        };
        let mut tests = Vec::new();
        for condition in &self.hints.conditions {
            refuse_two_columns(condition, &preview.layout)?;
            tests.push((resolve(condition.column(), &preview)?, condition.clone()));
        }
        Ok(Selection {
            layout,
            purpose: self.hints.purpose,
            bipartite: self.hints.bipartite,
            tests,
            own_columns,
            constants: partition.iter().map(|(_, value)| value.clone()).collect(),
            range: preview.index.range,
            ids_are_numbers: false,
            spaces: self.spaces.clone(),
        })
    }

    /// Records whether the ids in the file's own columns `are_numbers`, if the first part has any.
    pub(crate) fn saw_numbers(&mut self, are_numbers: Option<bool>, selection: &mut Selection) {
        self.has_integer_ids = self.has_integer_ids.or(are_numbers);
        selection.ids_are_numbers = self.has_integer_ids.unwrap_or_else(|| selection.adds_an_integer_id());
    }

    fn settle(&mut self, preview: &Preview, intake: &mut Intake) -> Parsed<Layout> {
        let given = |end: &Vec<String>| end.iter().map(|column| resolve(column, preview)).collect::<Parsed<Vec<_>>>();
        let [mut source, mut target] = [given(&self.hints.ends[0])?, given(&self.hints.ends[1])?];
        match self.hints.purpose {
            Purpose::Edges if self.hints.have_ends() => self.has_named_ends = true,
            Purpose::Edges => {
                let ends = find_ends(preview, intake)?;
                self.has_named_ends = names::pairs(&preview.layout.columns).iter().any(|pair| pair.columns == ends);
                if !self.hints.bipartite {
                    self.spaces = id_spaces::guard(preview, ends, intake)?.map(Arc::new);
                }
                [source, target] = ends.map(|column| vec![column]);
            }
            Purpose::Vertices { .. } if source.is_empty() => source = find_vertices(preview, &self.hints, intake)?,
            Purpose::Vertices { .. } if self.hints.ends_are_default && preview.index.named.len() == source.len() => {
                source.clone_from(&preview.index.named)
            }
            Purpose::Vertices { .. } => {}
            Purpose::Labels => find_labels(preview, &mut source, &mut target)?,
        }
        let cause = match self.hints.purpose {
            _ if source == target => Some("the two ends need two different columns"),
            Purpose::Edges
                if source.len() != target.len()
                    && (!self.hints.bipartite || source.is_empty() || target.is_empty()) =>
            {
                Some("the two ends need the same number of columns")
            }
            _ => None,
        };
        if let Some(cause) = cause {
            return Err(Doubt::new(DoubtKind::Setting, cause).into());
        }
        let layout = Layout { source, target, ..preview.layout.clone() };
        self.settled = Some((intake.file.clone(), layout.clone()));
        Ok(layout)
    }
}

/// A test such as `id_l<id_r` would compare a column with the text `id_r`.
fn refuse_two_columns(test: &Condition, layout: &Layout) -> Parsed<()> {
    let Some(word) = test.word().filter(|&word| layout.columns.iter().any(|name| name == word)) else { return Ok(()) };
    if !test.is_ordering() && names::all_pairs(&[test.column(), word]).is_empty() {
        return Ok(());
    }
    let cause = format!("a test cannot compare two columns; if the text {} is meant, quote it", show(word));
    Err(Doubt::new(DoubtKind::Setting, cause).found(layout).into())
}

/// Refuses a part whose layout is not that of the first.
fn agree(preview: &Preview, file: &str, first_file: &str, first: &Layout) -> Parsed<()> {
    let found = &preview.layout;
    let difference = if found.separator != first.separator {
        "has another separator than"
    } else if found.header != first.header {
        if found.header { "has a header, unlike" } else { "has no header, unlike" }
    } else if (found.header && found.columns != first.columns)
        || (!found.header && found.columns.len() != first.columns.len())
    {
        "has other columns than"
    } else if !found.header && names::is_about_vertices(file) != names::is_about_vertices(first_file) {
        "is named like another kind of table than"
    } else {
        return Ok(());
    };
    Err(Doubt::new(DoubtKind::Parts, format!("this part {difference} {first_file}"))
        .at(preview.line)
        .found(found)
        .into())
}

/// The column that the user has given by `name` or by number.
fn resolve(name: &str, preview: &Preview) -> Parsed<usize> {
    let names = &preview.layout.columns;
    let fewest = if preview.layout.separator.is_some() { 2 } else { 0 };
    let cause = match name.parse::<usize>() {
        Ok(number) if number > 0 && number <= names.len().max(fewest) => return Ok(number - 1),
        Ok(_) => format!("there is no column {name}: the rows have {}, numbered from 1", names.len()),
        Err(_) => match position(names, name) {
            Some(column) if names.iter().filter(|other| *other == name).count() < 2 => return Ok(column),
            Some(_) => format!("several columns are named {}; give the one that you mean by its number", show(name)),
            None => format!("no column is named {}", show(name)),
        },
    };
    Err(Doubt::new(DoubtKind::Setting, cause).at(preview.line).found(&preview.layout).into())
}

/// The column with this name, in its exact spelling or else in any case.
pub fn position(names: &[String], name: &str) -> Option<usize> {
    let loosely = |name: &str| name.trim_start_matches(['#', '%']).trim().to_lowercase();
    names
        .iter()
        .position(|other| other == name)
        .or_else(|| names.iter().position(|other| !other.is_empty() && loosely(other) == loosely(name)))
}
