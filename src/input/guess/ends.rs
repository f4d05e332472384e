//! Finding the two columns that hold an edge's ends.
//!
//! The first two columns stand unless the evidence favours another pair. Names can move the ends to
//! that pair. Values alone never do: they can only confirm, leave a doubt, or force a refusal.

use super::column::{Class, Column};
use super::evidence::{Ends, Evidence};
use super::names::{self, Pair};
use crate::printable::show;

/// Fewer rows than this show nothing by their values.
pub(super) const FEWEST_ROWS: usize = 4;
/// The columns, of those that could hold ids, among which another pair is sought.
pub(super) const MOST_CANDIDATES: usize = 24;

/// What the evidence says.
pub(super) enum EndsVerdict {
    Sure(Ends),
    /// The first ends are taken, but the second might be meant.
    Doubtful(Ends, Ends, String),
    /// No ends can be taken. These might be meant, the likeliest first.
    Unclear(Vec<Ends>, String),
}

impl Evidence<'_> {
    pub fn weigh(&self) -> EndsVerdict {
        let mut pairs = names::pairs(self.names);
        pairs.retain(|pair| self.is_first(pair.columns) || self.could_be_named_ends(pair));
        // A pair of constants yields to any other of its strength.
        pairs.sort_by_key(|pair| (!pair.is_sure(), self.is_static(pair.columns)));
        let finding = match pairs.first() {
            Some(best) => self.as_properties(best, &pairs[1..]).unwrap_or_else(|| self.by_names(best, &pairs[1..])),
            None => self.by_values(),
        };
        self.look_again(finding, pairs.first())
    }

    fn could_be_named_ends(&self, pair: &Pair) -> bool {
        let objection =
            |column: &Column| column.objection().filter(|_| column.class != Class::Empty || !pair.is_sure());
        let is_void = self.rows() == 0 && pair.columns.iter().all(|&column| column < self.columns.len());
        let Some([a, b]) = self.get(pair.columns) else { return false };
        // Ids such as `0704.0001` read as fractions.
        let is_plain = pair.names_ids() && pair.side == 0;
        is_void
            || is_plain
            || (objection(a).or(objection(b)).is_none() && (pair.is_sure() || !self.is_static(pair.columns)))
    }

    /// Names such as `city_l` or `shop_id_l` may be properties of the ends. Then another pair has more ids.
    fn as_properties(&self, named: &Pair, others: &[Pair]) -> Option<EndsVerdict> {
        if named.names_ids() && named.is_bare() {
            return None;
        }
        let ends = named.columns;
        let is_named = |other: Ends| others.iter().any(|pair| pair.columns == other);
        let has_id_names = |other: Ends| other.iter().all(|&column| names::may_head_ids(&self.names[column]));
        let is_rival = |&other: &Ends| {
            let is_finer = self.ids(other) > self.ids(ends) * if named.names_ids() { 2 } else { 1 };
            let is_far_finer = other.iter().all(|&column| self.columns[column].distinct() > 2 * self.ids(ends));
            let by_values = self.overlap(other) > 0.0 || (is_far_finer && !self.is_first(ends));
            // `src_ip` and `dst_ip` are ends, though the ports beside them have more values.
            let may_yield = !named.is_sure() || self.is_first(other) || (named.names_ids() && is_named(other));
            is_finer && (has_id_names(other) || (may_yield && (by_values || is_named(other))))
        };
        let may_be_an_end = |&column: &usize| {
            let is_sound = self.columns[column].suspicion().is_none() || self.columns[column].is_running();
            !ends.contains(&column) && is_sound && self.objection([column; 2]).is_none()
        };
        let columns: Vec<usize> =
            (self.first[0]..self.columns.len()).filter(may_be_an_end).take(MOST_CANDIDATES).collect();
        let rivals = self.alike_pairs(&columns).into_iter().filter(is_rival);
        let rival =
            rivals.min_by_key(|&other| (!has_id_names(other) && !is_named(other), self.overlap(other) == 0.0))?;
        let cause = format!("{} have more ids than {}", self.describe(rival), self.describe(ends));
        let first_two_stand = self.is_first(rival) && self.suspicion(rival).is_none() && self.overlap(rival) > 0.0;
        Some(if self.is_first(ends) {
            EndsVerdict::Doubtful(ends, rival, cause)
        } else if first_two_stand {
            EndsVerdict::Doubtful(rival, ends, format!("{} are named like ends", self.describe(ends)))
        } else {
            EndsVerdict::Unclear(vec![rival, ends], format!("{cause}, which are named like ends"))
        })
    }

    /// Holds the `best` named pair against the `others`, and against the first two columns.
    fn by_names(&self, best: &Pair, others: &[Pair]) -> EndsVerdict {
        let ends = best.columns;
        if self.is_first(ends) && best.is_sure() {
            return EndsVerdict::Sure(ends);
        }
        if self.is_first(ends) {
            return if self.objection(ends).is_some() { self.by_values() } else { EndsVerdict::Sure(ends) };
        }
        if let Some(rival) = others.iter().find(|other| self.rivals(other, best)) {
            let cause =
                format!("{} and {} are both named like ends", self.describe(ends), self.describe(rival.columns));
            return EndsVerdict::Unclear(vec![rival.columns, ends], cause);
        }
        if self.rows() == 0 || self.is_same_graph(ends, self.first) {
            return EndsVerdict::Sure(ends);
        }

        let shares_a_column = ends.iter().any(|column| self.first.contains(column));
        let is_sound = self.objection(self.first).is_none() && self.suspicion(self.first).is_none();
        let is_rival = self.objection(self.first).is_none()
            && self.are_alike(self.first)
            && self.overlap(self.first) > 0.0
            && (!shares_a_column || (is_sound && self.overlap(self.first) > self.overlap(ends)));
        let looks_like_ends = self.are_alike(ends) && self.overlap(ends) > 0.0;
        let both = format!(
            "{} are named like ends, but {} could be the ends too",
            self.describe(ends),
            self.describe(self.first)
        );
        let leads_with_a_key = self.rows() >= 4 * FEWEST_ROWS
            && self.columns[self.first[0]].is_key()
            && names::is_id(&self.names[self.first[0]]);
        if self.names_in_comment && is_rival && best.side != 0 && !leads_with_a_key {
            EndsVerdict::Doubtful(self.first, ends, both)
        } else if best.names_ids() {
            // `from` and `to` may be years. Other such names leave no room for a rival's small numbers.
            let may_be_a_period = best.stem.is_empty() && best.side == 1;
            match is_rival && is_sound && !shares_a_column {
                true if may_be_a_period => EndsVerdict::Unclear(vec![ends, self.first], both),
                true if self.columns[self.first[0]].is_text() => EndsVerdict::Doubtful(
                    ends,
                    self.first,
                    format!("{} could be the ends too", self.describe(self.first)),
                ),
                _ => EndsVerdict::Sure(ends),
            }
        } else if !is_rival && (best.is_sure() || !is_sound || (shares_a_column && self.are_alike(ends))) {
            EndsVerdict::Sure(ends)
        } else if best.is_sure() || looks_like_ends || !is_sound || shares_a_column {
            EndsVerdict::Unclear(vec![ends, self.first], both)
        } else {
            EndsVerdict::Doubtful(self.first, ends, both)
        }
    }

    /// Whether `other` has as good a claim as `best`, and would give another graph.
    fn rivals(&self, other: &Pair, best: &Pair) -> bool {
        if self.is_static(other.columns) || self.is_same_graph(best.columns, other.columns) {
            return false;
        }
        match (best.names_ids(), other.names_ids()) {
            // Of two kinds of id, the records' own is the finer.
            (true, true) => best.rank() == other.rank() && 10 * self.ids(best.columns) < 9 * self.ids(other.columns),
            (true, false) => false,
            (false, true) => true,
            (false, false) => {
                !best.is_sure() || (self.is_first(other.columns) && self.suspicion(other.columns).is_none())
            }
        }
    }

    /// Holds the first two columns against the pair that looks most like ends.
    fn by_values(&self) -> EndsVerdict {
        let (first, other) = (self.first, self.likeliest_other());
        let Some([a, b]) = self.get(first).filter(|_| self.rows() > 0) else { return EndsVerdict::Sure(first) };
        let unclear = |cause: String| {
            EndsVerdict::Unclear(other.or_else(|| self.any_other()).into_iter().chain([first]).collect(), cause)
        };

        if let Some(objection) =
            self.value_objection(first).filter(|_| a.class != Class::Empty && b.class != Class::Empty)
        {
            // Ids such as `0704.0001` read as fractions, but scores stay near zero.
            let are_ids = a.class == b.class
                && !first.iter().any(|&column| names::is_attribute(&self.names[column]))
                && (other.is_none()
                    || (a.overlap(b) > 0.0 && a.size > 1.0 && other.is_none_or(|other| self.overlap(other) == 0.0)));
            return if are_ids { EndsVerdict::Sure(first) } else { unclear(objection) };
        }
        if self.may_be_a_named_key() {
            return unclear(format!("the column {} may be an end or a row's key", show(&self.names[0])));
        }
        let Some(other) = other else { return self.without_a_sound_rival() };
        if let Some(objection) = self.objection(first) {
            return unclear(objection);
        }

        // Two columns of a few values each may share some by chance.
        let others_overlap = self.overlap(other);
        let overlap = if self.is_static(first) && others_overlap > 0.0 { 0.0 } else { a.overlap(b) };
        // A constant beside a row's number looks like a hub and its neighbours too.
        let has_better_ends = others_overlap > 0.0 && (b.is_running() || self.columns[other[0]].is_text());
        let is_hub =
            a.suspicion().is_some() && !a.is_running() && b.mostly_rises() && a.class == b.class && !has_better_ends;
        let parents = self.parents();
        // Sorted parents may as well be the sources of numbered rows.
        let is_tree =
            parents.is_some_and(|column| !self.columns[column].is_sorted() || names::is_parent(&self.names[column]));
        if (a.is_text() && overlap > 0.0) || overlap >= 0.8 || is_hub || is_tree || self.has_text_before_measures() {
            return EndsVerdict::Sure(first);
        }
        let alike = a.is_like(b);
        let lone_key = first.into_iter().find(|&column| !other.contains(&column) && self.columns[column].is_key());
        let lone_key =
            lone_key.filter(|_| overlap == 0.0 && !alike && self.rows() > FEWEST_ROWS && others_overlap > 0.0);
        let suspicion = self
            .suspicion(first)
            .or(lone_key.map(|column| format!("{} has a value for each row, like a key", self.column(column))));
        let shares_more = format!(
            "{} share ids, and {} {}",
            self.describe(other),
            self.describe(first),
            if overlap > 0.0 { "fewer" } else { "none" }
        );
        let shares_text = self.columns[other[0]].is_text() && others_overlap > 0.0 && overlap == 0.0;
        let has_enough_rows = self.rows() >= FEWEST_ROWS;
        match suspicion {
            Some(suspicion) => {
                let cause = format!("{suspicion}, and {} look like ends", self.describe(other));
                // Weights take fewer values than the ids beside them.
                let ends_in_weights = 4 * self.columns[other[1]].distinct() < 3 * self.columns[other[0]].distinct();
                let is_key = (a.is_running() || b.is_running()) && self.rows() > FEWEST_ROWS && others_overlap > 0.0;
                let may_be_a_tree = parents.is_some() && ends_in_weights;
                let is_outweighed =
                    (others_overlap > overlap || !alike || (is_key && !ends_in_weights)) && !may_be_a_tree;
                if (has_enough_rows && is_outweighed) || shares_text {
                    unclear(cause)
                } else {
                    EndsVerdict::Doubtful(first, other, cause)
                }
            }
            None if shares_text && (!alike || (has_enough_rows && others_overlap >= 0.05)) => unclear(shares_more),
            None if self.takes_the_place_of_a_measure(other) => unclear(shares_more),
            None if others_overlap > 2.0 * overlap && (has_enough_rows || shares_text) => {
                EndsVerdict::Doubtful(first, other, shares_more)
            }
            None if a.is_text() != b.is_text() && other.iter().any(|column| first.contains(column)) => {
                EndsVerdict::Doubtful(
                    first,
                    other,
                    format!("{} look alike, and {} do not", self.describe(other), self.describe(first)),
                )
            }
            None => EndsVerdict::Sure(first),
        }
    }

    /// Which of the first two columns lists a tree's parents, if the other counts up its children.
    fn parents(&self) -> Option<usize> {
        let [a, b] = self.first;
        let is_tree = |&[children, parents]: &Ends| {
            self.columns[children].is_running() && self.columns[parents].lists_parents_of(&self.columns[children])
        };
        [[a, b], [b, a]].into_iter().find(is_tree).map(|[_, parents]| parents)
    }

    /// Holds first columns that are unlike against the second and a later one, which may be a hub's or a tree's.
    fn without_a_sound_rival(&self) -> EndsVerdict {
        let first = self.first;
        if let Some((objection, other)) = self.objection(first).zip(self.any_other()) {
            if other.iter().all(|&column| names::is_id(&self.names[column])) {
                return EndsVerdict::Unclear(vec![other, first], objection);
            } else if !self.are_alike(first) {
                return EndsVerdict::Doubtful(first, other, objection);
            }
        }
        let mut later = (first[1] + 1..self.columns.len()).map(|column| [first[1], column]);
        let other = later.find(|&other| self.are_alike(other) && self.objection(other).is_none());
        let Some(other) = other.filter(|_| !self.are_alike(first) && self.rows() >= FEWEST_ROWS) else {
            return EndsVerdict::Sure(first);
        };
        let cause = format!("{} look alike, and {} do not", self.describe(other), self.describe(first));
        match self.columns[first[1]].is_text() {
            true if self.overlap(other) > 0.0 || self.suspicion([first[0]; 2]).is_some() => {
                EndsVerdict::Unclear(vec![other, first], cause)
            }
            false if !self.columns[first[0]].is_text() => EndsVerdict::Sure(first),
            _ => EndsVerdict::Doubtful(first, other, cause),
        }
    }

    /// Whether `other` keeps one of the first two columns, and gives it a partner that shares far
    /// more ids with it, and has more.
    fn takes_the_place_of_a_measure(&self, other: Ends) -> bool {
        let dropped = self.first.into_iter().find(|column| !other.contains(column));
        let (Some(dropped), true) = (dropped, self.first.contains(&other[0])) else { return false };
        // In `user item rating`, the items are numbered apart from the users, and above the ratings.
        let may_be_items = self.overlap(self.first) == 0.0 && self.columns[dropped].size > self.columns[other[1]].size;
        self.rows() >= 4 * FEWEST_ROWS
            && !may_be_items
            && self.overlap(other) > f64::max(0.1, 3.0 * self.overlap(self.first))
            && 10 * self.columns[other[1]].distinct() > 7 * self.columns[dropped].distinct()
    }

    /// Whether the first column is named like a row's number, and the third could be an end.
    fn may_be_a_named_key(&self) -> bool {
        let third_may_be_an_end = self.columns.len() > 3 || !names::is_attribute(&self.names[2]);
        let is_named = !self.names_in_comment && !self.names[0].is_empty() && self.first[0] == 0;
        is_named && names::numbers_rows(&self.names[0]) && self.columns[0].is_unique() && third_may_be_an_end
    }

    /// Whether two columns of text lead many of numbers, as in a table of search hits. Some of those
    /// numbers are bound to agree, and that makes them no ids.
    fn has_text_before_measures(&self) -> bool {
        let Some([a, b]) = self.get(self.first) else { return false };
        let numbers = self.columns.iter().filter(|column| matches!(column.class, Class::Integers | Class::Fractions));
        let is_unnamed = self.names.iter().all(String::is_empty);
        is_unnamed && a.is_text() && b.is_text() && !a.is_running() && b.suspicion().is_none() && numbers.count() >= 7
    }

    /// The columns against which nothing speaks.
    fn candidates(&self) -> Vec<usize> {
        let is_sound = |&column: &usize| self.objection([column; 2]).or(self.suspicion([column; 2])).is_none();
        let start = self.first[0] + usize::from(self.may_be_a_named_key());
        (start..self.columns.len()).filter(is_sound).take(MOST_CANDIDATES).collect()
    }

    /// Of the other pairs that look alike, the one that shares the most ids.
    fn likeliest_other(&self) -> Option<Ends> {
        let mut best: Option<(Ends, f64)> = None;
        for ends in self.alike_pairs(&self.candidates()) {
            if !self.is_first(ends) && best.is_none_or(|(_, overlap)| self.overlap(ends) > overlap) {
                best = Some((ends, self.overlap(ends)));
            }
        }
        best.map(|(ends, _)| ends)
    }

    /// The pairs among these `columns` that could be drawn from one set of ids.
    pub(super) fn alike_pairs(&self, columns: &[usize]) -> Vec<Ends> {
        let mut pairs = Vec::new();
        for (index, &a) in columns.iter().enumerate() {
            pairs.extend(columns[index + 1..].iter().map(|&b| [a, b]).filter(|&ends| self.are_alike(ends)));
        }
        pairs
    }

    /// Some other pair that might be meant, to offer in a refusal.
    fn any_other(&self) -> Option<Ends> {
        let possible = (0..self.columns.len()).filter(|&column| self.objection([column; 2]).is_none());
        let possible: Vec<usize> =
            possible.filter(|&column| column > 0 || !self.may_be_a_named_key()).take(2).collect();
        possible.try_into().ok().filter(|&ends| !self.is_first(ends))
    }
}
