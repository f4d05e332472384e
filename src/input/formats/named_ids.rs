//! Handing on the edges of a format that names its vertices, and is read on one thread.

use crate::ids::batch::{Batch, Handle};
use crate::input::Doubt;
use crate::input::bytes::encoding::IdEncodings;
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::condition::Verdict;

pub(super) struct NamedIds<'i, 'a> {
    intake: &'i mut Intake<'a>,
    batch: Batch,
    encodings: IdEncodings,
}

impl<'i, 'a> NamedIds<'i, 'a> {
    pub fn new(intake: &'i mut Intake<'a>) -> Self {
        Self { intake, batch: Batch::default(), encodings: IdEncodings::default() }
    }

    pub fn vertex(&mut self, id: &[u8], line: u64) -> Parsed<()> {
        let id = self.handle(id, line)?;
        self.batch.mention(id);
        self.intake.add_if_full(&mut self.batch)
    }

    /// Adds an edge if the `verdict` lets it link, and else only its ends.
    pub fn edge(&mut self, [a, b]: [&[u8]; 2], verdict: impl Into<Verdict>, line: u64) -> Parsed<()> {
        let ends = [Some(self.handle(a, line)?), Some(self.handle(b, line)?)];
        let Verdict { links, score } = verdict.into();
        self.batch.row(ends, links);
        self.batch.score(score);
        self.intake.add_if_full(&mut self.batch)
    }

    pub fn note(&mut self, doubt: Doubt) -> Parsed<()> {
        self.intake.note(doubt)
    }

    pub fn finish(self) -> Parsed<()> {
        self.intake.add(self.batch)?;
        self.encodings.verdict()?.map_or(Ok(()), |doubt| self.intake.note(doubt))
    }

    fn handle(&mut self, id: &[u8], line: u64) -> Parsed<Handle> {
        let id = self.encodings.decode(id, line).map_err(|cause| Problem::at(line, cause))?;
        Ok(self.batch.text(&id))
    }
}
