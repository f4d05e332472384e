//! What the `hardware` style saves in atomics and in dependent loads. `docs/gpu.md` has the figures, which these
//! tests print.

use crate::algorithms::passes::forest::{Forest, ForestPass, Slots};
use crate::engine::Engine;
use crate::engine::gpu::Style;
use crate::graph::Graph;
use crate::graph::generate::Shape;
use crate::testing::open_gpu;

/// Runs `forest` with a `text` of its shaders replaced by one that counts. Returns the count for each graph.
fn count(style: Style, counting: [&'static str; 2]) -> [u64; 3] {
    let mut gpu = open_gpu();
    (gpu.style, gpu.damage) = (style, Some(counting));
    [Shape::Grid { keep: 0.62 }, Shape::Path, Shape::Clusters { size: 8, degree: 2.5 }].map(|shape| {
        let mut engine = Engine::gpu(&gpu, &Graph::generate(shape, 1 << 18, 0).unwrap(), 0, None).unwrap();
        let mut session = engine.begin(&Forest::default()).unwrap();
        for slots in [Slots::First, Slots::Second, Slots::All] {
            let before: &[ForestPass] = match slots {
                Slots::First => &[],
                Slots::Second => &[ForestPass::PickLargest],
                Slots::All => &[ForestPass::PickLargest, ForestPass::ListPieces],
            };
            for &pass in
                before.iter().chain(&[ForestPass::Propose(slots), ForestPass::Join(slots), ForestPass::Flatten])
            {
                session.run(pass, None).unwrap();
            }
        }
        session.tally().unwrap().violations
    })
}

/// Asserts that the hardware style has less of `what` than the `other` style, on all graphs together.
fn assert_saves(what: &str, other: Style, counting: [&'static str; 2]) {
    let [hardware, others] = [Style::Hardware, other].map(|style| count(style, counting));
    println!("{what}: {hardware:?}, against {others:?} in the {} style", other.name());
    assert!(hardware.iter().all(|&count| count > 0) && hardware.iter().sum::<u64>() < others.iter().sum());
}

#[test]
fn a_climb_exchanges_only_at_the_root() {
    assert_saves("exchanges", Style::Dx12, ["let exchange =", "tally_violations++; let exchange ="]);
}

#[test]
fn a_workgroup_takes_its_places_in_the_list_together() {
    let counting = ["return loaded(status_key(), COUNTER", "tally_violations++; return loaded(status_key(), COUNTER"];
    assert_saves("additions to the list's counter", Style::Software, counting);
}

#[test]
fn flattening_climbs_links_that_are_already_shortened() {
    assert_saves(
        "dependent loads",
        Style::Dx12,
        ["moving = above < root;", "tally_violations++; moving = above < root;"],
    );
}
