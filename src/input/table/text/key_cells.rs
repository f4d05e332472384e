//! Cells of keys that may not mean what they spell. They are read as they are, and noted.

use std::collections::BTreeMap;

use crate::ids::spelling::whole_float;
use crate::input::table::kind::{self, NULL_WORDS};
use crate::input::{Doubt, DoubtKind, Setting};
use crate::printable::show;

/// For each oddity, the first line that has it.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct KeyCells {
    null_words: BTreeMap<&'static str, u64>,
    rounded: Option<u64>,
}

impl KeyCells {
    #[inline]
    pub fn see(&mut self, text: &[u8], is_quoted: bool, line: u64) {
        if text.len() <= 4
            && !is_quoted
            && let Some(word) = NULL_WORDS.iter().find(|word| word.as_bytes() == text)
        {
            self.null_words.entry(word).or_insert(line);
        }
        if !text.last().is_some_and(u8::is_ascii_digit) || !matches!(text[0], b'0'..=b'9' | b'-') {
            return;
        }
        let has_exponent = text.windows(2).any(|pair| pair.eq_ignore_ascii_case(b"e+"));
        if has_exponent && whole_float(text).is_none() && kind::number(text).is_some() {
            self.rounded.get_or_insert(line);
        }
    }

    /// Adds what the next block has shown.
    pub fn add(&mut self, next: Self) {
        for (word, line) in next.null_words {
            self.null_words.entry(word).or_insert(line);
        }
        self.rounded = self.rounded.or(next.rounded);
    }

    pub fn doubts(&self, ignored: &[String]) -> Vec<Doubt> {
        let mut doubts = Vec::new();
        for (&word, &line) in self.null_words.iter().filter(|(word, _)| !ignored.iter().any(|other| other == *word)) {
            let cause = format!(
                "a key has the value {}, which may stand for a missing one; it links like any other; put it in \
                 quotes if that is meant",
                show(word)
            );
            let doubt = Doubt::new(DoubtKind::Id, cause).at(line);
            doubts.push(doubt.cure(Setting::Ignore(word.into()), "lets it link nothing"));
        }
        let cause =
            "a key has a value that looks rounded, so distinct values may have become one before the file was saved";
        doubts.extend(self.rounded.map(|line| Doubt::new(DoubtKind::Id, cause).at(line)));
        doubts
    }
}
