//! How a text id is written into a table, so that it is read back as it was.

use std::borrow::Cow;

use super::record::{Marker, is_no_value, marker, trim};
use crate::formats::write::Table;
use crate::ids::list::is_integer;

/// The header of a CSV file of labels.
pub const LABELS_HEADER: [&str; 2] = ["vertex", "component"];
/// The header of a CSV file of edges. Under this one and the other, formulas are known to be guarded.
pub(crate) const EDGES_HEADER: [&str; 2] = ["source_vertex", "target_vertex"];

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
pub(super) fn unguard(cell: &[u8]) -> &[u8] {
    cell.strip_prefix(b"'").filter(|text| is_formula(text)).unwrap_or(cell)
}

/// Appends `id`, in quotes only where it needs them.
pub(crate) fn write(out: &mut Vec<u8>, id: &str, table: Table) {
    let id = if table == Table::Csv { guard_formula(id) } else { id.into() };
    let special: &[char] = if table == Table::Csv { &[',', '"', '\n', '\r'] } else { &['\t', '\n', '\r'] };
    let misread =
        id.starts_with(['"', '\u{feff}']) || is_no_value(id.as_bytes()) || marker(id.as_bytes()) == Marker::Loose;
    if misread || id.contains(special) || trim(id.as_bytes()).len() < id.len() {
        out.extend_from_slice(format!("\"{}\"", id.replace('"', "\"\"")).as_bytes());
    } else {
        out.extend_from_slice(id.as_bytes());
    }
}
