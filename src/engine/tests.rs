//! The engines run a program that they have never heard of, and the injector delivers the rate and the
//! bit positions that were asked for.

mod degrees;

use crate::engine::Engine;
use crate::engine::fault::{FaultModel, Faults, Injector, Moment};
use crate::engine::gpu::Style;
use crate::graph::Graph;
use crate::testing::{assert_binomial, both_engines, gpu_in};
use degrees::{AddDegrees, DEGREES, Degrees, SUMS};

const WORDS: usize = 1 << 18;
const PATTERN: u32 = 0x0f0f_0f0f;

fn injector(faults: Faults, sweep: u64, stream: u32) -> Injector {
    faults.in_pass(Moment { sweeps_before_try: 0, sweep, stream }).unwrap()
}

/// For each engine, the words of [`PATTERN`] that faults changed.
fn struck(faults: Faults) -> [Vec<u32>; 2] {
    both_engines(&Graph::from_edges(WORDS, []).unwrap()).map(|mut engine| {
        let mut session = engine.begin(&Degrees).unwrap();
        session.write(SUMS, &vec![PATTERN; WORDS]).unwrap();
        session.decay(SUMS, injector(faults, 1, 1)).unwrap();
        let counted = session.tally().unwrap().faults;
        let struck: Vec<u32> = session.peek(SUMS).unwrap().iter().copied().filter(|&word| word != PATTERN).collect();
        assert_eq!(counted, struck.len() as u64);
        struck
    })
}

#[test]
fn one_bit_flips_at_the_rate_and_in_every_position_alike() {
    for rate in [1.0 / 4096.0, 1.0 / 32.0, 0.3, 1.0] {
        let [cpu, gpu] = struck(Faults::at_rate(rate).unwrap().seed(3));
        assert!(cpu == gpu);
        assert_binomial(gpu.len(), WORDS, rate);
        assert!(gpu.iter().all(|word| (word ^ PATTERN).count_ones() == 1));
        for bit in 0..32 {
            assert_binomial(gpu.iter().filter(|&word| word ^ PATTERN == 1 << bit).count(), gpu.len(), 1.0 / 32.0);
        }
    }
}

#[test]
fn a_burst_is_zeros_ones_or_many_bits() {
    let [cpu, gpu] = struck(Faults::at_rate(0.125).unwrap().model(FaultModel::Burst));
    assert!(cpu == gpu);
    assert_binomial(gpu.len(), WORDS, 0.125);
    for kind in [0, u32::MAX] {
        assert_binomial(gpu.iter().filter(|&&word| word == kind).count(), gpu.len(), 1.0 / 3.0);
    }
    let flips: Vec<u32> =
        gpu.iter().filter(|&&word| word != 0 && word != u32::MAX).map(|word| word ^ PATTERN).collect();
    assert_binomial(flips.iter().map(|flips| flips.count_ones() as usize).sum(), 32 * flips.len(), 0.5);
}

#[test]
fn reads_seeds_sweeps_and_replicas_are_struck_independently() {
    let faults = Faults::at_rate(0.125).unwrap();
    let hits = |faults: Faults, sweep, stream, id: bool| {
        let injector = injector(faults, sweep, stream).round(0);
        (0..WORDS as u32).map(move |item| {
            if id {
                injector.read_end(item, 5, 1000).inspect(|&end| assert!(end < 1000)).is_some()
            } else {
                injector.read_label(item, 7, 5).is_some()
            }
        })
    };
    for other in [
        hits(faults, 1, 1, true),
        hits(faults.seed(1), 1, 1, false),
        hits(faults, 2, 1, false),
        hits(faults, 1, 2, false),
    ] {
        assert_binomial(hits(faults, 1, 1, false).zip(other).filter(|&(a, b)| a && b).count(), WORDS, 1.0 / 64.0);
    }
}

/// The papers' code flips a bit again until the word is within its bound, so all such bits are equally likely.
#[test]
fn a_redrawn_flip_takes_each_bit_that_keeps_the_bound_alike() {
    let injector = injector(Faults::at_rate(1.0).unwrap(), 1, 1).redrawing(true);
    for (word, most) in [(0, 0), (0, 1), (5, 5), (9, 20), (1000, 70_000), (6, u32::MAX - 1)] {
        let allowed: Vec<u32> = (0..32).map(|bit| word ^ 1 << bit).filter(|&flipped| flipped <= most).collect();
        let ends: Vec<u32> = (0..20_000).filter_map(|arc| injector.read_end(arc, word, most + 1)).collect();
        let labels: Vec<u32> = (0..20_000).filter_map(|arc| injector.read_label(arc, most, word)).collect();
        for struck in [ends, labels] {
            assert!(struck.iter().all(|flipped| allowed.contains(flipped)));
            for flipped in &allowed {
                assert_binomial(
                    struck.iter().filter(|&word| word == flipped).count(),
                    20_000,
                    1.0 / allowed.len() as f64,
                );
            }
        }
    }
}

/// A hub with three leaves, and a vertex apart.
fn star() -> Graph {
    Graph::from_edges(5, [(1, 0), (1, 2), (1, 3)]).unwrap()
}

#[test]
fn a_program_brings_its_own_arrays_upload_pass_and_counter() {
    let on_gpus = Style::ALL.map(|style| Engine::twins(&gpu_in(style), &star(), 2, None).unwrap());
    for mut engine in on_gpus.into_iter().chain([Engine::cpu(&star())]) {
        // The second session finds nothing of the first.
        for _ in 0..2 {
            let mut session = engine.begin(&Degrees).unwrap();
            session.run(AddDegrees, None).unwrap();
            session.run(AddDegrees, None).unwrap();
            assert_eq!(session.tally().unwrap().changes, 8);
            let (arrays, leaves) = session.finish(&[SUMS]).unwrap();
            assert_eq!((&arrays[0][..], leaves), (&[2, 7, 4, 5, 4][..], 6));
        }
    }
}

#[test]
fn an_uploaded_array_decays_like_any_other() {
    let mut twins = Engine::twins(&gpu_in(Style::Software), &star(), 2, None).unwrap();
    let mut session = twins.begin(&Degrees).unwrap();
    session.decay(DEGREES, injector(Faults::at_rate(1.0).unwrap(), 1, 1)).unwrap();
    assert_eq!(session.tally().unwrap().faults, 5);
    let degrees = session.peek(DEGREES).unwrap();
    let flips: Vec<u32> =
        degrees.iter().zip([1, 3, 1, 1, 0]).map(|(now, before)| (now ^ before).count_ones()).collect();
    assert_eq!(flips, [1; 5]);
}
