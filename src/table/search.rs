//! Finding the columns of a table's ends, vertices or labels, where the user has not given them.

use super::ends::Finding;
use super::names;
use super::pairs::{Ends, Evidence};
use super::preview::Preview;
use super::spaces;
use crate::printable::show;
use crate::reading::{Doubt, DoubtKind, Layout, Setting};
use crate::source::intake::Intake;
use crate::source::problem::Parsed;

pub(super) fn find_ends(preview: &Preview, intake: &mut Intake) -> Parsed<Ends> {
    let Preview { layout, columns, first, names_in_comment, .. } = preview;
    if layout.columns.len() < 2 && layout.separator.is_none() {
        return Err(Doubt::new(DoubtKind::Ends, "an edge needs two columns").found(layout).into());
    }
    let evidence = Evidence { names: &layout.columns, columns, first: *first, names_in_comment: *names_in_comment };
    if layout.columns.len() <= 2 || preview.is_fixed {
        if let Some(cause) = evidence.score_as_an_end().filter(|_| !preview.is_fixed) {
            let doubt = Doubt::new(DoubtKind::Ends, cause).at(preview.line).found(layout);
            intake.note(offer(doubt, preview, *first))?;
        }
        return Ok(names::pairs(&layout.columns).first().map_or(*first, |pair| pair.columns));
    }
    let doubt = |cause: String, choices: &[Ends]| {
        let mut doubt = Doubt::new(DoubtKind::Ends, cause).at(preview.line).found(layout);
        for &ends in choices {
            doubt = offer(doubt, preview, ends);
        }
        doubt
    };
    match evidence.weigh() {
        Finding::Sure(ends) => Ok(ends),
        Finding::Doubtful(ends, other, cause) => {
            let [source, target] = ends.map(|column| layout.reference(column));
            let doubt =
                doubt(format!("columns {source} and {target} were taken as the ends, though {cause}"), &[other, ends]);
            intake.note(doubt).map(|()| ends)
        }
        Finding::Unclear(choices, cause) => Err(doubt(format!("the ends are unclear: {cause}"), &choices).into()),
    }
}

/// Adds the cures that take these `ends`.
fn offer(mut doubt: Doubt, preview: &Preview, ends: Ends) -> Doubt {
    let columns = |layout: &Layout| Setting::Columns(layout.reference(ends[0]), layout.reference(ends[1]));
    let Some(names) = &preview.possible_header else {
        if spaces::seem_to_clash(preview, ends) {
            let apart = vec![columns(&preview.layout), Setting::Bipartite];
            doubt = doubt.cure_with(apart, "takes these as the ends, and keeps their ids apart");
        }
        return doubt.cure(columns(&preview.layout), "takes these as the ends");
    };
    let named = Layout { columns: names.clone(), ..Layout::default() };
    let in_every_row = vec![columns(&preview.layout), Setting::Header(false)];
    doubt = doubt.cure_with(in_every_row, "takes these as the ends, in every row");
    doubt.cure_with(vec![columns(&named), Setting::Header(true)], "takes these as the ends, below a header")
}

/// The first column of a table of vertices, with a doubt if only another is named like ids.
pub(super) fn find_vertices(preview: &Preview, intake: &mut Intake) -> Parsed<usize> {
    let (layout, first) = (&preview.layout, preview.first[0]);
    let named = (first..layout.columns.len()).find(|&column| names::is_id(&layout.columns[column]));
    if let Some(named) = named.filter(|&named| named != first) {
        let [taken, other] = [first, named].map(|column| layout.reference(column));
        let cause =
            format!("column {} was taken for the ids, though {} is named like them", show(&taken), show(&other));
        let doubt = Doubt::new(DoubtKind::Ends, cause).at(preview.line).found(layout);
        let take = |column: String| Setting::Columns(column, String::new());
        intake.note(doubt.cure(take(other), "takes that").cure(take(taken), "keeps this reading"))?;
    }
    Ok(first)
}

/// Fills in the columns of the ids and of their labels, where those are not given.
pub(super) fn find_labels(preview: &Preview, ids: &mut Vec<usize>, labels: &mut Vec<usize>) -> Parsed<()> {
    let names = &preview.layout.columns;
    let others = |taken: &[usize]| {
        (preview.first[0]..names.len().max(2)).filter(|column| !taken.contains(column)).collect::<Vec<_>>()
    };
    let narrowed = |columns: Vec<usize>, test: fn(&str) -> bool| {
        let named: Vec<usize> =
            columns.iter().copied().filter(|&column| names.get(column).is_some_and(|name| test(name))).collect();
        if named.is_empty() { columns } else { named }
    };
    if labels.is_empty() {
        let columns = others(ids);
        let candidates = narrowed(columns.clone(), names::is_label);
        *labels =
            if ids.is_empty() && columns.len() == 2 && candidates.len() == 2 { vec![columns[1]] } else { candidates };
    }
    let ids_were_given = !ids.is_empty();
    if !ids_were_given && labels.len() == 1 {
        *ids = narrowed(others(labels), names::is_id);
    }
    if labels.len() == 1 && (ids_were_given || ids.len() == 1) {
        return Ok(());
    }
    let label = labels.last().copied().unwrap_or(1);
    let id = ids.first().copied().unwrap_or(usize::from(label == 0));
    let setting = Setting::LabelColumns(preview.layout.reference(id), preview.layout.reference(label));
    let doubt = Doubt::new(DoubtKind::Ends, "it is unclear which columns hold the id and its label");
    Err(doubt.at(preview.line).found(&preview.layout).cure(setting, "takes these").into())
}
