//! Pools of threads, each of which serves one job at a time.
//!
//! A job may block on its input, and that input may wait for another call of sscc. So no job ever
//! queues behind another. A fork leaves its parent's threads behind, so rayon's global pool is never used.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};

use pyo3::prelude::*;
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};
use sscc::unstable::{require_memory, room_under_cap};

use crate::errors::{NativeError, TooLargeError};
use crate::stop::Stop;
use crate::{allocator, calls};

/// The most teams that are kept for later jobs.
const MOST_IDLE: usize = 8;
const STACK_BYTES: usize = 2 << 20;
/// Under a cap, a thread is started by default for so much room. Its malloc arena takes 64 MiB of it.
const ROOM_A_THREAD: u64 = 256 << 20;

/// A team whose job was stopped is dropped, and its threads end when that job does.
pub struct Team {
    pub pool: ThreadPool,
    pub stop: Stop,
}

struct Idle {
    process: u32,
    /// The threads of a job that runs alone.
    all_threads: usize,
    teams: Vec<Team>,
}

/// The caller holds the GIL, so no fork can find the lock taken.
fn idle(_: Python) -> MutexGuard<'static, Idle> {
    static IDLE: Mutex<Idle> = Mutex::new(Idle { process: 0, all_threads: 0, teams: Vec::new() });
    let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    if idle.process != std::process::id() {
        let own = Idle { process: std::process::id(), all_threads: all_threads(), teams: Vec::new() };
        std::mem::forget(std::mem::replace(&mut *idle, own));
    }
    idle
}

/// As many as rayon would start.
fn all_threads() -> usize {
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    asked.or_else(|| std::thread::available_parallelism().ok()).map_or(1, std::num::NonZero::get)
}

impl Team {
    /// A team of so many `threads`. By default it has the job's share beside the calls that are running.
    pub fn take(py: Python, threads: Option<usize>) -> PyResult<Self> {
        let (others, mut idle) = (calls::running(py), idle(py));
        let most = threads.unwrap_or(idle.all_threads.div_ceil(others + 1));
        let affordable = || room_under_cap().map_or(most, |room| (room / ROOM_A_THREAD).clamp(1, most as u64) as usize);
        let least = threads.unwrap_or_else(affordable);
        match idle.teams.iter().rposition(|team| (least..=most).contains(&team.pool.current_num_threads())) {
            Some(position) => Ok(idle.teams.remove(position)),
            None => Self::start(least),
        }
    }

    /// Keeps the team for a later job.
    pub fn give_back(self, py: Python) {
        let teams = &mut idle(py).teams;
        teams.push(self);
        if teams.len() > MOST_IDLE {
            teams.remove(0);
        }
    }

    fn start(threads: usize) -> PyResult<Self> {
        let (stop, room) = (Stop::default(), room_under_cap());
        if room.is_some_and(|room| room < threads as u64 * ROOM_A_THREAD) {
            allocator::limit_arenas();
        }
        let is_capped = room.is_some();
        let builder = ThreadPoolBuilder::new().num_threads(threads);
        let pool = builder.spawn_handler(|worker| spawn(worker, stop.clone(), is_capped)).build().map_err(|why| {
            let message = format!("cannot start {threads} threads: {why}");
            if is_capped { TooLargeError::new_err(message) } else { NativeError::new_err(("invalid", message, ())) }
        })?;
        Ok(Self { pool, stop })
    }
}

/// The C library aborts if a new thread finds no memory for its variables. So under a cap, each is
/// started only when the one before has taken what it needs.
fn spawn(worker: ThreadBuilder, stop: Stop, is_capped: bool) -> io::Result<()> {
    require_memory(STACK_BYTES as u64, || "a thread".into()).map_err(io::Error::other)?;
    let (starting, started) = mpsc::channel::<()>();
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        allocator::enlist_worker(stop);
        drop(starting);
        worker.run();
    })?;
    if is_capped {
        _ = started.recv();
    }
    Ok(())
}
