//! The engine interface on the CPU.

use std::time::Instant;

use super::blocks::in_slices;
use super::state::CpuArrays;
use crate::array::WordArray;
use crate::engine::fault::{Exact, Injector, Reads};
use crate::engine::{Array, Costs, Initial, Needs, PassTally, Phase, Program, Session};
use crate::error::Result;
use crate::graph::{Graph, ROOT};
use crate::memory;

/// A program's passes on the CPU, and what they keep between them beside the arrays.
pub(crate) trait CpuKernels<P: Program>: 'static {
    fn needs(program: &P) -> Needs;

    fn new(program: &P, graph: &Graph) -> Self;

    /// Runs `pass`. `reads` gives the faults of each of its rounds; most passes have one.
    fn run<R: Reads>(&mut self, arrays: &mut CpuArrays, pass: P::Pass, reads: impl Fn(u32) -> R) -> PassTally;

    /// Faults have struck the stored words of `array`. Strikes whatever the kernels keep along with it.
    fn decayed(&mut self, _array: Array, _faults: Injector) -> PassTally {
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
        self.account(P::phase(pass), |kernels, arrays| match faults {
            Some(injector) => kernels.run(arrays, pass, |round| injector.round(round)),
            None => kernels.run(arrays, pass, |_| Exact),
        });
        Ok(())
    }

    fn decay(&mut self, array: Array, faults: Injector) -> Result<()> {
        let faults = faults.round(0);
        self.account(Phase::Sweep, |kernels, arrays| decay(arrays, array, faults) + kernels.decayed(array, faults));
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

fn decay(arrays: &mut CpuArrays, array: Array, injector: Injector) -> PassTally {
    in_slices(arrays.get([array]), |block, [words]| {
        let mut faults = 0;
        block.zip(words).for_each(|(vertex, word)| *word = injector.word(vertex, *word, &mut faults));
        PassTally { faults, ..PassTally::default() }
    })
}
