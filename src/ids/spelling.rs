//! How ids are spelled: which are integers, and in which order they come.

use std::borrow::Cow;
use std::cmp::Ordering;

/// An integer of 64 bits, signed or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Integer {
    /// The value, in two's complement if it is negative.
    pub bits: u64,
    pub negative: bool,
}

impl Integer {
    pub fn value(self) -> i128 {
        if self.negative { (self.bits as i64).into() } else { self.bits.into() }
    }

    #[cfg_attr(not(feature = "arrow"), allow(dead_code))]
    pub fn of(value: i128) -> Option<Self> {
        (i128::from(i64::MIN)..=u64::MAX.into())
            .contains(&value)
            .then_some(Self { bits: value as u64, negative: value < 0 })
    }

    #[inline]
    pub fn spell(self, digits: &mut itoa::Buffer) -> &str {
        if self.negative { digits.format(self.bits as i64) } else { digits.format(self.bits) }
    }

    #[inline]
    pub fn magnitude(self) -> u64 {
        if self.negative { self.bits.wrapping_neg() } else { self.bits }
    }

    #[inline]
    pub fn spelled_length(self) -> usize {
        self.magnitude().max(1).ilog10() as usize + 1 + usize::from(self.negative)
    }

    /// The value of `id`, if printing that value gives `id` back: no plus and no leading zero.
    #[inline]
    pub fn parse(id: &[u8]) -> Option<Self> {
        if id.len() > 20 || !id.last()?.is_ascii_digit() || !matches!(id[0], b'0'..=b'9' | b'-') {
            return None;
        }
        let mut padded = [0; LOOKAHEAD];
        padded[..id.len()].copy_from_slice(id);
        Self::leading(&padded).filter(|&(_, length)| length == id.len()).map(|(integer, _)| integer)
    }

    /// The integer with which `bytes` start, spelled as for [`parse`](Self::parse), and its length.
    #[inline(always)]
    pub fn leading(bytes: &[u8; LOOKAHEAD]) -> Option<(Self, usize)> {
        const POWERS: [u64; 9] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
        let negative = bytes[0] == b'-';
        let digits = &bytes[usize::from(negative)..];
        let (mut magnitude, mut length) = eight_digits(digits);
        if length == 0 || (digits[0] == b'0' && (length > 1 || negative)) {
            return None;
        }
        for whole in [8, 16] {
            if length == whole {
                let (value, more) = eight_digits(&digits[whole..]);
                magnitude = magnitude.checked_mul(POWERS[more])?.checked_add(value)?;
                length += more;
            }
        }
        if negative & (magnitude > 1 << 63) {
            return None;
        }
        let bits = std::hint::select_unpredictable(negative, magnitude.wrapping_neg(), magnitude);
        Some((Self { bits, negative }, length + usize::from(negative)))
    }
}

/// The bytes that [`Integer::leading`] may look at: a sign and three words of digits.
pub(crate) const LOOKAHEAD: usize = 25;

impl From<u64> for Integer {
    #[inline]
    fn from(bits: u64) -> Self {
        Self { bits, negative: false }
    }
}

impl From<i64> for Integer {
    #[inline]
    fn from(value: i64) -> Self {
        Self { bits: value as u64, negative: value < 0 }
    }
}

/// The value and the count of the digits with which the first eight of `bytes` start.
#[inline(always)]
pub(crate) fn eight_digits(bytes: &[u8]) -> (u64, usize) {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let digits = u64::from_le_bytes(bytes[..8].try_into().expect("eight bytes")) ^ (EACH * 0x30);
    // A byte over 9 gets its top bit set.
    let others = (digits.wrapping_add(EACH * 0x76) | digits) & (EACH * 0x80);
    let length = others.trailing_zeros() as usize / 8;
    // The digits move to the top, and are then combined in twos, fours and eights.
    let mut value = digits.unbounded_shl(64 - 8 * length as u32);
    value = (value * 10 + (value >> 8)) & 0x00ff_00ff_00ff_00ff;
    value = (value * 100 + (value >> 16)) & 0x0000_ffff_0000_ffff;
    value = (value.wrapping_mul(10_000) + (value >> 32)) & 0xffff_ffff;
    (value, length)
}

