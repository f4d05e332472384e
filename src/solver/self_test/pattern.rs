//! Telling how a faulty device fails: in the same words each time, in the same lanes, or here and there.

use std::collections::BTreeSet;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::engine::fault::{Faults, LANES, Moment};
use crate::engine::gpu::{Echo, Gpu};
use crate::error::Result;
use crate::names::named;

const TRIALS: usize = 4;
/// With fewer wrong words than this, chance alone might put them in few lanes.
const ENOUGH_WORDS: usize = 16;

/// Where a faulty device goes wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FaultPattern {
    /// In the same words each time, as with damaged memory or a miscompiled shader.
    Words,
    /// In the same lanes of every workgroup, as with a damaged arithmetic unit.
    Lanes,
    /// Somewhere else each time, as with heat, a weak supply or a poor link.
    Scattered,
}

named!(FaultPattern, "fault pattern", { Words => "words", Lanes => "lanes", Scattered => "scattered" });

/// Has the device copy random words several times. Returns the pattern of its errors and the evidence in words,
/// unless it makes none.
pub(super) fn of_plain_copies(gpu: &Gpu, seed: u64, faults: Faults) -> Result<Option<(FaultPattern, String)>> {
    let count = (if gpu.info().hardware { 1 << 22 } else { 1 << 18 }).min(gpu.info().max_vertices() as usize);
    let (mut echo, mut rng) = (Echo::new(gpu, count)?, Xoshiro256PlusPlus::seed_from_u64(seed));
    let mut times_wrong = vec![0; count];
    for trial in 0..TRIALS as u64 {
        // A stuck bit shows either in a word or in its complement.
        let words: Vec<u32> = (0..count).map(|_| rng.random()).collect();
        let complements: Vec<u32> = words.iter().map(|word| !word).collect();
        let faults = |copy: u64| faults.in_pass(Moment { sweeps_before_try: copy, sweep: copy + 1, stream: 0 });
        let copies = [echo.copy(&words, faults(2 * trial))?, echo.copy(&complements, faults(2 * trial + 1))?];
        for (place, times) in times_wrong.iter_mut().enumerate() {
            *times += usize::from([copies[0][place], copies[1][place]] != [words[place], complements[place]]);
        }
    }
    Ok(classify(&times_wrong))
}

fn classify(times_wrong: &[usize]) -> Option<(FaultPattern, String)> {
    let wrong: Vec<u32> = (0..).zip(times_wrong).filter(|&(_, &times)| times > 0).map(|(place, _)| place).collect();
    if wrong.is_empty() {
        return None;
    }
    let found = format!("{} of {} words went wrong in {TRIALS} plain copies", wrong.len(), times_wrong.len());

    let lanes: BTreeSet<u32> = wrong.iter().map(|place| place % LANES).collect();
    let lanes_by_chance = f64::from(LANES) * (1.0 - (-(wrong.len() as f64) / f64::from(LANES)).exp());
    if wrong.len() >= ENOUGH_WORDS && (lanes.len() as f64) < 0.6 * lanes_by_chance {
        let evidence = format!("{found}, all in {} of a workgroup's {LANES} lanes: {}", lanes.len(), some_of(lanes));
        return Some((FaultPattern::Lanes, evidence));
    }
    let always: Vec<u32> = wrong.iter().copied().filter(|&place| times_wrong[place as usize] == TRIALS).collect();
    if 10 * always.len() >= 9 * wrong.len() {
        return Some((
            FaultPattern::Words,
            format!("{found}, {} of them every time: {}", always.len(), some_of(always)),
        ));
    }
    Some((
        FaultPattern::Scattered,
        format!("{found}, only {} of them every time, in {} lanes", always.len(), lanes.len()),
    ))
}

fn some_of(places: impl IntoIterator<Item = u32>) -> String {
    const SHOWN: usize = 8;
    let mut names: Vec<String> = places.into_iter().take(SHOWN + 1).map(|place| place.to_string()).collect();
    if let Some(last) = names.get_mut(SHOWN) {
        *last = "...".into();
    }
    names.join(", ")
}
