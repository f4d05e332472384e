//! Configuring a [`Solver`].

use super::opener::Opener;
use super::options::{Device, Options};
use super::recovery::Recovery;
use super::solve::Solver;
use crate::algorithms::{Algorithm, Protocol, Settings};
use crate::engine::fault::Faults;
use crate::engine::gpu::{Gpu, wgpu};
use crate::error::{Error, Result};

/// Configures a [`Solver`]. Every setting has a default.
///
/// ```
/// use sscc::{Algorithm, Device, Faults, Graph, Solver};
///
/// let mut solver = Solver::builder()
///     .algorithm(Algorithm::SslpOc)
///     .device(Device::Cpu)
///     .threads(2)
///     .synchronous(true)
///     .period(8)
///     .max_sweeps(100)
///     .retries(0)
///     .faults(Faults::at_rate(1.0 / 4096.0)?)
///     .build()?;
/// assert_eq!(solver.solve(&Graph::from_edges(3, [(1, 2)])?)?.labels(), [0, 1, 1]);
/// # Ok::<(), sscc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct SolverBuilder {
    options: Options,
    threads: usize,
    period: Option<u32>,
}

impl Solver {
    /// Starts configuring a solver.
    pub fn builder() -> SolverBuilder {
        SolverBuilder::default()
    }
}

impl Default for SolverBuilder {
    fn default() -> Self {
        let options = Options {
            settings: Settings::default(),
            device: Device::default(),
            adapter: None,
            adopted: None,
            opener: Opener::default(),
            gpu_memory: None,
            recovery: Recovery::WhileTriesGain,
        };
        Self { options, threads: 0, period: None }
    }
}

impl SolverBuilder {
    /// The [`period`](Self::period) unless another is set.
    pub const DEFAULT_PERIOD: u32 = crate::algorithms::DEFAULT_PERIOD;

    /// Sets the algorithm; [`Algorithm::Forest`] by default.
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.options.settings.algorithm = algorithm;
        self
    }

    /// Sets the device; [`Device::Auto`] by default.
    pub fn device(mut self, device: Device) -> Self {
        self.options.device = device;
        self
    }

    /// Uses the adapter whose name contains `name`, in any case, whatever the graph's size.
    /// By default `WGPU_ADAPTER_NAME` decides, and without it the most capable adapter.
    pub fn adapter(mut self, name: impl Into<String>) -> Self {
        self.options.adapter = Some(name.into());
        self
    }

    /// Runs on the caller's own device and queue, and selects [`Device::Gpu`].
    ///
    /// The device needs no optional feature, and no more than WebGPU's default limits. Its error
    /// handlers are left alone.
    ///
    /// ```
    /// use sscc::wgpu;
    ///
    /// let instance = wgpu::Instance::default();
    /// let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    /// let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    ///
    /// let mut solver = sscc::Solver::builder().wgpu(device, queue).gpu_memory(64 << 20).build()?;
    /// let components = solver.solve(&sscc::Graph::from_edges(3, [(1, 2)])?)?;
    /// assert_eq!(components.report().adapter, Some(adapter.get_info().name));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn wgpu(mut self, device: wgpu::Device, queue: wgpu::Queue) -> Self {
        self.options.adopted = Some(Gpu::adopt(device, queue));
        self.device(Device::Gpu)
    }

    /// Holds at most this many bytes on the GPU. Arcs that do not fit pass through in windows.
    pub fn gpu_memory(mut self, bytes: u64) -> Self {
        self.options.gpu_memory = Some(bytes);
        self
    }

    /// Gives the solver its own pool of so many threads. With 0, the default, it uses rayon's.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Makes each sweep read the labels of the sweep before, so that a run is the same on every
    /// device and thread count. `forest` and `sclp` always do.
    pub fn synchronous(mut self, synchronous: bool) -> Self {
        self.options.settings.synchronous = synchronous;
        self
    }

    /// Makes `sslp` and its variants correct after this many unreliable sweeps. With 0 they correct
    /// only at apparent convergence.
    pub fn period(mut self, sweeps: u32) -> Self {
        self.period = Some(sweeps);
        self
    }

    /// Sets whose rules a run follows; [`Protocol::Sscc`] by default. They decide the period and the sweep cap too,
    /// unless those are set.
    pub fn protocol(mut self, protocol: Protocol) -> Self {
        self.options.settings.protocol = protocol;
        self
    }

    /// Gives up after this many sweeps, over all tries. By default there is a cap only under
    /// injected faults.
    pub fn max_sweeps(mut self, sweeps: u64) -> Self {
        self.options.settings.max_sweeps = Some(sweeps);
        self
    }

    /// Sets the most further tries of a protected algorithm after a failed check. By default it goes on
    /// until three tries in a row have added no witness.
    ///
    /// With 0, the labels are still rebuilt from the witnesses of the first try.
    pub fn retries(mut self, retries: u32) -> Self {
        self.options.recovery = Recovery::Retries(retries);
        self
    }

    /// Lets the algorithm's own answer decide: if it fails the check, nothing is rebuilt or tried again.
    /// This replaces any number of [`retries`](Self::retries).
    pub fn without_recovery(mut self) -> Self {
        self.options.recovery = Recovery::Off;
        self
    }

    /// Injects faults.
    pub fn faults(mut self, faults: Faults) -> Self {
        self.options.settings.faults = faults;
        self
    }

    /// Makes the solver. A GPU is opened only when a load or a solve first needs it.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the threads cannot be started, or the protocol does not have the faults.
    pub fn build(mut self) -> Result<Solver> {
        self.options.settings.period = self.period.unwrap_or(self.options.settings.protocol.period());
        self.options.settings.validate()?;
        let pool = (self.threads > 0).then(|| rayon::ThreadPoolBuilder::new().num_threads(self.threads).build());
        let pool =
            pool.transpose().map_err(|why| Error::invalid(format!("cannot start {} threads: {why}", self.threads)))?;
        // Solvers from clones of one builder may differ in their adapter.
        let options = Options { opener: Opener::default(), ..self.options };
        Ok(Solver { options, pool: pool.map(Into::into) })
    }
}