/// Whether `id` is digits, with or without a sign, of any length.
pub(crate) fn is_integer(id: &[u8]) -> bool {
    let digits = id.strip_prefix(b"-").or_else(|| id.strip_prefix(b"+")).unwrap_or(id);
    !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
}

/// A 64-bit float holds every integer below this.
pub(crate) const EXACT_DOUBLE: f64 = (1u64 << 53) as f64;

/// The integer part of a float such as `2.0` or `-17.00`.
pub(crate) fn without_zero_fraction(text: &[u8]) -> Option<&[u8]> {
    let zeros = text.iter().rev().take_while(|&&byte| byte == b'0').count();
    text[..text.len() - zeros].strip_suffix(b".").filter(|whole| zeros > 0 && is_integer(whole))
}

/// The value of a float that spells a whole number with no digit lost: `2.0`, R's `2e+05`, or Java's `1.0E7`.
pub(crate) fn whole_float(text: &[u8]) -> Option<f64> {
    if let Some(whole) = without_zero_fraction(text) {
        return Integer::parse(whole).map(|integer| integer.value() as f64);
    }
    let (mantissa, exponent) = text.split_at(text.iter().position(|byte| byte.eq_ignore_ascii_case(&b'e'))?);
    let value = str::from_utf8(text).ok()?.parse::<f64>().ok().filter(|value| value.fract() == 0.0)?;
    let is_exact = match exponent {
        // R keeps 15 digits, and takes this form only where it is the shorter. C's `%g` rounds to a longer one.
        [b'e', b'+', ..] if value.abs() < 1e15 => {
            let plain = format!("{value:.0}");
            text.len() < plain.len() || mantissa.len() > plain.len()
        }
        // Spreadsheets round, and write `E+`.
        [b'E', b'1'..=b'9', ..] => mantissa.contains(&b'.'),
        _ => false,
    };
    is_exact.then_some(value)
}

/// The order of ids: by value if all are `integers`, else by bytes. Integers of equal value, such as
/// `007` and `7`, are ordered by their bytes.
pub(crate) fn compare(a: &[u8], b: &[u8], integers: bool) -> Ordering {
    fn sign_and_magnitude(id: &[u8]) -> (bool, (usize, &[u8])) {
        let digits = &id[id.iter().take_while(|byte| b"-+0".contains(byte)).count()..];
        (id.starts_with(b"-") && !digits.is_empty(), (digits.len(), digits))
    }
    if !integers {
        return a.cmp(b);
    }
    let by_value = match (sign_and_magnitude(a), sign_and_magnitude(b)) {
        ((false, a), (false, b)) => a.cmp(&b),
        ((true, a), (true, b)) => b.cmp(&a),
        ((a_negative, _), (b_negative, _)) => b_negative.cmp(&a_negative),
    };
    by_value.then_with(|| a.cmp(b))
}

/// What the ids at the two ends start with, where those are separate id spaces.
pub(crate) const SIDES: [&str; 2] = ["source", "target"];

/// Appends a part to an id that has several. Bars join them, and a bar or a backslash within a part
/// gets a backslash before it, so different parts never give the same id.
pub(crate) fn append_part(id: &mut Vec<u8>, part: &[u8], is_first: bool) {
    if !is_first {
        id.push(b'|');
    }
    for &byte in part {
        if matches!(byte, b'|' | b'\\') {
            id.push(b'\\');
        }
        id.push(byte);
    }
}

/// The parts that [`append_part`] has joined.
pub(crate) fn parts(id: &[u8]) -> impl Iterator<Item = Cow<'_, [u8]>> {
    let mut rest = Some(id);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let (mut part, mut at) = (Cow::Borrowed(&text[..0]), 0);
        while let Some(offset) = memchr::memchr2(b'|', b'\\', &text[at..]).filter(|&offset| text[at + offset] != b'|') {
            let escaped = text.get(at + offset + 1);
            part.to_mut().extend(text[at..at + offset].iter().chain(escaped));
            at = text.len().min(at + offset + 2);
        }
        let end = memchr::memchr(b'|', &text[at..]).map_or(text.len(), |offset| at + offset);
        rest = text.get(end + 1..);
        if at == 0 {
            return Some(text[..end].into());
        }
        part.to_mut().extend_from_slice(&text[at..end]);
        Some(part)
    })
}
