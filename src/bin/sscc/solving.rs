//! The options of the commands that solve on a device.

use std::mem::ManuallyDrop;

use anyhow::Result;
use sscc::{Algorithm, Device, FaultModel, Faults, Solver};

use crate::tuning::Tuning;
use crate::values;

#[derive(clap::Args)]
#[command(next_help_heading = "Devices, algorithms and faults")]
pub struct Solving {
    /// Where it runs: `auto` takes a hardware GPU for a large graph, `gpu` any adapter
    #[arg(long, default_value_t, value_parser = values::one_of(Device::ALL, Device::name))]
    device: Device,
    /// The algorithm: `forest`, or one of the papers'
    #[arg(long, default_value_t, value_parser = values::one_of(Algorithm::ALL, Algorithm::name))]
    pub algorithm: Algorithm,
    /// The chance that a fault strikes a word, as 2^-8, 1/256 or 0.0039
    #[arg(long, value_name = "RATE", default_value = "0", value_parser = values::rate)]
    fault_rate: f64,
    /// What a fault does: flip a bit of a read (read), garble a read (burst) or a store (write), flip a stored bit
    /// (memory) or one on the bus (transfer), or last for the whole run in a word (stuck) or a lane
    #[arg(long, value_name = "MODEL", default_value_t, value_parser = values::one_of(FaultModel::ALL, FaultModel::name))]
    fault_model: FaultModel,
    /// Give up after this many sweeps, under --stream in one batch [default: no cap without faults; at least 1000 with them]
    #[arg(long, value_name = "N")]
    max_sweeps: Option<u64>,
    /// The most further tries after a failed check [default: until three in a row gain nothing]
    #[arg(long, value_name = "N")]
    retries: Option<u32>,
    /// Let the algorithm's own answer decide: rebuild nothing after a failed check, and try no more
    #[arg(long, conflicts_with = "retries")]
    no_recovery: bool,
    #[command(flatten)]
    tuning: Tuning,
}

impl Solving {
    /// The process is about to end, and need not wait for the device to open or to close. So it is never dropped.
    pub fn solver(&self) -> sscc::Result<ManuallyDrop<Solver>> {
        let Tuning { fault_scope, seed, sync, protocol, .. } = self.tuning;
        let faults =
            Faults::at_rate(self.fault_rate)?.model(self.fault_model).scope(fault_scope.unwrap_or_default()).seed(seed);
        let builder = self.tuning.solver(self.device).algorithm(self.algorithm).faults(faults);
        let mut builder = builder.synchronous(sync).period(self.tuning.period()).protocol(protocol);
        if let Some(retries) = self.retries {
            builder = builder.retries(retries);
        }
        if self.no_recovery {
            builder = builder.without_recovery();
        }
        if let Some(sweeps) = self.max_sweeps {
            builder = builder.max_sweeps(sweeps);
        }
        Ok(ManuallyDrop::new(builder.build()?))
    }

    /// As [`solver`](Self::solver), for a maximum spanning forest, which has an algorithm of its own.
    pub fn solver_of_forests(&self) -> Result<ManuallyDrop<Solver>> {
        anyhow::ensure!(
            self.algorithm == Algorithm::Forest,
            "--algorithm {} finds components, and no thresholds",
            self.algorithm
        );
        Ok(self.solver()?)
    }
}
