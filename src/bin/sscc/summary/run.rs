//! The part of a summary that says what the solve did, and how long it took.

use std::time::Duration;

use indicatif::HumanCount;
use serde::Serialize;
use sscc::{Algorithm, Report};

use super::words::{duration, many};

/// The name of the algorithm that finds a maximum spanning forest.
pub const SPANNING: &str = "boruvka";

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
