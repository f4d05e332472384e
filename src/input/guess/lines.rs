//! The referee that goes by evidence: what a line is that looks like a comment, a header or a total, or has another width.

use super::counts::{self, Counts};
use super::names;
use crate::ids::spelling::is_integer;
use crate::input::assumption::Skip;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::kind;
use crate::input::table::text::not_edge_lists::dictionary_column;
use crate::input::table::text::plan::{Line, Referee, TextPlan, is_total};
use crate::input::table::text::sample::is_decoration;
use crate::input::table::text::tally::{Guess, Oddity, Tally, either_kind_of_comment};
use crate::input::table::text::tokenizer::{BLANKS, Dialect, Marker};
use crate::input::table::text::widths::{adjacency_lists, first_two_columns, too_few_fields, too_many_fields};
use crate::input::{Doubt, DoubtKind, Format, Setting};
use crate::printable::show;

/// What the first rows have shown.
pub(super) struct Lenient {
    pub integers: bool,
    /// Whether a setting or a banner says what a comment is.
    pub knows_comments: bool,
    /// The most fields of any of the first rows.
    pub widest: usize,
    /// Whether those rows have one width, but for any at the very top.
    pub is_even_below: bool,
    /// Whether the table has no header and nothing but integers, as adjacency lists do too.
    pub may_be_adjacency: bool,
    /// Whether the user has given the ends by number, and so vouches for rows of any width.
    pub takes_any_width: bool,
    /// Whether the last column is free text, and no end.
    pub ends_in_text: bool,
    /// Whether ids start with a doubled comment marker, as word pieces do.
    pub has_doubled_ids: bool,
    /// Where a dictionary of attributes starts, in the first row that has one.
    pub dictionary_column: Option<usize>,
    /// A line above this that starts like a comment is one.
    pub first_marked_id: u64,
    pub counts: Option<Counts>,
}

impl Referee for Lenient {
    fn is_comment(&self, marker: Marker) -> bool {
        marker == Marker::Loose
            || (marker == Marker::Tight && self.integers)
            || (marker == Marker::Doubled && !self.has_doubled_ids)
    }

    fn marked_line(&self, line: &mut Line) -> Parsed<Option<Skip>> {
        let (plan, text, number) = (line.plan, line.text(), line.number());
        let marker = plan.dialect().marker(text);
        let is_comment = self.is_comment(marker) || number < self.first_marked_id;
        let skip = if is_decoration(text) && marker != Marker::Loose { Skip::Decoration } else { Skip::Comment };
        let may_span_lines = !is_comment && skip == Skip::Comment;
        let is_split = if may_span_lines { line.split() } else { plan.split_line(text, line.fields) };
        let fields = if is_split { line.fields.len() } else { 0 };
        if may_span_lines && fields == plan.width {
            line.tally.note(Oddity::MarkedId, number);
            line.tally.assume(Guess::MarkedId, number);
            return Ok(None);
        }
        let (may_be_a_row, is_odd) = if fields == plan.width {
            weigh_full_comment(line, marker)
        } else {
            // Rows may lack their last fields, or end in a dictionary, so this may still be one.
            let is_prose = plan.separator == BLANKS && dictionary_column(line.fields).is_none();
            let is_a_short_row = may_span_lines && !is_prose && fields >= line.needed().max(2);
            (is_a_short_row, is_a_short_row)
        };
        if is_odd && skip == Skip::Comment && marker != Marker::Loose {
            // Above the rows, or between blanks, a few words after a marker are usual.
            if is_comment && number > plan.first_row && plan.separator != BLANKS {
                let cause = format!("{} starts like a comment, but has the fields of an edge", show(text));
                return Err(either_kind_of_comment(line.doubt(DoubtKind::Comment, cause)).into());
            }
            line.tally.note(Oddity::MarkedRow, number);
        }
        if may_be_a_row && !(self.knows_comments && skip == Skip::Comment) {
            line.tally.assume(Guess::Skipped(skip), number);
        }
        line.skip(skip)
    }

