//! The refusals of rows that have too few or too many fields, with the cures that may be worth a trial.

use super::plan::{Line, TextPlan};
use super::tokenizer::BLANKS;
use crate::ids::spelling::is_integer;
use crate::input::table::hints::Purpose;
use crate::input::{Doubt, DoubtKind, Format, Setting};
use crate::printable::show;

pub(crate) fn first_two_columns() -> Setting {
    Setting::Columns("1".into(), "2".into())
}

pub(crate) fn adjacency_lists(line: u64) -> Doubt {
    let doubt = Doubt::new(DoubtKind::Row, "the rows differ in length like adjacency lists").at(line);
    let doubt = doubt.cure(Setting::Format(Format::AdjacencyList), "reads a vertex and then its neighbours");
    doubt
        .cure(Setting::Format(Format::Metis), "reads METIS")
        .cure(first_two_columns(), "reads the first two fields as an edge")
}

/// The refusal of a short row, with what the file may be instead.
pub(crate) fn too_few_fields(line: &Line, is_even_below: bool) -> Doubt {
    let (plan, first, count) = (line.plan, &line.fields[0].text, line.fields.len());
    let what = if line.selection.purpose == Purpose::Edges { "an edge" } else { "a row" };
    let cause =
        format!("{what} needs {} fields, but the row that starts with {} has {count}", line.needed(), show(first));
    let doubt = line.doubt(DoubtKind::Row, cause);
    match (is_even_below, plan.width) {
        _ if !plan.names.is_empty() => doubt,
        (_, ..=1) if first.windows(2).any(|pair| pair == b"::") => {
            let settings = vec![Setting::Separator(b':'), Setting::Columns("1".into(), "3".into())];
            doubt.cure_with(settings, "takes the ids on either side of the first `::`")
        }
        (true, 2..) if line.number() == plan.first_row && is_integer(first) => {
            doubt.cure(Setting::Header(true), "skips it, if it is a count")
        }
        (true, 2..) if line.number() <= plan.first_row + 1 => doubt,
        (_, 2..) => or_as_lists(doubt, plan),
        _ => doubt,
    }
}

pub(crate) fn too_many_fields(line: &Line) -> Doubt {
    let (count, plan) = (line.fields.len(), line.plan);
    let holds = if plan.separator == BLANKS { "a blank, or write tabs" } else { "the separator" };
    let cause = format!("the row has {count} fields and the others {}; quote a field that holds {holds}", plan.width);
    let by_number = match line.selection.id_columns().collect::<Vec<_>>()[..] {
        [source, target] => Setting::Columns((source + 1).to_string(), (target + 1).to_string()),
        _ => first_two_columns(),
    };
    let doubt = line.doubt(DoubtKind::Row, cause);
    let doubt = if plan.names.is_empty() && plan.separator != BLANKS { or_as_lists(doubt, plan) } else { doubt };
    doubt.cure(by_number, "takes these fields, whatever follows")
}

fn or_as_lists(doubt: Doubt, plan: &TextPlan) -> Doubt {
    let mut settings = vec![Setting::Format(Format::AdjacencyList)];
    settings.extend((plan.separator != BLANKS).then_some(Setting::Separator(plan.separator)));
    doubt.cure_with(settings, "reads a vertex and then its neighbours")
}
