//! `sscc path`.

use std::io::IsTerminal;
use std::path::PathBuf;

use anyhow::Result;
use sscc::{Graph, Solver};

use crate::console::{harmless, print};
use crate::exit::Failure;
use crate::files;
use crate::input::ReadOptions;
use crate::job::{Job, vertex};
use crate::summary::{Read, json_line, print_lines};

const EXAMPLES: &str = "\
Examples:
  sscc path graphs/rivers.csv --columns tributary,river Reuss Meurthe
  sscc path pairs.parquet --where 'score>=0.9' 1041 -77";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Arguments {
    /// The graph: a file or a folder of parts; `-` is standard input
    graph: PathBuf,
    /// The id at which the chain starts
    #[arg(value_name = "A")]
    from: String,
    /// The id at which it ends
    #[arg(value_name = "B")]
    to: String,
    /// Read the graph twice, and keep only the edges of the component that holds the two
    #[arg(long)]
    pub stream: bool,
    /// Print one JSON object, whose `path` is a list of ids or null
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadOptions,
}

#[derive(serde::Serialize)]
struct PathSummary<'a> {
    path: Option<&'a [String]>,
    #[serde(flatten)]
    read: Read<'a>,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let job =
        Job { paths: std::slice::from_ref(&arguments.graph), options: &arguments.reading, stream: arguments.stream };
    files::check_distinct(&[], &job.options.inputs(job.paths, &[])?)?;
    let ends = |graph: &Graph| Ok::<_, anyhow::Error>([vertex(graph, &arguments.from)?, vertex(graph, &arguments.to)?]);
    let (graph, reading) = if job.stream {
        job.options.require_second_pass(job.paths, "a path")?;
        let outcome = job.solve(&mut Solver::builder().build()?, None, |_| {})?;
        let components = outcome.components?;
        let [from, to] = ends(components.graph())?;
        let are_joined = components.labels()[from as usize] == components.labels()[to as usize];
        (if are_joined { job.edges_around(&components, from)? } else { components.graph().clone() }, outcome.reading)
    } else {
        let loaded = job.options.load(job.paths)?;
        (loaded.graph, Some(loaded.reading))
    };

    let [from, to] = ends(&graph)?;
    let path: Option<Vec<String>> =
        graph.shortest_path(from, to).map(|path| path.into_iter().map(|vertex| graph.id(vertex).into()).collect());
    if arguments.json {
        print_lines(&[json_line(&PathSummary { path: path.as_deref(), read: Read::new(reading.as_ref()) })?])?;
    } else {
        let on_terminal = std::io::stdout().is_terminal();
        let line = |id: &String| if on_terminal { harmless(id) } else { on_one_line(id) };
        print(|out| path.iter().flatten().try_for_each(|id| writeln!(out, "{}", line(id))))?;
    }
    match path {
        Some(_) => Ok(()),
        None => {
            Err(Failure::No(format!("no chain of edges leads from `{}` to `{}`", arguments.from, arguments.to)).into())
        }
    }
}

/// An id that has a line break, or starts like one in quotes, is quoted as in a table of labels.
fn on_one_line(id: &str) -> String {
    if id.contains(['\n', '\r']) || id.starts_with('"') {
        format!("\"{}\"", id.replace('"', "\"\""))
    } else {
        id.into()
    }
}
