//! Tests of a row's values.

use std::cmp::Ordering;
use std::fmt;

use super::kind::{self, is_no_value, is_null_word};
use super::value::Value;
use crate::error::Error;
use crate::graph::scored_edge::{Measure, Weakness};
use crate::printable::show;

/// A test that a row must pass to link its ends: a column, a comparison and a value.
///
/// The column is a name, or a number from 1. The comparison is `=`, `!=`, `<`, `<=`, `>` or `>=`.
/// A value that is a number compares as one, and then a cell that is no number is an error. Any
/// other value, or one in quotes, compares as text, by its bytes. An empty cell fails every test.
/// Out of quotes, ISO dates and times compare as such, and `true` and `false` match `t`, `1`, `no` and the like.
///
/// ```
/// let table = "id1,id2,score\n1,2,0.97\n2,3,0.02\n";
/// let reader = sscc::Reader::new().filter("score>=0.9".parse()?);
/// let graph = reader.read("pairs.csv", table.as_bytes())?.graph;
/// assert_eq!((graph.vertex_count(), graph.edge_count()), (3, 1));
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    spelling: String,
    column: String,
    /// Whether a cell passes that is less than the value, equal to it, and greater.
    accepts: [bool; 3],
    operand: Operand,
}

#[derive(Clone, Debug, PartialEq)]
enum Operand {
    Number(Number),
    Quoted(String),
    /// Text out of quotes, which may be a slip for a number or for a column.
    Word(String),
    Flag(bool),
    /// As it is spelled, and as [`moment`] gives it.
    Moment(String, Vec<u8>),
    /// No test, but the column of the scores. Any number passes.
    Score(Measure),
}

/// What the tests, and any column of scores, make of a row.
#[derive(Clone, Copy)]
pub(crate) struct Verdict {
    pub links: bool,
    pub score: Option<Weakness>,
}

impl From<bool> for Verdict {
    fn from(links: bool) -> Self {
        Self { links, score: None }
    }
}

/// Integers compare exactly, as 64-bit ones would not as floats.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Integer(i128),
    Float(f64),
}

impl Number {
    pub fn parse(text: &str) -> Option<Self> {
        if let Ok(integer) = text.parse() {
            return Some(Self::Integer(integer));
        }
        let value: f64 = text.parse().ok().or_else(|| respelled(text)?.parse().ok())?;
        // A value too small for a float is still not zero.
        let is_lost = value == 0.0
            && text.bytes().take_while(|byte| !byte.is_ascii_alphabetic()).any(|byte| matches!(byte, b'1'..=b'9'));
        Some(Self::Float(if is_lost { f64::from_bits(1).copysign(value) } else { value }))
    }

    pub fn compare(self, other: Self) -> Option<Ordering> {
        let float = |number| match number {
            Self::Integer(integer) => integer as f64,
            Self::Float(value) => value,
        };
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => Some(a.cmp(&b)),
            _ => float(self).partial_cmp(&float(other)),
        }
    }
}

/// The number in a cell of scores, as a test would read it. There is none if it is missing or NaN.
#[inline]
pub(crate) fn score_in(cell: &Value) -> Result<Option<f64>, String> {
    let number = match cell {
        Value::Null => return Ok(None),
        Value::Float { value, .. } => return Ok(Some(*value)),
        Value::Integer(integer) => Number::Integer(integer.value()),
        Value::Text(text) => match str::from_utf8(text).ok().and_then(Number::parse) {
            Some(number) => number,
            None if text.is_empty() || is_null_word(text) || is_no_value(text) => return Ok(None),
            None => return Err(format!("the score {} is not a number", show(text))),
        },
    };
    match number {
        Number::Integer(integer) if integer as f64 as i128 != integer => {
            Err(format!("the score {integer} has more digits than a 64-bit float holds, so it could tie with others"))
        }
        Number::Integer(integer) => Ok(Some(integer as f64)),
        Number::Float(value) => Ok(Some(value).filter(|value| !value.is_nan())),
    }
}

