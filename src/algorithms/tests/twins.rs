//! A synchronous run is the same on the GPU and on the CPU, after every sweep.

use crate::algorithms::{Algorithm, Settings};
use crate::array::WordArray;
use crate::engine::cpu::CpuEngine;
use crate::engine::fault::{FaultModel, FaultScope, Faults, Injector};
use crate::engine::gpu::GpuEngine;
use crate::engine::{Array, Costs, Engine, Pass, Tally};
use crate::error::Result;
use crate::graph::Witness;
use crate::testing::{GPU, mixed_rows, with_job};

/// Runs every pass on two engines, and compares them at every tally.
struct Twins {
    cpu: CpuEngine,
    gpu: GpuEngine,
    context: String,
}

impl Engine for Twins {
    fn begin(&mut self, arrays: &[Array]) -> Result<()> {
        self.cpu.begin(arrays).and(self.gpu.begin(arrays))
    }

    fn write(&mut self, array: Array, words: &[u32]) -> Result<()> {
        self.cpu.write(array, words).and(self.gpu.write(array, words))
    }

    fn run(&mut self, pass: Pass, faults: Option<Injector>) -> Result<()> {
        self.cpu.run(pass, faults).and(self.gpu.run(pass, faults))
    }

    fn tally(&mut self) -> Result<Tally> {
        let (cpu, gpu) = (self.cpu.tally()?, self.gpu.tally()?);
        // Several invocations of a long row may each repeat a read.
        assert_eq!(Tally { checked: 0, ..cpu }, Tally { checked: 0, ..gpu }, "{}", self.context);
        for array in [Array::Labels, Array::Parents] {
            assert!(self.cpu.peek(array) == self.gpu.peek(array), "{array:?} differ: {}", self.context);
        }
        Ok(cpu)
    }

    fn finish(&mut self, arrays: &[Array]) -> Result<(Vec<WordArray>, Vec<Witness>)> {
        self.gpu.finish(arrays)
    }

    fn time_phases(&mut self, on: bool) -> Result<()> {
        self.gpu.time_phases(on)
    }

    fn take_costs(&mut self) -> Costs {
        self.gpu.take_costs()
    }

    fn peek(&mut self, array: Array) -> Vec<u32> {
        self.gpu.peek(array)
    }
}

/// `room` is the GPU memory beside the state, if it is to be capped.
fn compare_all(room: Option<u64>, rates: &[f64]) {
    let graph = mixed_rows();
    for &algorithm in Algorithm::ALL {
        let plain = Settings { algorithm, synchronous: true, max_sweeps: Some(12), ..Settings::default() };
        let arrays = plain.arrays().len();
        let memory = room.map(|room| room + 4 * (arrays as u64 + 1) * graph.vertex_count() as u64);
        let gpu = GpuEngine::new(&GPU, &graph, arrays, memory).unwrap();
        let mut twins = Twins { cpu: CpuEngine::new(&graph), gpu, context: String::new() };
        for (&rate, &model) in rates.iter().flat_map(|rate| FaultModel::ALL.iter().map(move |model| (rate, model))) {
            // Joins race. That is harmless, but under faults in them the winner shows.
            let scopes = if algorithm == Algorithm::Forest { &[FaultScope::Sweeps] } else { FaultScope::ALL };
            for &scope in scopes {
                let settings =
                    Settings { faults: Faults::at_rate(rate).unwrap().model(model).scope(scope).seed(9), ..plain };
                twins.context = format!("{settings:?}");
                let (outcome, report) = with_job(&graph, |job| job.attempt(&mut twins, &settings, None));
                assert!(
                    outcome.is_ok() && report.sweeps > 1 && (report.faults_injected > 0) == (rate > 0.0),
                    "{settings:?}"
                );
            }
        }
    }
}

#[test]
fn engines_agree_after_every_sweep() {
    compare_all(None, &[0.0, 1.0 / 1024.0, 0.25]);
}

#[test]
fn engines_agree_when_rows_span_windows() {
    compare_all(Some(40_000), &[1.0 / 64.0]);
}
