//! All that fills a plan by evidence. Each gap that it fills is recorded as an assumption.
//!
//! Only [`Guesser`] is visible outside. `docs/reading.md` lists the rules, one to a file. They keep the
//! readings that were released, and gain no word and no rule.

mod column;
mod columns;
mod counts;
mod ends;
mod evidence;
mod format;
mod header;
mod id_spaces;
mod lines;
mod names;
mod second_look;
mod separator;
mod short_header;
mod survey;
mod text_plan;

use super::bytes::blocks::Block;
use super::bytes::part::Partition;
use super::intake::Intake;
use super::problem::Parsed;
use super::table::given::EndColumns;
use super::table::preview::Preview;
use super::table::state::{Planner, Table};
use super::table::text::plan::Planned;
use super::{Doubt, DoubtKind, Format};
use crate::printable::show;

pub(super) struct Guesser;

impl Planner for Guesser {
    fn may_guess(&self) -> bool {
        true
    }

    fn binary_format(
        &self,
        start: &[u8],
        size: Option<u64>,
        extension: &str,
        intake: &mut Intake,
    ) -> Parsed<Option<Format>> {
        format::of_binary(start, size, extension)
            .map(|format| intake.assume_format(format).map(|()| format))
            .transpose()
    }

    fn text_format(&self, head: Block, extension: &str, intake: &mut Intake) -> Parsed<Format> {
        // A table's format is no assumption of its own, as its layout is one unless its header fixes it.
        let format = format::of_text(head, extension, intake)?;
        if format == Format::Edges { Ok(format) } else { intake.assume_format(format).map(|()| format) }
    }

    fn plan_text(
        &self,
        head: Block,
        extension: &str,
        partition: &Partition,
        table: &mut Table,
        intake: &mut Intake,
    ) -> Parsed<Option<Planned>> {
        text_plan::find(head, extension, partition, table, intake)
    }

    fn columns(&self, preview: &Preview, table: &mut Table, intake: &mut Intake) -> Parsed<EndColumns> {
        let wants_values = table.wants_values() || (!preview.index.named.is_empty() && !table.hints.have_ends());
        columns::choose(&survey::Survey::of(preview, wants_values)?, table, intake)
    }

    fn check_names(&self, preview: &Preview, table: &Table, file: &str) -> Parsed<()> {
        let refusal = |kind, cause: String| Err(Doubt::new(kind, cause).found(&preview.layout).into());
        let first =
            table.settled.as_ref().map(|(first, _)| first).filter(|_| !preview.layout.header && !table.may_differ());
        if let Some(first) = first.filter(|first| names::is_about_vertices(first) != names::is_about_vertices(file)) {
            return refusal(DoubtKind::Parts, format!("this part is named like another kind of table than {first}"));
        }
        // A test such as `id_l<id_r` would compare a column with the text `id_r`.
        for test in &table.hints.conditions {
            let word = test.word().filter(|&word| preview.layout.columns.iter().any(|name| name == word));
            if let Some(word) =
                word.filter(|&word| test.is_ordering() || !names::all_pairs(&[test.column(), word]).is_empty())
            {
                return refusal(
                    DoubtKind::Setting,
                    format!("a test cannot compare two columns; if the text {} is meant, quote it", show(word)),
                );
            }
        }
        Ok(())
    }

    fn is_named_like_ids(&self, name: &str) -> bool {
        names::is_id(name)
    }
}