/// A number with Fortran's exponent, or with a comma that cannot be one between thousands.
fn respelled(text: &str) -> Option<String> {
    match text.split_once(',') {
        Some((whole, part)) if part.len() != 3 || whole.trim_start_matches('-') == "0" => {
            Some(format!("{whole}.{part}"))
        }
        Some(_) => None,
        None => Some(text.replace(['d', 'D'], "e")),
    }
}

/// The truth value that `text` spells in one of the usual ways.
fn flag(text: &[u8]) -> Option<bool> {
    let is_among = |words: [&str; 6]| words.iter().any(|word| text.eq_ignore_ascii_case(word.as_bytes()));
    let is_true = is_among(["true", "t", "yes", "y", "1", "1.0"]);
    (is_true || is_among(["false", "f", "no", "n", "0", "0.0"])).then_some(is_true)
}

/// The digits of an ISO date or time with no offset, less any zeros at the end. They sort as the times do.
pub(super) fn moment(text: &[u8]) -> Option<Vec<u8>> {
    const FORM: &[u8] = b"0000-00-00 00:00:00.000000000";
    let text = text.strip_suffix(b"Z").unwrap_or(text);
    let fits = |(&byte, &shape): (&u8, &u8)| match shape {
        b'0' => byte.is_ascii_digit(),
        b' ' => matches!(byte, b' ' | b'T'),
        _ => byte == shape,
    };
    if !matches!(text.len(), 10 | 16 | 19 | 21..=29) || !text.iter().zip(FORM).all(fits) {
        return None;
    }
    let mut digits: Vec<u8> = text.iter().copied().filter(u8::is_ascii_digit).collect();
    while digits.pop_if(|digit| *digit == b'0').is_some() {}
    Some(digits)
}

impl Condition {
    /// The column that it tests.
    pub fn column(&self) -> &str {
        &self.column
    }

    /// The column of the scores, which is read as that of a test is.
    pub(crate) fn of_scores(column: String, measure: Measure) -> Self {
        Self { spelling: column.clone(), column, accepts: [true; 3], operand: Operand::Score(measure) }
    }

    /// What its column measures, if it is that of the scores.
    pub(crate) fn measure(&self) -> Option<Measure> {
        if let Operand::Score(measure) = self.operand { Some(measure) } else { None }
    }

    /// Adds what it makes of a row's `cell` to the `verdict`, or says why that cannot be compared.
    #[inline]
    pub(crate) fn judge(&self, cell: &Value, verdict: &mut Verdict) -> Result<(), String> {
        match self.operand {
            Operand::Score(measure) => {
                verdict.score = score_in(cell)?.map(|score| measure.weakness(score));
                verdict.links &= verdict.score.is_some();
            }
            _ => verdict.links &= self.passes(cell)?,
        }
        Ok(())
    }

