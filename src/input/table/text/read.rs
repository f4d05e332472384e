//! The stages of reading delimited text, in order.

use super::cell;
use super::own::{self, Own};
use super::rows::Parser;
use super::sample::{self, Row, Sample};
use super::shape::Shape;
use super::tally::{Counts, Tally};
use super::tokenizer::{BLANKS, Dialect, Field, Marker};
use crate::ids::spelling::{is_integer, whole_float, without_zero_fraction};
use crate::input::bytes::blocks::{Block, Text};
use crate::input::bytes::lines::{count_lines, unsigned};
use crate::input::bytes::part::Partition;
use crate::input::guess::column::Column;
use crate::input::guess::header::{self, Top};
use crate::input::guess::short_header::{Unnamed, are_distinct, unnamed_column};
use crate::input::guess::{id_checks, names, not_edge_lists, separator};
use crate::input::intake::Intake;
use crate::input::problem::Parsed;
use crate::input::table::hints::{Hints, Purpose};
use crate::input::table::kind::{self, Kind};
use crate::input::table::plan::Table;
use crate::input::table::preview::{Preview, sample_columns};
use crate::input::table::selection::Selection;
use crate::input::{Doubt, DoubtKind, Layout, Setting};

/// What the first rows have settled.
pub(crate) struct Start<'h> {
    pub shape: Shape<'h>,
    pub selection: Selection,
    /// Where the rows start: an offset into the head, and a line.
    pub position: (usize, u64),
    counts: Option<Counts>,
}

pub(crate) fn read(
    mut text: Text,
    extension: &str,
    table: &mut Table,
    partition: &Partition,
    intake: &mut Intake,
) -> Parsed<()> {
    let hints = table.hints.clone();
    if hints
        .separator
        .is_some_and(|byte| !byte.is_ascii() || byte.is_ascii_digit() || matches!(byte, b'"' | b'\n' | b'\r'))
    {
        return Err(
            Doubt::new(DoubtKind::Setting, "the separator must be ASCII, and no digit, quote or line ending").into()
        );
    }
    let konect = not_edge_lists::konect_kind(text.head()?).map(|(line, kind)| (line, kind == b"bip"));
    if let Some((line, true)) =
        konect.filter(|_| hints.purpose == Purpose::Edges && !hints.bipartite && !hints.have_ends())
    {
        return Err(not_edge_lists::bipartite_konect(line).into());
    }
    let head = text.head()?;
    let start = match own::recognise(head, &hints).filter(|_| partition.is_empty()) {
        Some(own) => Some(own_layout(head, own, table, intake)?),
        None => {
            skip_long_preamble(&mut text, &hints)?;
            let is_fixed = konect.is_some() || extension == "wel";
            find_layout(text.head()?, extension, is_fixed, &hints, table, partition, intake)?
        }
    };
    let Some(Start { shape, selection, position, counts }) = start else { return Ok(()) };

    text.skip_to(position);
    let (parser, mut tally) = (Parser::new(&shape, &selection), Tally::default());
    let cut = |bytes: &[u8]| shape.dialect.whole_records(bytes, |marker| shape.is_comment(marker));
    let fold = |next| {
        tally.add(next);
        tally.refusal().map_or(Ok(()), |refusal| Err(refusal.found(&selection.layout).into()))
    };
    text.parse(intake, cut, |block| parser.parse(block), fold)?;

    table.gaps += tally.gaps;
    if tally.rows > 0 {
        table.open_ends.push(tally.open_line.map(|line| (intake.file.clone(), line)));
    }
    let about_counts =
        counts.map(|counts| tally.weigh_counts(&counts)).transpose().map_err(|refusal| *refusal)?.flatten();
    about_counts
        .into_iter()
        .chain(tally.encodings.verdict()?)
        .chain(tally.doubts(&shape))
        .try_for_each(|doubt| intake.note(doubt))
}

fn own_layout(head: Block, own: Own, table: &mut Table, intake: &mut Intake) -> Parsed<Start<'static>> {
    let names = own.header.unwrap_or_default().map(str::to_owned);
    let mut preview = Preview { is_fixed: true, ..Preview::of_named(names.into(), Vec::new()) };
    (preview.layout.separator, preview.layout.header) = (Some(own.separator), own.header.is_some());
    let mut selection = table.select(preview, &Vec::new(), intake)?;
    table.saw_numbers(Some(own.starts_with_integers), &mut selection);
    table.is_verbatim = true;
    let shape = Shape {
        dialect: Dialect { separator: own.separator, comments: None },
        width: 2,
        usual_width: 2,
        widest: 2,
        integers: own.starts_with_integers,
        guarded: own.header.is_some(),
        is_verbatim: true,
        ..Shape::default()
    };
    Ok(Start { shape, selection, position: (head.bytes.len() - own.rows.rest.len(), own.rows.line), counts: None })
}

