//! Faults reach the reads that a pass is said to expose.

use crate::algorithms::passes::forest::{Forest, ForestPass, Slots};
use crate::algorithms::passes::propagation::{LABELS, LabelPass, PARENTS, Propagation};
use crate::algorithms::sslp;
use crate::engine::fault::{FaultModel, FaultScope, Faults, Injector, Moment};
use crate::graph::Graph;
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

const VERTICES: usize = 1 << 16;

/// Every vertex has two neighbours.
fn ring() -> Graph {
    Graph::from_edges(VERTICES, (0..VERTICES as u32).map(|vertex| (vertex, (vertex + 1) % VERTICES as u32))).unwrap()
}

fn everywhere(model: FaultModel, rate: f64, sweep: u64) -> Option<Injector> {
    Faults::at_rate(rate).unwrap().model(model).scope(FaultScope::All).in_pass(Moment { sweep, ..Moment::default() })
}

/// A vertex of the ring loads two offsets, two targets, their labels and its own. Four of those were uploaded.
#[test]
fn each_model_strikes_its_share_of_a_sweep() {
    let rate = 1.0 / 64.0;
    let models = [
        (FaultModel::Read, 7, rate),
        (FaultModel::Burst, 7, rate),
        (FaultModel::Write, 1, rate),
        (FaultModel::Transfer, 4, rate),
        // Three sweeps have had their chance at each word.
        (FaultModel::Memory, 4, 1.0 - (1.0 - rate) * (1.0 - rate) * (1.0 - rate)),
        // Half of the stuck bits have the right value.
        (FaultModel::Stuck, 7, rate / 2.0),
        (FaultModel::Lane, 7, rate),
    ];
    for mut engine in both_engines(&ring()) {
        for (model, exposed, chance) in models {
            let mut session = engine.begin(&Propagation::new(&[LABELS], true)).unwrap();
            session
                .run(LabelPass::Sweep { labels: LABELS, parents: None, synchronous: true }, everywhere(model, rate, 3))
                .unwrap();
            // Up to three loads meet the same lasting fault, which widens the spread.
            assert_binomial(session.tally().unwrap().faults as usize / 3, exposed * VERTICES / 3, chance);
        }
    }
}

#[test]
fn a_verification_exposes_all_six_of_its_loads() {
    for mut engine in both_engines(&ring()) {
        let mut session = engine.begin(&Propagation::new(&sslp::ARRAYS, false)).unwrap();
        session.write(PARENTS, &vec![0; VERTICES]).unwrap();
        session.run(LabelPass::Verify, everywhere(FaultModel::Read, 1.0 / 512.0, 1)).unwrap();
        assert_binomial(session.tally().unwrap().faults as usize, 6 * VERTICES, 1.0 / 512.0);
    }
}

#[test]
fn the_first_join_exposes_both_loads_and_both_stores() {
    for mut engine in both_engines(&ring()) {
        // Vertex 0 has no smaller neighbour, and so stores no mark.
        for (model, faults) in [(FaultModel::Read, 2 * VERTICES), (FaultModel::Write, 2 * VERTICES - 1)] {
            let mut session = engine.begin(&Forest::default()).unwrap();
            session.run(ForestPass::Propose(Slots::First), None).unwrap();
            session.run(ForestPass::Join(Slots::First), everywhere(model, 1.0, 1)).unwrap();
            assert_eq!(session.tally().unwrap().faults as usize, faults);
        }
    }
}

#[test]
fn stuck_words_and_bad_lanes_last_through_all_tries_and_other_faults_do_not() {
    for &model in FaultModel::ALL {
        let faults = Faults::at_rate(1.0 / 16.0).unwrap().model(model).scope(FaultScope::All);
        let [first, later] = [0, 40].map(|sweeps_before_try| {
            let injector =
                faults.in_pass(Moment { sweeps_before_try, sweep: sweeps_before_try + 1, stream: 1 }).unwrap();
            let is_struck =
                |at| injector.load(at, crate::engine::TARGETS, at, 0).or(injector.store(at, LABELS, at, 0)).is_some();
            (0..1000).filter(|&at| is_struck(at)).collect::<Vec<u32>>()
        });
        assert!(!first.is_empty());
        assert_eq!(first == later, matches!(model, FaultModel::Stuck | FaultModel::Lane), "{model}");
    }
}
