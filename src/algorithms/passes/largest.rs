//! Guessing the largest tree from a sample of the labels, so that later passes can skip its rows.

use std::sync::Arc;

use crate::engine::Array;
use crate::engine::gpu::gates::Round;
use crate::engine::gpu::shaders::embed;
use crate::engine::gpu::{Buffer, Division, GpuEngine};
use crate::error::Result;
use crate::graph::{Graph, ROOT};

/// The number of labels from which the largest tree is guessed.
pub(crate) const SAMPLES: usize = 64;
/// The registers in which a GPU leaves its guess.
pub(crate) const LARGEST: usize = 0;
pub(crate) const LARGEST_SAMPLES: usize = 1;

embed! {
    passes {
        PICK = "largest/pick.wgsl",
    }
    included {}
}

/// The commonest label of the sample, and of several such the smallest.
#[derive(Clone, Copy)]
pub(super) struct Largest {
    pub label: u32,
    /// How many of the sampled vertices have it.
    pub samples: u32,
}

impl Largest {
    /// A label that no vertex has.
    pub const NONE: Self = Self { label: ROOT, samples: 0 };

    pub fn on_cpu(graph: &Graph, labels: &[u32]) -> Self {
        let mut sample = sample_vertices(graph).map(|vertex| labels.get(vertex as usize).copied().unwrap_or(ROOT));
        sample.sort_unstable();
        let commonest = sample.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len());
        commonest.map_or(Self::NONE, |run| Self { label: run[0], samples: run.len() as u32 })
    }

    /// The GPU's guess, as of the last time that its registers were read.
    pub fn in_registers(engine: &GpuEngine) -> Self {
        Self { label: engine.register(LARGEST), samples: engine.register(LARGEST_SAMPLES) }
    }
}

/// The sampled vertices, on a GPU.
pub(super) struct GpuSample(Buffer);

impl GpuSample {
    pub fn upload(engine: &mut GpuEngine) -> Result<Arc<Self>> {
        engine.keep(|engine| engine.submitter.upload("sample", &sample_vertices(&engine.graph)).map(Self))
    }

    /// Queues the guess, which no fault strikes.
    pub fn pick(&self, engine: &mut GpuEngine, round: Round, labels: Array) -> Result<()> {
        let launch = engine.launch(PICK, &[("labels", labels)]).with("sample_vertices", &self.0);
        engine.queue(Round { faults: None, ..round }, &launch.over(0..engine.vertices().min(1), Division::GroupEach))
    }
}

/// The vertices whose commonest label is taken for the largest tree. They are the ends of evenly
/// spaced arcs, so the tree with the most arcs wins.
fn sample_vertices(graph: &Graph) -> [u32; SAMPLES] {
    let arcs = graph.targets();
    std::array::from_fn(|index| arcs.get(index * (arcs.len() / SAMPLES)).copied().unwrap_or(0))
}
