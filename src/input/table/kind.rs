//! The kinds of thing that a cell of text may spell.

use crate::ids::spelling::is_integer;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Kind {
    Integer,
    /// As `2.0` or `1e3`.
    WholeFloat,
    Fraction,
    /// A date or a time of day.
    Moment,
    /// `true` or `false`.
    Flag,
    /// As `->` or `+`.
    Sign,
    Email,
    Url,
    /// A UUID or a hash.
    Hex,
    /// Digits and punctuation, as a phone number or an IP address.
    Numeral,
    /// Any other text with a digit.
    Code,
    Word,
}

impl Kind {
    pub fn of(text: &[u8]) -> Self {
        let all_in = |others: &[u8]| text.iter().all(|byte| byte.is_ascii_digit() || others.contains(byte));
        let has_digit = text.iter().any(u8::is_ascii_digit);
        if is_integer(text) {
            Self::Integer
        } else if text.len() >= 16 && has_digit && all_in(b"abcdefABCDEF-") {
            Self::Hex
        } else if let Some(value) = number(text) {
            if value.fract() == 0.0 && !text.contains(&b',') { Self::WholeFloat } else { Self::Fraction }
        } else if is_moment(text) {
            Self::Moment
        } else if text.eq_ignore_ascii_case(b"true") || text.eq_ignore_ascii_case(b"false") {
            Self::Flag
        } else if text.iter().all(|byte| b"-+<>=:".contains(byte)) {
            Self::Sign
        } else if text.windows(3).any(|three| three == b"://") {
            Self::Url
        } else if text[1..].contains(&b'@') {
            Self::Email
        } else if has_digit {
            if all_in(b" .-+():/") { Self::Numeral } else { Self::Code }
        } else {
            Self::Word
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::WholeFloat | Self::Fraction)
    }
}

/// The value of a decimal number, with a point or a comma.
pub(crate) fn number(text: &[u8]) -> Option<f64> {
    if !text.iter().any(u8::is_ascii_digit) {
        return None;
    }
    str::from_utf8(text).ok()?.replace(',', ".").parse().ok()
}

/// Whether `text` starts with a date or a time in one of the usual forms.
fn is_moment(text: &[u8]) -> bool {
    const FORMS: [&str; 8] =
        ["0000-00-00", "0000/00/00", "00/00/0000", "0/00/0000", "00/0/0000", "0/0/0000", "00.00.0000", "00:00:00"];
    FORMS.iter().map(|form| form.as_bytes()).any(|form| {
        let fits = |(&byte, &shape): (&u8, &u8)| if shape == b'0' { byte.is_ascii_digit() } else { byte == shape };
        text.len() >= form.len()
            && text.iter().zip(form).all(fits)
            && matches!(text.get(form.len()), None | Some(b' ' | b'T' | b'.'))
    })
}

/// What databases and spreadsheets write for a missing value, and nobody for an id.
pub(crate) const NO_VALUE: [&str; 8] = ["\\N", "#N/A", "#REF!", "#VALUE!", "#NAME?", "#NULL!", "#NUM!", "#DIV/0!"];

pub(crate) fn is_no_value(text: &[u8]) -> bool {
    matches!(text.first(), Some(b'\\' | b'#')) && NO_VALUE.iter().any(|word| word.as_bytes() == text)
}

/// Words for a missing value, which might also be ids.
pub(crate) const NULL_WORDS: [&str; 9] = ["NULL", "null", "NA", "N/A", "n/a", "NaN", "nan", "None", "<NA>"];

pub(crate) fn is_null_word(text: &[u8]) -> bool {
    text.len() <= 4 && NULL_WORDS.iter().any(|word| word.as_bytes() == text)
}
