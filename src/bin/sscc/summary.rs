//! The summary of a run, for a person or as JSON.

use std::fmt::Write;
use std::time::Duration;

use anyhow::Result;
use indicatif::HumanCount;
use serde::Serialize;
use sscc::{Algorithm, Components, Graph, Report};

/// The JSON object. Its keys are fixed: later releases only add to them.
#[derive(Serialize)]
pub struct Summary<'a> {
    vertices: u64,
    edges: u64,
    /// Unproven figures are withheld, like unproven labels.
    components: Option<u64>,
    largest: Option<u64>,
    verified: bool,
    #[serde(flatten)]
    run: Option<Run<'a>>,
    seconds: Seconds,
}

#[derive(Serialize)]
struct Run<'a> {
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
    dispatches: u64,
    round_trips: u64,
    bytes_uploaded: u64,
    bytes_downloaded: u64,
}

#[derive(Serialize)]
struct Seconds {
    load: f64,
    setup: f64,
    upload: f64,
    solve: f64,
    check: f64,
}

impl<'a> Summary<'a> {
    /// `algorithm` is `None` where a certificate was verified, and nothing solved.
    pub fn new(
        graph: &Graph,
        proven: Option<&Components>,
        algorithm: Option<Algorithm>,
        report: &'a Report,
        load: Duration,
    ) -> Self {
        Self {
            vertices: graph.vertex_count() as u64,
            edges: graph.edge_count() as u64,
            components: proven.map(|components| components.count() as u64),
            largest: proven.map(|components| components.largest() as u64),
            verified: proven.is_some(),
            run: algorithm.map(|algorithm| Run {
                algorithm: algorithm.name(),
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
                dispatches: report.dispatches,
                round_trips: report.round_trips,
                bytes_uploaded: report.bytes_uploaded,
                bytes_downloaded: report.bytes_downloaded,
            }),
            seconds: Seconds {
                load: load.as_secs_f64(),
                setup: report.setup_time.as_secs_f64(),
                upload: report.upload_time.as_secs_f64(),
                solve: report.solve_time.as_secs_f64(),
                check: report.check_time.as_secs_f64(),
            },
        }
    }

    /// Prints it to standard output or, if that is `taken` by a file's content, to standard error.
    pub fn print(&self, json: bool, taken: bool) -> Result<()> {
        let text = if json { serde_json::to_string(self)? } else { self.lines()? };
        if taken {
            crate::console::tell(text);
            return Ok(());
        }
        crate::console::print(|out| writeln!(out, "{text}"))
    }

    fn lines(&self) -> Result<String> {
        let mut text = String::new();
        writeln!(
            text,
            "graph       {}, {}",
            many(self.vertices, "vertex", "vertices"),
            many(self.edges, "edge", "edges")
        )?;
        match self.components.zip(self.largest) {
            Some((0, _)) => writeln!(text, "components  0, proven")?,
            Some((count, largest)) => {
                // Rounded down, so that 100% means all.
                let share = (1000 * largest / self.vertices) as f64 / 10.0;
                let largest = many(largest, "vertex", "vertices");
                writeln!(text, "components  {}, proven; the largest has {largest} ({share}%)", HumanCount(count))?;
            }
            None => writeln!(text, "components  not proven")?,
        }
        if let Some(run) = &self.run {
            let (device, sweeps) = (run.adapter.unwrap_or("the CPU"), many(run.sweeps, "sweep", "sweeps"));
            let corrections = many(run.corrections, "correction", "corrections");
            writeln!(
                text,
                "run         {} on {device}: {sweeps} ({} reliable), {corrections}",
                run.algorithm,
                HumanCount(run.reliable_sweeps)
            )?;
            let (unreliable, reliable) = (HumanCount(run.unreliable_arcs_read), HumanCount(run.reliable_arcs_read));
            writeln!(text, "arcs read   {unreliable} in unreliable mode, {reliable} in reliable mode")?;
            if run.faults_injected > 0 || run.retries > 0 {
                writeln!(
                    text,
                    "faults      {} injected, {}",
                    HumanCount(run.faults_injected),
                    many(run.retries.into(), "retry", "retries")
                )?;
            }
        }
        let Seconds { load, setup, upload, solve, check } = self.seconds;
        let on_gpu = self.run.as_ref().is_some_and(|run| run.adapter.is_some());
        let times = [
            ("load", load, true),
            ("setup", setup, on_gpu),
            ("upload", upload, on_gpu),
            ("solve", solve, self.run.is_some()),
            ("check", check, true),
        ];
        let shown = times.into_iter().filter(|&(.., shown)| shown).map(|(name, seconds, _)| match seconds {
            ..1.0 => format!("{name} {:.1} ms", 1000.0 * seconds),
            _ => format!("{name} {seconds:.2} s"),
        });
        write!(text, "time        {}", shown.collect::<Vec<_>>().join(", "))?;
        Ok(text)
    }
}

pub fn many(count: u64, one: &str, several: &str) -> String {
    format!("{} {}", HumanCount(count), if count == 1 { one } else { several })
}
