//! Solving, and verifying certificates.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use sscc::{Certificate, Faults, Reader, SolverBuilder};

use crate::components::Components;
use crate::errors::to_python;
use crate::input::{Input, Request, stoppable};
use crate::stop::Stop;
use crate::thresholds::Thresholds;
use crate::updates::{UpdateOptions, Updated};
use crate::workers;

#[derive(FromPyObject)]
struct Settings {
    device: String,
    algorithm: String,
    fault_rate: f64,
    fault_model: String,
    fault_scope: String,
    seed: u64,
    threads: Option<usize>,
    retries: Option<u32>,
    max_sweeps: Option<u64>,
    sync: bool,
    period: u32,
    adapter: Option<String>,
    gpu_memory: Option<u64>,
}

impl Settings {
    fn builder(self) -> sscc::Result<SolverBuilder> {
        let faults = Faults::at_rate(self.fault_rate)?.seed(self.seed);
        let faults = faults.model(self.fault_model.parse()?).scope(self.fault_scope.parse()?);
        let mut builder = sscc::Solver::builder().device(self.device.parse()?).algorithm(self.algorithm.parse()?);
        builder = builder.faults(faults).synchronous(self.sync).period(self.period);
        if let Some(retries) = self.retries {
            builder = builder.retries(retries);
        }
        if let Some(max_sweeps) = self.max_sweeps {
            builder = builder.max_sweeps(max_sweeps);
        }
        if let Some(adapter) = self.adapter {
            builder = builder.adapter(adapter);
        }
        if let Some(gpu_memory) = self.gpu_memory {
            builder = builder.gpu_memory(gpu_memory);
        }
        Ok(builder)
    }
}

/// A solver that no job is using. One that belongs to another process is never used or dropped:
/// its device did not survive the fork.
struct Idle {
    solver: Option<sscc::Solver>,
    process: u32,
}

impl Drop for Idle {
    fn drop(&mut self) {
        if self.process != std::process::id() {
            std::mem::forget(self.solver.take());
        }
    }
}

#[pyclass(frozen, module = "sscc._native")]
pub struct Solver {
    builder: SolverBuilder,
    threads: Option<usize>,
    /// A job takes the solver from here. One that finds none, as beside another thread's, builds its own.
    idle: Arc<Mutex<Option<Idle>>>,
    /// Whether a solve may wait for a device, or sweep for long, however small its graph.
    may_be_slow: bool,
}

#[pymethods]
impl Solver {
    #[new]
    fn new(py: Python, settings: Settings) -> PyResult<Self> {
        let names_a_gpu = settings.device == "gpu" || settings.adapter.is_some();
        if names_a_gpu {
            crate::allocator::limit_arenas();
        }
        let may_be_slow = names_a_gpu || settings.algorithm != "forest";
        Ok(Self {
            threads: settings.threads,
            builder: settings.builder().map_err(|error| to_python(py, error))?,
            idle: Arc::default(),
            may_be_slow,
        })
    }

    /// The components and, if it resumes, how many vertices the certificate has and how many of those the graph lacks.
    fn solve(&self, py: Python, request: Request, resume: Option<PyBackedBytes>) -> PyResult<(Components, [usize; 2])> {
        self.run(py, request, move |solver, input, stop| solve(solver, input, resume, stop))
    }

    fn thresholds(&self, py: Python, request: Request) -> PyResult<Thresholds> {
        self.run(py, request, Thresholds::find)
    }

    fn update(&self, py: Python, state: PathBuf, mut request: Request, options: UpdateOptions) -> PyResult<Updated> {
        // The state may be large, and its lock may take a while.
        request.size = None;
        self.run(py, request, move |solver, input, stop| Updated::run(solver, &state, input, &options, stop))
    }
}

impl Solver {
    /// Runs `work` without the GIL, with the library's solver.
    fn run<T: Send + 'static>(
        &self,
        py: Python,
        request: Request,
        work: impl FnOnce(&mut sscc::Solver, Input, &Stop) -> sscc::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (size, input) = (request.size.filter(|_| !self.may_be_slow), request.into_input(py)?);
        let idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner).take();
        let solver = idle.filter(|idle| idle.process == std::process::id()).and_then(|mut idle| idle.solver.take());
        let builder = self.builder.clone();
        let (solver, found) = workers::run_on(py, self.threads, size, move |stop| {
            let mut solver = solver.map_or_else(|| builder.build(), Ok)?;
            let found = work(&mut solver, input, stop);
            Ok((solver, found))
        })?;
        let idle = Idle { solver: Some(solver), process: std::process::id() };
        *self.idle.lock().unwrap_or_else(PoisonError::into_inner) = Some(idle);
        found.map_err(|error| to_python(py, error))
    }
}

fn solve(
    solver: &mut sscc::Solver,
    input: Input,
    resume: Option<PyBackedBytes>,
    stop: &Stop,
) -> sscc::Result<(Components, [usize; 2])> {
    let earlier = resume.map(|bytes| Certificate::read(&bytes[..])).transpose()?;
    if let Input::Stream(reader, source) = input {
        let mut stream = solver.stream().on_progress(|_| stop.flow());
        let reading = stream.read(&stoppable(reader, stop), source)?;
        return Ok((Components::new(stream.components()?, Some(reading)), [0; 2]));
    }
    let (graph, reading) = input.whole(stop, |reader, source| solver.load(reader, source))?;
    let solve = solver.prepare(&graph).on_progress(|_| stop.flow());
    let components = match &earlier {
        Some(certificate) => solve.resume(certificate).run(),
        None => solve.run(),
    };
    let counts = earlier.as_ref().map(|earlier| [earlier.vertex_count(), earlier.vertices_missing_from(&graph)]);
    Ok((Components::new(components?, reading), counts.unwrap_or_default()))
}

#[pyfunction]
pub fn verify(py: Python, request: Request, certificate: PyBackedBytes) -> PyResult<Components> {
    let (size, input) = (request.size, request.into_input(py)?);
    workers::run(py, size, move |stop| {
        let certificate = Certificate::read(&certificate[..])?;
        if let Input::Stream(reader, source) = input {
            let (components, reading) = certificate.verify_streaming(&stoppable(reader, stop), source)?;
            return Ok(Components::new(components, Some(reading)));
        }
        let (graph, reading) = input.whole(stop, Reader::load)?;
        Ok(Components::new(certificate.verify(&graph)?, reading))
    })
}
