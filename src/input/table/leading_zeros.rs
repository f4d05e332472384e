//! Leading zeros, which make other ids of the same numbers.

/// How a column spells its integers.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Digits {
    /// With zeros in front, to this width.
    Padded(usize),
    /// Without, and at least so many.
    Plain(usize),
}

impl Digits {
    /// That of these `cells`, if all are digits or empty.
    pub(crate) fn of(cells: &[&[u8]]) -> Option<Self> {
        let ids = || cells.iter().copied().filter(|id| !id.is_empty());
        if !ids().all(|id| id.iter().all(u8::is_ascii_digit)) {
            return None;
        }
        match ids().find(|id| matches!(id, [b'0', _, ..])) {
            Some(padded) => ids().all(|id| id.len() >= padded.len()).then_some(Self::Padded(padded.len())),
            None => ids().map(<[u8]>::len).min().map(Self::Plain),
        }
    }

    /// Whether one spelling has dropped zeros that the other keeps.
    pub(crate) fn contradicts(self, other: Self) -> bool {
        match (self, other) {
            (Self::Padded(width), Self::Plain(fewest)) | (Self::Plain(fewest), Self::Padded(width)) => fewest < width,
            _ => false,
        }
    }
}
