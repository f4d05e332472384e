//! Finding the columns of a table's ends, vertices or labels, where the user has not given them.

use super::column::Class;
use super::ends::{EndsVerdict, FEWEST_ROWS};
use super::evidence::{Ends, Evidence};
use super::survey::Survey;
use super::{id_spaces, names};
use crate::input::intake::Intake;
use crate::input::problem::Parsed;
use crate::input::table::assumed;
use crate::input::table::given::{self, EndColumns};
use crate::input::table::hints::{Hints, Purpose};
use crate::input::table::index::Index;
use crate::input::table::kind::Kind;
use crate::input::table::state::Table;
use crate::input::{Doubt, DoubtKind, Layout, Setting};
use crate::printable::show;

/// The columns of the ids. Unless they are given or fixed, they are recorded as assumed.
pub(super) fn choose(survey: &Survey, table: &mut Table, intake: &mut Intake) -> Parsed<EndColumns> {
    let (hints, levels) = (&table.hints, &survey.preview.index.named);
    let [mut source, mut target] = given::resolve_ends(survey.preview, hints)?;
    match hints.purpose {
        Purpose::Edges if hints.have_ends() => {}
        Purpose::Edges => {
            let ends = find_ends(survey, intake)?;
            table.has_named_ends = names::pairs(&survey.layout.columns).iter().any(|pair| pair.columns == ends);
            if !hints.bipartite {
                table.spaces = id_spaces::guard(survey, ends, intake)?.map(std::sync::Arc::new);
            }
            [source, target] = ends.map(|column| vec![column]);
        }
        Purpose::Vertices { .. } if source.is_empty() => source = find_vertices(survey, hints, intake)?,
        Purpose::Vertices { .. } if hints.ends_are_default && levels.len() == source.len() => source.clone_from(levels),
        Purpose::Vertices { .. } | Purpose::Records => {}
        Purpose::Labels => find_labels(survey, &mut source, &mut target)?,
    }
    // Signs such as `---` may be ids, and so may a few `NA`. A far column has not been looked at, and may hold any.
    let could_hold_ids = |column: usize| match survey.columns.get(column) {
        Some(values) if values.class == Class::NoIds(Kind::Sign) => true,
        Some(values) if values.class == Class::Empty && (1..FEWEST_ROWS).contains(&values.rows()) => true,
        Some(values) => values.objection().is_none() || values.rows() < survey.columns[0].rows(),
        None => false,
    };
    let is_open = |column: usize| hints.purpose == Purpose::Edges && !survey.is_fixed && could_hold_ids(column);
    assumed::record_columns(&[source.clone(), target.clone()], is_open, survey.preview, hints, intake)?;
    Ok([source, target])
}

fn find_ends(survey: &Survey, intake: &mut Intake) -> Parsed<Ends> {
    let Survey { layout, columns, first, names_in_comment, .. } = survey;
    if layout.columns.len() < 2 && layout.separator.is_none() {
        return Err(Doubt::new(DoubtKind::Ends, "an edge needs two columns").found(layout).into());
    }
    let all = Evidence { names: &layout.columns, columns, first: *first, names_in_comment: *names_in_comment };
    let evidence = without_idle_index(all, &survey.preview.index);
    if evidence.names.len() <= 2 || survey.is_fixed {
        if let Some(cause) = evidence.score_as_an_end().filter(|_| !survey.is_fixed) {
            let doubt = Doubt::new(DoubtKind::Ends, cause).at(survey.line).found(layout);
            intake.note(offer(doubt, survey, *first))?;
        }
        return Ok(names::pairs(evidence.names).first().map_or(*first, |pair| pair.columns));
    }
    let doubt = |cause: String, choices: &[Ends]| {
        let mut doubt = Doubt::new(DoubtKind::Ends, cause).at(survey.line).found(layout);
        // A typed table refuses fractions as ids, so those are no cure.
        let is_whole = |&end: &usize| columns.get(end).is_none_or(|values| values.class != Class::Fractions);
        for &ends in choices.iter().filter(|ends| layout.separator.is_some() || ends.iter().all(is_whole)) {
            doubt = offer(doubt, survey, ends);
        }
        doubt
    };
    let is_nested = |pair: &names::Pair| pair.columns.iter().all(|column| survey.preview.nested.contains(column));
    let objects = names::pairs(&layout.columns).into_iter().find(is_nested).map(|pair| pair.columns);
    match by_index(&evidence, &survey.preview.index).unwrap_or_else(|| evidence.weigh()) {
        EndsVerdict::Sure(ends) => Ok(ends),
        _ if let Some(ends) = objects => {
            let [source, target] = ends.map(|column| layout.reference(column));
            let cause = format!("the ends seem to be inside {}; name the fields that hold them", all.describe(ends));
            let fields = Setting::Columns(format!("{source}.id"), format!("{target}.id"));
            Err(doubt(cause, &[]).cure(fields, "takes the field `id` of each").into())
        }
        EndsVerdict::Doubtful(ends, other, cause) => {
            let [source, target] = ends.map(|column| layout.reference(column));
            let doubt =
                doubt(format!("columns {source} and {target} were taken as the ends, though {cause}"), &[other, ends]);
            intake.note(doubt).map(|()| ends)
        }
        EndsVerdict::Unclear(choices, cause) => Err(doubt(format!("the ends are unclear: {cause}"), &choices).into()),
    }
}

