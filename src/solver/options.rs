//! What a solver was asked for, and the engine that follows from it.

use std::time::{Duration, Instant};

use super::attempts::{Attempts, Ending};
use super::choice::{self, Readiness, Work};
use super::opener::Opener;
use super::recovery::{Recovery, Uploader};
use crate::algorithms::Settings;
use crate::engine::Engine;
use crate::engine::fault::Faults;
use crate::engine::gpu::{self, Gpu};
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::graph::spanning::State;
use crate::memory;
use crate::names::named;
use crate::report::Report;

/// Where the algorithm runs. The check always runs on the CPU.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Device {
    /// A hardware GPU if that is expected to be faster and the graph fits its limits, else
    /// the CPU. If the GPU fails, or its answers keep failing the check, the CPU finishes.
    #[default]
    Auto,
    /// Any adapter, a software one too. It never falls back.
    Gpu,
    /// The multi-threaded CPU engine.
    Cpu,
}

named!(Device, "device", { Auto => "auto", Gpu => "gpu", Cpu => "cpu" });

#[derive(Clone, Debug)]
pub(super) struct Options {
    pub settings: Settings,
    pub device: Device,
    pub adapter: Option<String>,
    /// The caller's own GPU, which cannot be opened again.
    pub adopted: Option<Gpu>,
    /// Otherwise the one that the solver opens.
    pub opener: Opener,
    pub gpu_memory: Option<u64>,
    pub recovery: Recovery,
}

impl Options {
    /// Solves on the chosen device, and under [`Device::Auto`] turns to the CPU if that fails.
    pub fn solve(&mut self, attempts: &mut Attempts, start: Option<&State>) -> Result<Ending> {
        let (graph, settings, recovery) = (attempts.graph, self.settings, self.recovery);
        let automatic = self.device == Device::Auto;
        let clock = Instant::now();
        let gpu = self.choose_gpu(graph, &mut attempts.report)?;
        attempts.report.setup_time += clock.elapsed();
        attempts.report.adapter = gpu.as_ref().map(|gpu| gpu.info().name.clone());

        let on_cpu = &mut |graph: &Graph| Ok(Engine::cpu(graph));
        let ending = attempts.with_recovery(&settings, recovery, start, &mut self.site(gpu, &[settings]));
        if matches!(ending, Err(Error::Device { .. })) {
            // The device may be lost, so the next solve opens it anew.
            self.opener.close();
        }
        let ending = match ending {
            Err(Error::Device { cause }) if automatic => {
                attempts.report.notes.push(format!("using the CPU engine: {cause}"));
                attempts.report.adapter = None;
                attempts.with_recovery(&settings, recovery, start, on_cpu)?
            }
            ending => ending?,
        };
        let recovers = recovery != Recovery::Off && settings.algorithm.is_protected();
        match ending {
            Ending::Rejected { answer, .. } if automatic && recovers => {
                attempts.report.notes.push(format!(
                    "the device looks faulty: {} of its answers in a row failed the check; finishing on the CPU{}",
                    u64::from(attempts.report.retries) + 1,
                    if settings.faults.rate > 0.0 { " with no injected faults" } else { "" }
                ));
                attempts.report.adapter = None;
                attempts.report.retries += 1;
                let start = State::spanning(graph, answer.witnesses(graph));
                let settings = Settings { faults: Faults::default(), ..settings };
                attempts.with_recovery(&settings, Recovery::Retries(0), Some(&start), on_cpu)
            }
            ending => Ok(ending),
        }
    }

    /// The adapter's name, or part of it, if one is asked for.
    fn adapter(&self) -> Option<String> {
        self.adapter.clone().or_else(gpu::adapter_from_environment)
    }

    /// Whether the user has asked for a GPU, so that no other device will do.
    fn names_a_gpu(&self) -> bool {
        self.device == Device::Gpu || (self.device == Device::Auto && self.adapter().is_some())
    }

    fn work(&self, vertices: u64, arcs: u64) -> Work {
        Work { algorithm: self.settings.algorithm, vertices, arcs, threads: rayon::current_num_threads() }
    }

    /// Starts to open the GPU, if a graph of this size that is still being read will want it.
    pub fn expect(&self, vertices: u64, arcs: u64) {
        let repays =
            || choice::longest_wait_for_gpu(&self.work(vertices, arcs), Readiness::ClosedWhileReading).is_some();
        let is_wanted = self.adopted.is_none() && (self.names_a_gpu() || (self.device == Device::Auto && repays()));
        // Under a resource limit, the reading could take the memory that the driver counts on.
        if is_wanted && memory::room_under_cap().is_none() {
            self.opener.start(self.adapter(), self.names_a_gpu(), Some(self.settings));
        }
    }

    /// The GPU to use for `graph`, or `None` for the CPU.
    pub fn choose_gpu(&mut self, graph: &Graph, report: &mut Report) -> Result<Option<Gpu>> {
        self.choose_gpu_for(graph.vertex_count() as u64, graph.targets().len() as u64, report)
    }

    pub fn choose_gpu_for(&mut self, vertices: u64, arcs: u64, report: &mut Report) -> Result<Option<Gpu>> {
        if self.device == Device::Cpu {
            return Ok(None);
        }
        let work = self.work(vertices, arcs);
        let readiness = if self.adopted.is_some() { Readiness::Ready } else { self.opener.readiness() };
        let is_named = self.names_a_gpu();
        let Some(longest_wait) = is_named.then_some(Duration::MAX).or(choice::longest_wait_for_gpu(&work, readiness))
        else {
            report.choose_cpu("opening a GPU would take longer than solving".into());
            return Ok(None);
        };
        if self.adopted.is_some() {
            return Ok(self.adopted.clone());
        }
        self.opener.start(self.adapter(), is_named, None);
        match self.opener.wait(longest_wait) {
            Some(Ok(gpu)) => return Ok(Some(gpu)),
            Some(Err(cause)) if is_named => {
                self.opener.close();
                return Err(Error::device(cause));
            }
            Some(Err(cause)) => report.choose_cpu(cause),
            None => report.choose_cpu("waiting for the GPU would have taken longer than solving".into()),
        }
        Ok(None)
    }

    /// This GPU or else the CPU, with room for the state of any of `settings`.
    pub fn site(&self, gpu: Option<Gpu>, settings: &[Settings]) -> Site {
        let words = |gpu: &Gpu| settings.iter().map(|settings| settings.needs_on_gpu(gpu.style).words_a_vertex()).max();
        let words = gpu.as_ref().and_then(words).unwrap_or(0);
        self.site_for(gpu, words)
    }

    /// This GPU or else the CPU, with room for so many `words` for each vertex.
    pub fn site_for(&self, gpu: Option<Gpu>, words: usize) -> Site {
        Site { words, gpu, memory: self.gpu_memory }
    }
}

/// The device that was chosen, and what it may hold.
#[derive(Clone)]
pub(super) struct Site {
    pub gpu: Option<Gpu>,
    words: usize,
    memory: Option<u64>,
}

impl Uploader for Site {
    fn upload(&mut self, graph: &Graph) -> Result<Engine> {
        match &self.gpu {
            Some(gpu) => Engine::gpu(gpu, graph, self.words, self.memory),
            None => Ok(Engine::cpu(graph)),
        }
    }

    fn is_capped(&self) -> bool {
        self.gpu.is_some() && self.memory.is_some()
    }
}
