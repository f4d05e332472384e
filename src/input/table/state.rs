//! What is known of a table so far, and keeping all its parts to one layout.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::given::{EndColumns, resolve, resolve_ends};
use super::hints::{Hints, Purpose};
use super::id_spaces::Spaces;
use super::leading_zeros::Digits;
use super::preview::Preview;
use super::selection::{Gaps, Selection};
use super::text::plan::Planned;
use crate::ids::id_type::{IdColumns, IdType};
use crate::ids::spelling::SIDES;
use crate::input::assumption::Skipped;
use crate::input::bytes::blocks::Block;
use crate::input::bytes::part::Partition;
use crate::input::intake::Intake;
use crate::input::problem::Parsed;
use crate::input::{Doubt, DoubtKind, Format, Layout, Setting};
use crate::printable::show;
use crate::records::key::Key;

/// Takes every decision of a reading that its format leaves open. The readers of rows take none.
pub(crate) trait Planner: Sync {
    /// Whether it may fill a gap with an assumption.
    fn may_guess(&self) -> bool;

    /// The format of a file that starts so, if it is binary and has no signature.
    fn binary_format(
        &self,
        start: &[u8],
        size: Option<u64>,
        extension: &str,
        intake: &mut Intake,
    ) -> Parsed<Option<Format>>;

    /// The format of text that has no banner.
    fn text_format(&self, head: Block, extension: &str, intake: &mut Intake) -> Parsed<Format>;

    /// How delimited text is to be read. There is no plan if it has no rows.
    fn plan_text(
        &self,
        head: Block,
        extension: &str,
        partition: &Partition,
        table: &mut Table,
        intake: &mut Intake,
    ) -> Parsed<Option<Planned>>;

    /// The columns that hold the ids.
    fn columns(&self, preview: &Preview, table: &mut Table, intake: &mut Intake) -> Parsed<EndColumns>;

    /// Refuses a part, or a test of its rows, that the names show to be a mistake.
    fn check_names(&self, preview: &Preview, table: &Table, file: &str) -> Parsed<()>;

    /// Whether a key of this name suggests that a row of JSON describes a vertex.
    fn is_named_like_ids(&self, name: &str) -> bool;
}

/// One table, which may come in several files.
pub(crate) struct Table {
    pub hints: Hints,
    pub planner: &'static dyn Planner,
    /// The first file that had rows, and its layout, which all others must have.
    pub settled: Option<(String, Layout)>,
    /// Whether the file in hand was named apart from that one, and is not in one folder or archive with it.
    pub is_named_apart: bool,
    /// Whether that file's ids were whole numbers.
    pub has_integer_ids: Option<bool>,
    /// Whether any part's ids were integers, and whether any kept ids such as `2.0` as they are spelled.
    has_a_part_of_integers: bool,
    pub has_a_part_of_floats: bool,
    /// Whether words such as `NA` were read as they are spelled.
    pub is_verbatim: bool,
    /// How the edges spell their ids, if those are integers.
    pub digits: Option<Digits>,
    /// For each part of text, its name and its last line if no line ending follows that.
    pub(crate) open_ends: Vec<Option<(String, u64)>>,
    /// How many of the columns come from the folders' names.
    pub(crate) partition_columns: usize,
    /// Whether the names picked the ends.
    pub(crate) has_named_ends: bool,
    pub id_type: Option<IdType>,
    /// The type of each column of ids, by its name, if the table is typed.
    pub column_types: BTreeMap<String, IdType>,
    pub gaps: Gaps,
    pub skipped: Skipped,
    /// Where the header declares two id spaces, the watch for an id that is in both.
    pub spaces: Option<Arc<Spaces>>,
    /// The columns of JSON that were given, and that no row has had so far.
    pub unseen: Vec<String>,
}

impl Table {
    pub fn new(hints: Hints, planner: &'static dyn Planner) -> Self {
        Self {
            hints,
            planner,
            settled: None,
            is_named_apart: false,
            skipped: Skipped::default(),
            has_integer_ids: None,
            has_a_part_of_integers: false,
            has_a_part_of_floats: false,
            is_verbatim: false,
            digits: None,
            open_ends: Vec::new(),
            partition_columns: 0,
            has_named_ends: false,
            id_type: None,
            column_types: BTreeMap::new(),
            gaps: Gaps::default(),
            spaces: None,
            unseen: Vec::new(),
        }
    }

    /// Whether the file in hand may have a layout of its own, as its columns are given.
    pub fn may_differ(&self) -> bool {
        self.is_named_apart && self.hints.have_ends() && !self.hints.ends_are_default
    }

