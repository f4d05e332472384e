//! The options that `run` and `experiment` share.

use sscc::{Device, FaultScope, Protocol, Solver, SolverBuilder};

use crate::values;

#[derive(clap::Args)]
pub struct Tuning {
    /// Whether faults strike only unreliable sweeps, or all that the device does; never the check [default: sweeps]
    #[arg(long, value_name = "SCOPE", value_parser = values::one_of(FaultScope::ALL, FaultScope::name))]
    pub fault_scope: Option<FaultScope>,
    /// Whose rules to follow: sscc's, or those of the code behind the papers' results
    #[arg(long, value_name = "NAME", default_value_t, value_parser = values::one_of(Protocol::ALL, Protocol::name))]
    pub protocol: Protocol,
    /// The seed of the faults
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Make sweeps synchronous, and so the same on every device
    #[arg(long)]
    pub sync: bool,
    /// Unreliable sweeps between the corrections of sslp; 0 corrects only at apparent convergence [default: 4; the authors' is 50]
    #[arg(long, value_name = "F")]
    period: Option<u32>,
    /// Use the adapter whose name contains this
    #[arg(long, value_name = "NAME")]
    pub adapter: Option<String>,
    /// The most to hold on the GPU, such as 256M; the other arcs pass through in windows
    #[arg(long, value_name = "SIZE", value_parser = values::bytes)]
    pub gpu_memory: Option<u64>,
}

impl Tuning {
    pub fn period(&self) -> u32 {
        self.period.unwrap_or(self.protocol.period())
    }

    /// The options that concern the device, as they were given.
    pub fn device_words(&self) -> Vec<String> {
        let adapter = self.adapter.iter().flat_map(|name| ["--adapter".into(), values::shell_word(name)]);
        adapter.chain(self.gpu_memory.iter().flat_map(|bytes| ["--gpu-memory".into(), bytes.to_string()])).collect()
    }

    /// A solver for `device`, with the options that concern the device.
    pub fn solver(&self, device: Device) -> SolverBuilder {
        let mut builder = Solver::builder().device(device);
        if let Some(name) = &self.adapter {
            builder = builder.adapter(name);
        }
        if let Some(bytes) = self.gpu_memory {
            builder = builder.gpu_memory(bytes);
        }
        builder
    }
}
