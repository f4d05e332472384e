//! Holding what the guesser has found against what is given or fixed. The difference is what it assumed.

use super::given::{self, EndColumns, resolve};
use super::hints::{Hints, Purpose};
use super::preview::Preview;
use super::text::given::Settled;
use super::text::plan::TextPlan;
use super::text::tally::Guess;
use super::text::tokenizer::Marker;
use crate::input::assumption::Skip;
use crate::input::bytes::blocks::Block;
use crate::input::intake::Intake;
use crate::input::layout::separator_name;
use crate::input::problem::Parsed;
use crate::input::{Cure, Doubt, DoubtKind, Layout, Setting};
use crate::printable::show;

/// Records `ends` that were found by evidence as assumed, unless they are the given or fixed ones. It is told
/// if a column that is wanted for nothing else `could_hold_ids`.
pub(crate) fn record_columns(
    ends: &EndColumns,
    could_hold_ids: impl Fn(usize) -> bool,
    preview: &Preview,
    hints: &Hints,
    intake: &mut Intake,
) -> Parsed<()> {
    if given::columns(preview, hints)?.as_ref() == Some(ends) {
        return Ok(());
    }
    let layout = Layout { source: ends[0].clone(), target: ends[1].clone(), ..preview.layout.clone() };
    let quoted = |column: String| if column.parse::<usize>().is_ok() { column } else { show(column) };
    let [source, target] = layout.ends().map(quoted);
    let mut cause = match hints.purpose {
        Purpose::Edges if hints.bipartite => format!("the ends are columns {source} and {target}"),
        Purpose::Edges => format!("the ends are columns {source} and {target}, with one set of ids"),
        Purpose::Vertices { .. } | Purpose::Records => format!("the vertices are in column {source}"),
        Purpose::Labels => format!("the ids are in column {source}, and their labels in {target}"),
    };
    let tested: Vec<usize> = hints.conditions.iter().filter_map(|test| resolve(test.column(), preview).ok()).collect();
    let is_used =
        |column: &usize| [&ends[0], &ends[1], &tested, &preview.index.unnamed].iter().any(|used| used.contains(column));
    let unused: Vec<usize> =
        (0..layout.columns.len()).filter(|column| !is_used(column) && could_hold_ids(*column)).collect();
    if let [first, others @ ..] = &unused[..] {
        let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
        cause += &format!("; column {}{more} could hold ids too", quoted(layout.reference(*first)));
    }
    let doubt = Doubt::new(DoubtKind::Ends, cause).at(preview.line).found(&layout);
    let mut doubt = doubt.cure_with(pins(&layout, hints), Cure::PINS);
    if hints.purpose == Purpose::Edges && !hints.bipartite && layout.header && !unused.is_empty() {
        let [id, key] = [&ends[0], &ends[1]].map(|end| end.iter().map(|&column| layout.reference(column)).collect());
        doubt = doubt.cure_with(vec![Setting::Id(id), Setting::Key(key)], "reads records that shared values link");
    }
    intake.assume("columns", doubt, !unused.is_empty())
}

/// Records as assumed whatever a `plan` that was found by evidence has that is not `settled`.
pub(crate) fn record_layout(
    plan: &TextPlan,
    settled: Option<&Settled>,
    head: Block,
    layout: &Layout,
    hints: &Hints,
    intake: &mut Intake,
) -> Parsed<()> {
    let is_settled = settled.is_some_and(|settled| {
        let header_line = settled.header.as_ref().map(|&(line, _)| line);
        // Names in a comment are no header to the guesser, which skips the comment all the same.
        let has_the_header =
            plan.header_line == header_line || (plan.header_line.is_none() && header_line < Some(plan.first_row));
        let has_titles = header_line.is_none()
            && plan.lines_above(head).iter().any(|&(line, _, skip)| skip == Skip::Title && line > 1);
        settled.is_konect || (settled.separator == plan.separator && has_the_header && !has_titles)
    });
    if !is_settled {
        let header = plan.header_line.map_or("there is no header".into(), |line| format!("line {line} is the header"));
        let doubt = Doubt::new(
            DoubtKind::Header,
            format!("the fields part at {}, and {header}", separator_name(plan.separator)),
        );
        // Under the header's own separator, the rows would have other widths.
        let overrules_names =
            settled.is_some_and(|settled| settled.header.is_some() && settled.separator != plan.separator);
        intake.assume("layout", doubt.found(layout).cure_with(pins(layout, hints), Cure::PINS), overrules_names)?;
    }
    if plan.first_row > 0 && !plan.names.is_empty() && plan.names.len() != plan.usual_width {
        Guess::OtherWidth.record(plan.first_row, 1, intake)?;
    }
    let mut fields = Vec::new();
    for (line, text, skip) in plan.lines_above(head) {
        let is_given =
            (is_settled && Some(line) < plan.header_line) || (skip == Skip::Comment && plan.comments.is_some());
        let is_full = plan.split_line(text, &mut fields)
            && fields.len() == plan.width
            && fields.iter().all(|field| !field.text.is_empty());
        let is_prose = plan.integers && plan.dialect().marker(text) == Marker::Loose;
        if is_full && !is_given && !is_prose {
            Guess::Skipped(skip).record(line, 1, intake)?;
        }
    }
    Ok(())
}

/// The settings that, with the `hints`, give this layout with no guess. Names settle the header and the separator too.
fn pins(layout: &Layout, hints: &Hints) -> Vec<Setting> {
    let reference = |&column: &usize| if layout.header { layout.reference(column) } else { (column + 1).to_string() };
    let [source, target] = [&layout.source, &layout.target].map(|end| end.iter().map(reference).collect::<Vec<_>>());
    let are_given = hints.have_ends() && !hints.ends_are_default && hints.purpose != Purpose::Labels;
    let has_a_name = !are_given && source.iter().chain(&target).any(|column| column.parse::<usize>().is_err());
    let mut pins = match (&source[..], &target[..]) {
        _ if are_given => Vec::new(),
        ([source], [target]) => vec![Setting::Columns(source.clone(), target.clone())],
        _ => vec![Setting::Ends(source, target)],
    };
    if let Some(separator) = layout.separator.filter(|_| !has_a_name) {
        pins.extend(hints.header.is_none().then_some(Setting::Header(layout.header)));
        pins.extend(hints.separator.is_none().then_some(Setting::Separator(separator)));
    }
    pins
}
