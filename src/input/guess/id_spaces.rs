//! Equal ids at the two ends of a table are one vertex. These guards notice a header that says otherwise.

use super::column;
use super::evidence::Ends;
use super::names::{self, Pair};
use super::survey::Survey;
use crate::input::intake::Intake;
use crate::input::problem::Parsed;
use crate::input::table::id_spaces::Spaces;
use crate::input::table::preview::SAMPLE_ROWS;
use crate::input::{Doubt, DoubtKind, Setting};
use crate::printable::show;

/// Weighs the first rows. Where the header declares two id spaces, returns a watch for all rows.
pub(super) fn guard(survey: &Survey, ends: Ends, intake: &mut Intake) -> Parsed<Option<Spaces>> {
    let names = ends.map(|end| survey.layout.columns.get(end).map_or("", String::as_str));
    if let [Some(source), Some(target)] = names.map(names::declared_space) {
        return Ok((source != target).then(Spaces::new).transpose()?);
    }
    if ends.iter().any(|&end| end >= survey.columns.len()) {
        return Ok(None);
    }
    if seem_to_clash(survey, ends) {
        let [source, target] = names.map(show);
        let doubt = doubt(survey, format!("{source} and {target} share ids, which were taken for the same vertices"));
        let doubt = or_one_space(doubt.cure(Setting::Bipartite, "keeps the two apart"), survey, ends);
        if ends != survey.first {
            return Err(doubt.into());
        }
        intake.note(doubt)?;
    }
    let pairs = names::pairs(&survey.layout.columns);
    let Some(side) = pairs.iter().find(|pair| pair.columns == ends).map(|pair| pair.side) else { return Ok(None) };
    let goes_with_the_ends = |pair: &&Pair| {
        pair.side == side && pair.columns != ends && pair.columns.iter().all(|&column| column < survey.columns.len())
    };
    for scope in pairs.iter().filter(goes_with_the_ends).filter(|pair| names::is_scope(&pair.stem)) {
        guard_scope(survey, ends, scope.columns, intake)?;
    }
    // One vertex may well have several types, and most graphs with types number all vertices together.
    for types in names::type_pairs(&survey.layout.columns).iter().filter(goes_with_the_ends) {
        if clash(survey, ends, types.columns) {
            intake.note(scope_ignored(survey, ends, types.columns))?;
        }
    }
    Ok(None)
}

/// Whether the `ends` share ids, though they are named like things of two kinds.
pub(super) fn seem_to_clash(survey: &Survey, ends: Ends) -> bool {
    let [Some(source), Some(target)] = ends.map(|end| survey.columns.get(end)) else { return false };
    let names = ends.map(|end| survey.layout.columns[end].as_str());
    let are_two_kinds = match names.map(names::declared_space) {
        [Some(source), Some(target)] => source != target,
        // Two tables' numbers agree by chance, but their text does not.
        _ => names::suggest_two_spaces(names) || (names::are_keys_of_two_tables(names) && !source.is_text()),
    };
    are_two_kinds && source.overlap(target) > 0.0
}

/// A `scope` such as `dataset_l` and `dataset_r` may be part of the ids.
fn guard_scope(survey: &Survey, ends: Ends, scope: Ends, intake: &mut Intake) -> Parsed<()> {
    let (source, name) = (&survey.columns[ends[0]], show(survey.layout.reference(scope[0])));
    let has_several = column::distinct_ids(scope.map(|column| &survey.columns[column])) > 1;
    let may_clash_later = has_several && source.rows() >= SAMPLE_ROWS - 1;
    let cause = if clash(survey, ends, scope) {
        format!("the same id appears with different values of {name}, so it may stand for several records")
    } else if !may_clash_later {
        return Ok(());
    } else if source.is_text() || ends == survey.first {
        return intake.note(scope_ignored(survey, ends, scope));
    } else {
        format!("the ids are numbers, and each value of {name} may have its own")
    };
    Err(or_one_space(or_with_scope(doubt(survey, cause), survey, ends, scope), survey, ends).into())
}

/// Whether some id comes with two values of its `scope`.
fn clash(survey: &Survey, ends: Ends, scope: Ends) -> bool {
    let [ends, scope] = [ends, scope].map(|pair| pair.map(|column| &survey.columns[column]));
    !column::determine(ends, scope)
}

fn scope_ignored(survey: &Survey, ends: Ends, scope: Ends) -> Doubt {
    let name = show(survey.layout.reference(scope[0]));
    let cause = format!("equal ids were taken for one vertex, whatever their {name}");
    or_with_scope(doubt(survey, cause), survey, ends, scope)
}

fn doubt(survey: &Survey, cause: String) -> Doubt {
    Doubt::new(DoubtKind::IdSpaces, cause).at(survey.line).found(survey.layout)
}

fn or_with_scope(doubt: Doubt, survey: &Survey, ends: Ends, scope: Ends) -> Doubt {
    let [source, target] = [0, 1].map(|end| [scope[end], ends[end]].map(|column| survey.layout.reference(column)));
    doubt.cure(Setting::Ends(source.into(), target.into()), "makes it part of the ids")
}

fn or_one_space(doubt: Doubt, survey: &Survey, ends: Ends) -> Doubt {
    let [source, target] = ends.map(|column| survey.layout.reference(column));
    doubt.cure(Setting::Columns(source, target), "takes equal ids for one vertex")
}