/// The layout is found from the first rows, however many comments come before them.
fn skip_long_preamble(text: &mut Text, hints: &Hints) -> Parsed<()> {
    let dialect = Dialect { separator: BLANKS, comments: hints.comments.as_deref() };
    loop {
        let head = text.head()?;
        let mut lines = head.lines();
        if head.complete
            || !lines.all(|(_, line)| {
                line.trim_ascii().is_empty() || matches!(dialect.marker(line), Marker::Loose | Marker::Doubled)
            })
        {
            return Ok(());
        }
        let end = (head.bytes.len(), lines.line);
        text.skip_to(end);
    }
}

/// Proposes a layout and tests it against the first rows. There is none if the file has no rows.
pub(crate) fn find_layout<'h>(
    head: Block,
    extension: &str,
    is_fixed: bool,
    hints: &'h Hints,
    table: &mut Table,
    partition: &Partition,
    intake: &mut Intake,
) -> Parsed<Option<Start<'h>>> {
    let (body, declared) = without_declared_separator(head);
    let (sample, doubt) = split(body, hints.separator.or(declared), extension, table)?;
    if sample.rows.is_empty() {
        return Ok(None);
    }
    let header_hints =
        Hints { header: hints.header.or_else(|| header_as_in_first_part(&sample, table)), ..hints.clone() };
    let mut top = header::find(&sample, &header_hints);
    let preview = preview(&sample, &mut top, is_fixed, !partition.is_empty(), table)?;
    let layout = preview.layout.clone();
    if let Some(refusal) = table.wants_values().then(|| not_edge_lists::in_table(&sample, &top)).flatten() {
        return Err(refusal.found(&layout).into());
    }
    top.doubts.extend(table.wants_values().then(|| not_edge_lists::doubt_about_table(&sample, &top)).flatten());
    let is_first_part = table.settled.is_none();
    let mut selection = table.select(preview, partition, intake)?;

    let ends: Vec<usize> = selection.id_columns().collect();
    if let (&[source, target], None, true) = (&ends[..], hints.separator, hints.purpose == Purpose::Edges)
        && let Some(refusal) = id_checks::punctuation(top.data, [source, target])
    {
        return Err(refusal
            .found(&selection.layout)
            .cure(Setting::Separator(sample.separator), "takes the ids as they are")
            .into());
    }
    if let (&[source, target], Purpose::Edges, false) = (&ends[..], hints.purpose, hints.have_ends()) {
        let about_lists =
            id_checks::lists(top.data, [source, target]).map_err(|refusal| refusal.found(&selection.layout))?;
        top.doubts.extend(about_lists.or_else(|| id_checks::minus_one(top.data, [source, target])));
    }
    if is_first_part && !hints.bipartite {
        top.doubts.extend(id_checks::padding(top.data, &ends, table));
    }
    let shape = shape(&sample, &top, &mut selection, hints, table);
    let about_header = std::mem::take(&mut top.doubts).into_iter().filter(|_| is_first_part || !top.titles.is_empty());
    for doubt in doubt.into_iter().chain(about_header) {
        intake.note(doubt)?;
    }

    // What follows the header or the title may start like a comment.
    let above = top.header.or(top.titles.last()).map_or(0, Row::line_number);
    let after = if hints.header == Some(true) && top.header.is_none() {
        top.comment.as_ref().map_or(above, Row::line_number)
    } else {
        above
    };
    let first = sample
        .rows
        .iter()
        .chain(&sample.comments)
        .filter(|row| row.line_number() > after)
        .min_by_key(|row| row.line_number());
    let position = match first {
        Some(row) => (head.bytes.len() - row.start.rest.len(), row.line_number()),
        None => (head.bytes.len(), head.line + count_lines(head.bytes)),
    };
    let counts = counts(&top).filter(|_| hints.header.is_none() && selection.plain_ends() == Some([0, 1]) && !is_fixed);
    Ok(Some(Start { shape, selection, position, counts }))
}

