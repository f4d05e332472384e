//! Whether a GPU is worth waiting for. `docs/gpu.md` gives the reasons for the figures.

use std::time::Duration;

use crate::algorithms::Algorithm;

/// The seconds of one core that opening a device and compiling its shaders take.
const OPENING: f64 = 0.4;
/// The seconds of one wait for the device.
const ROUND_TRIP: f64 = 3e-4;
/// The seconds that a word takes to cross the bus, at 5 GB/s.
const WORD_ON_THE_BUS: f64 = 0.8e-9;
/// How much faster than one core a modest GPU reads arcs.
const GPU_SPEED: f64 = 30.0;
/// The sweeps of label propagation on a graph of small diameter. A wider one favours the GPU more.
const SWEEPS: f64 = 12.0;

/// A solve that is to come.
#[derive(Clone, Copy, Debug)]
pub(super) struct Work {
    pub algorithm: Algorithm,
    pub vertices: u64,
    pub arcs: u64,
    pub threads: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Readiness {
    Closed,
    /// Closed, but the graph is still being read. Opening then costs only the reader's time.
    ClosedWhileReading,
    /// It began to open so long ago.
    Opening(Duration),
    Ready,
}

/// The longest that a GPU is worth waiting for, or `None` if the CPU should start at once.
pub(super) fn longest_wait_for_gpu(work: &Work, readiness: Readiness) -> Option<Duration> {
    let (vertices, arcs, threads) = (work.vertices as f64, work.arcs as f64, work.threads.max(1) as f64);

    // What one core would take for the passes that a GPU takes over, and what the GPU costs instead.
    // Under `forest` the host gathers the heads of the rows on either engine, so that counts for neither.
    let (passes, words_sent, round_trips) = match work.algorithm {
        Algorithm::Forest => (25e-9 * vertices, 4.0 * vertices, 7.0),
        Algorithm::Tmr => (3.0 * SWEEPS * 1.5e-9 * (arcs + vertices), arcs + 2.0 * vertices, SWEEPS),
        _ => (SWEEPS * 1.5e-9 * (arcs + vertices), arcs + 3.0 * vertices, SWEEPS),
    };
    let on_the_gpu = passes / GPU_SPEED + words_sent * WORD_ON_THE_BUS + round_trips * ROUND_TRIP;
    let saving = passes / threads - on_the_gpu;

    let expected_wait = match readiness {
        Readiness::Closed => OPENING,
        Readiness::ClosedWhileReading => OPENING / threads,
        Readiness::Opening(elapsed) => (OPENING - elapsed.as_secs_f64()).max(0.0),
        Readiness::Ready => 0.0,
    };
    (saving > expected_wait).then(|| Duration::from_secs_f64(saving))
}

#[cfg(test)]
mod tests;
