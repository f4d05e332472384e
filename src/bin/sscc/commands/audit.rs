//! `sscc audit`.

use std::path::PathBuf;

use anyhow::Result;
use indicatif::HumanCount;
use serde_json::json;
use sscc::{Audit, Finding, Solver};

use crate::exit::Failure;
use crate::files;
use crate::input::ReadOptions;
use crate::job::Job;
use crate::labels::LabelOptions;
use crate::summary::{Summary, json_line, print_lines};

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
    #[command(flatten)]
    label_options: LabelOptions,
    /// Read the graph once, in memory that follows the vertices and not the edges
    #[arg(long)]
    pub stream: bool,
    /// Print the findings as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadOptions,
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
    let (labels, reading) = arguments.label_options.read(&arguments.labels, job.options)?;

    let outcome = job.solve(&mut Solver::builder().build()?)?;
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
