//! What a cell holds.

use std::borrow::Cow;

pub(crate) use crate::ids::spelling::EXACT_DOUBLE;
use crate::ids::spelling::Integer;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value<'a> {
    Null,
    Integer(Integer),
    /// Never NaN, which is a null. The type that it came in holds every integer below `exact`.
    Float {
        value: f64,
        exact: f64,
    },
    /// UTF-8.
    Text(Cow<'a, [u8]>),
}

impl<'a> Value<'a> {
    pub fn text(text: &'a str) -> Self {
        Self::Text(text.as_bytes().into())
    }

    pub fn float(value: f64, exact: f64) -> Self {
        if value.is_nan() { Self::Null } else { Self::Float { value, exact } }
    }

    /// The value as a text table would spell it. A null is empty.
    pub fn spelled(&self) -> Cow<'_, [u8]> {
        match self {
            Self::Null => Cow::default(),
            Self::Integer(integer) => integer.value().to_string().into_bytes().into(),
            Self::Float { value, .. } => format!("{value:?}").into_bytes().into(),
            Self::Text(text) => Cow::Borrowed(text),
        }
    }

    /// The value as an id: a float must be an integer that it holds exactly.
    #[inline]
    pub fn into_id(self) -> Result<Self, String> {
        match self {
            Self::Float { value, .. } if value.fract() != 0.0 || value.is_infinite() => {
                Err(format!("the id {value:?} is not a whole number"))
            }
            Self::Float { value, exact } if value.abs() >= exact => Err(format!(
                "the id {value:?} is too large for its floating-point type, so distinct ids may have become one; \
                 store the ids as integers"
            )),
            Self::Float { value, .. } => Ok(Self::Integer((value as i64).into())),
            other => Ok(other),
        }
    }
}