    /// Whether the ends are yet to be found from the values.
    pub(crate) fn wants_values(&self) -> bool {
        self.settled.is_none() && self.hints.purpose == Purpose::Edges && !self.hints.have_ends()
    }

    pub(crate) fn saw_ids_of(&mut self, id_type: IdType) {
        self.id_type = Some(self.id_type.map_or(id_type, |before| before.shared_with(id_type)));
    }

    /// The columns of the ids, if an id spans several or there are two id spaces.
    pub fn id_columns(&self) -> Option<IdColumns> {
        let of_side = |side: usize| {
            let Some((_, layout)) = &self.settled else { return vec![(SIDES[side].into(), IdType::Untyped)] };
            let column = |&column: &usize| match layout.columns.get(column).filter(|name| !name.is_empty()) {
                Some(name) => (name.clone(), self.column_types.get(name).copied().unwrap_or_default()),
                None => (format!("column_{}", column + 1), IdType::Untyped),
            };
            [&layout.source, &layout.target][side].iter().map(column).collect()
        };
        let columns = IdColumns { sides: [of_side(0), of_side(1)], has_sides: self.hints.bipartite };
        (columns.has_sides || columns.sides[0].len() > 1).then_some(columns)
    }

    /// Weighs what all parts together have shown, in so many `rows`.
    pub fn conclude(&self, rows: u64, intake: &mut Intake) -> Parsed<()> {
        if let (Some(name), Some((_, layout))) = (self.unseen.first(), &self.settled) {
            let mut seen = Layout { source: Vec::new(), ..layout.clone() };
            seen.columns.retain(|column| !self.unseen.contains(column));
            return Err(Doubt::new(DoubtKind::Setting, format!("no column is named {}", show(name)))
                .found(&seen)
                .into());
        }
        let open_ends: Vec<_> = self.open_ends.iter().flatten().collect();
        if let (&[(part, line)], 2..) = (&open_ends[..], self.open_ends.len()) {
            let cause =
                format!("line {line} of {part} has no line ending, unlike the other parts, so it may be cut short");
            intake.note(Doubt::new(DoubtKind::Damage, cause))?;
        }
        if self.has_a_part_of_floats && self.has_a_part_of_integers {
            let cause = "the ids are floats such as `2.0` in one file, and integers in another; save all as integers";
            return Err(Doubt::new(DoubtKind::Id, cause).into());
        }
        if let Some(key) = self.gaps.number_forms.newly_mixed(Default::default(), &self.hints.rules.named_keys) {
            let cause = format!(
                "the key {} has values such as `7.0` beside values such as `7`, and those are not equal; save them in one form",
                show(key.name())
            );
            intake.note(Doubt::new(DoubtKind::Id, cause))?;
        }
        if self.gaps.empty_ids > 0 && !self.is_verbatim {
            intake.note(Doubt::new(
                DoubtKind::Id,
                "the empty string counts as an id like any other, and not as a missing value",
            ))?;
        }
        if let Some(test) = self.hints.conditions.first().filter(|_| rows > 0 && self.gaps.failing == rows) {
            let what = match (self.hints.conditions.len(), test.measure()) {
                (1, Some(_)) => format!("has a number in {}", show(test.column())),
                (1, None) => format!("passes {}", show(test.to_string())),
                _ => "passes all tests".into(),
            };
            intake.note(Doubt::new(DoubtKind::Setting, format!("no row {what}, so there is no edge")))?;
        }
        let Some((_, layout)) = self.settled.as_ref().filter(|_| rows > 0 && self.gaps.lacking == rows) else {
            return Ok(());
        };
        let doubt = Doubt::new(DoubtKind::Ends, "every row lacks an end, so there is no edge").found(layout);
        let [source, target] = layout.ends();
        if self.has_named_ends || self.hints.have_ends() {
            intake.note(doubt)
        } else {
            Err(doubt.cure(Setting::Columns(source, target), "reads the ids as vertices").into())
        }
    }

    /// The selection for the file in hand, with the columns that the planner chooses.
    pub fn select(&mut self, preview: &Preview, intake: &mut Intake) -> Parsed<Selection> {
        self.select_by(preview, intake, |table, intake| match table.hints.purpose {
            Purpose::Records => resolve_ends(preview, &table.hints),
            _ => table.planner.columns(preview, table, intake),
        })
    }

