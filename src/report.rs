//! What a run did and what it cost.

use std::time::Duration;

/// The work of one solve, over all its tries.
///
/// ```
/// let graph = sscc::Graph::from_edges(3, [(0, 1)])?;
/// let components = sscc::components(&graph)?;
/// assert_eq!(components.report().faults_injected, 0);
/// assert!(components.report().reliable_sweeps >= 1);
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The adapter that gave the last answer, or `None` for the CPU engine.
    pub adapter: Option<String>,
    /// Whether the algorithm ended before the sweep cap.
    pub converged: bool,
    /// Sweeps, reliable ones included.
    pub sweeps: u64,
    /// Sweeps in reliable mode.
    pub reliable_sweeps: u64,
    /// Correction steps run.
    pub corrections: u64,
    /// Vertices whose state a correction had to undo, summed over the steps.
    pub vertices_repaired: u64,
    /// Words that the injector corrupted.
    pub faults_injected: u64,
    /// Further tries after a failed check.
    pub retries: u32,
    /// Arcs read in unreliable mode.
    pub unreliable_arcs_read: u64,
    /// Arcs read in reliable mode, by sweeps, repeated reads and corrections.
    pub reliable_arcs_read: u64,
    /// Those of the arcs read in either mode that the tries after the first have read.
    pub retried_arcs_read: u64,
    /// Compute dispatches on the GPU.
    pub dispatches: u64,
    /// Times that the host waited for the GPU.
    pub round_trips: u64,
    /// Bytes sent to the GPU.
    pub bytes_uploaded: u64,
    /// Bytes read back from the GPU.
    pub bytes_downloaded: u64,
    /// Time to open the device and compile its shaders.
    pub setup_time: Duration,
    /// Time to upload the graph.
    pub upload_time: Duration,
    /// Time in the algorithm, read-back included.
    pub solve_time: Duration,
    /// Time in the CPU check. What it prepares while `forest` first reads the rows counts as upload or solve.
    pub check_time: Duration,
    /// Remarks for a person: why the CPU was chosen, or that the device looks faulty.
    pub notes: Vec<String>,
    /// Why [`Device::Auto`](crate::Device::Auto) chose the CPU, if it did so as a matter of course.
    /// The `notes` say this too; any others are warnings.
    pub cpu_reason: Option<String>,
}

impl Report {
    /// The `notes` that warn of something.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.notes
            .iter()
            .map(String::as_str)
            .filter(|note| self.cpu_reason.as_ref().is_none_or(|reason| !note.ends_with(reason)))
    }

    pub(crate) fn arcs_read(&self) -> u64 {
        self.unreliable_arcs_read + self.reliable_arcs_read
    }

    pub(crate) fn choose_cpu(&mut self, reason: String) {
        self.notes.push(format!("using the CPU engine: {reason}"));
        self.cpu_reason = Some(reason);
    }

    /// Adds the work of a `later` solve.
    pub(crate) fn add(&mut self, later: &Self) {
        macro_rules! add {
            ($($field:ident),+) => { $(self.$field += later.$field;)+ };
        }
        add!(sweeps, reliable_sweeps, corrections, vertices_repaired, faults_injected, retries, unreliable_arcs_read);
        add!(reliable_arcs_read, retried_arcs_read, dispatches, round_trips, bytes_uploaded, bytes_downloaded);
        add!(setup_time, upload_time, solve_time, check_time);
        let mut warnings: Vec<String> = self.warnings().map(str::to_owned).collect();
        warnings.retain(|warning| !later.notes.contains(warning));
        self.notes = [warnings, later.notes.clone()].concat();
        (self.adapter, self.converged, self.cpu_reason) =
            (later.adapter.clone(), later.converged, later.cpu_reason.clone());
    }
}

/// One sweep and the corrections that go with it, as a progress callback sees them.
///
/// See [`Solve::on_progress`](crate::Solve::on_progress) for an example.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The sweep's number, from 1.
    pub sweep: u64,
    /// Whether it ran in reliable mode.
    pub reliable: bool,
    /// Labels that it changed; for [`Forest`](crate::Algorithm::Forest), trees that it joined.
    pub changes: u64,
    /// Words that the injector corrupted.
    pub faults: u64,
    /// Correction steps run.
    pub corrections: u64,
    /// Vertices whose state the corrections had to undo.
    pub repaired: u64,
    /// The time taken.
    pub time: Duration,
}
