//! The planner that goes only by what is given or fixed.

use super::bytes::blocks::Block;
use super::bytes::part::Partition;
use super::intake::Intake;
use super::problem::Parsed;
use super::table::given::{self, EndColumns};
use super::table::preview::Preview;
use super::table::state::{Planner, Table};
use super::table::text;
use super::table::text::plan::Planned;
use super::{Doubt, DoubtKind, Format};

#[cfg(test)]
mod tests;

pub(super) struct NoGuess {
    /// It may refuse a file, as a strict reader would, and its refusal names the settings that are
    /// missing. What it would have chosen is dropped.
    pub critic: &'static dyn Planner,
}

impl Planner for NoGuess {
    fn may_guess(&self) -> bool {
        false
    }

    fn binary_format(
        &self,
        start: &[u8],
        size: Option<u64>,
        extension: &str,
        intake: &mut Intake,
    ) -> Parsed<Option<Format>> {
        _ = self.critic.binary_format(start, size, extension, intake)?;
        Ok(None)
    }

    fn text_format(&self, head: Block, extension: &str, intake: &mut Intake) -> Parsed<Format> {
        _ = self.critic.text_format(head, extension, intake)?;
        Ok(Format::Edges)
    }

    fn plan_text(
        &self,
        head: Block,
        _: &str,
        partition: &Partition,
        table: &mut Table,
        intake: &mut Intake,
    ) -> Parsed<Option<Planned>> {
        text::given::plan(head, partition, table, intake).map(Some)
    }

    fn columns(&self, preview: &Preview, table: &mut Table, intake: &mut Intake) -> Parsed<EndColumns> {
        let settled = given::columns(preview, &table.hints)?;
        _ = self.critic.columns(preview, table, intake)?;
        let gap = Doubt::new(
            DoubtKind::Ends,
            "guessing is off, and neither a setting nor the header says which columns hold the ids",
        );
        Ok(settled.ok_or(gap.at(preview.line).found(&preview.layout))?)
    }

    fn check_names(&self, preview: &Preview, table: &Table, file: &str) -> Parsed<()> {
        self.critic.check_names(preview, table, file)
    }

    fn is_named_like_ids(&self, name: &str) -> bool {
        self.critic.is_named_like_ids(name)
    }
}
