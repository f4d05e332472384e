//! Cytoscape's Simple Interaction Format: a vertex, the type of an interaction, and its targets.
//! A vertex alone on its line has no edge. If the file has tabs, only they part the fields.

use super::filter::Filter;
use super::named_ids::NamedIds;
use crate::source::intake::Intake;
use crate::source::problem::{Parsed, Problem};
use crate::source::scan::words;
use crate::source::text::Text;
use crate::table::condition::Condition;

pub(crate) fn read(mut text: Text, conditions: &[Condition], intake: &mut Intake) -> Parsed<()> {
    let filter = Filter::new(conditions, &["type", "interaction", "2"])?;
    let has_tabs = text.head()?.bytes.contains(&b'\t');
    let mut ids = NamedIds::new(intake);
    text.for_each_line(|number, line| {
        let fields: Vec<&[u8]> = match (has_tabs, line.contains(&b'\t')) {
            (true, _) => {
                line.split(|&byte| byte == b'\t').map(<[u8]>::trim_ascii).filter(|field| !field.is_empty()).collect()
            }
            (false, false) => words(line).collect(),
            (false, true) => return Err(Problem::at(number, "this line has a tab, and the lines far above have none")),
        };
        match fields[..] {
            [] => Ok(()),
            [vertex] => ids.vertex(vertex, number),
            [_, _] => Err(Problem::at(number, "an interaction needs a vertex, a type and a target")),
            [vertex, kind, ref targets @ ..] => {
                let links = filter.passes(Some(kind), number)?;
                targets.iter().try_for_each(|target| ids.edge([vertex, target], links, number))
            }
        }
    })?;
    ids.finish()
}
