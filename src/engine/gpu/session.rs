//! The engine interface on a GPU.

use std::any::TypeId;
use std::ops::Range;

use wgpu::Buffer;

use super::gates::Round;
use super::shaders;
use super::state::GpuEngine;
use super::style::Style;
use crate::array::WordArray;
use crate::engine::fault::Injector;
use crate::engine::{Array, Initial, Needs, PassTally, Phase, Program, Session};
use crate::error::Result;

/// A program's passes as dispatches, and what the host keeps between them.
pub(crate) trait GpuKernels<P: Program>: Sized + 'static {
    /// The first values of the registers: the words of the status that are the program's own.
    const REGISTERS: &[u32];

    fn needs(program: &P, style: Style) -> Needs;

    /// Uploads what the passes read beside the arrays, which are ready by now.
    fn new(program: &P, engine: &mut GpuEngine) -> Result<Self>;

    /// Queues the dispatches of `pass`.
    fn queue(&mut self, engine: &mut GpuEngine, pass: P::Pass, faults: Option<Injector>) -> Result<()>;

    /// The host has overwritten `array`.
    fn written(&mut self, _engine: &mut GpuEngine, _array: Array) -> Result<()> {
        Ok(())
    }

    /// Faults strike the stored words of `array` in this `round`. Strikes whatever the kernels keep along with it.
    fn decayed(&mut self, _engine: &mut GpuEngine, _array: Array, _round: Round) -> Result<()> {
        Ok(())
    }

    /// Waits for the queued passes, and finishes any work that they left undone.
    fn tally(&mut self, engine: &mut GpuEngine) -> Result<PassTally> {
        engine.read_status()
    }

    /// The words that hold what the passes have found. They are read along with the arrays.
    fn lists(&self, _engine: &GpuEngine) -> Vec<(Buffer, Range<usize>)> {
        Vec::new()
    }

    /// What the passes have found, given the words of those lists.
    fn found(self, lists: &[WordArray]) -> P::Found;
}

pub(crate) struct GpuSession<'a, K> {
    engine: &'a mut GpuEngine,
    kernels: K,
}

impl<'a, K> GpuSession<'a, K> {
    pub fn begin<P: Program>(engine: &'a mut GpuEngine, program: &P) -> Result<Self>
    where
        K: GpuKernels<P>,
    {
        let kernels = engine.guarded(|engine| {
            engine.restart(TypeId::of::<P>(), K::REGISTERS)?;
            allocate(engine, &K::needs(program, engine.style()).arrays)?;
            engine.uploading(|engine| {
                for (array, words) in program.uploads(&engine.graph) {
                    engine.arrays.push((array, engine.submitter.upload(array.name, &words)?));
                }
                Ok(())
            })?;
            K::new(program, engine)
        })?;
        Ok(Self { engine, kernels })
    }
}

/// Readies the `used` arrays that are not uploaded. It releases all others first, so that a cap holds throughout.
fn allocate(engine: &mut GpuEngine, used: &[Array]) -> Result<()> {
    let bytes = 4 * u64::from(engine.vertices().max(1));
    let used: Vec<Array> = used.iter().copied().filter(|array| !array.is_uploaded()).collect();
    engine.arrays.retain(|(array, buffer)| used.contains(array) && buffer.size() == bytes);
    for array in used {
        let is_new = !engine.has(array);
        if is_new {
            engine.arrays.push((array, engine.submitter.storage(array.name, bytes)));
        }
        // The modes of `common/fill.wgsl`. A new buffer is zero already.
        let mode = match array.initial {
            Initial::OwnVertex => 0,
            Initial::Root => 1,
            Initial::Zero if !is_new => 2,
            _ => continue,
        };
        let round = engine.next_round(Phase::Sweep).in_mode(mode);
        engine.over_vertices(round, shaders::FILL, &[("words", array)])?;
    }
    Ok(())
}

impl<P: Program, K: GpuKernels<P>> Session<P> for GpuSession<'_, K> {
    fn write(&mut self, array: Array, words: &[u32]) -> Result<()> {
        self.engine.guarded(|engine| {
            engine.submitter.write(&engine.buffer(array), words)?;
            self.kernels.written(engine, array)
        })
    }

    fn run(&mut self, pass: P::Pass, faults: Option<Injector>) -> Result<()> {
        self.engine.guarded(|engine| self.kernels.queue(engine, pass, faults))
    }

    fn decay(&mut self, array: Array, faults: Injector) -> Result<()> {
        self.engine.guarded(|engine| {
            let round = engine.next_round(Phase::Sweep).under(Some(faults), 0);
            if engine.has(array) {
                engine.over_vertices(round, shaders::DECAY, &[("words", array)])?;
            }
            self.kernels.decayed(engine, array, round)
        })
    }

    fn tally(&mut self) -> Result<PassTally> {
        self.engine.guarded(|engine| self.kernels.tally(engine))
    }

    fn peek(&mut self, array: Array) -> Result<WordArray> {
        self.engine.peek(array)
    }

    fn finish(self: Box<Self>, arrays: &[Array]) -> Result<(Vec<WordArray>, P::Found)> {
        let Self { engine, kernels } = *self;
        engine.guarded(|engine| {
            let whole = 0..engine.vertices() as usize;
            let mut sources: Vec<_> = arrays.iter().map(|&array| (engine.buffer(array), whole.clone())).collect();
            sources.extend(kernels.lists(engine));
            let mut contents = engine.submitter.read(&sources)?;
            let lists = contents.split_off(arrays.len());
            Ok((contents, kernels.found(&lists)))
        })
    }
}
