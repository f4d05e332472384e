//! `sscc audit`.

use std::path::PathBuf;

use anyhow::Result;
use indicatif::HumanCount;
use serde_json::json;
use sscc::{Audit, Finding, Reader, Solver};

use crate::advice::Subject;
use crate::exit::Failure;
use crate::files;
use crate::input::{ReadOptions, source_at, tell_doubts, with_progress};
use crate::job::Job;
use crate::summary::{Summary, json_line, print_lines};
use crate::values::{self, Columns};

const EXAMPLES: &str = "\
Examples:
  sscc audit edges.parquet components.parquet
  sscc audit pairs.csv clusters.csv --where 'score>=0.9' --vertices records.csv --label-column cluster_id";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The graph: a file or a folder of parts; `-` is standard input
    graph: PathBuf,
    /// A table of ids and their labels, from any tool
    labels: PathBuf,
    /// The column of the ids in that table [default: by its name, or the first of two]
    #[arg(long, value_name = "A[,B...]", value_parser = values::columns)]
    id_column: Option<Columns>,
    /// The column of the labels [default: by its name, or the second of two]
    #[arg(long, value_name = "C")]
    label_column: Option<String>,
    /// Whether that table has a header [default: from its first rows]
    #[arg(long, value_name = "BOOL")]
    label_header: Option<bool>,
    /// The character between its fields [default: from its first rows]
    #[arg(long, value_name = "CHAR", value_parser = values::separator)]
    label_separator: Option<u8>,
    /// Read the graph once, in memory that follows the vertices and not the edges
    #[arg(long)]
    pub stream: bool,
    /// Print the findings as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadOptions,
}

impl Arguments {
    fn labels_reader(&self) -> Reader {
        let ids = self.id_column.iter().flat_map(|columns| &columns.0);
        let reader = Reader::new().strict(self.reading.strict).guess(!self.reading.no_guess);
        let mut reader = reader.label_columns(ids, self.label_column.as_deref());
        if let Some(header) = self.label_header {
            reader = reader.header(header);
        }
        if let Some(separator) = self.label_separator {
            reader = reader.separator(separator);
        }
        reader
    }
}

/// Each kind of error: its key, what is counted, and what its example shows.
fn kinds(audit: &Audit) -> [(&'static str, &Finding, &'static str, &'static str); 5] {
    [
        (
            "false_merges",
            &audit.false_merges,
            "labels that span several components",
            "share a label, but no chain of edges joins them",
        ),
        (
            "false_splits",
            &audit.false_splits,
            "components that have several labels",
            "are joined, but their labels differ",
        ),
        ("missing", &audit.missing, "vertices that have no label", "has none"),
        ("unknown", &audit.unknown, "ids that are not in the graph", "is one; --vertices adds those that have no edge"),
        ("repeated", &audit.repeated, "ids that have several rows", "is one"),
    ]
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let job =
        Job { paths: std::slice::from_ref(&arguments.graph), options: &arguments.reading, stream: arguments.stream };
    files::check_distinct(&[], &job.options.inputs(job.paths, &[&arguments.labels])?)?;
    let read_labels = |reader: &Reader| reader.read_labels(source_at(&arguments.labels));
    let (labels, reading) = with_progress(arguments.labels_reader(), read_labels).map_err(Failure::InLabels)?;
    tell_doubts(&reading, Subject::Labels);

    let outcome = job.solve(&mut Solver::builder().build()?, None, |_| {})?;
    let audit = match &outcome.components {
        Ok(components) => components.audit(&labels)?,
        Err(_) => return Ok(outcome.components.map(drop)?),
    };
    let mut summary = Summary::new(&outcome, None);
    summary.add_remarks(&reading);
    if arguments.json {
        let mut object = serde_json::to_value(&summary)?;
        object["right"] = audit.is_right().into();
        for (key, finding, ..) in kinds(&audit) {
            object[key] = json!({ "count": finding.count, "example": finding.example });
        }
        print_lines(&[json_line(&object)?])?;
    } else {
        print_lines(&[summary.findings(), lines(&audit)].concat())?;
    }
    if !audit.is_right() {
        return Err(Failure::No(format!(
            "the labels in {} are not the graph's components",
            arguments.labels.display()
        ))
        .into());
    }
    Ok(())
}

fn lines(audit: &Audit) -> Vec<String> {
    if audit.is_right() {
        return vec!["labels      right: they are exactly the components".into()];
    }
    let mut lines = vec!["labels      wrong".into()];
    for (key, finding, counted, shown) in kinds(audit) {
        let ids: Vec<String> = finding.example.iter().map(|id| format!("`{id}`")).collect();
        let example =
            if ids.is_empty() { String::new() } else { format!("  {counted}: {} {shown}", ids.join(" and ")) };
        lines.push(format!("  {:<14}{}{example}", key.replace('_', " "), HumanCount(finding.count)));
    }
    lines
}