/// A frame's index only names its rows if the frame's own columns are plainly the ends, or if it is a mere range.
fn without_idle_index<'a>(all: Evidence<'a>, index: &Index) -> Evidence<'a> {
    let own = index.named.iter().min().map_or(0, |&first| first.min(all.columns.len()));
    if own < 2 || own + index.named.len() + index.unnamed.len() < all.names.len() {
        return all;
    }
    let without = Evidence { names: &all.names[..own], columns: &all.columns[..own], ..all };
    let best = names::pairs(all.names).into_iter().next();
    let share_text = all.columns[0].is_text() && all.overlap(all.first) > 0.0;
    let is_idle = match best {
        Some(pair) => pair.columns.iter().all(|&column| column < own),
        None => index.range.is_some() || share_text || all.names[..2].iter().all(|name| names::may_head_ids(name)),
    };
    if is_idle { without } else { all }
}

/// A frame that is grouped by its ends has them as its index, and only sums in its columns.
fn by_index(evidence: &Evidence, index: &Index) -> Option<EndsVerdict> {
    let is_sound = |&level: &usize| level < evidence.names.len() && evidence.objection([level; 2]).is_none();
    let levels: Vec<usize> = index.named.iter().copied().filter(is_sound).collect();
    let ends = *levels.last_chunk::<2>()?;
    if names::pairs(evidence.names).first().is_some_and(names::Pair::is_sure) {
        return None;
    }
    let has_rival = !levels.contains(&evidence.first[1]) && evidence.objection(evidence.first).is_none();
    let cause = format!("{} are levels of the index, and may be the ends", evidence.describe(ends));
    Some(if has_rival || levels.len() > 2 {
        EndsVerdict::Unclear(vec![ends, evidence.first], cause)
    } else {
        EndsVerdict::Sure(ends)
    })
}

/// Adds the cures that take these `ends`.
fn offer(mut doubt: Doubt, survey: &Survey, ends: Ends) -> Doubt {
    let columns = |layout: &Layout| Setting::Columns(layout.reference(ends[0]), layout.reference(ends[1]));
    let Some(names) = &survey.possible_header else {
        if id_spaces::seem_to_clash(survey, ends) {
            let apart = vec![columns(survey.layout), Setting::Bipartite];
            doubt = doubt.cure_with(apart, "takes these as the ends, and keeps their ids apart");
        }
        return doubt.cure(columns(survey.layout), "takes these as the ends");
    };
    let named = Layout { columns: names.clone(), ..Layout::default() };
    let in_every_row = vec![columns(survey.layout), Setting::Header(false)];
    doubt = doubt.cure_with(in_every_row, "takes these as the ends, in every row");
    doubt.cure_with(vec![columns(&named), Setting::Header(true)], "takes these as the ends, below a header")
}

/// The index of a table of vertices, if that holds the ids. Else its first column, with a doubt if
/// only another is named like ids.
fn find_vertices(survey: &Survey, hints: &Hints, intake: &mut Intake) -> Parsed<Vec<usize>> {
    let (layout, first) = (&survey.layout, survey.first[0]);
    if let Some(level) = index_of_ids(survey, hints) {
        return Ok(vec![level]);
    }
    let named = (first..layout.columns.len()).find(|&column| names::is_id(&layout.columns[column]));
    if let Some(named) = named.filter(|&named| named != first) {
        let [taken, other] = [first, named].map(|column| layout.reference(column));
        let cause =
            format!("column {} was taken for the ids, though {} is named like them", show(&taken), show(&other));
        let doubt = Doubt::new(DoubtKind::Ends, cause).at(survey.line).found(layout);
        let take = |column: String| Setting::Columns(column, String::new());
        intake.note(doubt.cure(take(other), "takes that").cure(take(taken), "keeps this reading"))?;
    }
    Ok(vec![first])
}

/// The level of the index that has more of the edges' ids than the first column, or else the better name.
fn index_of_ids(survey: &Survey, hints: &Hints) -> Option<usize> {
    let (named, names) = (&survey.preview.index.named, &survey.layout.columns);
    let shared = |column: usize| survey.columns.get(column).map_or(0, |values| values.shared_with(&hints.edge_ids));
    let level = named.iter().copied().max_by_key(|&level| (shared(level), names::is_id(&names[level])))?;
    let is_an_id =
        |column: usize| names::may_head_ids(&names[column]) && !matches!(&*names[column], "index" | "idx" | "row_id");
    let holds_ids = match (shared(level), shared(0)) {
        (1.., 0) => true,
        (0, 1..) => false,
        _ if is_an_id(level) != is_an_id(0) => is_an_id(level),
        (in_level, in_first) => {
            in_level > in_first
                || (in_level == in_first && !names::numbers_rows(&names[level]))
                || !survey.columns[0].is_unique()
        }
    };
    holds_ids.then_some(level)
}

/// Fills in the columns of the ids and of their labels, where those are not given.
fn find_labels(survey: &Survey, ids: &mut Vec<usize>, labels: &mut Vec<usize>) -> Parsed<()> {
    let names = &survey.layout.columns;
    // A range index beside two columns only numbers the rows. Beside one, any index holds the ids.
    let width = names.len()
        - usize::from(
            survey.preview.index.range.is_some() && names.len() > 2 && !names::is_id(&names[names.len() - 1]),
        );
    if let ([level], 2, true) =
        (&survey.preview.index.named[..], width, ids.is_empty() && labels.is_empty() && names.len() == 2)
    {
        ids.extend((!names::is_label(&names[*level])).then_some(*level));
    }
    let others =
        |taken: &[usize]| (survey.first[0]..width.max(2)).filter(|column| !taken.contains(column)).collect::<Vec<_>>();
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
    let setting = Setting::LabelColumns(survey.layout.reference(id), survey.layout.reference(label));
    let doubt = Doubt::new(DoubtKind::Ends, "it is unclear which columns hold the id and its label");
    Err(doubt.at(survey.line).found(survey.layout).cure(setting, "takes these").into())
}
