//! The options that `run` and `experiment` share.

use sscc::{Device, FaultModel, FaultScope, Solver, SolverBuilder};

use crate::values;

#[derive(clap::Args)]
pub struct Tuning {
    /// What a fault does: flip a bit of a read, flip a stored bit for good, or garble a read
    #[arg(long, value_name = "MODEL", default_value_t, value_parser = values::one_of(FaultModel::ALL, FaultModel::name))]
    pub fault_model: FaultModel,
    /// Whether faults strike only unreliable sweeps, or reliable passes too; never the check
    #[arg(long, value_name = "SCOPE", default_value_t, value_parser = values::one_of(FaultScope::ALL, FaultScope::name))]
    pub fault_scope: FaultScope,
    /// The seed of the faults
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Make sweeps synchronous, and so the same on every device
    #[arg(long)]
    pub sync: bool,
    /// Unreliable sweeps between the corrections of sslp; 0 corrects only at apparent convergence
    #[arg(long, value_name = "F", default_value_t = SolverBuilder::DEFAULT_PERIOD)]
    pub period: u32,
    /// Use the adapter whose name contains this
    #[arg(long, value_name = "NAME")]
    pub adapter: Option<String>,
    /// The most to hold on the GPU, such as 256M; the other arcs pass through in windows
    #[arg(long, value_name = "SIZE", value_parser = values::bytes)]
    pub gpu_memory: Option<u64>,
}

impl Tuning {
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
