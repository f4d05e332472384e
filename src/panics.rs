//! Catching the panics of other crates: wgpu's over a lost device, Arrow's over a damaged file.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local! {
    static IS_CAUGHT: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread would now be caught by sscc and returned as an [`Error`](crate::Error).
/// A panic hook can ask this, and stay silent if so.
pub fn is_panic_handled() -> bool {
    IS_CAUGHT.get()
}

/// The result of `work`, or the message of its panic.
pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let before = IS_CAUGHT.replace(true);
    let result = catch_unwind(AssertUnwindSafe(work));
    IS_CAUGHT.set(before);
    result.map_err(|panic| match panic.downcast::<String>() {
        Ok(message) => *message,
        Err(panic) => panic.downcast_ref::<&str>().unwrap_or(&"no reason given").to_string(),
    })
}
