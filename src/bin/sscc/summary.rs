//! The summary of a run, for a person or as JSON.

use std::time::Duration;

use anyhow::Result;
use indicatif::HumanCount;
use serde::Serialize;
use sscc::{Algorithm, Components, Format, Reading, Report, SharedValue, Skipped};

use crate::console::{harmless, print, tell};
use crate::job::Outcome;
use crate::values::shell_word;

/// The sizes that the summary lists.
const LARGEST_SHOWN: usize = 5;
/// The name of the algorithm that finds a maximum spanning forest.
pub const SPANNING: &str = "boruvka";
/// The most shared values that it lists. JSON has ten.
const SHARED_SHOWN: usize = 3;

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

/// How the graph was read.
#[derive(Serialize)]
pub struct Read<'a> {
    format: Option<&'static str>,
    layout: Option<LayoutSummary>,
    rows: Option<u64>,
    skipped: Option<Skipped>,
    assumed: Vec<String>,
    notes: Vec<String>,
    warnings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shared: Option<&'a [SharedValue]>,
    #[serde(skip)]
    reading: Option<&'a Reading>,
}

#[derive(Serialize)]
struct LayoutSummary {
    separator: Option<char>,
    header: bool,
    ends: [String; 2],
}

#[derive(Serialize)]
struct Spread {
    singletons: u64,
    median: u64,
    largest: Vec<u64>,
}

#[derive(Serialize)]
pub struct RunSummary<'a> {
    algorithm: &'static str,
    device: &'static str,
    adapter: Option<&'a str>,
    converged: bool,
    sweeps: u64,
    reliable_sweeps: u64,
    corrections: u64,
    vertices_repaired: u64,
    faults_injected: u64,
    retries: u32,
    unreliable_arcs_read: u64,
    reliable_arcs_read: u64,
    retried_arcs_read: u64,
    dispatches: u64,
    round_trips: u64,
    bytes_uploaded: u64,
    bytes_downloaded: u64,
    #[serde(skip)]
    cpu_reason: Option<&'a str>,
}

#[derive(Serialize)]
pub struct Seconds {
    load: f64,
    setup: f64,
    upload: f64,
    solve: f64,
    check: f64,
}

impl<'a> Read<'a> {
    pub fn new(reading: Option<&'a Reading>) -> Self {
        let layout = |layout: &sscc::Layout| LayoutSummary {
            separator: layout.separator.map(char::from),
            header: layout.header,
            ends: layout.ends(),
        };
        Self {
            format: reading.map(|reading| reading.format.name()),
            layout: reading.and_then(|reading| reading.layout.as_ref()).map(layout),
            rows: reading.map(|reading| reading.rows),
            skipped: reading.map(|reading| reading.skipped),
            assumed: reading.iter().flat_map(|reading| &reading.assumed).map(ToString::to_string).collect(),
            notes: reading.iter().flat_map(|reading| &reading.doubts).map(ToString::to_string).collect(),
            warnings: reading.iter().flat_map(|reading| &reading.warnings).map(ToString::to_string).collect(),
            shared: reading.and_then(Reading::shared),
            reading,
        }
    }

    /// Adds the notes and the assumptions of another file's `reading`.
    pub fn add_remarks(&mut self, reading: &Reading) {
        self.notes.extend(reading.doubts.iter().map(ToString::to_string));
        self.assumed.extend(reading.assumed.iter().map(ToString::to_string));
    }

    pub fn with_notes_of(mut self, report: Option<&Report>) -> Self {
        self.notes.extend(report.into_iter().flat_map(Report::warnings).map(str::to_owned));
        self
    }

    pub fn lines(&self) -> Vec<String> {
        self.line().into_iter().chain(self.skipped_line()).collect()
    }

    fn line(&self) -> Option<String> {
        let reading = self.reading?;
        let are_records = reading.shared().is_some() && reading.format == Format::Edges;
        let what = if are_records { "records" } else { reading.format.name() };
        let mut line = format!("read        {} as {what}", many(reading.rows, "row", "rows"));
        if reading.parts > 1 {
            line += &format!(" from {} files", HumanCount(reading.parts as u64));
        }
        if let Some(file) = &reading.picked {
            line += &format!(" from {file}");
        }
        let mut how = Vec::from_iter(reading.layout.iter().map(ToString::to_string).filter(|how| !how.is_empty()));
        if reading.shared().is_some() && reading.layout.as_ref().is_some_and(|layout| layout.source.is_empty()) {
            how.push("a record's id is its row's position, from 0".into());
        }
        if !how.is_empty() {
            line += &format!(": {}", how.join(", "));
        }
        if reading.rows_lacking_an_end > 0 {
            line += &format!("; {} an end", many(reading.rows_lacking_an_end, "lacks", "lack"));
        }
        Some(line)
    }

    fn shared_lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for SharedValue { key, value, records, linked, .. } in self.shared.into_iter().flatten().take(SHARED_SHOWN) {
            let (heading, remark) =
                (if lines.is_empty() { "shared" } else { "" }, if *linked { "" } else { ", not linked" });
            lines.push(format!(
                "{heading:12}{} records have {key} `{}`{remark}",
                HumanCount(*records),
                shortened(value)
            ));
        }
        lines
    }

    fn skipped_line(&self) -> Option<String> {
        let Skipped { blank, comments, titles, headers, decoration, totals, .. } = self.skipped?;
        let kinds = [
            (titles, "line of title", "lines of title"),
            (comments, "comment", "comments"),
            (blank, "blank line", "blank lines"),
            (headers, "repeated header", "repeated headers"),
            (decoration, "rule or count of rows", "rules or counts of rows"),
            (totals, "total", "totals"),
        ];
        let counts: Vec<String> = kinds
            .into_iter()
            .filter(|kind| kind.0 > 0)
            .map(|(count, one, several)| many(count, one, several))
            .collect();
        (!counts.is_empty()).then(|| format!("skipped     {}", counts.join(", ")))
    }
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

