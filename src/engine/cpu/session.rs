//! The engine interface on the CPU.

use std::time::Instant;

use super::state::CpuArrays;
use crate::array::WordArray;
use crate::engine::fault::Injector;
use crate::engine::{Array, Costs, Initial, Needs, PassTally, Phase, Program, Session};
use crate::error::Result;
use crate::graph::{Graph, ROOT};
use crate::memory;

/// A program's passes on the CPU, and what they keep between them beside the arrays.
pub(crate) trait CpuKernels<P: Program>: 'static {
    fn needs(program: &P) -> Needs;

    fn new(program: &P, graph: &Graph) -> Self;

    /// Runs `pass`. Each of its rounds takes its own [`Injector::round`] of the `faults`; most passes have one.
    fn run(&mut self, arrays: &mut CpuArrays, pass: P::Pass, faults: Option<Injector>) -> PassTally;

    /// Faults have struck the stored words of `array`. Strikes whatever the kernels keep along with it.
    fn decayed(&mut self, _arrays: &mut CpuArrays, _array: Array, _faults: Injector) -> PassTally {
        PassTally::default()
    }

    fn found(self) -> P::Found;
}

pub(crate) struct CpuEngine {
    pub graph: Graph,
    arrays: CpuArrays,
    costs: Costs,
}

impl CpuEngine {
    pub fn new(graph: &Graph) -> Self {
        Self { graph: graph.clone(), arrays: CpuArrays::default(), costs: Costs::default() }
    }

    pub fn peek(&self, array: Array) -> WordArray {
        self.arrays.read(array).to_vec().into()
    }

    pub fn take_costs(&mut self) -> Costs {
        std::mem::take(&mut self.costs)
    }
}

pub(crate) struct CpuSession<'a, K> {
    engine: &'a mut CpuEngine,
    kernels: K,
    tally: PassTally,
}

impl<'a, K> CpuSession<'a, K> {
    pub fn begin<P: Program>(engine: &'a mut CpuEngine, program: &P) -> Result<Self>
    where
        K: CpuKernels<P>,
    {
        let (vertices, needs) = (engine.graph.vertex_count(), K::needs(program));
        let bytes = 4 * needs.words_a_vertex() as u64 * vertices as u64;
        memory::require(bytes, || format!("a solve of {vertices} vertices"))?;
        engine.arrays = CpuArrays::default();

        let start = Instant::now();
        for (array, words) in program.uploads(&engine.graph) {
            engine.arrays.add(array, words);
        }
        engine.costs.phases[Phase::Sweep as usize] += start.elapsed();

        for array in needs.arrays {
            let words = match array.initial {
                Initial::OwnVertex => WordArray::filled(vertices, |vertex| vertex),
                Initial::Root => WordArray::filled(vertices, |_| ROOT),
                Initial::Zero | Initial::Anything => WordArray::zeroed(vertices),
                Initial::Uploaded => continue,
            };
            engine.arrays.add(array, words);
        }
        Ok(Self { kernels: K::new(program, &engine.graph), engine, tally: PassTally::default() })
    }

    /// Runs `work`, and accounts for what it counts and for its time.
    fn account(&mut self, phase: Phase, work: impl FnOnce(&mut K, &mut CpuArrays) -> PassTally) {
        let start = Instant::now();
        self.tally = self.tally + work(&mut self.kernels, &mut self.engine.arrays);
        self.engine.costs.phases[phase as usize] += start.elapsed();
    }
}

impl<P: Program, K: CpuKernels<P>> Session<P> for CpuSession<'_, K> {
    fn write(&mut self, array: Array, words: &[u32]) -> Result<()> {
        let [stored] = self.engine.arrays.get([array]);
        stored.copy_from_slice(words);
        Ok(())
    }

    fn run(&mut self, pass: P::Pass, faults: Option<Injector>) -> Result<()> {
        self.account(P::phase(pass), |kernels, arrays| kernels.run(arrays, pass, faults));
        Ok(())
    }

    fn decay(&mut self, array: Array, faults: Injector) -> Result<()> {
        let faults = faults.round(0);
        self.account(Phase::Sweep, |kernels, arrays| {
            arrays.decay(array, faults) + kernels.decayed(arrays, array, faults)
        });
        Ok(())
    }

    fn tally(&mut self) -> Result<PassTally> {
        Ok(std::mem::take(&mut self.tally))
    }

    fn peek(&mut self, array: Array) -> Result<WordArray> {
        Ok(self.engine.peek(array))
    }

    fn finish(self: Box<Self>, arrays: &[Array]) -> Result<(Vec<WordArray>, P::Found)> {
        let contents = arrays.iter().map(|&array| self.engine.arrays.take(array)).collect();
        self.engine.arrays.release();
        Ok((contents, self.kernels.found()))
    }
}
