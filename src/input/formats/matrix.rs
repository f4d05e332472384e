//! A square table of numbers, with or without names for its rows and columns. A cell that is not zero is an edge. With a
//! test or a score, every cell is, as a distance of zero is the closest of all.
//!
//! Its shape says where the names are. With `n` columns of numbers, a header makes `n + 1` lines, and names make `n + 1`
//! fields. Only where there are as many lines as fields can it be both or neither, and the first cell then decides.

use super::filter::{Filter, VALUE};
use super::mtx::is_nonzero;
use super::named_ids::NamedIds;
use crate::input::bytes::blocks::Text;
use crate::input::bytes::lines::Lines;
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::hints::Hints;
use crate::input::table::kind::{is_no_value, is_null_word};
use crate::input::table::text::tokenizer::{BLANKS, Dialect, Field, MOST_FIELDS, trim};
use crate::input::{Doubt, DoubtKind, Setting};
use crate::printable::show;

/// The first of these that the first line has parts its fields, and else blanks do.
const SEPARATORS: [u8; 3] = [b'\t', b';', b','];

struct Shape {
    separator: u8,
    has_header: bool,
    has_row_names: bool,
    /// The name of each vertex.
    names: Vec<Vec<u8>>,
}

pub(crate) fn read(mut text: Text, hints: &Hints, intake: &mut Intake) -> Parsed<()> {
    let filter = Filter::new(&hints.conditions, &VALUE)?;
    let is_skipped = |line: &[u8]| {
        trim(line).trim_ascii().is_empty()
            || hints.comments.as_ref().is_some_and(|markers| markers.as_bytes().contains(&line[0]))
    };
    let head = text.head()?;
    let first_lines: Vec<_> = head.lines().filter(|(_, line)| !is_skipped(line)).take(2).collect();
    let mut shape = Shape::of(&first_lines, hints)?;

    let (mut ids, mut rows, mut header_is_next) = (NamedIds::new(intake), 0, shape.has_header);
    let mut last_line = 1;
    let mut row_names: Vec<Vec<u8>> = Vec::new();
    // Without a header, a row may have an edge to one whose name has not come yet.
    let mut waiting = Vec::new();
    text.for_each_line(|number, line| {
        if is_skipped(line) || std::mem::take(&mut header_is_next) {
            return Ok(());
        }
        let fields = split(line, shape.separator, number)?;
        let (name, cells) = shape.name_and_cells(&fields, rows, number)?;
        ids.vertex(&name, number)?;
        for (column, cell) in cells.iter().enumerate() {
            let is_missing = cell.text.is_empty() || is_null_word(&cell.text) || is_no_value(&cell.text);
            let not_a_number = || Problem::at(number, format!("{} is not a number", show(&cell.text)));
            let is_nonzero = !is_missing && is_nonzero(&with_point(&cell.text)).ok_or_else(not_a_number)?;
            let verdict = filter.judge(Some(&cell.text), number)?;
            if column == rows || !verdict.links || (filter.is_empty() && !is_nonzero) {
                continue;
            }
            if shape.has_row_names && !shape.has_header {
                waiting.push(([rows, column], verdict, number));
            } else {
                ids.edge([&name, &shape.names[column]], verdict, number)?;
            }
        }
        row_names.push(name);
        (rows, last_line) = (rows + 1, number);
        Ok(())
    })?;
    if rows != shape.names.len() {
        return Err(shape.not_square(rows, last_line));
    }
    shape.names = row_names;
    shape.refuse_repeated_names()?;
    for (ends, verdict, line) in waiting {
        ids.edge(ends.map(|end| &shape.names[end][..]), verdict, line)?;
    }
    ids.finish()
}

fn split(line: &[u8], separator: u8, number: u64) -> Parsed<Vec<Field<'_>>> {
    let mut fields = Vec::new();
    let split = Dialect { separator, comments: None }.split(&mut Lines { rest: line, line: number }, &mut fields);
    split.map_err(|why| Problem::at(number, why.cause()))?;
    if fields.is_empty() {
        return Err(Problem::at(number, "the row has no cells"));
    }
    if fields.len() == MOST_FIELDS {
        return Err(Problem::at(number, "the matrix has too many columns; give a row for each pair"));
    }
    Ok(fields)
}

