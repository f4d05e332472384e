//! The last resort when memory runs out: exit 2 with a message, where Rust would abort.
//!
//! The library asks before its large allocations. It cannot foresee those of other libraries, nor
//! what the allocator wastes under `ulimit -v`, where a 30M-vertex run otherwise ends in an abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

/// Under a resource limit, allows malloc one arena for each GiB. glibc would reserve 64 MiB of
/// address space for each thread, at any moment, and so take what a GPU's driver was counting on.
#[allow(unsafe_code)]
pub fn limit_arenas() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Some(room) = sscc::unstable::room_under_cap() {
        // SAFETY: this sets a number in malloc, under its own lock.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, (room >> 30).clamp(1, 1024) as i32) };
    }
}

pub struct ExitWhenFull;

/// Passes on a block, or ends the process if there is none. It allocates nothing.
#[inline]
fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        _ = std::io::stderr().write_all(b"error: the graph needs more memory than is available\n");
        crate::exit::at_once(2);
    }
    block
}

#[allow(unsafe_code)]
// SAFETY: each method hands its arguments to the system's allocator, whose contract is the same,
// and returns its result or does not return.
unsafe impl GlobalAlloc for ExitWhenFull {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        or_exit(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        or_exit(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
