//! The last resort when memory runs out, where Rust would abort the interpreter.
//!
//! The library asks before its large allocations. It cannot foresee those of Arrow or Parquet, nor
//! what malloc's arenas and other threads take meanwhile. An allocator may not unwind, so a worker
//! that gets no memory stops its job and waits, while the caller raises `TooLargeError`. If memory
//! comes free, the worker goes on to the job's next look at its [`Stop`], and all is released.
//!
//! Python's own threads cannot wait. They ask first, and a spare block covers their small needs.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::{Cell, OnceCell};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use crate::stop::{Reason, Stop};

/// Enough for malloc to grow its heap once. It is never touched, so it takes only address space.
pub const SPARE_BYTES: usize = 2 << 20;
/// A failure may pass: malloc maps 64 MiB for a moment whenever another thread tries for an arena.
const QUICK_TRIES: usize = 10;

static SPARE: Mutex<Vec<u8>> = Mutex::new(Vec::new());
static WORKERS_MAY_RESUME: AtomicBool = AtomicBool::new(true);

thread_local! {
    /// Unlike `STOP` it has no destructor, so a thread's first look at it allocates nothing.
    static IS_WORKER: Cell<bool> = const { Cell::new(false) };
    static STOP: OnceCell<Stop> = const { OnceCell::new() };
}

/// Makes this thread one that waits for memory, and says so through `stop`.
pub fn enlist_worker(stop: Stop) {
    STOP.with(|own| _ = own.set(stop));
    IS_WORKER.set(true);
}

/// Sets the spare block aside, unless it still is.
pub fn keep_spare() {
    if let Ok(mut spare) = SPARE.try_lock() {
        _ = spare.try_reserve_exact(SPARE_BYTES);
    }
}

/// Keeps new threads from using up a resource limit with arenas, as the command does. It holds for
/// the whole process, so it is done only where room is short, or a GPU's driver will start threads.
#[allow(unsafe_code)]
pub fn limit_arenas() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Some(room) = sscc::unstable::room_under_cap() {
        // SAFETY: this sets a number in malloc, under its own lock.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, (room >> 30).clamp(1, 1024) as i32) };
    }
}

/// Leaves waiting workers where they are. An interpreter that shuts down frees memory, but can no
/// longer take back the objects that they hold.
pub fn abandon_waiting_workers() {
    WORKERS_MAY_RESUME.store(false, Relaxed);
}

#[inline]
fn persist(allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let block = allocate();
    if block.is_null() { try_again(&allocate) } else { block }
}

/// It allocates nothing itself.
#[cold]
fn try_again(allocate: &dyn Fn() -> *mut u8) -> *mut u8 {
    let is_worker = IS_WORKER.get();
    if !is_worker && let Ok(mut spare) = SPARE.try_lock() {
        *spare = Vec::new();
    }
    for _ in 0..QUICK_TRIES {
        let block = allocate();
        if !block.is_null() {
            return block;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    let mut block = std::ptr::null_mut::<u8>();
    if is_worker {
        _ = STOP.try_with(|stop| stop.get().map(|stop| stop.set(Reason::OutOfMemory)));
        while block.is_null() {
            std::thread::sleep(Duration::from_millis(200));
            if WORKERS_MAY_RESUME.load(Relaxed) {
                block = allocate();
            }
        }
    }
    block
}

pub struct WaitWhenFull;

#[allow(unsafe_code)]
// SAFETY: each method hands its arguments to the system's allocator, whose contract is the same, and
// returns its result. A call is repeated only after it has failed, which leaves any old block valid.
unsafe impl GlobalAlloc for WaitWhenFull {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        persist(|| unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        persist(|| unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        persist(|| unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
