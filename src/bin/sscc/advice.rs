//! Wording a doubt: what was found, and the flags that settle it.

use sscc::{Doubt, Layout, Setting};

use crate::console::tell;
use crate::values::{column_list, shell_word};

/// The most columns that are listed.
const MOST_COLUMNS: usize = 24;

/// Which file a doubt is about, as each has flags of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Graph,
    Labels,
}

/// Prints the lines that follow a doubt's own.
pub fn tell_details(doubt: &Doubt, subject: Subject) {
    if let Some(layout) = &doubt.found {
        let how = layout.to_string();
        if !how.is_empty() {
            tell(format_args!("  found    {how}"));
        }
        tell(format_args!("  columns  {}", columns(layout)));
    }
    for (flags, effect) in cures(doubt, subject) {
        tell(format_args!("  {flags}  {effect}"));
    }
}

/// Prints an assumption on one line, with the flags that pin the reading or change it.
pub fn tell_assumption(doubt: &Doubt, subject: Subject) {
    let cures: String = cures(doubt, subject).map(|(flags, effect)| format!("; {flags} {effect}")).collect();
    tell(format_args!("assumed: {doubt}{cures}"));
}

/// The flags and the effect of each cure that the command has flags for.
fn cures(doubt: &Doubt, subject: Subject) -> impl Iterator<Item = (String, &str)> {
    doubt.cures.iter().filter_map(move |cure| {
        let flags: Option<Vec<String>> = cure.settings.iter().map(|setting| flag(setting, subject)).collect();
        Some((flags?.join(" "), &*cure.effect))
    })
}

fn columns(layout: &Layout) -> String {
    if layout.columns.iter().all(String::is_empty) {
        return format!("{}, with no names", layout.columns.len());
    }
    let column = |(name, number): (&String, usize)| format!("{number} `{}`", name.chars().take(40).collect::<String>());
    let listed: Vec<String> = layout.columns.iter().zip(1..).take(MOST_COLUMNS).map(column).collect();
    listed.join(", ") + if layout.columns.len() > MOST_COLUMNS { ", ..." } else { "" }
}

/// The flag for a setting, if the command has one.
fn flag(setting: &Setting, subject: Subject) -> Option<String> {
    let list = |columns: &[String]| shell_word(column_list(columns));
    let separator = |separator: u8| match separator {
        b'\t' => "tab".into(),
        b' ' => "space".into(),
        0x01 => "ctrl-a".into(),
        other => shell_word(char::from(other)),
    };
    Some(match (subject, setting) {
        (Subject::Graph, Setting::Format(format)) => format!("--format {format}"),
        (Subject::Graph, Setting::Columns(source, target)) => {
            format!("--columns {}", list(&[source.clone(), target.clone()]))
        }
        (Subject::Graph, Setting::Ends(source, target)) => {
            format!("--source {} --target {}", list(source), list(target))
        }
        (Subject::Graph, Setting::Header(header)) => if *header { "--header" } else { "--no-header" }.into(),
        (Subject::Graph, Setting::Separator(byte)) => format!("--separator {}", separator(*byte)),
        (Subject::Graph, Setting::Comments(markers)) => format!("--comments {}", shell_word(markers)),
        (Subject::Graph, Setting::Bipartite) => "--bipartite".into(),
        (Subject::Graph, Setting::Member(name)) => format!("--member {}", shell_word(name)),
        (Subject::Graph, Setting::VertexColumns(columns)) => format!("--vertex-column {}", list(columns)),
        (Subject::Graph, Setting::VertexHeader(header)) => format!("--vertex-header {header}"),
        (Subject::Graph, Setting::VertexSeparator(byte)) => format!("--vertex-separator {}", separator(*byte)),
        (Subject::Graph, Setting::Id(columns)) => format!("--id {}", list(columns)),
        (Subject::Graph, Setting::Key(columns)) => format!("--key {}", list(columns)),
        (Subject::Graph, Setting::Ignore(value)) => format!("--ignore {}", shell_word(value)),
        (Subject::Graph, Setting::ComponentColumn(name)) => format!("--component-column {}", shell_word(name)),
        (Subject::Graph, Setting::KeepColumn(name)) => format!("--keep-column {}", shell_word(name)),
        (Subject::Graph, Setting::Replace) => "--replace".into(),
        (Subject::Graph, Setting::DropMost) => "--drop-most".into(),
        (Subject::Graph, Setting::NewRules) => "--new-rules".into(),
        (Subject::Graph, Setting::NoGuess) => "--no-guess".into(),
        (Subject::Labels, Setting::Ends(id, label)) => {
            format!("--id-column {} --label-column {}", list(id), list(label))
        }
        (Subject::Labels, Setting::LabelColumns(id, label) | Setting::Columns(id, label)) => {
            format!("--id-column {} --label-column {}", list(std::slice::from_ref(id)), shell_word(label))
        }
        (Subject::Labels, Setting::Header(header)) => format!("--label-header {header}"),
        (Subject::Labels, Setting::Separator(byte)) => format!("--label-separator {}", separator(*byte)),
        _ => return None,
    })
}