    fn odd_row(&self, line: &mut Line) -> Parsed<Option<Skip>> {
        let (plan, number, needed) = (line.plan, line.number(), line.needed());
        if plan.integers && plan.separator == b'\t' && line.fields.len() < needed.min(2) {
            // Between integers, a space may stand in for a tab.
            *line.rest = line.start.clone();
            let blanks = Dialect { separator: BLANKS, ..plan.dialect() };
            blanks.split(line.rest, line.fields).map_err(|why| Problem::at(number, why.cause()))?;
            line.tally.assume(Guess::OtherEnding, number);
        }
        let has_text =
            |end: usize| line.fields.get(end).is_some_and(|field| field.text.first().is_some_and(|&byte| byte > b'9'));
        let may_be_a_header = plan.names.iter().any(|name| name.eq_ignore_ascii_case(&line.fields[0].text))
            || (plan.integers && line.selection.id_columns().all(has_text));
        let mut skip = (may_be_a_header && is_the_header_again(line)?).then_some(Skip::Header);
        if skip.is_none() && (line.fields.len() != plan.usual_width || line.fields.len() < needed) {
            self.check_width(line)?;
        }
        if skip.is_none() && needed > 1 && line.fields[needed - 1].text.is_empty() && is_total(&line.fields[0].text) {
            line.tally.note(Oddity::Total, number);
            skip = Some(Skip::Total);
        }
        skip.into_iter().for_each(|skip| line.tally.assume(Guess::Skipped(skip), number));
        Ok(skip)
    }

    fn weigh(&self, plan: &TextPlan, tally: &Tally, ended: bool) -> Result<Vec<Doubt>, Box<Doubt>> {
        let first_is_another = tally.first_width.is_some_and(|width| !tally.other_widths.contains_key(&width));
        if tally.other_widths.len() + usize::from(first_is_another) > 1 {
            return Err(Box::new(adjacency_lists(tally.other_widths.values().copied().max().unwrap_or(1))));
        }
        let counts = self.counts.as_ref().filter(|_| ended);
        let mut doubts = Vec::from_iter(counts.map(|counts| counts::weigh(counts, tally)).transpose()?.flatten());
        if let Some((&width, &line)) = tally.other_widths.first_key_value() {
            let usual = plan.usual_width;
            let cause = format!(
                "the rows differ in length: this has {width} fields, and most have {usual}; only two of each are ends"
            );
            let doubt = Doubt::new(DoubtKind::Row, cause).at(line).cure(first_two_columns(), "keeps this reading");
            doubts.push(doubt.cure(Setting::Format(Format::AdjacencyList), "reads a vertex and then its neighbours"));
        }
        Ok(doubts)
    }
}

/// Whether a comment with a field for each column may be a row, and whether it is neither their names nor
/// an edge that was struck out.
fn weigh_full_comment(line: &Line, marker: Marker) -> (bool, bool) {
    let (plan, ends) = (line.plan, line.selection.id_columns().collect::<Vec<_>>());
    let names: Vec<_> = line.fields.iter().map(|field| String::from_utf8_lossy(&field.text)).collect();
    let are_names = !names::pairs(&names).is_empty() || names.iter().take(2).all(|name| names::is_generic(name));
    let has_integers = ends.iter().all(|&end| end == 0 || names.get(end).is_some_and(|id| is_integer(id.as_bytes())));
    let is_struck_out = kind::number(names[0].trim_start_matches(['#', '%', '/']).as_bytes()).is_some();
    let is_prose = marker == Marker::Loose && plan.separator == BLANKS && plan.integers && !has_integers;
    let is_an_edge = if plan.integers { !is_struck_out && ends.len() > 1 && has_integers } else { !are_names };
    let is_a_header = are_names && !is_struck_out && plan.names.is_empty() && line.number() < plan.first_row;
    (!is_prose && !is_a_header, is_an_edge)
}

