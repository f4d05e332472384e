//! The summary of a run, for a person or as JSON.

mod reading;
mod run;
mod words;

use anyhow::Result;
use indicatif::HumanCount;
pub use reading::Read;
use reading::chaining_value;
pub use run::{RunSummary, SPANNING, Seconds};
use serde::Serialize;
use sscc::{Algorithm, Components, Reading};
pub use words::{many, number};

use crate::console::{harmless, print, tell};
use crate::job::Outcome;

/// The sizes that the summary lists.
const LARGEST_SHOWN: usize = 5;

/// The JSON object. Its keys are fixed: later releases only add to them.
#[derive(Serialize)]
pub struct Summary<'a> {
    vertices: Option<u64>,
    edges: Option<u64>,
    /// Unproven figures are withheld, like unproven labels.
    components: Option<u64>,
    largest: Option<u64>,
    sizes: Option<Spread>,
    verified: bool,
    #[serde(flatten)]
    read: Read<'a>,
    #[serde(flatten)]
    run: Option<RunSummary<'a>>,
    seconds: Seconds,
    /// Those that the reading has not told already.
    #[serde(skip)]
    untold_warnings: Vec<String>,
}

#[derive(Serialize)]
struct Spread {
    singletons: u64,
    median: u64,
    largest: Vec<u64>,
}

impl Spread {
    fn of(components: &Components) -> Self {
        let counts = components.size_counts();
        let descending = || counts.iter().rev().flat_map(|&(size, count)| std::iter::repeat_n(size as u64, count));
        let all: usize = counts.iter().map(|&(_, count)| count).sum();
        Self {
            singletons: counts.first().filter(|&&(size, _)| size == 1).map_or(0, |&(_, count)| count as u64),
            // Of two in the middle, the smaller.
            median: descending().nth(all / 2).unwrap_or(0),
            largest: descending().take(LARGEST_SHOWN).collect(),
        }
    }
}

impl<'a> Summary<'a> {
    /// `algorithm` is `None` where a certificate was verified, and nothing solved.
    pub fn new(outcome: &'a Outcome, algorithm: Option<Algorithm>) -> Self {
        let (proven, report) = (outcome.components.as_ref().ok(), outcome.report());
        let read = Read::new(outcome.reading.as_ref()).with_notes_of(report);
        let chained = outcome.reading.as_ref().zip(proven).and_then(|(reading, found)| chaining_value(reading, found));
        let summary = Self {
            untold_warnings: Vec::new(),
            vertices: outcome.vertices.map(|count| count as u64),
            edges: outcome.edges.map(|count| count as u64),
            components: proven.map(|components| components.count() as u64),
            largest: proven.map(|components| components.largest() as u64),
            sizes: proven.map(Spread::of),
            verified: proven.is_some(),
            read,
            run: algorithm.zip(report).map(|(algorithm, report)| RunSummary::new(algorithm.name(), report)),
            seconds: Seconds::new(outcome.load, report),
        };
        summary.with_warnings(Vec::from_iter(chained))
    }

    pub fn with_warnings(mut self, warnings: Vec<String>) -> Self {
        self.read.warnings.extend_from_slice(&warnings);
        self.untold_warnings.extend(warnings);
        self
    }

    pub fn tell_warnings(&self) {
        self.untold_warnings.iter().for_each(|warning| tell(format_args!("warning: {warning}")));
    }

    /// Adds the notes and the assumptions of another file's `reading`.
    pub fn add_remarks(&mut self, reading: &Reading) {
        self.read.add_remarks(reading);
    }

    /// As [`tell_summary`].
    pub fn print(&self, json: bool, taken: bool) -> Result<()> {
        self.tell_warnings();
        tell_summary(&if json { vec![json_line(self)?] } else { [self.findings(), self.details()].concat() }, taken)
    }

    /// The lines that say what was read and what was found.
    pub fn findings(&self) -> Vec<String> {
        let mut lines = self.read.lines();
        let edges = self.edges.map_or("edges not counted".into(), |edges| many(edges, "edge", "edges"));
        lines.extend(
            self.vertices.map(|vertices| format!("graph       {}, {edges}", many(vertices, "vertex", "vertices"))),
        );
        let (Some(count), Some(largest), Some(spread), Some(vertices)) =
            (self.components, self.largest, &self.sizes, self.vertices)
        else {
            return [lines, vec!["components  not proven".into()]].concat();
        };
        // Rounded down, so that 100% means all.
        let Some(thousandths) = (1000 * largest).checked_div(vertices) else {
            return [lines, vec!["components  0, proven".into()]].concat();
        };
        let (largest, share) = (many(largest, "vertex", "vertices"), thousandths as f64 / 10.0);
        lines.push(format!("components  {}, proven; the largest has {largest} ({share}%)", HumanCount(count)));
        if count > 1 {
            let sizes: Vec<String> = spread.largest.iter().map(|&size| HumanCount(size).to_string()).collect();
            let singletons = many(spread.singletons, "singleton", "singletons");
            lines.push(format!(
                "sizes       {singletons}; median {}; largest {}",
                HumanCount(spread.median),
                sizes.join(" / ")
            ));
        }
        lines
    }

    /// The lines that follow the findings.
    pub fn details(&self) -> Vec<String> {
        let mut lines = self.read.shared_lines();
        lines.extend(self.run.iter().flat_map(RunSummary::lines));
        lines.push(self.seconds.line(self.run.as_ref()));
        lines
    }
}

/// Prints the `lines` of a summary to standard output or, if that is `taken` by a file's content, to standard error.
pub fn tell_summary(lines: &[String], taken: bool) -> Result<()> {
    if taken {
        lines.iter().for_each(tell);
        return Ok(());
    }
    print_lines(lines)
}

/// JSON on one line. The control characters that JSON allows in strings are escaped too.
pub fn json_line(value: &impl Serialize) -> Result<String> {
    let escaped = |c: char| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    Ok(serde_json::to_string(value)?.chars().map(escaped).collect())
}

pub fn print_lines(lines: &[String]) -> Result<()> {
    print(|out| lines.iter().try_for_each(|line| writeln!(out, "{}", harmless(line))))
}
