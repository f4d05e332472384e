//! `sscc path`.

use std::io::IsTerminal;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::value::RawValue;
use sscc::{Graph, Reading, Solver, Step};

use crate::console::{harmless, print};
use crate::exit::Failure;
use crate::files;
use crate::input::ReadOptions;
use crate::job::{Job, Spanned, vertex};
use crate::summary::{Read, json_line, number, print_lines};

const EXAMPLES: &str = "\
Examples:
  sscc path graphs/rivers.csv --columns tributary,river Reuss Meurthe
  sscc path customers.csv --id id --key email --key phone 17 4096
  sscc path pairs.parquet --score p 1041 -77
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
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<&'a [Step]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    scores: Option<Vec<Box<RawValue>>>,
    #[serde(flatten)]
    read: Read<'a>,
}

/// The chain that was found, if any, and how the graph was read.
struct Chain {
    ids: Option<Vec<String>>,
    /// What each two records share, where keys link them.
    steps: Option<Vec<Step>>,
    /// The score between each two, where edges have scores.
    scores: Option<Vec<f64>>,
    reading: Option<Reading>,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let job =
        Job { paths: std::slice::from_ref(&arguments.graph), options: &arguments.reading, stream: arguments.stream };
    files::check_distinct(&[], &job.options.inputs(job.paths, &[])?)?;
    let chain = match job.options {
        options if options.has_keys() => arguments.by_keys(job)?,
        options if options.has_scores() => arguments.by_scores(job)?,
        _ => arguments.by_edges(job)?,
    };
    if arguments.json {
        let read = Read::new(chain.reading.as_ref());
        let scores = chain.scores.as_ref().map(|scores| scores.iter().map(|&score| json_number(score)).collect());
        print_lines(&[json_line(&PathSummary {
            path: chain.ids.as_deref(),
            steps: chain.steps.as_deref(),
            scores,
            read,
        })?])?;
    } else {
        chain.print()?;
    }
    match chain.ids {
        Some(_) => Ok(()),
        None => {
            Err(Failure::No(format!("no chain of edges leads from `{}` to `{}`", arguments.from, arguments.to)).into())
        }
    }
}

impl Arguments {
    fn ends(&self, graph: &Graph) -> Result<[u32; 2]> {
        Ok([vertex(graph, &self.from)?, vertex(graph, &self.to)?])
    }

    fn by_edges(&self, job: Job) -> Result<Chain> {
        let (graph, reading) = if job.stream {
            job.options.require_second_pass(job.paths, "a path")?;
            let outcome = job.solve(&mut Solver::builder().build()?)?;
            let components = outcome.components?;
            let [from, to] = self.ends(components.graph())?;
            let are_joined = components.labels()[from as usize] == components.labels()[to as usize];
            (
                if are_joined { job.edges_around(&components, from)? } else { components.graph().clone() },
                outcome.reading,
            )
        } else {
            let loaded = job.options.load(job.paths)?;
            (loaded.graph, Some(loaded.reading))
        };
        let [from, to] = self.ends(&graph)?;
        let ids = graph.shortest_path(from, to).map(|path| path.into_iter().map(|at| graph.id(at).into()).collect());
        Ok(Chain { ids, steps: None, scores: None, reading })
    }

    /// The forest has the strongest chains, so even a stream is read only once.
    fn by_scores(&self, job: Job) -> Result<Chain> {
        let Spanned { reading, thresholds, .. } = job.span(&mut Solver::builder().build()?, |_| {})?;
        let thresholds = thresholds?;
        let vertex = |id: &String| thresholds.vertex(id).with_context(|| format!("no vertex has the id `{id}`"));
        let path = thresholds.path(vertex(&self.from)?, vertex(&self.to)?)?;
        let ids = path.as_ref().map(|path| path.vertices.iter().map(|&at| thresholds.id(at).into()).collect());
        Ok(Chain { ids, steps: None, scores: path.map(|path| path.scores), reading })
    }

    /// A reading keeps the values that link, so even a stream is read only once.
    fn by_keys(&self, job: Job) -> Result<Chain> {
        let (graph, reading) = if job.stream {
            let outcome = job.solve(&mut Solver::builder().build()?)?;
            (outcome.components?.graph().clone(), outcome.reading.expect("a stream that is proven has been read"))
        } else {
            let loaded = job.options.load(job.paths)?;
            (loaded.graph, loaded.reading)
        };
        let [from, to] = self.ends(&graph)?.map(|vertex| graph.id(vertex).into_owned());
        let steps = reading.steps(&from, &to)?;
        let ids =
            steps.as_ref().map(|steps| [from].into_iter().chain(steps.iter().map(|step| step.to.clone())).collect());
        Ok(Chain { ids, steps, scores: None, reading: Some(reading) })
    }
}

impl Chain {
    /// Prints an id on each line. After it, behind tabs, comes what links it to the one above.
    fn print(&self) -> Result<()> {
        let on_terminal = std::io::stdout().is_terminal();
        let cell = |text: &str| {
            if on_terminal { harmless(text) } else { on_one_line(text, self.steps.is_some() || self.scores.is_some()) }
        };
        let mut lines: Vec<String> = self.ids.iter().flatten().map(|id| cell(id)).collect();
        for (line, step) in lines.iter_mut().skip(1).zip(self.steps.iter().flatten()) {
            *line += &format!("\t{}\t{}", cell(&step.key), cell(&step.value));
        }
        for (line, score) in lines.iter_mut().skip(1).zip(self.scores.iter().flatten()) {
            *line += &format!("\t{}", number(*score));
        }
        print(|out| lines.iter().try_for_each(|line| writeln!(out, "{line}")))
    }
}

/// JSON has no infinity, but its readers take a number that is too large for one.
fn json_number(value: f64) -> Box<RawValue> {
    RawValue::from_string(number(value).replace("inf", "1e999")).expect("it is a number")
}

/// An id that has a line break, or starts like one in quotes, is quoted as in a table of labels.
fn on_one_line(id: &str, among_tabs: bool) -> String {
    if id.contains(['\n', '\r']) || (among_tabs && id.contains('\t')) || id.starts_with('"') {
        format!("\"{}\"", id.replace('"', "\"\""))
    } else {
        id.into()
    }
}
