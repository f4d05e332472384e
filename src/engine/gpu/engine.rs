//! The engine interface on a GPU.

use bytemuck::Zeroable;
use rayon::prelude::*;

use super::clock::Clock;
use super::gates::{OPEN, SHUT, Ticker};
use super::layout::Status;
use super::shaders;
use super::state::GpuEngine;
use super::style::Style;
use super::whole_rows::WholeRows;
use crate::array::WordArray;
use crate::engine::fault::Injector;
use crate::engine::{Array, Costs, Engine, Initial, Pass, PassTally, Phase, rows};
use crate::error::{Error, Result};
use crate::graph::{ROOT, Witness};

/// How often deferred joins are tried again. If any remain, the check will reject the labels.
const JOIN_REPEATS: u32 = 64;

impl GpuEngine {
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.gpu.clone().guarded(|| work(self))
    }

    /// Waits for the queued passes. Returns their tally, and whether they deferred any join.
    fn read_status(&mut self) -> Result<(PassTally, bool)> {
        let words = self.submitter.read(&[(&self.submitter.status.clone(), 0..size_of::<Status>() / 4)])?;
        let now: Status = *bytemuck::from_bytes(bytemuck::cast_slice(&words[0][..]));
        let before = std::mem::replace(&mut self.status, now);
        let ran = now.since(&before, |stripe| stripe.workgroups);
        let dispatched = std::mem::take(&mut self.submitter.workgroups);
        if ran != dispatched {
            let name = &self.gpu.info().name;
            return Err(Error::device(format!(
                "the device {name} failed: {ran} of {dispatched} workgroups reported back"
            )));
        }
        let tally = PassTally {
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

    /// Gives the `used` arrays their size, and releases the others first so that the cap holds throughout.
    fn allocate(&mut self, used: &[Array]) -> Result<()> {
        let bytes = 4 * u64::from(self.vertices.max(1));
        for (index, buffer) in self.arrays.iter_mut().enumerate() {
            let is_kept = used.iter().any(|&array| array as usize == index && array.initial() != Initial::Head);
            if !is_kept && buffer.size() > 4 {
                *buffer = self.gpu.storage("unused", 0);
            }
        }
        for &array in used.iter().filter(|array| array.initial() != Initial::Head) {
            let is_new = self.arrays[array as usize].size() != bytes;
            if is_new {
                self.arrays[array as usize] = self.gpu.storage("state", bytes);
            }
            // A new buffer is zero already, and `forest` writes each of its arrays before it reads it.
            let is_ready = used.contains(&Array::Firsts) || (is_new && array.initial() == Initial::Zero);
            if !is_ready {
                self.fill(array)?;
            }
        }
        Ok(())
    }

    fn begin_forest(&mut self, arrays: &[Array]) -> Result<()> {
        if self.room.is_some() {
            self.whole_rows = None;
        }
        self.allocate(arrays)?;
        self.uploading(|engine| {
            for (array, words) in [Array::Firsts, Array::Seconds].into_iter().zip(rows::heads(&engine.graph)) {
                engine.arrays[array as usize] = engine.submitter.upload("heads", &words)?;
            }
            Ok(())
        })
    }

    fn begin_propagation(&mut self, arrays: &[Array]) -> Result<()> {
        let snapshot = (self.gpu.style == Style::Dx12).then_some(Array::Links);
        self.allocate(&[arrays, snapshot.as_slice()].concat())?;
        if self.whole_rows.is_none() {
            self.whole_rows = Some(self.uploading(|engine| {
                let rows = WholeRows::upload(&mut engine.submitter, &engine.graph, engine.room.unwrap_or(u64::MAX))?;
                engine.submitter.read(&[])?;
                Ok(rows)
            })?);
        }
        Ok(())
    }
}

impl Engine for GpuEngine {
    fn begin(&mut self, arrays: &[Array]) -> Result<()> {
        self.guarded(|engine| {
            engine.status = Status { largest: ROOT, ..Status::zeroed() };
            engine.submitter.write(&engine.submitter.status.clone(), bytemuck::cast_slice(&[engine.status]))?;
            (engine.ticker, engine.pending, engine.swept, engine.submitter.workgroups) =
                (Ticker::default(), SHUT, 0, 0);
            (engine.pieces, engine.is_downward) = Default::default();
            if arrays.contains(&Array::Firsts) { engine.begin_forest(arrays) } else { engine.begin_propagation(arrays) }
        })
    }

    fn write(&mut self, array: Array, words: &[u32]) -> Result<()> {
        self.guarded(|engine| {
            engine.submitter.write(&engine.buffer(array), words)?;
            // Joins start from links that agree with the labels.
            if array == Array::Labels && engine.buffer(Array::Links).size() == engine.buffer(array).size() {
                let round = engine.ticker.next(Phase::Correction);
                engine.over_vertices(round, shaders::COPY, &[("source", array), ("copy", Array::Links)])?;
            }
            Ok(())
        })
    }

    fn run(&mut self, pass: Pass, faults: Option<Injector>) -> Result<()> {
        self.guarded(|engine| engine.queue_pass(pass, faults))
    }

    fn tally(&mut self) -> Result<PassTally> {
        self.guarded(|engine| {
            let (mut total, mut deferred) = engine.read_status()?;
            for _ in 0..JOIN_REPEATS {
                if !deferred {
                    break;
                }
                engine.pending = OPEN;
                engine.queue_pass(Pass::Join(engine.joined), None)?;
                engine.queue_pass(Pass::Flatten, None)?;
                let (again, defers_again) = engine.read_status()?;
                (total.accepted, deferred) = (total.accepted + again.accepted, defers_again);
            }
            Ok(total)
        })
    }

    fn finish(&mut self, arrays: &[Array]) -> Result<(Vec<WordArray>, Vec<Witness>)> {
        self.guarded(|engine| {
            let vertices = engine.vertices as usize;
            // Faulty joins may have listed more than there is room for.
            let of_heads = vertices.min(engine.status.head_witnesses as usize);
            let of_pieces = vertices.min(engine.status.piece_witnesses as usize);
            let listed = [(Array::Witnesses, 0..of_heads), (Array::Witnesses, vertices - of_pieces..vertices)];
            let wanted = arrays.iter().map(|&array| (array, 0..vertices)).chain(listed);
            let sources: Vec<_> = wanted.map(|(array, words)| (&engine.arrays[array as usize], words)).collect();
            let mut contents = engine.submitter.read(&sources)?;

            let (lists, pieces) = (contents.split_off(arrays.len()), &engine.pieces);
            let heads = lists[0].par_iter().map(|&code| Witness { vertex: code / 2, slot: code % 2 });
            Ok((contents, heads.chain(lists[1].par_iter().map(|&arc| pieces.witness(arc))).collect()))
        })
    }

    fn peek(&mut self, array: Array) -> Result<WordArray> {
        self.guarded(|engine| {
            let buffer = engine.buffer(array);
            let words = if buffer.size() == 4 * u64::from(engine.vertices) { engine.vertices as usize } else { 0 };
            Ok(engine.submitter.read(&[(&buffer, 0..words)])?.swap_remove(0))
        })
    }

    fn time_phases(&mut self, on: bool) -> Result<()> {
        self.guarded(|engine| {
            let clock = engine.submitter.clock.take();
            engine.submitter.clock = on.then(|| clock.unwrap_or_else(|| Clock::new(&engine.gpu)));
            Ok(())
        })
    }

    fn take_costs(&mut self) -> Costs {
        std::mem::take(&mut self.submitter.costs)
    }
}
