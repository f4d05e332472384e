//! Binary ids and UUIDs as text, and back.

use std::io::Write;

/// The name of Arrow's extension type for UUIDs.
pub(crate) const UUID: &str = "arrow.uuid";

/// Printable ASCII stays as it is. A backslash and any other byte become `\xNN`.
pub fn escape(bytes: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(bytes.len());
    for &byte in bytes {
        if (byte.is_ascii_graphic() || byte == b' ') && byte != b'\\' {
            text.push(byte);
        } else {
            _ = write!(text, "\\x{byte:02X}");
        }
    }
    text
}

/// The inverse of [`escape`], if `text` could have come from it.
pub fn unescape(text: &str) -> Option<Vec<u8>> {
    let mut pieces = text.split("\\x");
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        bytes.push(u8::from_str_radix(piece.get(..2)?, 16).ok()?);
        bytes.extend_from_slice(&piece.as_bytes()[2..]);
    }
    (escape(&bytes) == text.as_bytes()).then_some(bytes)
}

pub(super) fn spell_uuid(bytes: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(36);
    for (index, &byte) in bytes.iter().enumerate() {
        if matches!(index, 4 | 6 | 8 | 10) {
            text.push(b'-');
        }
        text.extend([byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]));
    }
    text
}

/// The inverse of [`spell_uuid`], if `text` could have come from it.
pub(crate) fn parse_uuid(text: &str) -> Option<Vec<u8>> {
    let bytes = u128::from_str_radix(&text.replace('-', ""), 16).ok()?.to_be_bytes();
    (spell_uuid(&bytes) == text.as_bytes()).then(|| bytes.to_vec())
}
