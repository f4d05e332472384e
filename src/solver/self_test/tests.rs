//! The self-test passes a sound device in every style, and names the pass that a damaged one gets wrong.

use super::SelfTest;
use crate::engine::gpu::Style;
use crate::testing::{gpu_in, open_gpu};

#[test]
fn a_sound_device_passes_in_every_style() {
    for style in Style::ALL {
        let gpu = gpu_in(style);
        let mut test = SelfTest::compare(&gpu, 1).unwrap();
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
        let mismatch = SelfTest::compare(&gpu, 1).unwrap().mismatch;
        assert_eq!(mismatch.as_ref().map(|mismatch| &*mismatch.pass), Some(pass), "{damage:?}: {mismatch:?}");
    }
}
