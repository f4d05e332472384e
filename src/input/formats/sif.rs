//! Cytoscape's Simple Interaction Format: a vertex, the type of an interaction, and its targets.
//! A vertex alone on its line has no edge. If the file has tabs, only they part the fields.

use std::collections::HashSet;

use super::filter::Filter;
use super::mtx::is_nonzero;
use super::named_ids::NamedIds;
use crate::input::bytes::blocks::{Block, Text};
use crate::input::bytes::lines::words;
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::condition::Condition;
use crate::input::{Doubt, DoubtKind, Setting};

pub(crate) fn read(mut text: Text, conditions: &[Condition], intake: &mut Intake) -> Parsed<()> {
    let filter = Filter::new(conditions, &["type", "interaction", "2"])?;
    let has_tabs = text.head()?.bytes.contains(&b'\t');
    weigh_as_table(text.head()?, has_tabs, intake)?;
    let mut ids = NamedIds::new(intake);
    text.for_each_line(|number, line| {
        if !has_tabs && line.contains(&b'\t') {
            return Err(Problem::at(number, "this line has a tab, and the lines far above have none"));
        }
        match fields(line, has_tabs)[..] {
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

fn fields(line: &[u8], has_tabs: bool) -> Vec<&[u8]> {
    if has_tabs {
        line.split(|&byte| byte == b'\t').map(<[u8]>::trim_ascii).filter(|field| !field.is_empty()).collect()
    } else {
        words(line).collect()
    }
}

/// Some files of this name are tables, whose header and further columns would be read as vertices.
fn weigh_as_table(head: Block, has_tabs: bool, intake: &mut Intake) -> Parsed<()> {
    let rows: Vec<Vec<&[u8]>> =
        head.lines().map(|(_, line)| fields(line, has_tabs)).filter(|row| row.len() > 2).collect();
    let Some((first, below)) = rows.split_first() else { return Ok(()) };
    let doubt = |cause: &str, header: bool| {
        let settings = vec![Setting::Columns("1".into(), "3".into()), Setting::Header(header)];
        Doubt::new(DoubtKind::Format, cause).cure_with(settings, "reads it as a table")
    };
    let kind = String::from_utf8_lossy(first[1]).to_lowercase().replace(['_', '-', ' '], "");
    let names_the_types = matches!(&*kind, "interaction" | "relation" | "relationship") || kind.ends_with("type");
    let stands_alone = |row: &Vec<&[u8]>| row[1] != first[1] && !row.contains(&first[0]) && !row.contains(&first[2]);
    if names_the_types && below.len() > 1 && below.iter().all(stands_alone) {
        return Err(doubt("the first line seems to be a header, which SIF does not have", true).into());
    }
    if first.len() == 3 || below.iter().any(|row| row.len() != first.len()) {
        return Ok(());
    }
    let is_number = |field: &[u8]| is_nonzero(field).is_some();
    let is_scored = |row: &Vec<&[u8]>| is_number(row[3]) && !is_number(row[0]) && !is_number(row[2]);
    if rows.iter().all(is_scored) && (below.len() > 1 || first[3].contains(&b'.')) {
        return Err(doubt("the fourth field seems to be a score, which SIF would take for a vertex", false).into());
    }
    let ends: HashSet<&[u8]> = rows.iter().flat_map(|row| [row[0], row[2]]).collect();
    let fourths: HashSet<&[u8]> = rows.iter().map(|row| row[3]).collect();
    if ends.is_disjoint(&fourths) && 4 * fourths.len() <= rows.len() {
        intake.note(doubt("the fourth field was read as a vertex, though it could be a property", false))?;
    }
    Ok(())
}