    /// As [`select`](Self::select). `choose` is called unless an earlier part has settled the columns.
    pub fn select_by(
        &mut self,
        preview: &Preview,
        intake: &mut Intake,
        choose: impl FnOnce(&mut Self, &mut Intake) -> Parsed<EndColumns>,
    ) -> Parsed<Selection> {
        let layout = match &self.settled {
            Some((first_file, first)) => match difference(&preview.layout, first) {
                None => first.clone(),
                Some(_) if self.may_differ() => self.with_ends(preview, choose, intake)?,
                Some(how) => {
                    return Err(disagreement(
                        how,
                        first_file,
                        preview,
                        self.is_named_apart && first.source == [0] && first.target == [1],
                    )
                    .into());
                }
            },
            None => {
                let layout = self.with_ends(preview, choose, intake)?;
                self.partition_columns = preview.partition.len();
                self.settled = Some((intake.file.clone(), layout.clone()));
                layout
            }
        };
        self.planner.check_names(preview, self, &intake.file)?;
        let mut tests = Vec::new();
        for condition in &self.hints.conditions {
            tests.push((resolve(condition.column(), preview)?, condition.clone()));
        }
        let preferred = self.hints.preferred().iter().map(|column| resolve(column, preview)).collect::<Parsed<_>>()?;
        let mut keys = Vec::new();
        for key in &self.hints.rules.keys {
            let columns = key.columns.iter().map(|column| resolve(column, preview)).collect::<Parsed<_>>()?;
            keys.push(Key { columns, is_pool: key.is_pool });
        }
        // A row of text may have more fields than the first rows, and must have two.
        let is_open = preview.partition.is_empty() && layout.separator.is_some();
        let selection = Selection {
            layout,
            purpose: self.hints.purpose,
            bipartite: self.hints.bipartite,
            tests,
            keys,
            wanted: self.hints.wanted.clone(),
            preferred,
            own_columns: if is_open { usize::MAX } else { preview.own_columns },
            constants: preview.partition.iter().map(|(_, value)| value.clone()).collect(),
            range: preview.index.range.clone(),
            ids_are_numbers: false,
            spaces: self.spaces.clone(),
        };
        assume_null_folders(preview, &selection, intake)?;
        Ok(selection)
    }

    /// Records whether the ids in the file's own columns `are_numbers`, if the first part has any.
    pub(crate) fn saw_numbers(&mut self, are_numbers: Option<bool>, selection: &mut Selection) {
        self.has_integer_ids = self.has_integer_ids.or(are_numbers);
        self.has_a_part_of_integers |= are_numbers == Some(true);
        selection.ids_are_numbers = self.has_integer_ids.unwrap_or_else(|| selection.adds_an_integer_id());
    }

    fn with_ends(
        &mut self,
        preview: &Preview,
        choose: impl FnOnce(&mut Self, &mut Intake) -> Parsed<EndColumns>,
        intake: &mut Intake,
    ) -> Parsed<Layout> {
        let [source, target] = choose(self, intake)?;
        let cause = match self.hints.purpose {
            Purpose::Records => None,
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
        Ok(Layout { source, target, ..preview.layout.clone() })
    }
}

fn assume_null_folders(preview: &Preview, selection: &Selection, intake: &mut Intake) -> Parsed<()> {
    let Layout { source, target, columns, .. } = &selection.layout;
    for &column in &preview.spelled_nulls {
        let is_a_key = selection.keys.iter().any(|key| key.columns.contains(&column));
        let is_an_end = source.contains(&column) || target.contains(&column) || is_a_key;
        if is_an_end || selection.tests.iter().any(|&(tested, _)| tested == column) {
            let cause = format!(
                "the folder {} stands for a null, as DuckDB means it; if it is the text NULL, keep the column in the files",
                show(format!("{}=NULL", columns[column]))
            );
            intake.assume(&format!("null folder {column}"), Doubt::new(DoubtKind::Id, cause), is_an_end)?;
        }
    }
    Ok(())
}

/// How the layout of a later part differs from that of the `first`.
fn difference(found: &Layout, first: &Layout) -> Option<&'static str> {
    let has_other_columns =
        if found.header { found.columns != first.columns } else { found.columns.len() != first.columns.len() };
    if found.separator != first.separator {
        Some("has another separator than")
    } else if found.header != first.header {
        Some(if found.header { "has a header, unlike" } else { "has no header, unlike" })
    } else {
        has_other_columns.then_some("has other columns than")
    }
}

fn disagreement(how: &str, first_file: &str, preview: &Preview, may_take_first_two: bool) -> Doubt {
    let doubt = Doubt::new(DoubtKind::Parts, format!("this part {how} {first_file}")).at(preview.line);
    let doubt = doubt.found(&preview.layout);
    if may_take_first_two {
        return doubt.cure(Setting::Columns("1".into(), "2".into()), "takes the first two columns of each file");
    }
    doubt
}
