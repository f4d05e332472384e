//! Numbers, times and counts as a summary spells them.

use indicatif::HumanCount;

/// A score or a threshold, in the fewest digits that give it back.
pub fn number(value: f64) -> String {
    if value.abs() >= 1e16 || (value != 0.0 && value.abs() < 1e-6) { format!("{value:e}") } else { value.to_string() }
}

pub fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", 1000.0 * seconds) } else { format!("{seconds:.2} s") }
}

pub fn many(count: u64, one: &str, several: &str) -> String {
    format!("{} {}", HumanCount(count), if count == 1 { one } else { several })
}
