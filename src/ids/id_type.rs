//! The type that ids had in a typed table, so that they can be written in it again.

/// Whatever its type, an id is held as an integer or as text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(not(feature = "arrow"), allow(dead_code))]
pub(crate) enum IdType {
    /// The input had no types, or several. Ids are 64-bit integers if all fit, and else text.
    #[default]
    Untyped,
    Integer {
        bits: u8,
        signed: bool,
    },
    /// A decimal with no fraction.
    Decimal {
        precision: u8,
    },
    Text,
    /// Held as printable ASCII, with `\xNN` for a backslash and for any other byte.
    Binary {
        width: Option<i32>,
    },
    /// Held in the usual form, in lower case.
    Uuid,
}

/// The columns that ids are made of.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct IdColumns {
    /// The name and the type of each column of each end.
    pub(crate) sides: [Vec<(String, IdType)>; 2],
    /// Whether the two ends are separate id spaces.
    pub(crate) has_sides: bool,
}

impl IdType {
    /// Whether a table could have it, as one that was read back from a file might not.
    pub fn is_valid(self) -> bool {
        match self {
            Self::Integer { bits, .. } => matches!(bits, 8 | 16 | 32 | 64),
            Self::Decimal { precision } => (1..=38).contains(&precision),
            Self::Binary { width } => width.is_none_or(|width| width >= 0),
            Self::Untyped | Self::Text | Self::Uuid => true,
        }
    }

    /// The type of ids of which some have this type and some the `other`.
    pub fn shared_with(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Integer { bits, signed }, Self::Integer { bits: others, signed: also }) if signed == also => {
                Self::Integer { bits: bits.max(others), signed }
            }
            _ => Self::Untyped,
        }
    }
}
