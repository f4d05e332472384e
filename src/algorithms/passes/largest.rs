//! Guessing the largest tree from a sample of the labels, so that later passes can skip its rows.

use std::sync::Arc;

use crate::engine::cpu::exposure::{Access, Exposure, Lane};
use crate::engine::fault::Injector;
use crate::engine::gpu::gates::Round;
use crate::engine::gpu::shaders::embed;
use crate::engine::gpu::{Buffer, Division, GpuEngine};
use crate::engine::{Array, Initial, PassTally, REGISTERS};
use crate::error::Result;
use crate::graph::{Graph, ROOT};

/// The number of labels from which the largest tree is guessed.
pub(crate) const SAMPLES: usize = 64;
const SAMPLE: Array = Array::new("Sample", Initial::Uploaded);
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

    /// The guess, and the faults that struck it.
    pub fn on_cpu(graph: &Graph, labels: &[u32], array: Array, exposure: impl Exposure) -> (Self, PassTally) {
        if labels.is_empty() {
            return (Self::NONE, PassTally::default());
        }
        let (access, mut sample) = (Access::new(exposure, labels.len() as u32), sample_vertices(graph));
        for (index, sampled) in (0..).zip(&mut sample) {
            let lane = access.lane(index);
            let vertex = lane.in_range(lane.load(SAMPLE, *sampled));
            *sampled = lane.load_at(array, vertex, labels[vertex as usize]);
        }
        sample.sort_unstable();
        let commonest = sample.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len()).expect("there are samples");
        let label = access.lane(0).store_at(REGISTERS, LARGEST as u32, commonest[0]);
        let samples = access.lane(0).store_at(REGISTERS, LARGEST_SAMPLES as u32, commonest.len() as u32);
        (Self { label, samples }, access.count_in(PassTally::default()))
    }

    /// The label, as a lane reads it.
    #[inline(always)]
    pub fn label_in(self, lane: Lane<impl Exposure>) -> u32 {
        lane.load_at(REGISTERS, LARGEST as u32, self.label)
    }

    /// The guess as it reaches the host, and the faults that struck it on the way.
    pub fn read_back(self, faults: Option<Injector>) -> (Self, u64) {
        let mut words = [self.label, self.samples];
        let struck = faults.map_or(0, |faults| faults.read_back(REGISTERS, &mut words));
        (Self { label: words[LARGEST], samples: words[LARGEST_SAMPLES] }, struck)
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

    /// Queues the guess.
    pub fn pick(&self, engine: &mut GpuEngine, round: Round, labels: Array) -> Result<()> {
        let launch = engine.launch(PICK, &[("labels", labels)]).with("sample_vertices", SAMPLE, &self.0);
        engine.queue(round, &launch.over(0..engine.vertices().min(1), Division::GroupEach))
    }
}

/// The vertices whose commonest label is taken for the largest tree. They are the ends of evenly
/// spaced arcs, so the tree with the most arcs wins.
fn sample_vertices(graph: &Graph) -> [u32; SAMPLES] {
    let arcs = graph.targets();
    std::array::from_fn(|index| arcs.get(index * (arcs.len() / SAMPLES)).copied().unwrap_or(0))
}