impl<'a> RunSummary<'a> {
    pub fn new(algorithm: &'static str, report: &'a Report) -> Self {
        Self {
            algorithm,
            device: if report.adapter.is_some() { "gpu" } else { "cpu" },
            adapter: report.adapter.as_deref(),
            converged: report.converged,
            sweeps: report.sweeps,
            reliable_sweeps: report.reliable_sweeps,
            corrections: report.corrections,
            vertices_repaired: report.vertices_repaired,
            faults_injected: report.faults_injected,
            retries: report.retries,
            unreliable_arcs_read: report.unreliable_arcs_read,
            reliable_arcs_read: report.reliable_arcs_read,
            retried_arcs_read: report.retried_arcs_read,
            dispatches: report.dispatches,
            round_trips: report.round_trips,
            bytes_uploaded: report.bytes_uploaded,
            bytes_downloaded: report.bytes_downloaded,
            cpu_reason: report.cpu_reason.as_deref(),
        }
    }

    /// Corrections and unreliable arcs are told only where there were faults, or the algorithm is one of the papers'.
    pub fn lines(&self) -> Vec<String> {
        let (sweeps, corrections) =
            (many(self.sweeps, "sweep", "sweeps"), many(self.corrections, "correction", "corrections"));
        let (unreliable, reliable) = (HumanCount(self.unreliable_arcs_read), HumanCount(self.reliable_arcs_read));
        let device = self.adapter.unwrap_or("the CPU");
        let mut lines = Vec::from_iter(self.cpu_reason.map(|reason| format!("device      the CPU, as {reason}")));
        let is_plain = [Algorithm::Forest.name(), SPANNING].contains(&self.algorithm);
        if is_plain && self.faults_injected == 0 && self.retries == 0 {
            lines.push(format!("run         {} on {device}: {sweeps}", self.algorithm));
            return lines;
        }
        lines.push(format!(
            "run         {} on {device}: {sweeps} ({} reliable), {corrections}",
            self.algorithm,
            HumanCount(self.reliable_sweeps)
        ));
        lines.push(format!("arcs read   {unreliable} in unreliable mode, {reliable} in reliable mode"));
        if self.faults_injected > 0 || self.retries > 0 {
            lines.push(format!(
                "faults      {} injected, {}",
                HumanCount(self.faults_injected),
                many(self.retries.into(), "retry", "retries")
            ));
        }
        lines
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

impl Seconds {
    pub fn new(load: Duration, report: Option<&Report>) -> Self {
        let seconds = |time: fn(&Report) -> Duration| report.map_or(0.0, |report| time(report).as_secs_f64());
        Self {
            load: load.as_secs_f64(),
            setup: seconds(|report| report.setup_time),
            upload: seconds(|report| report.upload_time),
            solve: seconds(|report| report.solve_time),
            check: seconds(|report| report.check_time),
        }
    }

    pub fn line(&self, run: Option<&RunSummary>) -> String {
        let on_gpu = run.is_some_and(|run| run.adapter.is_some());
        let times = [
            ("load", self.load, true),
            ("setup", self.setup, on_gpu),
            ("upload", self.upload, on_gpu),
            ("solve", self.solve, run.is_some()),
            ("check", self.check, true),
        ];
        let shown = times
            .into_iter()
            .filter(|&(.., shown)| shown)
            .map(|(name, seconds, _)| format!("{name} {}", duration(seconds)));
        format!("time        {}", shown.collect::<Vec<_>>().join(", "))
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

fn chaining_value(reading: &Reading, components: &Components) -> Option<String> {
    let (SharedValue { key, value, records, .. }, largest_piece) = reading.chaining_value(components)?;
    Some(format!(
        "one value holds the largest cluster together: {} of its {} records have {key} `{}`, and without that its largest \
         piece would have {}; if the value is a placeholder, give --ignore {} or --max-share",
        HumanCount(records),
        HumanCount(components.largest() as u64),
        shortened(&value),
        HumanCount(largest_piece as u64),
        shell_word(&value)
    ))
}

fn shortened(value: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    value.char_indices().nth(MOST_CHARACTERS).map_or_else(|| value.into(), |(end, _)| format!("{}...", &value[..end]))
}

/// JSON on one line. The control characters that JSON allows in strings are escaped too.
pub fn json_line(value: &impl Serialize) -> Result<String> {
    let escaped = |c: char| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    Ok(serde_json::to_string(value)?.chars().map(escaped).collect())
}

pub fn print_lines(lines: &[String]) -> Result<()> {
    print(|out| lines.iter().try_for_each(|line| writeln!(out, "{}", harmless(line))))
}

/// A score or a threshold, in the fewest digits that give it back.
pub fn number(value: f64) -> String {
    if value.abs() >= 1e16 || (value != 0.0 && value.abs() < 1e-6) { format!("{value:e}") } else { value.to_string() }
}

pub fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", 1000.0 * seconds) } else { format!("{seconds:.2} s") }
}

pub fn many(count: u64, one: &str, several: &str) -> String {
    format!("{} {}", HumanCount(count), if count == 1 { one } else { several })
}
