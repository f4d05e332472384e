//! The plan of a text table, found in stages: its separator, its header, its ends, and its kind of ids.

use super::header::{self, Top};
use super::lines::Lenient;
use super::short_header::{Unnamed, are_distinct, unnamed_column};
use super::survey::Survey;
use super::{columns, counts, names, separator};
use crate::ids::spelling::is_integer;
use crate::input::Layout;
use crate::input::bytes::blocks::Block;
use crate::input::bytes::part::Partition;
use crate::input::intake::Intake;
use crate::input::problem::Parsed;
use crate::input::table::assumed;
use crate::input::table::hints::{Hints, Purpose};
use crate::input::table::kind::{self, Kind};
use crate::input::table::preview::Preview;
use crate::input::table::state::Table;
use crate::input::table::text::not_edge_lists::{self, FirstRows};
use crate::input::table::text::plan::{Planned, TextPlan};
use crate::input::table::text::sample::{Row, Sample, mostly};
use crate::input::table::text::tokenizer::{Dialect, Field, Marker};
use crate::input::table::text::{given, id_checks};

pub(super) fn find(
    head: Block,
    extension: &str,
    partition: &Partition,
    table: &mut Table,
    intake: &mut Intake,
) -> Parsed<Option<Planned>> {
    let (hints, is_konect) = (table.hints.clone(), given::konect_kind(head).is_some());
    let (body, declared) = given::without_declared_separator(head);
    let settled = given::settle(head, &hints, partition, false).ok();
    let by_names = settled.as_ref().filter(|_| hints.end_names().len() > 1).and_then(|top| top.sure_separator(&hints));
    let (sample, doubt) = split(body, hints.separator.or(declared).or(by_names), extension, table)?;
    let Some(first_line) = sample.rows.first() else { return Ok(None) };

    // A later part has a header if its first row is the header of the first part.
    let repeats_header =
        table.settled.as_ref().is_some_and(|(_, first)| first.header && first.columns.starts_with(&first_line.names()));
    let mut header_hints = Hints { header: hints.header.or(repeats_header.then_some(true)), ..hints.clone() };
    header_hints.ends.iter_mut().for_each(|end| end.retain(|name| !partition.iter().any(|(column, _)| column == name)));
    let mut top = header::find(&sample, &header_hints);
    let (names, first) = names_and_first_ends(&sample, &mut top, &hints)?;
    let layout =
        Layout { separator: Some(sample.separator), header: top.header.is_some(), columns: names, ..Layout::default() };
    if table.wants_values() {
        let names_ends = top.header.is_some_and(|row| names::pairs(&row.names()).iter().any(names::Pair::is_sure));
        let rows = FirstRows { header: top.header, names_ends, data: top.data };
        if let Some(refusal) = not_edge_lists::in_table(&sample, &rows) {
            return Err(refusal.found(&layout).into());
        }
        top.doubts.extend(not_edge_lists::doubt_about_table(&sample, &rows));
    }

    let (data, is_first_part) = (top.data, table.settled.is_none());
    let cells = |column: usize| Ok(data.iter().map(|row| row.value(column).to_vec()).collect());
    let mut preview = Preview::new(layout, partition, &cells);
    (preview.line, preview.has_fixed_ends) = (top.header.or(data.first()).map(Row::line_number), is_konect);
    let is_a_bare_list = preview.layout.columns.len() <= 2 && top.header.is_none() && partition.is_empty();
    let mut survey = Survey::of(&preview, table.wants_values() && !is_a_bare_list)?;
    let could_be_names = |row: &&Row| {
        top.header.is_none() && hints.header.is_none() && (0..row.fields.len()).all(|column| row.has_word(column))
    };
    (survey.first, survey.is_fixed) = (first, is_konect || extension == "wel");
    (survey.names_in_comment, survey.possible_header) =
        (top.header.is_none() && top.comment.is_some(), data.first().filter(could_be_names).map(Row::names));
    let mut selection = table.select_by(&preview, intake, |table, intake| columns::choose(&survey, table, intake))?;
    top.doubts.extend(id_checks::all(data, &selection, is_first_part, table)?);

    // What follows the header or the title may start like a comment.
    let header_line = top.header.or(top.comment.as_ref().filter(|_| hints.header == Some(true))).map(Row::line_number);
    let above = header_line.or(top.titles.last().map(Row::line_number)).unwrap_or(0);
    let mut plan = TextPlan::new(
        sample.separator,
        hints.comments.clone(),
        top.header.iter().flat_map(|row| row.texts().map(Vec::from)).collect(),
        sample.width,
    );
    (plan.header_line, plan.start) = (header_line, sample.start_below(above, head));
    plan.first_row = data.first().map_or(0, Row::line_number);
    plan.find_kind_of_ids(data, &mut selection, table);

    let has_own_layout = is_first_part || table.settled.as_ref().is_some_and(|(_, first)| *first != selection.layout);
    let about_rows =
        if has_own_layout || !top.titles.is_empty() { std::mem::take(&mut top.doubts) } else { Vec::new() };
    doubt.into_iter().chain(about_rows).try_for_each(|doubt| intake.note(doubt))?;
    assumed::record_layout(&plan, settled.as_ref(), head, &selection.layout, &hints, intake)?;
    let mut referee = referee(&sample, &top, &selection.id_columns().collect::<Vec<_>>(), &plan, &hints);
    referee.knows_comments |= is_konect;
    referee.counts.take_if(|_| hints.header.is_some() || selection.plain_ends() != Some([0, 1]) || survey.is_fixed);
    Ok(Some(Planned { plan, selection, referee: Box::new(referee) }))
}

