//! First rows that could as well be the other thing: an edge or a header.

use super::{Row, Search, heads, recurs, values_below};
use crate::input::guess::names;
use crate::input::table::kind;
use crate::input::{Doubt, DoubtKind, Setting};
use crate::printable::show;

impl Search<'_, '_> {
    /// A first row that is read as an edge, though it stands out a little.
    pub(crate) fn doubt_about_edge(&self, first: &Row, below: &[Row]) -> Option<Doubt> {
        let has_words = self.ends.iter().all(|&end| first.has_word(end));
        let stands_out = match below {
            [] => false,
            _ if has_words => !recurs(first, below, &self.ends) && self.words_stand_out(first, below),
            _ => self.numbers_stand_out(first, below),
        };
        let cause = format!("{} was read as a row, though it could be a header", show(first.line()));
        let doubt = Doubt::new(DoubtKind::Header, cause).at(first.line_number());
        stands_out
            .then(|| doubt.cure(Setting::Header(true), "skips it").cure(Setting::Header(false), "keeps this reading"))
    }

    fn words_stand_out(&self, first: &Row, below: &[Row]) -> bool {
        let names = first.names();
        let is_shortest = values_below(first, below, &self.ends).all(|id| id.len() > 2);
        let is_paired = |pair: &names::Pair| {
            let are_the_ends = self.ends.iter().all(|end| pair.columns.contains(end));
            let are_letters = pair.stem.is_empty() && are_the_ends && is_shortest;
            pair.is_sure() || are_letters || pair.has_a_word()
        };
        let is_unlike =
            |&column: &usize| below.len() > 1 && below.iter().all(|row| row.kind(column) != first.kind(column));
        let joins_others = |index: usize| {
            let (before, rest) = below.split_at(index);
            recurs(&rest[0], before, &self.ends) || recurs(&rest[0], &rest[1..], &self.ends)
        };
        // Where the other rows hang together, a first row that stands alone is suspect.
        let is_alone =
            || self.ends[0] != self.ends[1] && below.len() >= 8 && (0..below.len().min(40)).all(joins_others);
        let is_heading =
            |&end: &usize| first.kind(end) == Some(kind::Kind::Word) && names::is_usual_heading(&names[end]);
        names::pairs(&names).iter().any(is_paired)
            || self.ends.iter().any(is_unlike)
            || self.ends.iter().all(is_heading)
            || is_alone()
    }

    /// A data frame whose columns have no names is saved with their numbers, in any order and among other names.
    fn numbers_stand_out(&self, first: &Row, below: &[Row]) -> bool {
        let is_number = |text: &[u8]| kind::number(text).is_some();
        let is_no_small_number = |id: &[u8]| id.len() > 3 || !is_number(id);
        let columns = 0..first.fields.len().min(64);
        let numbered: Vec<usize> =
            columns.clone().filter(|&column| matches!(first.text(column), b"0" | b"1")).collect();
        let [a, b] = numbered[..] else { return false };
        let is_a_name =
            |column: usize| column == a || column == b || first.has_word(column) || first.text(column).len() == 1;
        first.text(a) != first.text(b)
            && columns.clone().all(is_a_name)
            && (values_below(first, below, &numbered).all(is_no_small_number)
                || columns.into_iter().any(|column| heads(first, below, column, 1, is_number)))
    }

    /// A header that only one end speaks for, by having numbers below it.
    pub(crate) fn doubt_about_header(&self, header: &Row, below: &[Row]) -> Option<Doubt> {
        let index = self.rows.len() - below.len() - 1;
        let numeric = self.ends.iter().filter(|&&end| self.are_integers_in(below, &[end])).count();
        let is_named = || !self.hints.end_names().is_empty() || self.has_header_names(index);
        let doubt = Doubt::new(DoubtKind::Header, format!("{} was read as a header", show(header.line())))
            .at(header.line_number());
        (self.sample.width == 2 && numeric == 1 && below.len() < 8 && !is_named()).then(|| {
            doubt.cure(Setting::Header(false), "reads it as an edge").cure(Setting::Header(true), "keeps this reading")
        })
    }
}
