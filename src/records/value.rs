//! A key's value as bytes, which are equal just if both the key and the value are.
//!
//! They start with a [varint] of the key's number and the value's kind. Text follows as it is, and an integer as its
//! magnitude without the high zero bytes. As among ids, text that spells an integer plainly is that integer.

use std::borrow::Cow;

use crate::ids::spelling::Integer;
use crate::varint;

const TEXT: u64 = 0;
const NATURAL: u64 = 1;
const NEGATIVE: u64 = 2;
const KINDS: u64 = 4;

#[inline(always)]
pub(crate) fn push_text(bytes: &mut Vec<u8>, key: usize, text: &[u8]) {
    if let Some(integer) = Integer::parse(text) {
        return push_integer(bytes, key, integer);
    }
    varint::push(bytes, key as u64 * KINDS + TEXT);
    bytes.extend_from_slice(text);
}

#[inline(always)]
pub(crate) fn push_integer(bytes: &mut Vec<u8>, key: usize, integer: Integer) {
    let (kind, magnitude) =
        if integer.negative { (NEGATIVE, integer.bits.wrapping_neg()) } else { (NATURAL, integer.bits) };
    varint::push(bytes, key as u64 * KINDS + kind);
    bytes.extend_from_slice(&magnitude.to_le_bytes());
    bytes.truncate(bytes.len() - magnitude.leading_zeros() as usize / 8);
}

/// The number of the key, and the value as text. There is none for bytes that are no value.
pub(crate) fn spell(mut value: &[u8]) -> Option<(usize, Cow<'_, [u8]>)> {
    let head = varint::take(&mut value)?;
    let sign = match head % KINDS {
        TEXT => return Some(((head / KINDS) as usize, value.into())),
        NATURAL => "",
        NEGATIVE => "-",
        _ => return None,
    };
    let mut magnitude = [0; 8];
    magnitude.get_mut(..value.len())?.copy_from_slice(value);
    Some(((head / KINDS) as usize, format!("{sign}{}", u64::from_le_bytes(magnitude)).into_bytes().into()))
}