/// Files that were joined repeat their header. Another header means that their columns differ.
fn is_the_header_again(line: &mut Line) -> Parsed<bool> {
    let (header, fields) = (&line.plan.names, &*line.fields);
    let texts = || fields.iter().map(|field| &*field.text);
    if texts().eq(header.iter().map(Vec::as_slice)) {
        let is_numbers = header.iter().all(|name| kind::number(name).is_some());
        if is_numbers {
            line.tally.note(Oddity::LikeTheHeader, line.start.line);
        }
        return Ok(!is_numbers);
    }
    let names: Vec<_> = texts().map(String::from_utf8_lossy).collect();
    let is_a_name =
        |text: &[u8]| kind::number(text).is_none() && header.iter().any(|name| name.eq_ignore_ascii_case(text));
    let names_ends =
        !names::pairs(&names).iter().all(|pair| !pair.is_sure() && pair.marker == names::SideMarker::Symbol);
    let is_reordered = fields.len() > 1 && texts().all(is_a_name) && fields[0].text != fields[1].text;
    if is_reordered || (names_ends && (line.plan.integers || texts().filter(|text| is_a_name(text)).count() > 1)) {
        let cause = "this is a second header, and it differs from the first, so the columns below may differ too; read the parts as separate files";
        return Err(line.doubt(DoubtKind::Row, cause.into()).into());
    }
    Ok(false)
}

impl Lenient {
    /// Refuses a row that lacks an end, or whose extra fields may have moved its ends or be more ends.
    fn check_width(&self, line: &mut Line) -> Parsed<()> {
        let (plan, number, needed, fields) = (line.plan, line.number(), line.needed(), &*line.fields);
        if fields.len() < needed {
            return Err(too_few_fields(line, self.is_even_below).into());
        }
        let filled = fields.iter().rposition(|field| !field.text.is_empty()).map_or(0, |last| last + 1);
        // NetworkX writes a dictionary of attributes, blanks and all. A blank in an id would have moved it.
        let is_in_place = |column| plan.integers || column <= self.dictionary_column.unwrap_or(needed);
        let has_a_dictionary = dictionary_column(fields).is_some_and(is_in_place);
        let is_harmless = has_a_dictionary || filled == plan.usual_width;
        line.tally.assume(if is_harmless { Guess::OtherEnding } else { Guess::OtherWidth }, number);
        if self.may_be_adjacency && filled != plan.usual_width && fields.iter().all(|field| is_integer(&field.text)) {
            if filled > self.widest + 1 {
                return Err(adjacency_lists(number).into());
            }
            // A first row that stands out is weighed as a line of counts.
            if number > plan.first_row {
                line.tally.other_widths.entry(filled).or_insert(number);
            } else {
                line.tally.first_width = Some(filled);
            }
            return Ok(());
        }
        let extra = fields
            .get(plan.width.max(1))
            .map(|field| &*field.text)
            .filter(|text| !matches!(text, [] | [b'#' | b'%', ..]));
        let Some(extra) = extra.filter(|_| !self.takes_any_width && !has_a_dictionary) else { return Ok(()) };
        let (ends_lead, is_number) = (needed == line.selection.id_columns().count(), kind::number(extra).is_some());
        let is_weight = plan.names.is_empty() && filled == plan.width + 1 && is_number;
        // A stray separator moves what follows it. Integer ends that lead the row are out of its reach.
        let ends_stay =
            if ends_lead { plan.integers || is_weight } else { plan.integers && self.ends_in_text && !is_number };
        if !ends_stay {
            return Err(too_many_fields(line).into());
        }
        if (!plan.names.is_empty() && !self.ends_in_text && is_number) || !ends_lead {
            line.tally.note(Oddity::Wider, number);
        }
        Ok(())
    }
}
