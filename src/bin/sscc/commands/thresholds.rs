//! `sscc thresholds`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use indicatif::HumanCount;
use serde::Serialize;
use sscc::{Error, Level, Thresholds};

use crate::console::note;
use crate::files::{self, Content, Name};
use crate::input::ReadOptions;
use crate::job::{Job, Spanned};
use crate::labels::LabelOptions;
use crate::results::probe;
use crate::solving::Solving;
use crate::summary::{Read, RunSummary, SPANNING, Seconds, json_line, many, number, tell_summary};
use crate::values;

const EXAMPLES: &str = "\
Examples:
  sscc thresholds pairs.parquet --columns id_l,id_r --score p --report thresholds.html
  sscc thresholds pairs.csv --columns id_l,id_r --score p --at 0.5,0.9,0.99 --output labels.csv
  sscc thresholds pairs.csv --columns id_l,id_r --score p --truth known.csv --links links.csv
  sscc thresholds distances.tsv --format matrix --distance value";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The scored pairs: files and folders of parts, which together are one; `-` is standard input
    #[arg(required = true, value_name = "GRAPH")]
    graph: Vec<PathBuf>,
    /// The thresholds [default: about a dozen that show where the clusters change most]
    #[arg(long, value_name = "T,...", value_delimiter = ',', allow_hyphen_values = true, value_parser = values::threshold)]
    at: Vec<(String, f64)>,
    /// Write each vertex, and a column of labels for each threshold; `-` is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the links that decide the clusters, strongest first, each with its score and the sizes that it joins
    #[arg(long, value_name = "FILE")]
    links: Option<PathBuf>,
    /// Write a page with charts, and the links that join the largest groups
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// A table of ids and their true clusters, for the precision and the recall of the pairs at each threshold
    #[arg(long, value_name = "LABELS")]
    truth: Option<PathBuf>,
    #[command(flatten)]
    label_options: LabelOptions,
    /// Read the pairs once, in batches, in memory that follows the vertices and not the pairs
    #[arg(long)]
    pub stream: bool,
    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadOptions,
    #[command(flatten)]
    solving: Solving,
}

/// Unproven figures are withheld.
#[derive(Serialize)]
struct ThresholdSummary<'a> {
    vertices: Option<usize>,
    links: Option<usize>,
    levels: Option<&'a [Level]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    best: Option<&'a Level>,
    verified: bool,
    #[serde(flatten)]
    read: Read<'a>,
    #[serde(flatten)]
    run: Option<RunSummary<'a>>,
    seconds: Seconds,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let job = Job { paths: &arguments.graph, options: &arguments.reading, stream: arguments.stream };
    if !job.options.has_scores() {
        bail!("thresholds need the column of the scores: give --score, or --distance if lower is stronger");
    }
    let (output, links) =
        (probe(arguments.output.as_ref(), Name::table)?, probe(arguments.links.as_ref(), Name::table)?);
    let page = probe(arguments.report.as_ref(), Name::page)?;
    let destinations: Vec<_> =
        output.iter().chain(&links).map(|(file, _)| file).chain(page.iter().map(|(file, ())| file)).collect();
    files::check_distinct(&destinations, &job.options.inputs(job.paths, arguments.truth.as_deref().as_slice())?)?;
    let truth = arguments.truth.as_ref().map(|path| arguments.label_options.read(path, job.options)).transpose()?;

    let mut spanned = job.span(&mut *arguments.solving.solver_of_forests()?, |_| {})?;
    let (mut named, mut levels) = (Vec::new(), Vec::new());
    if let Ok(thresholds) = &mut spanned.thresholds {
        thresholds.report().warnings().for_each(note);
        if let Some((labels, _)) = &truth {
            *thresholds = thresholds.with_truth(labels)?;
        }
        named = arguments.named_thresholds(thresholds);
        let (names, at): (Vec<(&str, f64)>, Vec<f64>) = named.iter().map(|(name, at)| ((&**name, *at), *at)).unzip();
        levels = thresholds.levels(&at)?;

        let mut contents: Vec<(_, Content)> = Vec::new();
        if let Some((file, format)) = &output {
            contents.push((file, Box::new(|out| Ok(thresholds.write_labels(&names, out, *format)?))));
        }
        if let Some((file, format)) = &links {
            contents.push((file, Box::new(|out| Ok(thresholds.write_links(out, *format)?))));
        }
        if let Some((file, ())) = &page {
            contents.push((
                file,
                Box::new(|out| Ok(out.write_all(thresholds.to_html(&arguments.title(), &at)?.as_bytes())?)),
            ));
        }
        files::write_all(contents)?;
    }

    let mut summary = ThresholdSummary::new(&spanned, &levels);
    truth.iter().for_each(|(_, reading)| summary.read.add_remarks(reading));
    let lines = if arguments.json { vec![json_line(&summary)?] } else { summary.lines(&named) };
    tell_summary(&lines, destinations.iter().any(|file| file.is_standard_output()))?;
    Ok(spanned.thresholds.map(drop)?)
}

