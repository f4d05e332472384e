//! The self-test passes a sound device in every style, and names the pass that a damaged one gets wrong.

use super::{FaultPattern, SelfTest, pattern};
use crate::engine::fault::Faults;
use crate::engine::gpu::Style;
use crate::testing::{gpu_in, open_gpu};

#[test]
fn a_sound_device_passes_in_every_style() {
    for style in Style::ALL {
        let gpu = gpu_in(style);
        let mut test = SelfTest::compare(&gpu, 1, Faults::default()).unwrap();
        assert!(test.mismatch.is_none() && test.comparisons > 5 * test.runs, "{test:?}");
        test.time(&gpu, 1).unwrap();
        assert!(test.mismatch.is_none() && test.timings.len() == 7, "{test:?}");
    }
}

#[test]
fn a_damaged_device_is_caught_in_the_pass_that_it_gets_wrong() {
    let damages = [
        (["store_links(vertex, link);", "store_links(vertex, select(link, 0u, vertex == 4321u));"], "flatten"),
        (["own)) << bit;", "own)) << (bit & 14u);"], "propose(all)"),
        (["2u * vertex + slot", "2u * vertex"], "the check"),
        (["x >> 15u", "x >> 14u"], "propose(first)"),
        (["own, best_label, best_slot);", "own, best_label, best_slot & 0xfu);"], "sweep"),
    ];
    for (damage, pass) in damages {
        let mut gpu = open_gpu();
        gpu.damage = Some(damage);
        let mismatch = SelfTest::compare(&gpu, 1, Faults::default()).unwrap().mismatch;
        assert_eq!(mismatch.as_ref().map(|mismatch| &*mismatch.pass), Some(pass), "{damage:?}: {mismatch:?}");
    }
}

#[test]
fn a_device_that_spoils_plain_copies_shows_its_pattern() {
    const COPY: &str = "store_copy(vertex, load_source(vertex));";
    let damages = [
        (
            "copy[vertex] = source[vertex] | u32(vertex == 77u || vertex == 70001u);",
            Some((FaultPattern::Words, "77, 70001")),
        ),
        ("copy[vertex] = source[vertex] + u32(vertex % 128u == 5u);", Some((FaultPattern::Lanes, "5, 133"))),
        (
            "copy[vertex] = source[vertex] + u32(source[vertex] % 1000u == 0u);",
            Some((FaultPattern::Scattered, " lanes")),
        ),
        (COPY, None),
    ];
    for (damaged, expected) in damages {
        let mut gpu = open_gpu();
        gpu.damage = Some([COPY, damaged]);
        let found = pattern::of_plain_copies(&gpu, 1, Faults::default()).unwrap();
        assert_eq!(found.as_ref().map(|found| found.0), expected.map(|expected| expected.0), "{found:?}");
        assert!(found.iter().zip(expected).all(|(found, expected)| found.1.ends_with(expected.1)), "{found:?}");
    }
}
