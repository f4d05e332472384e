//! `cc` of the GAP Benchmark Suite, which the user builds and names in `GAP_CC`.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::measure::{IN_A_ROW, median};

pub struct Gap(pub OsString);

impl Gap {
    pub fn find() -> Option<Self> {
        let path = std::env::var_os("GAP_CC");
        if path.is_none() {
            println!("GAP_CC is not set, so GAP is left out; set it to the path of `cc` from sbeamer/gapbs");
        }
        path.map(Self)
    }

    /// The seconds of its kernel on a `.sg` file, as it reports them. They include no check.
    pub fn kernel_seconds(&self, file: &Path) -> Result<f64> {
        let mut command = Command::new(&self.0);
        command.arg("-f").arg(file).args(["-n", &IN_A_ROW.to_string()]);
        let output = with_our_threads(&mut command).output().context("cannot run GAP_CC")?;
        let text = String::from_utf8_lossy(&output.stdout);
        let times: Vec<f64> =
            text.lines().filter_map(|line| line.strip_prefix("Trial Time:")?.trim().parse().ok()).collect();
        ensure!(output.status.success() && times.len() == IN_A_ROW, "GAP_CC failed: {text}");
        Ok(median(times))
    }
}

pub fn with_our_threads(command: &mut Command) -> &mut Command {
    command.env("OMP_NUM_THREADS", rayon::current_num_threads().to_string())
}