/// A decimal comma as a point.
fn with_point(cell: &[u8]) -> Vec<u8> {
    cell.iter().map(|&byte| if byte == b',' { b'.' } else { byte }).collect()
}

fn is_a_name(field: &Field) -> bool {
    field.quoted
        || (!field.text.is_empty() && !is_null_word(&field.text) && is_nonzero(&with_point(&field.text)).is_none())
}

impl Shape {
    /// The shape of a matrix with these first two lines.
    fn of(lines: &[(u64, &[u8])], hints: &Hints) -> Parsed<Self> {
        let Some(&(number, top)) = lines.first() else { return Err(Problem::new("the matrix has no rows")) };
        let separator = hints.separator.or(SEPARATORS.into_iter().find(|byte| top.contains(byte))).unwrap_or(BLANKS);
        let mut first = split(top, separator, number)?;
        let mut second =
            lines.get(1).map(|&(number, line)| split(line, separator, number)).transpose()?.unwrap_or_default();
        // Quotes mark names only where the cells have none.
        if second.last().is_some_and(|cell| cell.quoted) {
            first.iter_mut().chain(&mut second).for_each(|field| field.quoted = false);
        }

        // R leaves out the corner, and pandas leaves it empty.
        let lacks_corner = second.len() == first.len() + 1;
        let repeats_first_name = first.len() > 1 && second.first().is_some_and(|name| name.text == first[1].text);
        let starts_with_a_name = first[0].text.is_empty() || is_a_name(&first[0]);
        let shows_header =
            lacks_corner || first[1..].iter().any(is_a_name) || (starts_with_a_name && repeats_first_name);
        let has_header = hints.header.unwrap_or(shows_header);
        let has_row_names = if has_header {
            lacks_corner || repeats_first_name || second.first().is_some_and(is_a_name)
        } else {
            is_a_name(&first[0])
        };

        let names = first[usize::from(has_row_names && !(has_header && lacks_corner))..].iter();
        let name =
            |(field, number): (&Field, usize)| if has_header { field.text.to_vec() } else { number.to_string().into() };
        let shape = Self { separator, has_header, has_row_names, names: names.zip(1..).map(name).collect() };
        // Numbers as names, and an empty corner, would be a first row with a missing cell too.
        if !has_header && hints.header.is_none() && first[0].text.is_empty() && first.len() > 1 {
            let doubt =
                Doubt::new(DoubtKind::Header, "the first cell is empty, so this line may be a row or the names")
                    .at(number);
            return Err(doubt.cure(Setting::Header(false), "reads it as a row").into());
        }
        Ok(shape)
    }

    /// The name and the cells of the row that follows so many others.
    fn name_and_cells<'f, 'a>(
        &self,
        fields: &'f [Field<'a>],
        row: usize,
        line: u64,
    ) -> Parsed<(Vec<u8>, &'f [Field<'a>])> {
        let (name, cells) = fields.split_at(usize::from(self.has_row_names));
        if cells.len() != self.names.len() {
            return Err(Problem::at(
                line,
                format!("the row has {} cells, and the matrix {} columns", cells.len(), self.names.len()),
            ));
        }
        let expected = self.names.get(row).ok_or_else(|| self.not_square(row + 1, line))?;
        match name {
            [name] if self.has_header && *name.text != **expected => {
                let cause = format!(
                    "row {} is named {}, but that column {}; give both in one order",
                    row + 1,
                    show(&name.text),
                    show(expected)
                );
                Err(Problem::at(line, cause))
            }
            [name] => Ok((name.text.to_vec(), cells)),
            _ => Ok((expected.clone(), cells)),
        }
    }

    fn not_square(&self, rows: usize, line: u64) -> Problem {
        let cause =
            format!("the matrix must be square, but it has {} columns and {rows} rows so far", self.names.len());
        let doubt = Doubt::new(DoubtKind::Header, cause).at(line);
        doubt
            .cure(
                Setting::Header(!self.has_header),
                if self.has_header { "reads the first line as a row" } else { "takes the first line for the names" },
            )
            .into()
    }

    fn refuse_repeated_names(&self) -> Parsed<()> {
        let mut seen = std::collections::HashSet::new();
        let repeated = self.names.iter().find(|name| name.is_empty() || !seen.insert(*name));
        repeated.map_or(Ok(()), |name| {
            Err(Problem::new(format!("each row needs a name of its own, but one has {}", show(name))))
        })
    }
}
