//! How a text id is written into a table, so that it is read back as it was.

use std::borrow::Cow;

use super::tokenizer::{Marker, quote, trim};
use crate::ids::spelling::is_integer;
use crate::table::kind::is_no_value;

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

/// Appends `id` as a field between commas or tabs, in quotes only where it needs them.
pub(crate) fn write(out: &mut Vec<u8>, id: &str, separator: u8) {
    let is_csv = separator == b',';
    let id = if is_csv { guard_formula(id) } else { id.into() };
    let bytes = id.as_bytes();
    let is_special = |byte: u8| (byte == separator) | (byte == b'\n') | (byte == b'\r') | (is_csv & (byte == b'"'));
    let needs_quotes = bytes.iter().fold(false, |any, &byte| any | is_special(byte))
        || id.starts_with(['"', '\u{feff}'])
        || is_no_value(bytes)
        || matches!(Marker::of(bytes), Marker::Loose | Marker::Doubled)
        || trim(bytes).len() < bytes.len()
        || bytes.is_empty();
    if needs_quotes { quote(out, &id) } else { out.extend_from_slice(bytes) }
}
