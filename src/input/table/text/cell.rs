//! How a text id is written into a table, so that it is read back as it was.

use std::borrow::Cow;

use super::tokenizer::{BLANKS, Marker, quote, trim};
use crate::ids::spelling::{is_integer, whole_float};
use crate::input::table::kind::{is_no_value, is_null_word};
use crate::input::table::preview::SAMPLE_ROWS;

/// The header of a CSV file of labels.
pub const LABELS_HEADER: [&str; 2] = ["vertex", "component"];
/// The header of a CSV file of edges. Under this one and the other, formulas are known to be guarded.
pub(crate) const EDGES_HEADER: [&str; 2] = ["source_vertex", "target_vertex"];

pub(crate) fn is_own_header(names: &[Vec<u8>]) -> bool {
    [LABELS_HEADER, EDGES_HEADER].iter().any(|own| *names == own.map(str::as_bytes))
}

/// Whether a spreadsheet would run `text` once any apostrophes before it are gone.
fn is_formula(text: &[u8]) -> bool {
    let bare = &text[text.iter().take_while(|&&byte| byte == b'\'').count()..];
    let first = bare.iter().find(|&&byte| byte != b' ');
    matches!(first, Some(b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r' | b'\n')) && !is_integer(bare)
}

/// `text`, behind an apostrophe if a spreadsheet would run it as a formula.
pub fn guard_formula(text: &str) -> Cow<'_, str> {
    if is_formula(text.as_bytes()) { format!("'{text}").into() } else { text.into() }
}

/// The inverse of [`guard_formula`].
pub(crate) fn unguard(cell: &[u8]) -> &[u8] {
    cell.strip_prefix(b"'").filter(|text| is_formula(text)).unwrap_or(cell)
}

/// What else a table holds. An edge list is read like anyone's, so its ids must not pass for anything else.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Company {
    KnownAsOwn,
    Words,
    /// The first ids are mostly integers, or some span lines. Beside those, a reader takes `#tag` for a comment.
    Mixed,
}

impl Company {
    /// That of an edge list with these `ids` and `rows`.
    pub fn of<'a>(mut ids: impl Iterator<Item = &'a [u8]> + Clone, rows: impl Iterator<Item = [&'a [u8]; 2]>) -> Self {
        let (mut numbers, mut words) = (0, 0);
        let plain_rows = rows.filter(|row| Marker::of(row[0]) != Marker::Tight).take(SAMPLE_ROWS);
        for id in plain_rows.flatten().filter(|id| !is_null_word(id)) {
            *if is_integer(id) || whole_float(id).is_some() { &mut numbers } else { &mut words } += 1;
        }
        let spans_lines = ids.clone().any(|id| id.contains(&b'\n') || id.contains(&b'\r'));
        if spans_lines || (numbers >= words && ids.any(is_integer)) { Self::Mixed } else { Self::Words }
    }
}

/// Appends `id` as a field between such separators, in quotes only where it needs them.
pub(crate) fn write(out: &mut Vec<u8>, id: &str, separator: u8, company: Company) {
    let is_csv = matches!(separator, b',' | b';');
    let id = if is_csv { guard_formula(id) } else { id.into() };
    let bytes = id.as_bytes();
    let is_special = |byte: u8| {
        (byte == separator)
            | ((separator == BLANKS) & (byte == b'\t'))
            | (byte == b'\n')
            | (byte == b'\r')
            | (is_csv & (byte == b'"'))
    };
    let needs_quotes = bytes.iter().fold(false, |any, &byte| any | is_special(byte))
        || id.starts_with(['"', '\u{feff}'])
        || is_no_value(bytes)
        || matches!(Marker::of(bytes), Marker::Loose | Marker::Doubled)
        || trim(bytes).len() < bytes.len()
        || bytes.is_empty()
        || (company != Company::KnownAsOwn && may_start_decoration(bytes))
        || (company == Company::Mixed
            && (is_null_word(bytes) || whole_float(bytes).is_some() || Marker::of(bytes) == Marker::Tight));
    if needs_quotes { quote(out, &id) } else { out.extend_from_slice(bytes) }
}

/// Whether a line that starts with `id` could be a rule such as `---`, or a count such as `(3 rows)`.
fn may_start_decoration(id: &[u8]) -> bool {
    id.iter().all(|byte| b"-+|,:# ".contains(byte)) && id.windows(3).any(|run| run == b"---")
        || matches!(id, [b'(', b'0'..=b'9', .., b')']) && id.windows(4).any(|run| run == b" row")
}
