//! Equal ids at the two ends of a table are one vertex. These guards notice a header that says otherwise.

use std::sync::{Mutex, PoisonError};

use super::column;
use super::evidence::Ends;
use super::names::{self, Pair};
use crate::error::Result;
use crate::ids::batch::Batch;
use crate::ids::dictionary::Dictionary;
use crate::ids::per_code::PerCode;
use crate::input::intake::Intake;
use crate::input::problem::Parsed;
use crate::input::table::preview::{Preview, SAMPLE_ROWS};
use crate::input::{Doubt, DoubtKind, Setting};
use crate::printable::show;

/// Stands for the end that a row lacks.
pub(crate) const ABSENT: &[u8] = b"\0absent\0";

/// Weighs the first rows. Where the header declares two id spaces, returns a watch for all rows.
pub(crate) fn guard(preview: &Preview, ends: Ends, intake: &mut Intake) -> Parsed<Option<Spaces>> {
    let names = ends.map(|end| preview.layout.columns.get(end).map_or("", String::as_str));
    if let [Some(source), Some(target)] = names.map(names::declared_space) {
        return Ok((source != target).then(Spaces::new).transpose()?);
    }
    if ends.iter().any(|&end| end >= preview.columns.len()) {
        return Ok(None);
    }
    if seem_to_clash(preview, ends) {
        let [source, target] = names.map(show);
        let doubt = doubt(preview, format!("{source} and {target} share ids, which were taken for the same vertices"));
        let doubt = or_one_space(doubt.cure(Setting::Bipartite, "keeps the two apart"), preview, ends);
        if ends != preview.first {
            return Err(doubt.into());
        }
        intake.note(doubt)?;
    }
    let pairs = names::pairs(&preview.layout.columns);
    let Some(side) = pairs.iter().find(|pair| pair.columns == ends).map(|pair| pair.side) else { return Ok(None) };
    let goes_with_the_ends = |pair: &&Pair| {
        pair.side == side && pair.columns != ends && pair.columns.iter().all(|&column| column < preview.columns.len())
    };
    for scope in pairs.iter().filter(goes_with_the_ends).filter(|pair| names::is_scope(&pair.stem)) {
        guard_scope(preview, ends, scope.columns, intake)?;
    }
    // One vertex may well have several types, and most graphs with types number all vertices together.
    for types in names::type_pairs(&preview.layout.columns).iter().filter(goes_with_the_ends) {
        if clash(preview, ends, types.columns) {
            intake.note(scope_ignored(preview, ends, types.columns))?;
        }
    }
    Ok(None)
}

/// Whether the `ends` share ids, though they are named like things of two kinds.
pub(crate) fn seem_to_clash(preview: &Preview, ends: Ends) -> bool {
    let [Some(source), Some(target)] = ends.map(|end| preview.columns.get(end)) else { return false };
    let names = ends.map(|end| preview.layout.columns[end].as_str());
    let are_two_kinds = match names.map(names::declared_space) {
        [Some(source), Some(target)] => source != target,
        // Two tables' numbers agree by chance, but their text does not.
        _ => names::suggest_two_spaces(names) || (names::are_keys_of_two_tables(names) && !source.is_text()),
    };
    are_two_kinds && source.overlap(target) > 0.0
}

/// A `scope` such as `dataset_l` and `dataset_r` may be part of the ids.
fn guard_scope(preview: &Preview, ends: Ends, scope: Ends, intake: &mut Intake) -> Parsed<()> {
    let (source, name) = (&preview.columns[ends[0]], show(preview.layout.reference(scope[0])));
    let has_several = column::distinct_ids(scope.map(|column| &preview.columns[column])) > 1;
    let may_clash_later = has_several && source.rows() >= SAMPLE_ROWS - 1;
    let cause = if clash(preview, ends, scope) {
        format!("the same id appears with different values of {name}, so it may stand for several records")
    } else if !may_clash_later {
        return Ok(());
    } else if source.is_text() || ends == preview.first {
        return intake.note(scope_ignored(preview, ends, scope));
    } else {
        format!("the ids are numbers, and each value of {name} may have its own")
    };
    Err(or_one_space(or_with_scope(doubt(preview, cause), preview, ends, scope), preview, ends).into())
}

/// Whether some id comes with two values of its `scope`.
fn clash(preview: &Preview, ends: Ends, scope: Ends) -> bool {
    let [ends, scope] = [ends, scope].map(|pair| pair.map(|column| &preview.columns[column]));
    !column::determine(ends, scope)
}

fn scope_ignored(preview: &Preview, ends: Ends, scope: Ends) -> Doubt {
    let name = show(preview.layout.reference(scope[0]));
    let cause = format!("equal ids were taken for one vertex, whatever their {name}");
    or_with_scope(doubt(preview, cause), preview, ends, scope)
}

fn doubt(preview: &Preview, cause: String) -> Doubt {
    Doubt::new(DoubtKind::IdSpaces, cause).at(preview.line).found(&preview.layout)
}

fn or_with_scope(doubt: Doubt, preview: &Preview, ends: Ends, scope: Ends) -> Doubt {
    let [source, target] = [0, 1].map(|end| [scope[end], ends[end]].map(|column| preview.layout.reference(column)));
    doubt.cure(Setting::Ends(source.into(), target.into()), "makes it part of the ids")
}

fn or_one_space(doubt: Doubt, preview: &Preview, ends: Ends) -> Doubt {
    let [source, target] = ends.map(|column| preview.layout.reference(column));
    doubt.cure(Setting::Columns(source, target), "takes equal ids for one vertex")
}

/// Remembers at which end each id has been seen.
pub(crate) struct Spaces {
    dictionary: Dictionary,
    /// A bit for each end.
    ends: Mutex<PerCode>,
    absent: u32,
}

impl Spaces {
    fn new() -> Result<Self> {
        let (dictionary, mut batch) = (Dictionary::new(0), Batch::default());
        let absent = batch.text(ABSENT);
        batch.mention(absent);
        Ok(Self { absent: dictionary.encode(batch)?[0][0], dictionary, ends: Mutex::default() })
    }

    /// Takes note of some `rows`, and returns an id that has now been seen at both ends.
    pub fn shared_id(&self, rows: Batch) -> Result<Option<String>> {
        let rows = self.dictionary.encode(rows)?;
        let mut ends = self.ends.lock().unwrap_or_else(PoisonError::into_inner);
        ends.cover(rows.as_flattened())?;
        let mut ends = ends.words();
        for (end, code) in rows.into_iter().flat_map(|row| row.into_iter().enumerate()) {
            *ends.at(code) |= 1 << end;
            if *ends.at(code) == 0b11 && code != self.absent {
                return Ok(Some(self.dictionary.name(code)));
            }
        }
        Ok(None)
    }
}