/// The first rows, split by the `given` separator, by that of the first part, or by the best one.
fn split<'a>(body: Block<'a>, given: Option<u8>, extension: &str, table: &Table) -> Parsed<separator::Found<'a>> {
    let hints = &table.hints;
    let by = |separator| Sample::new(body, Dialect { separator, comments: hints.comments.as_deref() });
    let earlier = table.settled.as_ref().and_then(|(_, first)| {
        let sample = by(first.separator?);
        let fits = if table.may_differ() {
            sample.width == first.columns.len() - table.partition_columns
        } else {
            sample.width > 0
        };
        (fits || hints.purpose != Purpose::Edges).then_some(sample)
    });
    let found = match (given.map(by).or(earlier), hints.purpose) {
        (Some(sample), _) => Ok((sample, None)),
        (_, Purpose::Vertices { .. }) => separator::find_for_vertices(body, extension, hints),
        _ => separator::find(body, hints.comments.as_deref(), extension),
    };
    Ok(found.map_err(|refusal| *refusal)?)
}

/// A name for each column, and the first two that are no index, no arrow and not empty.
fn names_and_first_ends(sample: &Sample, top: &mut Top, hints: &Hints) -> Parsed<(Vec<String>, [usize; 2])> {
    let (data, mut names) = (top.data, top.header.or(top.comment.as_ref()).map(Row::names).unwrap_or_default());
    let id_columns = if matches!(hints.purpose, Purpose::Vertices { .. }) { 1 } else { 2 };
    let mut indexes = 0;
    // The rows may start with a name that the header leaves out. Columns given by number settle it.
    let header = top.header.filter(|_| !hints.have_numbered_ends());
    match header.map(|header| unnamed_column(header, data, sample.separator)) {
        Some(Unnamed::RowNames) => {
            names.insert(0, String::new());
            indexes = 1;
        }
        Some(Unnamed::Unclear(refusal)) => return Err(refusal.into()),
        Some(Unnamed::DoubtfulLast(doubt)) => top.doubts.push(doubt),
        Some(Unnamed::Last) | None => {}
    }
    if sample.width > id_columns && names.first().is_some_and(|name| matches!(&**name, "" | "#")) && are_distinct(data)
    {
        indexes = 1;
    }
    while indexes + id_columns < names.len() && names::is_old_index(&names[indexes]) {
        indexes += 1;
    }
    let is_arrow = |row: &Row| row.kind(1) == Some(Kind::Sign) && row.text(1) != b"+";
    let first = match indexes {
        1.. => [indexes, indexes + 1],
        0 if sample.width > 2 && !data.is_empty() && data.iter().all(is_arrow) => [0, 2],
        0 => sample.first_filled_columns(),
    };
    names.resize(names.len().max(sample.width).max(1), String::new());
    Ok((names, first))
}

fn referee(sample: &Sample, top: &Top, ends: &[usize], plan: &TextPlan, hints: &Hints) -> Lenient {
    let (data, last) = (top.data, plan.width - 1);
    let is_doubled = |field: &Field| !field.quoted && Marker::of(&field.text) == Marker::Doubled;
    let has_only_integers = data.iter().all(|row| row.texts().all(|text| text.is_empty() || is_integer(text)));
    Lenient {
        integers: plan.integers,
        knows_comments: hints.comments.is_some(),
        widest: data.iter().map(|row| row.fields.len()).max().unwrap_or(0),
        is_even_below: data.len() > 8 && data[2..].iter().all(|row| row.fields.len() == plan.usual_width),
        may_be_adjacency: top.header.is_none()
            && !hints.have_ends()
            && hints.purpose == Purpose::Edges
            && has_only_integers,
        takes_any_width: hints.have_numbered_ends(),
        ends_in_text: !ends.contains(&last) && !mostly(data, &[last], |text| kind::number(text).is_some()),
        has_doubled_ids: data.iter().flat_map(|row| ends.iter().filter_map(|&end| row.fields.get(end))).any(is_doubled),
        dictionary_column: data.iter().find_map(|row| not_edge_lists::dictionary_column(&row.fields)),
        first_marked_id: first_marked_id(sample, top),
        counts: counts::of(top),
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
