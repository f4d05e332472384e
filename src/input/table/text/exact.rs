//! The referee that takes no guess: every row has the table's width, and a line that could be a row or
//! something else is refused.

use super::plan::{Line, Referee, is_total};
use super::sample::is_decoration;
use super::tokenizer::{BLANKS, Marker};
use crate::input::assumption::Skip;
use crate::input::problem::Parsed;
use crate::input::{DoubtKind, Setting};
use crate::printable::show;

pub(crate) struct ExactLines {
    /// Whether every line that has a row's fields is one, as the user or the table's writer has said.
    pub takes_every_row: bool,
    pub has_given_comments: bool,
}

impl Referee for ExactLines {
    fn is_comment(&self, marker: Marker) -> bool {
        marker != Marker::None && (self.has_given_comments || marker != Marker::Tight)
    }

    fn marked_line(&self, line: &mut Line) -> Parsed<Option<Skip>> {
        let marker = line.plan.dialect().marker(line.text());
        if marker != Marker::None && self.has_given_comments {
            return line.skip(Skip::Comment);
        }
        let skip = if is_decoration(line.text()) { Skip::Decoration } else { Skip::Comment };
        let fields = if line.split() { line.fields.len() } else { 0 };
        if fields == line.plan.width {
            return self.row_or_refusal(line, skip);
        }
        // Between blanks any sentence has fields. Elsewhere, `#tag,7` may be a row that has lost one, or a quote.
        let has_enough_fields = fields == 0 || fields >= line.needed().max(2);
        let is_a_damaged_row = marker == Marker::Tight && line.plan.separator != BLANKS && has_enough_fields;
        if is_a_damaged_row && skip == Skip::Comment { Err(ambiguous(line, skip)) } else { line.skip(skip) }
    }

    fn odd_row(&self, line: &mut Line) -> Parsed<Option<Skip>> {
        let (count, width, needed) = (line.fields.len(), line.plan.width, line.needed());
        if width < needed {
            return Err(line
                .doubt(DoubtKind::Ends, format!("there is no column {needed}: the table has {width}"))
                .into());
        }
        if count != width {
            let cause = format!(
                "the row has {count} fields, and the table {width}; mend the line, or quote a field that holds the separator"
            );
            return Err(line.doubt(DoubtKind::Row, cause).into());
        }
        let is_a_name =
            |column: usize| line.plan.names.iter().any(|name| name.eq_ignore_ascii_case(&line.fields[column].text));
        let has_the_name_of = |end: usize| {
            let name = line.selection.layout.columns[end].as_bytes();
            !name.is_empty() && line.fields.iter().any(|field| field.text.eq_ignore_ascii_case(name))
        };
        let ends = || line.selection.linking_columns();
        if ends().all(is_a_name) || ends().all(has_the_name_of) || (0..count).all(is_a_name) {
            self.row_or_refusal(line, Skip::Header)
        } else if is_total(&line.fields[0].text) {
            self.row_or_refusal(line, Skip::Total)
        } else {
            Ok(None)
        }
    }
}

impl ExactLines {
    fn row_or_refusal(&self, line: &Line, likeness: Skip) -> Parsed<Option<Skip>> {
        if self.takes_every_row { Ok(None) } else { Err(ambiguous(line, likeness)) }
    }
}

fn ambiguous(line: &Line, likeness: Skip) -> crate::input::problem::Problem {
    let (text, is_a_comment) = (line.text().trim_ascii(), likeness == Skip::Comment);
    let advice = if is_a_comment { "" } else { "; delete it if it is one" };
    let cause = format!("{} has the fields of a row, but looks like {}{advice}", show(text), likeness.in_words());
    let mut doubt = line.doubt(if is_a_comment { DoubtKind::Comment } else { DoubtKind::Row }, cause);
    if let Some(&marker) = text.first().filter(|marker| is_a_comment && marker.is_ascii()) {
        doubt = doubt.cure(Setting::Comments(char::from(marker).into()), "skips all lines that start so");
    }
    doubt.cure(Setting::Comments(String::new()), "reads every line as a row").into()
}
