//! Cells of keys that may not mean what they spell. They are read as they are, and noted.

use std::collections::BTreeMap;

use crate::ids::spelling::{is_integer, whole_float, without_zero_fraction};
use crate::input::table::kind::{self, NULL_WORDS};
use crate::input::table::selection::Selection;
use crate::input::{Doubt, DoubtKind, Setting};
use crate::printable::show;

/// For each oddity, the first line that has it.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct KeyCells {
    null_words: BTreeMap<&'static str, u64>,
    /// By column: a cell such as `7`, and one such as `7.0`.
    numbers: Vec<[Option<u64>; 2]>,
    rounded: Option<u64>,
}

impl KeyCells {
    #[inline]
    pub fn see(&mut self, text: &[u8], is_quoted: bool, column: usize, line: u64) {
        if text.len() <= 4
            && !is_quoted
            && let Some(word) = NULL_WORDS.iter().find(|word| word.as_bytes() == text)
        {
            self.null_words.entry(word).or_insert(line);
        }
        if !text.last().is_some_and(u8::is_ascii_digit) || !matches!(text[0], b'0'..=b'9' | b'-') {
            return;
        }
        if self.numbers.len() <= column {
            self.numbers.resize(column + 1, [None; 2]);
        }
        if is_integer(text) {
            self.numbers[column][0].get_or_insert(line);
        } else if without_zero_fraction(text).is_some() || whole_float(text).is_some() {
            self.numbers[column][1].get_or_insert(line);
        } else if text.windows(2).any(|pair| pair.eq_ignore_ascii_case(b"e+")) && kind::number(text).is_some() {
            self.rounded.get_or_insert(line);
        }
    }

    /// Adds what the next block has shown.
    pub fn add(&mut self, next: Self) {
        for (word, line) in next.null_words {
            self.null_words.entry(word).or_insert(line);
        }
        self.numbers.resize(self.numbers.len().max(next.numbers.len()), [None; 2]);
        for (known, next) in self.numbers.iter_mut().zip(next.numbers) {
            *known = [known[0].or(next[0]), known[1].or(next[1])];
        }
        self.rounded = self.rounded.or(next.rounded);
    }

    pub fn doubts(&self, selection: &Selection, ignored: &[String]) -> Vec<Doubt> {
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
        for key in &selection.keys {
            // The columns of a pool are compared with each other, and the parts of a key only with themselves.
            for compared in key.columns.chunks(if key.is_pool { key.columns.len() } else { 1 }) {
                let first = |form: usize| compared.iter().filter_map(|&at| self.numbers.get(at)?[form]).min();
                if let (Some(_), Some(line)) = (first(0), first(1)) {
                    let cause = "a key has values such as `7.0` beside values such as `7`, and those are not equal; \
                                 save them in one form";
                    doubts.push(Doubt::new(DoubtKind::Id, cause).at(line));
                }
            }
        }
        let cause =
            "a key has a value that looks rounded, so distinct values may have become one before the file was saved";
        doubts.extend(self.rounded.map(|line| Doubt::new(DoubtKind::Id, cause).at(line)));
        doubts
    }
}
