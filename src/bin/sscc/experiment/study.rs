//! The trials of one graph on one device.

use sscc::Algorithm;
use sscc::unstable::AdapterSummary;

use super::journal::Measures;
use super::plan::Case;
use super::statistics::Share;
use super::subject::StudiedGraph;

pub struct Study<'a> {
    pub subject: &'a StudiedGraph,
    /// `None` on the CPU engine.
    pub adapter: Option<AdapterSummary>,
    pub trials: Vec<(Case, Measures)>,
}

impl Study<'_> {
    /// The studies of each graph in turn.
    pub fn by_graph(studies: &[Self]) -> impl Iterator<Item = &[Self]> {
        studies.chunk_by(|a, b| std::ptr::eq(a.subject, b.subject))
    }

    /// The device, as the command line names it.
    pub fn device(&self) -> &'static str {
        if self.adapter.is_some() { "gpu" } else { "cpu" }
    }

    /// The device, for a reader who must not take a software adapter for a GPU.
    pub fn device_label(&self) -> &'static str {
        match &self.adapter {
            None => "CPU",
            Some(adapter) if adapter.hardware => "GPU",
            Some(_) => "GPU engine in software",
        }
    }

    /// The first cells of a table's row.
    pub fn row(&self, cells: impl IntoIterator<Item = String>) -> Vec<String> {
        let software = self.adapter.as_ref().is_some_and(|adapter| !adapter.hardware);
        let device = if software { "software gpu" } else { self.device() };
        [self.subject.name.clone(), device.into()].into_iter().chain(cells).collect()
    }

    pub fn select(&self, wanted: impl Fn(&Case) -> bool) -> Vec<&Measures> {
        self.trials.iter().filter(|(case, _)| wanted(case)).map(|(_, measures)| measures).collect()
    }

    pub fn untimed(&self, algorithm: Algorithm, rate: f64) -> Vec<&Measures> {
        self.select(|case| !case.timed && case.algorithm == algorithm && case.rate == rate)
    }

    pub fn failures(&self, algorithm: Algorithm, rate: f64) -> Share {
        Share::of(&self.untimed(algorithm, rate), |trial| !trial.succeeded())
    }

    /// Each rate above 0 at which `tmr` ran, ascending, and the share of its trials that failed.
    pub fn tmr_failures(&self) -> Vec<(f64, f64)> {
        let cases = self.trials.iter().map(|(case, _)| case);
        let first =
            cases.filter(|case| !case.timed && case.algorithm == Algorithm::Tmr && case.number == 0 && case.rate > 0.0);
        let mut failures: Vec<_> =
            first.map(|case| (case.rate, self.failures(Algorithm::Tmr, case.rate).value())).collect();
        failures.sort_by(|a, b| a.0.total_cmp(&b.0));
        failures
    }
}
