//! The injector delivers the rate and the bit positions that were asked for, on both engines.

use crate::engine::fault::{FaultModel, Faults, Reads};
use crate::engine::{Array, Pass};
use crate::graph::Graph;
use crate::graph::generate::{Shape, generate};
use crate::testing::both_engines;

const WORDS: usize = 1 << 18;
const PATTERN: u32 = 0x0f0f_0f0f;

/// Asserts that `count` is within five standard deviations of the binomial mean.
#[track_caller]
fn assert_binomial(count: usize, trials: usize, chance: f64) {
    let (mean, deviation) = (trials as f64 * chance, (trials as f64 * chance * (1.0 - chance)).sqrt());
    assert!((count as f64 - mean).abs() <= 5.0 * deviation, "{count} of {trials} at a chance of {chance}");
}

/// For each engine, the words of [`PATTERN`] that faults changed.
fn struck(faults: Faults) -> [Vec<u32>; 2] {
    both_engines(&Graph::from_edges(WORDS, []).unwrap()).map(|mut engine| {
        engine.begin(&[Array::Labels]).unwrap();
        engine.write(Array::Labels, &vec![PATTERN; WORDS]).unwrap();
        engine.run(Pass::Decay(Array::Labels), faults.injector(1, 1)).unwrap();
        let counted = engine.tally().unwrap().faults;
        let struck: Vec<u32> =
            engine.peek(Array::Labels).unwrap().iter().copied().filter(|&word| word != PATTERN).collect();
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
fn a_sweep_exposes_both_reads_of_every_arc() {
    let graph = generate(Shape::Urand { edge_factor: 8 }, 20_000, 1).unwrap();
    for mut engine in both_engines(&graph) {
        for rate in [1.0 / 512.0, 0.5, 1.0] {
            engine.begin(&[Array::Labels]).unwrap();
            let sweep = Pass::Sweep { labels: Array::Labels, parents: None, synchronous: false };
            engine.run(sweep, Faults::at_rate(rate).unwrap().injector(1, 1)).unwrap();
            assert_binomial(engine.tally().unwrap().faults as usize, 4 * graph.edge_count(), rate);
        }
    }
}

#[test]
fn reads_seeds_sweeps_and_replicas_are_struck_independently() {
    let faults = Faults::at_rate(0.125).unwrap();
    let hits = |faults: Faults, sweep, stream, id: bool| {
        let injector = faults.injector(sweep, stream).unwrap().round(0);
        (0..WORDS as u32).map(move |item| {
            let mut count = 0;
            if id {
                assert!(injector.id(item, 5, 1000, &mut count) < 1000)
            } else {
                _ = injector.word(item, 5, &mut count)
            }
            count == 1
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
