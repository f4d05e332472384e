//! What a solver was asked for, and the engine that follows from it.

use std::time::Instant;

use super::recovery::{Job, Outcome};
use crate::algorithms::Settings;
use crate::engine::Engine;
use crate::engine::cpu::CpuEngine;
use crate::engine::fault::Faults;
use crate::engine::gpu::{self, Gpu, GpuEngine};
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::graph::spanning::State;
use crate::names::named;
use crate::report::Report;

/// Under [`Device::Auto`], a graph with fewer arcs and vertices than this stays on the CPU, which
/// solves it in a small part of the 0.3 s that opening a device takes.
const SMALL_GRAPH: usize = 1 << 22;

/// Where the algorithm runs. The check always runs on the CPU.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Device {
    /// A hardware GPU if the graph is large enough to repay opening it and fits its limits, else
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
    /// The open GPU, if any.
    pub gpu: Option<Gpu>,
    /// Whether it is the caller's, and so cannot be opened again.
    pub adopted: bool,
    pub gpu_memory: Option<u64>,
    pub retries: u32,
}

impl Options {
    /// Solves on the chosen device, and under [`Device::Auto`] turns to the CPU if that fails.
    pub fn solve(&mut self, job: &mut Job, start: Option<&State>) -> Result<Outcome> {
        let (graph, settings, retries) = (job.graph, self.settings, self.retries);
        let automatic = self.device == Device::Auto;
        let clock = Instant::now();
        let gpu = self.choose_gpu(graph, &mut job.report)?;
        job.report.setup_time += clock.elapsed();
        job.report.adapter = gpu.as_ref().map(|gpu| gpu.info().name.clone());

        let on_cpu = || Ok(Box::new(CpuEngine::new(graph)) as Box<dyn Engine>);
        let upload = || self.upload(gpu.as_ref(), graph, settings.arrays().len());
        let outcome = job.with_retries(&settings, retries, start, upload);
        if matches!(outcome, Err(Error::Device { .. })) && !self.adopted {
            // The device may be lost, so the next solve opens it anew.
            self.gpu = None;
        }
        let outcome = match outcome {
            Err(Error::Device { cause }) if automatic => {
                job.report.notes.push(format!("using the CPU engine: {cause}"));
                job.report.adapter = None;
                job.with_retries(&settings, retries, start, on_cpu)?
            }
            outcome => outcome?,
        };
        match outcome {
            Outcome::Rejected { answer, .. } if automatic && settings.algorithm.is_protected() => {
                job.report.notes.push(format!(
                    "the device looks faulty: {} of its answers in a row failed the check; finishing on the CPU{}",
                    u64::from(retries) + 1,
                    if settings.faults.rate > 0.0 { " with no injected faults" } else { "" }
                ));
                job.report.adapter = None;
                job.report.retries += 1;
                let start = State::spanning(graph, answer.witnesses(graph));
                job.with_retries(&Settings { faults: Faults::default(), ..settings }, 0, Some(&start), on_cpu)
            }
            outcome => Ok(outcome),
        }
    }

    /// The GPU to use for `graph`, opened on first use, or `None` for the CPU.
    pub fn choose_gpu(&mut self, graph: &Graph, report: &mut Report) -> Result<Option<Gpu>> {
        if self.device == Device::Cpu {
            return Ok(None);
        }
        let adapter = self.adapter.clone().or_else(gpu::adapter_from_environment);
        let named = self.device == Device::Gpu || adapter.is_some();
        if !named && graph.targets().len() + graph.vertex_count() < SMALL_GRAPH {
            report.choose_cpu("the graph is too small to repay opening a GPU".into());
            return Ok(None);
        }
        if self.gpu.is_none() {
            match Gpu::open(adapter.as_deref(), named) {
                Ok(gpu) => self.gpu = Some(gpu),
                Err(error) if named => return Err(error),
                Err(error) => report.choose_cpu(error.to_string()),
            }
        }
        Ok(self.gpu.clone())
    }

    /// Puts `graph` on an engine, with room for so many `arrays` of state.
    pub fn upload(&self, gpu: Option<&Gpu>, graph: &Graph, arrays: usize) -> Result<Box<dyn Engine>> {
        Ok(match gpu {
            Some(gpu) => Box::new(GpuEngine::new(gpu, graph, arrays, self.gpu_memory)?),
            None => Box::new(CpuEngine::new(graph)),
        })
    }
}