/// Excel reads and writes the separator on a first line of its own.
fn without_declared_separator(head: Block) -> (Block, Option<u8>) {
    let mut lines = head.lines();
    match lines.next() {
        Some((_, &[b's', b'e', b'p', b'=', separator])) => {
            (Block { bytes: lines.rest, line: lines.line, ..head }, Some(separator))
        }
        _ => (head, None),
    }
}

/// The first rows, split by the `given` separator, by that of the first part, or by the best one.
fn split<'a>(body: Block<'a>, given: Option<u8>, extension: &str, table: &Table) -> Parsed<separator::Found<'a>> {
    let hints = &table.hints;
    let by = |separator| Sample::new(body, Dialect { separator, comments: hints.comments.as_deref() });
    if let Some(separator) = given {
        return Ok((by(separator), None));
    }
    let earlier = table.settled.as_ref().and_then(|(_, layout)| layout.separator);
    if let Some(sample) = earlier.map(by).filter(|sample| sample.width > 0 || hints.purpose != Purpose::Edges) {
        return Ok((sample, None));
    }
    let found = match hints.purpose {
        Purpose::Vertices { .. } => separator::find_for_vertices(body, extension, hints),
        _ => separator::find(body, hints.comments.as_deref(), extension),
    };
    Ok(found.map_err(|refusal| *refusal)?)
}

/// A later part has a header if its first row is the header of the first part.
fn header_as_in_first_part(sample: &Sample, table: &Table) -> Option<bool> {
    let (_, layout) = table.settled.as_ref()?;
    let names = sample.rows[0].names();
    (layout.header && layout.columns.starts_with(&names)).then_some(true)
}

fn preview(sample: &Sample, top: &mut Top, is_fixed: bool, has_partition: bool, table: &Table) -> Parsed<Preview> {
    let data = top.data;
    let mut names = top.header.or(top.comment.as_ref()).map(Row::names).unwrap_or_default();
    let has_row_names = has_row_names(sample, top, &table.hints)?;
    if has_row_names {
        names.insert(0, String::new());
    }
    let id_columns = if matches!(table.hints.purpose, Purpose::Vertices { .. }) { 1 } else { 2 };
    let is_index = sample.width > id_columns
        && names.first().is_some_and(|name| matches!(&**name, "" | "#"))
        && are_distinct(data);
    let has_arrow = sample.width > 2
        && !data.is_empty()
        && data.iter().all(|row| row.kind(1) == Some(Kind::Sign) && row.text(1) != b"+");
    let mut indexes = usize::from(has_row_names || is_index);
    while indexes + id_columns < names.len() && names::is_old_index(&names[indexes]) {
        indexes += 1;
    }
    let first = match (indexes, has_arrow) {
        (1.., _) => [indexes, indexes + 1],
        (_, true) => [0, 2],
        _ => sample.first_filled_columns(),
    };
    names.resize(names.len().max(sample.width).max(1), String::new());

    let column = |column: usize| Ok(Column::new(&data.iter().map(|row| row.value(column)).collect::<Vec<_>>()));
    let needs_values = table.wants_values() && (names.len() > 2 || top.header.is_some() || has_partition);
    let columns = if needs_values { sample_columns(&names, column)? } else { Vec::new() };
    let could_be_names = |row: &&Row| {
        top.header.is_none() && table.hints.header.is_none() && (0..row.fields.len()).all(|column| row.has_word(column))
    };
    Ok(Preview {
        layout: Layout {
            separator: Some(sample.separator),
            header: top.header.is_some(),
            columns: names,
            ..Layout::default()
        },
        columns,
        first,
        is_fixed,
        names_in_comment: top.header.is_none() && top.comment.is_some(),
        possible_header: data.first().filter(could_be_names).map(Row::names),
        line: top.header.or(data.first()).map(Row::line_number),
        index: Default::default(),
    })
}

/// Whether the rows start with a name that the header leaves out. Columns given by number settle it.
fn has_row_names(sample: &Sample, top: &mut Top, hints: &Hints) -> Parsed<bool> {
    let Some(header) = top.header.filter(|_| !hints.have_numbered_ends()) else { return Ok(false) };
    match unnamed_column(header, top.data, sample.separator) {
        Unnamed::RowNames => return Ok(true),
        Unnamed::Unclear(refusal) => return Err(refusal.into()),
        Unnamed::DoubtfulLast(doubt) => top.doubts.push(doubt),
        Unnamed::Last => {}
    }
    Ok(false)
}

