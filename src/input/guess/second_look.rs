//! A second look at ends that no other pair of columns has outweighed, for signs that they are none.
//!
//! Each sign is also met in some ordinary tables, so values alone only leave a doubt.

use super::column::{self, Class};
use super::ends::{EndsVerdict, FEWEST_ROWS, MOST_CANDIDATES};
use super::evidence::{Ends, Evidence};
use super::names::{self, Pair};

/// Integers that differ in size by this factor are of two kinds, as times and ids are.
const FAR_APART: f64 = 1e5;

impl Evidence<'_> {
    /// The `finding` after a second look. `named` is the pair that the names favour.
    pub(super) fn look_again(&self, finding: EndsVerdict, named: Option<&Pair>) -> EndsVerdict {
        match (finding, named) {
            (EndsVerdict::Unclear(choices, cause), _) => {
                EndsVerdict::Unclear(self.with_named_ids_first(choices), cause)
            }
            (EndsVerdict::Sure(ends), Some(pair)) if pair.columns == ends => self.as_a_series(pair),
            (EndsVerdict::Sure(ends), _) if ends == self.first && self.get(ends).is_some() && self.rows() > 0 => self
                .as_one_record()
                .or_else(|| self.as_a_key_and_an_end())
                .or_else(|| self.as_an_end_and_a_property())
                .unwrap_or(EndsVerdict::Sure(ends)),
            (EndsVerdict::Doubtful(ends, other, cause), None) => {
                self.as_one_record().unwrap_or(EndsVerdict::Doubtful(ends, other, cause))
            }
            (finding, _) => finding,
        }
    }

    /// What speaks against a table of two columns, of which just one holds fractions.
    pub(super) fn score_as_an_end(&self) -> Option<String> {
        let score = match self.get(self.first)?.map(|column| column.class == Class::Fractions) {
            [true, false] => self.first[0],
            [false, true] => self.first[1],
            _ => return None,
        };
        let is_named_an_id = self.names.get(score).is_some_and(|name| names::is_id(name));
        (!is_named_an_id).then(|| format!("{} was taken for an end, though it holds fractions", self.column(score)))
    }

    /// `nn1` and `nn2` are no two sides where there is an `nn3`.
    fn as_a_series(&self, pair: &Pair) -> EndsVerdict {
        let ends = pair.columns;
        let Some(third) = names::third_of(pair, self.names) else { return EndsVerdict::Sure(ends) };
        let cause =
            format!("{} goes on with {}, so a row may link more than two", self.name(ends[1]), self.name(third));
        if self.is_first(ends) {
            EndsVerdict::Doubtful(ends, [ends[0], third], cause)
        } else {
            EndsVerdict::Unclear(vec![self.first, ends], cause)
        }
    }

    /// The first two columns may be an id and what it is called. Then they only ever appear together.
    fn as_one_record(&self) -> Option<EndsVerdict> {
        let [id, caption] = self.get(self.first)?;
        let go_together = column::determine([id; 2], [caption; 2]) && id.overlap(caption) == 0.0;
        let mut later = self.possible_ends().into_iter().filter(|&column| column > self.first[1]);
        let named_id = later.clone().find(|&column| names::is_id(&self.names[column]));
        let other = [self.first[0], named_id.or(later.next()).filter(|_| go_together)?];

        let [id_name, caption_name] = self.first.map(|column| &self.names[column]);
        let repeats = id.distinct() >= FEWEST_ROWS && 4 * id.distinct() <= 3 * id.rows();
        let cause = format!("{} look like an id and what it is called", self.describe(self.first));
        let are_named_so = names::is_caption(caption_name) && names::is_id(id_name) && (repeats || named_id.is_some());
        // Among three names for the same things, any two may be meant.
        let is_a_crosswalk = id.is_unique() && self.columns[other[1]].is_unique() && self.overlap(other) == 0.0;
        let is_one_to_one = column::determine([caption; 2], [id; 2]);
        if are_named_so && !is_a_crosswalk {
            Some(EndsVerdict::Unclear(vec![other, self.first], cause))
        } else {
            (are_named_so || (repeats && is_one_to_one)).then_some(EndsVerdict::Doubtful(self.first, other, cause))
        }
    }

    /// The first column may be the rows' key, which is unique even after they were filtered or shuffled.
    fn as_a_key_and_an_end(&self) -> Option<EndsVerdict> {
        let (key, next) = (self.first[0], [self.first[1], self.first[1] + 1]);
        let [source, target] = self.get(next).filter(|_| self.objection(next).or(self.suspicion(next)).is_none())?;
        let are_named_ids = next.iter().all(|&column| names::is_id(&self.names[column]));
        // A tree has each child once too, but its weights do not range over its ids as its parents do.
        let look_like_ends = source.is_like(target)
            && source.overlap(target) >= 0.1
            && 2 * target.distinct() >= source.distinct()
            && !source.lists_parents_of(&self.columns[key]);
        let is_key = self.columns[key].is_unique() && !source.is_unique() && self.rows() >= 4 * FEWEST_ROWS;
        let cause = format!("{} has a value for each row, like a key", self.column(key));
        (is_key && (look_like_ends || (are_named_ids && self.overlap(self.first) == 0.0)))
            .then_some(EndsVerdict::Doubtful(self.first, next, cause))
    }

    /// The first two columns may be of two kinds, where two others are of one.
    fn as_an_end_and_a_property(&self) -> Option<EndsVerdict> {
        let [a, b] = self.get(self.first)?;
        let is_far = (a.size.max(b.size) + 3.0) / (a.size.min(b.size) + 3.0) >= FAR_APART;
        let are_of_two_kinds = a.class != b.class || (a.class == Class::Integers && is_far);
        let is_named = |ends: Ends| ends.iter().all(|&column| names::is_id(&self.names[column]));
        let is_better = |&other: &Ends| {
            let by_values = are_of_two_kinds && self.overlap(other) > 0.0 && !self.is_static(other);
            !self.is_first(other) && (by_values || is_named(other))
        };
        if a.is_like(b) || a.overlap(b) > 0.0 || is_named(self.first) {
            return None;
        }
        let other = self.alike_pairs(&self.possible_ends()).into_iter().find(is_better)?;
        let cause = format!("{} look alike, and {} do not", self.describe(other), self.describe(self.first));
        Some(EndsVerdict::Doubtful(self.first, other, cause))
    }

    /// Puts first among the `choices` the only two columns that are named like ids, but for a row's key.
    fn with_named_ids_first(&self, mut choices: Vec<Ends>) -> Vec<Ends> {
        let mut named = self.possible_ends();
        named.retain(|&column| names::is_id(&self.names[column]));
        if named.len() == 3 && self.columns[named[0]].is_unique() {
            named.remove(0);
        }
        if let [a, b] = named[..]
            && !choices.contains(&[a, b])
            && !choices.contains(&[b, a])
        {
            choices.insert(0, [a, b]);
        }
        choices
    }

    /// The columns that neither their names nor their values rule out.
    fn possible_ends(&self) -> Vec<usize> {
        let is_possible = |&column: &usize| self.objection([column; 2]).is_none();
        (self.first[0]..self.columns.len()).filter(is_possible).take(MOST_CANDIDATES).collect()
    }
}
