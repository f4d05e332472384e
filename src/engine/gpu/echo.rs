//! Words sent to a device, copied there by a shader, and read back. A sound device returns them as they were.

use wgpu::Buffer;

use super::device::Gpu;
use super::shaders::COPY;
use super::state::GpuEngine;
use crate::array::WordArray;
use crate::engine::fault::Injector;
use crate::engine::{Array, Initial, Phase};
use crate::error::Result;
use crate::graph::Graph;

const SENT: Array = Array::new("Sent", Initial::Uploaded);
const ECHOED: Array = Array::new("Echoed", Initial::Anything);

/// It keeps its buffers from copy to copy, and word `i` is always copied by invocation `i % 256` of a workgroup.
pub(crate) struct Echo {
    engine: GpuEngine,
    buffers: [Buffer; 2],
}

impl Echo {
    /// For so many words at a time.
    pub fn new(gpu: &Gpu, words: usize) -> Result<Self> {
        let mut engine = GpuEngine::new(gpu, &Graph::from_edges(words, [])?, 2, None)?;
        let buffers = engine
            .guarded(|engine| Ok([SENT, ECHOED].map(|array| engine.submitter.storage(array.name, 4 * words as u64))))?;
        Ok(Self { engine, buffers })
    }

    pub fn copy(&mut self, words: &[u32], faults: Option<Injector>) -> Result<WordArray> {
        let [sent, echoed] = &self.buffers;
        let mut words = self.engine.guarded(|engine| {
            engine.submitter.write(sent, words)?;
            let round = engine.next_round(Phase::Sweep).under(faults, 0);
            engine.queue(round, &engine.launch(COPY, &[]).with("source", SENT, sent).with("copy", ECHOED, echoed))?;
            Ok(engine.submitter.read(&[(echoed.clone(), 0..words.len())])?.swap_remove(0))
        })?;
        if let Some(faults) = faults {
            faults.read_back(ECHOED, &mut words);
        }
        Ok(words)
    }
}