fn shape<'h>(sample: &Sample, top: &Top, selection: &mut Selection, hints: &'h Hints, table: &mut Table) -> Shape<'h> {
    let (data, ends) = (top.data, &selection.id_columns().collect::<Vec<_>>()[..]);
    let width = sample.width.max(top.header.map_or(0, |header| header.fields.len())).max(1);
    let is_float = |text: &[u8]| without_zero_fraction(text).is_some();
    let values =
        || data.iter().flat_map(|row| ends.iter().map(|&end| row.value(end))).filter(|value| !value.is_empty());
    // sscc quotes an id such as `7.0` among integers, in a table that has tabs and no header.
    let fields = || data.iter().flat_map(|row| ends.iter().filter_map(|&end| row.fields.get(end)));
    let quotes_mark_text = sample.separator == b'\t'
        && top.header.is_none()
        && !fields().any(|field| field.quoted && is_integer(&field.text));
    let is_whole = |text: &[u8]| is_integer(text) || is_float(text) || whole_float(text).is_some();
    let are_integers =
        sample::mostly(data, ends, is_whole) && (values().any(is_integer) || selection.adds_an_integer_id());
    table.saw_numbers((!data.is_empty() && !ends.is_empty()).then_some(are_integers), selection);
    let integers = !data.is_empty() && selection.ids_are_numbers;
    let is_own = |names: &[&str; 2]| top.header.is_some_and(|header| header.texts().eq(names.map(str::as_bytes)));
    let is_doubled = |field: &Field| !field.quoted && Marker::of(&field.text) == Marker::Doubled;
    let last = [width - 1];
    Shape {
        dialect: Dialect { separator: sample.separator, comments: hints.comments.as_deref() },
        width,
        usual_width: sample.width.max(1),
        widest: data.iter().map(|row| row.fields.len()).max().unwrap_or(0),
        is_even_below: data.len() > 8 && data[2..].iter().all(|row| row.fields.len() == sample.width.max(1)),
        integers,
        floats: !integers
            && values().next().is_some()
            && values().all(is_float)
            && !(quotes_mark_text && fields().all(|field| field.quoted)),
        quotes_mark_text,
        is_verbatim: false,
        may_be_adjacency: top.header.is_none()
            && !hints.have_ends()
            && hints.purpose == Purpose::Edges
            && data.iter().all(|row| row.texts().all(|text| text.is_empty() || is_integer(text))),
        takes_any_width: hints.have_numbered_ends(),
        ends_in_text: !ends.contains(&last[0]) && !sample::mostly(data, &last, |text| kind::number(text).is_some()),
        has_doubled_ids: fields().any(is_doubled),
        dictionary_column: data.iter().find_map(|row| not_edge_lists::dictionary_column(&row.fields)),
        header: top.header.map(|header| header.texts().map(<[u8]>::to_vec).collect()),
        guarded: [cell::LABELS_HEADER, cell::EDGES_HEADER].iter().any(is_own),
        first_row: data.first().map_or(0, Row::line_number),
        first_marked_id: first_marked_id(sample, top),
    }
}

/// The line from which a row of text ids may start like a comment. Above the first plain row, such
/// a line is an edge only if its ids appear again, or if later rows start so too.
fn first_marked_id(sample: &Sample, top: &Top) -> u64 {
    let Some(first) = top.data.first().map(Row::line_number).filter(|_| top.header.is_none() && top.titles.is_empty())
    else {
        return 0;
    };
    let mut marked = sample
        .comments
        .iter()
        .filter(|row| matches!(row.marker, Marker::Tight | Marker::Doubled) && row.fields.len() == sample.width);
    let Some(highest) = marked.next() else { return 0 };
    let uses =
        |id: &[u8]| sample.rows.iter().chain(&sample.comments).flat_map(Row::texts).filter(|&text| text == id).count();
    let is_an_edge = marked.any(|row| row.line_number() > first) || highest.texts().take(2).any(|id| uses(id) > 1);
    if is_an_edge { 0 } else { first }
}

/// The numbers of the first row, if it could be a line of counts.
fn counts(top: &Top) -> Option<Counts> {
    let (first, below) = top.data.split_first().filter(|_| top.header.is_none())?;
    let stands_out = below.len() > 1 && below.iter().all(|row| row.fields.len() != first.fields.len());
    let numbers: Vec<u64> = first.texts().map(unsigned).collect::<Option<_>>()?;
    let steps_down = matches!(numbers[..], [a, b, ..] if a.checked_sub(1) == Some(b));
    let starts_a_path = steps_down && below.first().is_some_and(|next| next.text(0) == first.text(1));
    Some(Counts { line: first.line_number(), numbers, stands_out, starts_a_path })
}