    /// Whether `cell` passes, or why it cannot be compared.
    pub(crate) fn passes(&self, cell: &Value) -> Result<bool, String> {
        let order = match (&self.operand, cell) {
            (_, Value::Null) => None,
            (_, Value::Text(text)) if text.is_empty() => None,
            (Operand::Number(operand), Value::Integer(integer)) => Number::Integer(integer.value()).compare(*operand),
            (Operand::Number(operand), Value::Float { value, .. }) => Number::Float(*value).compare(*operand),
            (Operand::Number(operand), Value::Text(text)) => match str::from_utf8(text).ok().and_then(Number::parse) {
                Some(number) => number.compare(*operand),
                None if is_null_word(text) || is_no_value(text) => None,
                None => {
                    return Err(format!(
                        "{} is not a number, so the test {} cannot be made",
                        show(text),
                        show(&self.spelling)
                    ));
                }
            },
            (Operand::Flag(wanted), cell) => {
                let text = cell.spelled();
                match flag(&text) {
                    Some(found) => Some(found.cmp(wanted)),
                    None if is_null_word(&text) => None,
                    None => Some(text[..].cmp(wanted.to_string().as_bytes())),
                }
            }
            (Operand::Moment(spelled, digits), Value::Text(text)) => {
                Some(moment(text).map_or_else(|| text[..].cmp(spelled.as_bytes()), |found| found.cmp(digits)))
            }
            (Operand::Word(operand), Value::Text(text)) if !self.is_ordering() || kind::number(text).is_none() => {
                Some(text[..].cmp(operand.as_bytes()))
            }
            (Operand::Quoted(operand), Value::Text(text)) => Some(text[..].cmp(operand.as_bytes())),
            (_, number) => {
                return Err(format!(
                    "{} is a number, so the test {} of text cannot be made",
                    show(number.spelled()),
                    show(&self.spelling)
                ));
            }
        };
        Ok(order.is_some_and(|order| self.accepts[(order as i8 + 1) as usize]))
    }

    /// Whether it tells less from greater.
    pub(crate) fn is_ordering(&self) -> bool {
        self.accepts[0] != self.accepts[2]
    }

    /// Its value, if that is text out of quotes.
    pub(crate) fn word(&self) -> Option<&str> {
        if let Operand::Word(word) = &self.operand { Some(word) } else { None }
    }

    /// Whether it only asks if a value is zero, and if so whether it wants it to be.
    pub(crate) fn wants_zero(&self) -> Option<bool> {
        let [less, equal, greater] = self.accepts;
        let Operand::Number(number) = self.operand else { return None };
        (less == greater && number.compare(Number::Integer(0)) == Some(Ordering::Equal)).then_some(equal)
    }
}

impl std::str::FromStr for Condition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        const COMPARISONS: [(&str, [bool; 3]); 8] = [
            ("<=", [true, true, false]),
            (">=", [false, true, true]),
            ("!=", [true, false, true]),
            ("<>", [true, false, true]),
            ("==", [false, true, false]),
            ("<", [true, false, false]),
            (">", [false, false, true]),
            ("=", [false, true, false]),
        ];
        let invalid = || {
            Error::invalid(format!(
                "{} is no test; write one as `score>=0.9`, `type=same` or `sign=\"<=\"`",
                show(text)
            ))
        };
        let comparison_at =
            |at: usize| COMPARISONS.iter().find(|(sign, _)| text[at..].starts_with(sign)).map(|found| (at, found));
        let (at, &(sign, accepts)) = text.char_indices().find_map(|(at, _)| comparison_at(at)).ok_or_else(invalid)?;
        let (column, operand) = (text[..at].trim(), text[at + sign.len()..].trim());
        if column.is_empty() || operand.is_empty() || operand.starts_with(['<', '>', '=']) {
            return Err(invalid());
        }
        let number = Number::parse(operand)
            .filter(|_| operand.contains(|c: char| c.is_ascii_digit()) && !operand.contains(['d', 'D']));
        let operand = match (unquoted(operand), number) {
            (Some(text), _) => Operand::Quoted(text.into()),
            (None, Some(number)) => Operand::Number(number),
            // `0.9 and x<1` is no word that a cell would hold.
            (None, None) if operand.contains(['<', '>', '=']) => return Err(invalid()),
            (None, None) => match (operand.to_ascii_lowercase().parse(), moment(operand.as_bytes())) {
                (Ok(flag), _) => Operand::Flag(flag),
                (_, Some(digits)) => Operand::Moment(operand.into(), digits),
                _ => Operand::Word(operand.into()),
            },
        };
        Ok(Self { spelling: text.into(), column: unquoted(column).unwrap_or(column).into(), accepts, operand })
    }
}

fn unquoted(text: &str) -> Option<&str> {
    ['\'', '"'].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote))
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelling)
    }
}
