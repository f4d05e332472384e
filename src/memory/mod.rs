//! How much memory this process can still get, so that a large job is refused and not killed.

mod control_group;

use crate::error::{Error, Result};

/// Needs below this are granted without asking the system, which takes longer than a small job.
const TRIVIAL: u64 = 48 << 20;
/// The same under a resource limit, where an allocation fails outright and the limit is quick to read.
const TRIVIAL_UNDER_A_CAP: u64 = 256 << 10;
/// What a thread allocates for its batch without asking. Under a cap, that much is kept free.
const SCRATCH: u64 = 4 << 20;

/// The bytes that the machine, the control groups and the resource limits still allow.
pub(crate) fn available() -> u64 {
    [on_the_machine(), control_group::room("/".as_ref()), room_under_cap()]
        .into_iter()
        .flatten()
        .min()
        .unwrap_or(u64::MAX)
}

fn on_the_machine() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    // With 0 the platform does not say.
    (system.available_memory() > 0).then(|| system.available_memory().saturating_add(system.free_swap()))
}

/// The bytes that `ulimit -v` and `ulimit -d` still allow, if either is set.
#[cfg(unix)]
pub fn room_under_cap() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    let caps = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    if caps == [None, None] {
        return None;
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let used = |field: &str| {
        let line = status.lines().find_map(|line| line.strip_prefix(field))?;
        Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
    };
    let rooms = caps.into_iter().zip(["VmSize:", "VmData:"]);
    rooms.filter_map(|(cap, field)| Some(cap?.saturating_sub(used(field).unwrap_or(0)))).min()
}

/// There are no resource limits here.
#[cfg(not(unix))]
pub fn room_under_cap() -> Option<u64> {
    None
}

/// What is kept free for this thread, and for those that work beside it.
fn scratch() -> u64 {
    // Outside a pool, asking for the number of threads would start rayon's global one.
    let threads = rayon::current_thread_index().map_or(1, |_| rayon::current_num_threads());
    SCRATCH * (1 + threads.min(16) as u64)
}

/// Refuses a job that needs `bytes` more than the process can get. `what` names the job.
pub fn require(bytes: u64, what: impl FnOnce() -> String) -> Result<()> {
    if bytes < TRIVIAL_UNDER_A_CAP {
        return Ok(());
    }
    let (bytes, available) = match room_under_cap() {
        None if bytes < TRIVIAL => return Ok(()),
        None => (bytes, available()),
        Some(room) => (bytes.saturating_add(scratch()), if bytes < TRIVIAL { room } else { available() }),
    };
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
