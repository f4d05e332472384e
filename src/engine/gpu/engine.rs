//! The engine interface on a GPU.

use bytemuck::Zeroable;

use super::clock::Clock;
use super::layout::Status;
use super::state::{GpuEngine, OPEN, SHUT};
use crate::array::WordArray;
use crate::engine::fault::Injector;
use crate::engine::{Array, Costs, Engine, Initial, Pass, Tally};
use crate::error::{Error, Result};
use crate::graph::{ROOT, Witness};

/// How often deferred joins are tried again. Any that remain are proposed anew by a later sweep.
const JOIN_REPEATS: u32 = 32;

impl GpuEngine {
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.gpu.clone().guarded(|| work(self))
    }

    /// Waits for the queued passes. Returns their tally, and whether they deferred any join.
    fn read_status(&mut self) -> Result<(Tally, bool)> {
        let words = self.stream.read(&[(&self.stream.status.clone(), size_of::<Status>() / 4)])?;
        let now: Status = *bytemuck::from_bytes(bytemuck::cast_slice(&words[0][..]));
        let before = std::mem::replace(&mut self.status, now);
        let (ran, dispatched) =
            (now.since(&before, |stripe| stripe.workgroups), std::mem::take(&mut self.stream.workgroups));
        if ran != dispatched {
            let name = &self.gpu.info().name;
            return Err(Error::device(format!(
                "the device {name} failed: {ran} of {dispatched} workgroups reported back"
            )));
        }
        let tally = Tally {
            changes: now.since(&before, |stripe| stripe.changes),
            accepted: now.since(&before, |stripe| stripe.accepted),
            violations: now.since(&before, |stripe| stripe.violations),
            repaired: now.since(&before, |stripe| stripe.repaired),
            faults: now.since(&before, |stripe| stripe.faults),
            swept: now.since(&before, |stripe| stripe.swept) + std::mem::take(&mut self.swept),
            checked: now.since(&before, |stripe| stripe.checked),
        };
        Ok((tally, now.since(&before, |stripe| stripe.deferred) > 0))
    }
}

impl Engine for GpuEngine {
    fn begin(&mut self, arrays: &[Array]) -> Result<()> {
        self.guarded(|engine| {
            engine.status = Status { largest: ROOT, ..Status::zeroed() };
            engine.stream.write(&engine.stream.status.clone(), bytemuck::bytes_of(&engine.status))?;
            (engine.tick, engine.pending, engine.swept, engine.stream.workgroups) = (0, SHUT, 0, 0);
            let is_new = |array: &Array| engine.arrays[*array as usize].size() != 4 * u64::from(engine.vertices.max(1));
            // A new buffer is zero already.
            let to_fill: Vec<Array> =
                arrays.iter().copied().filter(|array| array.initial() != Initial::Zero || !is_new(array)).collect();
            // Arrays are released before any is made, so that the cap on memory holds throughout.
            for used in [false, true] {
                let bytes = 4 * u64::from(if used { engine.vertices.max(1) } else { 1 });
                for (index, buffer) in engine.arrays.iter_mut().enumerate() {
                    if arrays.iter().any(|&array| array as usize == index) == used && buffer.size() != bytes {
                        *buffer = engine.gpu.storage("state", bytes);
                    }
                }
            }
            to_fill.into_iter().try_for_each(|array| engine.fill(array))
        })
    }

    fn write(&mut self, array: Array, words: &[u32]) -> Result<()> {
        self.guarded(|engine| engine.stream.write(&engine.arrays[array as usize], bytemuck::cast_slice(words)))
    }

    fn run(&mut self, pass: Pass, faults: Option<Injector>) -> Result<()> {
        self.guarded(|engine| engine.queue_pass(pass, faults))
    }

    fn tally(&mut self) -> Result<Tally> {
        self.guarded(|engine| {
            let (mut total, mut deferred) = engine.read_status()?;
            for _ in 0..JOIN_REPEATS {
                if !deferred {
                    break;
                }
                engine.pending = OPEN;
                engine.queue_pass(Pass::Join(engine.joined), None)?;
                engine.queue_pass(Pass::Flatten, None)?;
                let again = engine.read_status()?;
                (total, deferred) = (total + again.0, again.1);
            }
            Ok(total)
        })
    }

    fn finish(&mut self, arrays: &[Array]) -> Result<(Vec<WordArray>, Vec<Witness>)> {
        self.guarded(|engine| {
            let (vertices, listed) = (engine.vertices as usize, engine.status.witnesses.min(engine.vertices) as usize);
            let lengths = arrays.iter().map(|&array| (array, vertices));
            let lengths = lengths.chain([(Array::WitnessVertices, listed), (Array::WitnessSlots, listed)]);
            let sources: Vec<_> = lengths.map(|(array, words)| (&engine.arrays[array as usize], words)).collect();
            let mut contents = engine.stream.read(&sources)?;
            let list = contents.split_off(arrays.len());
            let witnesses = list[0].iter().zip(&*list[1]).map(|(&vertex, &slot)| Witness { vertex, slot }).collect();
            Ok((contents, witnesses))
        })
    }

    fn time_phases(&mut self, on: bool) -> Result<()> {
        self.guarded(|engine| {
            let clock = engine.stream.clock.take();
            engine.stream.clock = on.then(|| clock.unwrap_or_else(|| Clock::new(&engine.gpu)));
            Ok(())
        })
    }

    fn take_costs(&mut self) -> Costs {
        std::mem::take(&mut self.stream.costs)
    }

    #[cfg(test)]
    fn peek(&mut self, array: Array) -> Vec<u32> {
        let buffer = &self.arrays[array as usize];
        let words = if buffer.size() == 4 * u64::from(self.vertices) { self.vertices as usize } else { 0 };
        self.stream.read(&[(buffer, words)]).unwrap()[0].to_vec()
    }
}
