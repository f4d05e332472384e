//! How much memory this process can still get, so that a large job is refused and not killed.

mod control_group;

use crate::error::{Error, Result};

/// Needs below this are granted without asking the system, which takes longer than a small job.
const TRIVIAL: u64 = 48 << 20;

/// The bytes that the machine, the control groups and the resource limits still allow.
pub(crate) fn available() -> u64 {
    [on_the_machine(), control_group::room("/".as_ref())].into_iter().flatten().fold(below_resource_limits(), u64::min)
}

fn on_the_machine() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    // With 0 the platform does not say.
    (system.available_memory() > 0).then(|| system.available_memory().saturating_add(system.free_swap()))
}

#[cfg(unix)]
fn below_resource_limits() -> u64 {
    use rustix::process::{Resource, getrlimit};
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let used = |field: &str| {
        let line = status.lines().find_map(|line| line.strip_prefix(field))?;
        Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
    };
    [(Resource::As, "VmSize:"), (Resource::Data, "VmData:")]
        .into_iter()
        .filter_map(|(resource, field)| Some(getrlimit(resource).current?.saturating_sub(used(field).unwrap_or(0))))
        .min()
        .unwrap_or(u64::MAX)
}

#[cfg(not(unix))]
fn below_resource_limits() -> u64 {
    u64::MAX
}

/// Refuses a job that needs `bytes` more than the process can get. `what` names the job.
pub(crate) fn require(bytes: u64, what: impl FnOnce() -> String) -> Result<()> {
    if bytes < TRIVIAL {
        return Ok(());
    }
    let available = available();
    if bytes <= available {
        return Ok(());
    }
    Err(Error::too_large_to_hold(format!(
        "{} needs about {} more memory, but only {} is available",
        what(),
        Bytes(bytes),
        Bytes(available)
    )))
}

/// A size, displayed in binary units.
#[derive(Clone, Copy, Debug)]
pub struct Bytes(pub u64);

impl std::fmt::Display for Bytes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let power = (self.0.max(1).ilog2() / 10).min(4);
        let unit = ["B", "KiB", "MiB", "GiB", "TiB"][power as usize];
        let value = self.0 as f64 / (1u64 << (10 * power)) as f64;
        f.pad(&format!("{value:.*} {unit}", usize::from(value.fract() != 0.0)))
    }
}
