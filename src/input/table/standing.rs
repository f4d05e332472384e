//! A cell by which one record is preferred to another.

use std::cmp::Ordering;

use super::condition::{Number, moment};
use super::kind::{Kind, is_no_value, is_null_word};
use super::value::Value;
use crate::printable::show;

/// The places of a [`Standing::LongDecimal`].
const PLACES: usize = 18;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Standing {
    #[default]
    Empty,
    Number(Number),
    /// Nanoseconds from the start of the year 0, in UTC.
    Time(i128),
    /// A decimal with more digits than a float holds, in units of 10^-18.
    LongDecimal(i128),
    Text(Box<[u8]>),
}

impl Standing {
    /// Numbers are read as tests read them. Any other numeral is refused, as its text could sort wrongly.
    pub fn of(cell: &Value) -> Result<Self, String> {
        let text = match cell {
            Value::Null => return Ok(Self::Empty),
            Value::Integer(integer) => return Ok(Self::Number(Number::Integer(integer.value()))),
            Value::Float { value, .. } => return Ok(Self::Number(Number::Float(*value))),
            Value::Text(text) => &**text,
        };
        if text.is_empty() || is_null_word(text) || is_no_value(text) {
            return Ok(Self::Empty);
        }
        if let Some(time) = nanoseconds(text) {
            return Ok(Self::Time(time));
        }
        // Rust reads `Nan` and `Inf` as numbers, but those are names as well.
        let is_a_word = text[0].is_ascii_uppercase() && text != b"Infinity" && text != b"Inf";
        match str::from_utf8(text).ok().filter(|_| !is_a_word).and_then(Number::parse) {
            Some(Number::Float(value)) if value.is_nan() => Ok(Self::Empty),
            Some(number) => Ok(long_decimal(text).map_or(Self::Number(number), Self::LongDecimal)),
            None if is_a_numeral(text) && !has_fixed_widths(text) => Err(format!(
                "{} is a date or a number that cannot be put in order; write it as `2024-12-31` or `1234.5`",
                show(text)
            )),
            None => Ok(Self::Text(text.into())),
        }
    }

    /// What kind of thing it is, unless it goes with any. Tables spell the end of time as infinity.
    pub fn kind(&self) -> Option<&'static str> {
        match self {
            Self::Empty => None,
            Self::Number(Number::Float(value)) if value.is_infinite() => None,
            Self::Number(_) | Self::LongDecimal(_) => Some("numbers"),
            Self::Time(_) => Some("dates"),
            Self::Text(_) => Some("text"),
        }
    }

    /// The order of two of one [`kind`](Self::kind), where neither is empty.
    pub fn compare(&self, other: &Self) -> Ordering {
        let number = |standing: &Self| match *standing {
            Self::Number(number) => number,
            Self::Time(time) => Number::Integer(time),
            Self::LongDecimal(units) => Number::Float(format!("{units}e-{PLACES}").parse().unwrap_or_default()),
            _ => Number::Integer(0),
        };
        match (self, other) {
            (Self::Text(a), Self::Text(b)) => a.cmp(b),
            (Self::LongDecimal(a), Self::LongDecimal(b)) => a.cmp(b),
            _ => number(self).compare(number(other)).unwrap_or(Ordering::Equal),
        }
    }
}

/// Whether `text` starts with digits that stand apart, as `9,000`, `$9` and `9 May` do. Those of a name or a hash do not.
fn is_a_numeral(text: &[u8]) -> bool {
    let start = text.iter().position(u8::is_ascii_alphanumeric).unwrap_or(text.len());
    let digits = text[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let is_within_a_word = text.get(start + digits).is_some_and(u8::is_ascii_alphabetic);
    let follows_letters = str::from_utf8(&text[..start]).is_ok_and(|before| before.contains(char::is_alphabetic));
    digits > 0 && !is_within_a_word && !follows_letters && Kind::of(text) != Kind::Hex
}

/// Whether a numeral is a month, a date or a time whose largest unit comes first, with every digit written.
fn has_fixed_widths(text: &[u8]) -> bool {
    let shape: Vec<u8> = text.iter().map(|&byte| if byte.is_ascii_digit() { b'0' } else { byte }).collect();
    let starts_so = shape.starts_with(b"0000/00/00") || shape.starts_with(b"00:00");
    shape == b"0000-00" || (starts_so && !text.iter().any(u8::is_ascii_alphabetic))
}

/// A plain decimal in units of its last possible place, if it is too long for a float and fits.
fn long_decimal(text: &[u8]) -> Option<i128> {
    let (whole, fraction) = str::from_utf8(text).ok()?.split_once('.').filter(|_| text.len() > 16)?;
    format!("{whole}{fraction:0<PLACES$}").parse().ok().filter(|_| fraction.len() <= PLACES)
}

/// The time that an ISO date stands for, with or without a time of day and an offset.
fn nanoseconds(text: &[u8]) -> Option<i128> {
    let sign = text.iter().skip(16).position(|byte| b"+-".contains(byte)).map_or(text.len(), |at| at + 16);
    let (local, offset) = text.split_at(sign);
    let mut digits = moment(local.trim_ascii_end().strip_suffix(b" UTC").unwrap_or(local.trim_ascii_end()))?;
    digits.resize(23, b'0');
    let number = |digits: &[u8]| digits.iter().fold(0, |number, digit| 10 * number + i128::from(digit - b'0'));
    let field = |start: usize, end: usize| number(&digits[start..end]);

    // Years are counted from March, so that a leap day is the last.
    let (year, month) =
        if field(4, 6) <= 2 { (field(0, 4) - 1, field(4, 6) + 9) } else { (field(0, 4), field(4, 6) - 3) };
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + field(6, 8);
    let mut minutes = (24 * days + field(8, 10)) * 60 + field(10, 12);
    if let [sign, rest @ ..] = offset {
        let digits: Vec<u8> = rest.iter().copied().filter(|&byte| byte != b':').collect();
        if !matches!(digits.len(), 2 | 4) || !digits.iter().all(u8::is_ascii_digit) {
            return None;
        }
        minutes -= if *sign == b'+' { 1 } else { -1 } * (60 * number(&digits[..2]) + number(&digits[2..]));
    }
    Some((60 * minutes + field(12, 14)) * 1_000_000_000 + field(14, 23))
}
