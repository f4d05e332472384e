//! Faults reach the reads that a pass is said to expose.

use crate::algorithms::passes::propagation::{LABELS, LabelPass, Propagation};
use crate::engine::fault::{Faults, Moment};
use crate::graph::generate::{Shape, generate};
use crate::testing::{assert_binomial, both_engines};

#[test]
fn a_sweep_exposes_both_reads_of_every_arc() {
    let graph = generate(Shape::Urand { edge_factor: 8 }, 20_000, 1).unwrap();
    for mut engine in both_engines(&graph) {
        for rate in [1.0 / 512.0, 0.5, 1.0] {
            let mut session = engine.begin(&Propagation::new(&[LABELS], false)).unwrap();
            let sweep = LabelPass::Sweep { labels: LABELS, parents: None, synchronous: false };
            session.run(sweep, Faults::at_rate(rate).unwrap().in_pass(Moment::default())).unwrap();
            assert_binomial(session.tally().unwrap().faults as usize, 4 * graph.edge_count(), rate);
        }
    }
}
