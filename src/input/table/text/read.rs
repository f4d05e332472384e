//! Reading one file of delimited text: its plan is made, and then followed.

use super::plan::Planned;
use super::rows::Parser;
use super::tally::Tally;
use super::tokenizer::{BLANKS, Dialect, Marker};
use super::{given, own};
use crate::input::assumption::Skip;
use crate::input::bytes::blocks::Text;
use crate::input::bytes::part::Partition;
use crate::input::intake::Intake;
use crate::input::problem::Parsed;
use crate::input::table::hints::{Hints, Purpose};
use crate::input::table::state::Table;
use crate::input::table::wanted::Form;
use crate::input::{Doubt, DoubtKind, Setting};

pub(crate) fn read(
    mut text: Text,
    extension: &str,
    table: &mut Table,
    partition: &Partition,
    intake: &mut Intake,
) -> Parsed<()> {
    refuse_unfit_settings(&mut text, &table.hints)?;
    if (intake.may_guess && table.hints.purpose != Purpose::Records) || table.hints.comments.is_some() {
        skip_long_preamble(&mut text, table)?;
    }
    let head = text.head()?;
    let planned = match own::recognise(head, &table.hints).filter(|_| partition.is_empty()) {
        Some(own) => Some(own.plan(head, table, intake)?),
        None if table.hints.purpose == Purpose::Records => Some(given::plan(head, partition, table, intake)?),
        None => table.planner.plan_text(head, extension, partition, table, intake)?,
    };
    let Some(planned) = planned else { return Ok(()) };
    let Planned { plan, selection, referee } = &planned;
    for (.., skip) in plan.lines_above(head) {
        table.skipped.count(skip);
    }

    let names = selection.layout.columns.iter().take(selection.own_columns).cloned();
    let form =
        || Form::Text { separator: plan.separator, header: plan.header(head).map(Vec::from), names: names.collect() };
    if !selection.announce(form, intake)? {
        return Ok(());
    }

    text.skip_to(plan.start);
    let (parser, mut tally) = (Parser::new(&planned), Tally::default());
    let cut = |bytes: &[u8]| plan.dialect().whole_records(bytes, |marker| referee.is_comment(marker));
    let fold = |next| {
        tally.add(next);
        let verdict = tally.refuse_cut_line().and_then(|()| referee.weigh(plan, &tally, false));
        Ok(verdict.map(drop).map_err(|refusal| refusal.found(&selection.layout))?)
    };
    text.parse(intake, cut, |block| parser.parse(block), fold)?;

    table.gaps += tally.gaps;
    table.skipped.add(tally.skipped);
    if tally.rows > 0 {
        table.open_ends.push(tally.open_line.map(|line| (intake.file.clone(), line)));
    }
    let about_rows = referee.weigh(plan, &tally, true).map_err(|refusal| *refusal)?;
    let about_keys = tally.key_cells.doubts(&table.hints.rules.ignored);
    for doubt in tally.encodings.verdict()?.into_iter().chain(tally.doubts()).chain(about_rows).chain(about_keys) {
        intake.note(doubt)?;
    }
    tally.record_guesses(intake)
}

fn refuse_unfit_settings(text: &mut Text, hints: &Hints) -> Parsed<()> {
    let is_unfit = |byte: u8| !byte.is_ascii() || byte.is_ascii_digit() || matches!(byte, b'"' | b'\n' | b'\r');
    if hints.separator.is_some_and(is_unfit) {
        let cause = "the separator must be ASCII, and no digit, quote or line ending";
        return Err(Doubt::new(DoubtKind::Setting, cause).into());
    }
    match given::konect_kind(text.head()?) {
        Some((line, b"bip")) if hints.purpose == Purpose::Edges && !hints.bipartite && !hints.have_ends() => {
            let doubt = Doubt::new(DoubtKind::IdSpaces, "a bipartite KONECT file numbers its two sides apart").at(line);
            let doubt = doubt.cure(Setting::Bipartite, "keeps the two apart");
            Err(doubt.cure(Setting::Columns("1".into(), "2".into()), "takes equal ids for one vertex").into())
        }
        _ => Ok(()),
    }
}

/// The plan is made from the first rows, however many comments come before them.
fn skip_long_preamble(text: &mut Text, table: &mut Table) -> Parsed<()> {
    let dialect = Dialect { separator: BLANKS, comments: table.hints.comments.as_deref() };
    let skip = |line: &[u8]| match dialect.marker(line) {
        Marker::Loose | Marker::Doubled => Some(Skip::Comment),
        _ => line.trim_ascii().is_empty().then_some(Skip::Blank),
    };
    loop {
        let head = text.head()?;
        let mut lines = head.lines();
        if head.complete || !lines.all(|(_, line)| skip(line).is_some()) {
            return Ok(());
        }
        head.lines().filter_map(|(_, line)| skip(line)).for_each(|skip| table.skipped.count(skip));
        let end = (head.bytes.len(), lines.line);
        text.skip_to(end);
    }
}