impl Arguments {
    /// Each threshold once, with its name in a column's.
    fn named_thresholds(&self, thresholds: &Thresholds) -> Vec<(String, f64)> {
        if self.at.is_empty() {
            return thresholds.suggested().into_iter().map(|threshold| (number(threshold), threshold)).collect();
        }
        let is_first = |&(index, level): &(usize, &(String, f64))| !self.at[..index].contains(level);
        self.at.iter().enumerate().filter(is_first).map(|(_, level)| level.clone()).collect()
    }

    /// A page may be passed on, so it has the file's name without its folders.
    fn title(&self) -> String {
        let name = self.graph[0].file_name().filter(|name| *name != "-");
        name.map_or("Thresholds".into(), |name| format!("Thresholds of {}", name.display()))
    }
}

impl<'a> ThresholdSummary<'a> {
    fn new(spanned: &'a Spanned, levels: &'a [Level]) -> Self {
        let proven = spanned.thresholds.as_ref().ok();
        let report = match &spanned.thresholds {
            Err(Error::Unproven { report, .. }) => Some(&**report),
            _ => proven.map(Thresholds::report),
        };
        Self {
            vertices: proven.map(Thresholds::vertex_count),
            links: proven.map(|thresholds| thresholds.links().len()),
            levels: proven.map(|_| levels),
            best: Level::best(levels),
            verified: proven.is_some(),
            read: Read::new(spanned.reading.as_ref()).with_notes_of(report),
            run: report.map(|report| RunSummary::new(SPANNING, report)),
            seconds: Seconds::new(spanned.load, report),
        }
    }

    fn lines(&self, named: &[(String, f64)]) -> Vec<String> {
        let mut lines = self.read.lines();
        lines.push(match self.vertices.zip(self.links) {
            Some((vertices, links)) => {
                let (vertices, links) =
                    (many(vertices as u64, "vertex", "vertices"), many(links as u64, "link", "links"));
                format!("forest      {vertices}, {links}, proven for every threshold")
            }
            None => "forest      not proven".into(),
        });
        lines.extend(self.run.iter().flat_map(RunSummary::lines));
        lines.push(self.seconds.line(self.run.as_ref()));
        if let Some(levels) = self.levels.filter(|levels| !levels.is_empty()) {
            lines.push(String::new());
            lines.extend(table(levels, named, self.best));
        }
        lines
    }
}

/// The `levels` in columns that are lined up on the right.
fn table(levels: &[Level], named: &[(String, f64)], best: Option<&Level>) -> Vec<String> {
    let header = ["threshold", "components", "largest", "singletons", "precision", "recall", "F1"];
    let mut rows = vec![header.map(String::from)[..if best.is_some() { 7 } else { 4 }].to_vec()];
    for (level, (name, _)) in levels.iter().zip(named) {
        let counts =
            [level.components, level.largest, level.singletons].map(|count| HumanCount(count as u64).to_string());
        let shares = [level.precision, level.recall, level.f1].into_iter().flatten().map(|share| format!("{share:.4}"));
        rows.push(
            [name.clone()]
                .into_iter()
                .chain(counts)
                .chain(shares)
                .chain((Some(level) == best).then(|| "best".into()))
                .collect(),
        );
    }
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(String::len).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        row.iter().enumerate().map(|(column, cell)| format!("{cell:>0$}", width(column))).collect::<Vec<_>>().join("  ")
    };
    rows.iter().map(line).collect()
}
