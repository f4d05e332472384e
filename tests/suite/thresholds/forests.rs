//! The forest, and all that is read from it, by the library.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use sscc::{Device, Error, FaultModel, FaultScope, Faults, Reader, SolverBuilder, Source, Thresholds};

use super::*;
use crate::support::{builder, seeded};

fn solve(builder: SolverBuilder, pairs: &Pairs) -> sscc::Result<Thresholds> {
    builder.build().unwrap().thresholds().solve(&pairs.graph())
}

fn on_the_cpu(pairs: &Pairs) -> Thresholds {
    solve(builder(Device::Cpu), pairs).unwrap()
}

fn random_pairs(vertices: u32, edges: u32, seed: u64) -> Pairs {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let edge = |_| (rng.random_range(0..vertices), rng.random_range(0..vertices), f64::from(rng.random_range(0..1000)));
    Pairs { vertices: vertices as usize, edges: (0..edges).map(edge).collect(), are_distances: false }
}

#[track_caller]
fn assert_cuts(found: &Thresholds, pairs: &Pairs, thresholds: impl IntoIterator<Item = f64>) {
    for threshold in thresholds {
        assert!(found.at(threshold).unwrap().labels() == pairs.labels_at(threshold), "at {threshold}");
    }
}

proptest! {
    #![proptest_config(seeded(56))]

    #[test]
    fn every_cut_is_right_on_both_engines_under_every_fault_model(
        pairs in pairs(60),
        model in proptest::sample::select(FaultModel::ALL),
        (scope, rate) in prop_oneof![Just((FaultScope::Sweeps, 0.25)), Just((FaultScope::All, 1.0 / 64.0))],
        seed in any::<u64>(),
    ) {
        let right = Vec::from_iter(on_the_cpu(&pairs).links());
        for device in [Device::Cpu, Device::Gpu] {
            for faults in [Faults::default(), Faults::at_rate(rate).unwrap().model(model).scope(scope).seed(seed)] {
                let found = solve(builder(device).faults(faults), &pairs).unwrap();
                assert_cuts(&found, &pairs, pairs.thresholds());
                prop_assert_eq!(&Vec::from_iter(found.links()), &right);
            }
        }
    }

    #[test]
    fn every_cut_of_a_table_is_what_a_test_gives_whole_and_streamed(pairs in pairs(30), batch in 1..20usize) {
        // The parts are read one after the other, so that each can be a batch.
        let spelled = |score: f64| if score.is_nan() { String::new() } else { format!("{score:?}") };
        let part = |edges: &[(u32, u32, f64)]| {
            let rows = edges.iter().map(|&(a, b, score)| format!("{a},{b},{}\n", spelled(score)));
            Source::reader("pairs.csv", std::io::Cursor::new(format!("a,b,p\n{}", rows.collect::<String>())))
        };
        let source = || pairs.edges.chunks(5).map(part).reduce(Source::and).unwrap();
        let plain = Reader::new().columns("a", "b");
        let scored = if pairs.are_distances { plain.clone().distance("p") } else { plain.clone().score("p") };

        let mut solver = builder(Device::Cpu).build().unwrap();
        let whole = solver.thresholds().solve(&scored.load_scored(source()).unwrap().0).unwrap();
        let (streamed, _) = solver.thresholds().batch_edges(batch).stream(&scored, source()).unwrap();
        prop_assert!(whole.links().eq(streamed.links()));
        for threshold in pairs.thresholds() {
            let test = format!("p{}{}", if pairs.are_distances { "<=" } else { ">=" }, spelled(threshold).replace("inf", "1e999"));
            let graph = plain.clone().filter(test.parse().unwrap()).load(source()).unwrap().graph;
            let (cut, right) = (streamed.at(threshold).unwrap(), sscc::components(&graph).unwrap());
            prop_assert_eq!(cut.labels(), right.labels(), "{}", test);
            prop_assert!(cut.certificate().verify(&graph).is_ok());
        }
    }

    #[test]
    fn levels_count_the_clusters_and_their_true_pairs(pairs in pairs(40), truth in proptest::collection::vec(proptest::option::weighted(0.9, 0..5u32), 44)) {
        // The last few ids are no vertices.
        let row = |(id, label): (usize, &Option<u32>)| format!("{id},{}\n", label.map(|label| format!("t{label}")).unwrap_or_default());
        let table = format!("id,label\n0,t0\n{}", truth.iter().enumerate().skip(1).map(row).collect::<String>());
        let (labels, _) = Reader::new().label_columns(["id"], Some("label")).read_labels(Source::reader("t.csv", table.as_bytes())).unwrap();
        let found = on_the_cpu(&pairs).with_truth(&labels).unwrap();

        let known: Vec<(usize, u32)> = [(0, 0)].into_iter().chain(truth.iter().enumerate().skip(1).filter_map(|(id, label)| Some((id, (*label)?)))).collect();
        let levels = found.levels(&pairs.thresholds()).unwrap();
        for level in &levels {
            let labels = pairs.labels_at(level.threshold);
            let sizes: Vec<usize> = (0..pairs.vertices as u32).map(|label| size_in(&labels, label)).filter(|&size| size > 0).collect();
            let singletons = sizes.iter().filter(|&&size| size == 1).count();
            prop_assert_eq!((level.components, level.largest, level.singletons), (sizes.len(), *sizes.iter().max().unwrap(), singletons));

            let [mut together, mut alike, mut both] = [0.0; 3];
            for (&(a, of_a), &(b, of_b)) in known.iter().flat_map(|a| known.iter().filter(move |b| a < b).map(move |b| (a, b))) {
                let are_together = b < pairs.vertices && labels[a] == labels[b];
                [together, alike, both] = [together + f64::from(are_together), alike + f64::from(of_a == of_b), both + f64::from(are_together && of_a == of_b)];
            }
            prop_assert_eq!((level.precision, level.recall), (Some(if together == 0.0 { 1.0 } else { both / together }), Some(both / alike)));
        }

        let suggested = found.levels(&found.suggested()).unwrap();
        prop_assert!(suggested.len() <= 12 && suggested.windows(2).all(|pair| pair[0].components > pair[1].components));
        let changing = levels.iter().filter(|level| level.threshold.is_finite() && level.components < pairs.vertices);
        let (best, is_finite) = (changing.filter_map(|level| level.f1).fold(0.0, f64::max), found.links().all(|link| link.score.is_finite()));
        prop_assert!(!is_finite || sscc::Level::best(&suggested).map_or(0.0, |level| level.f1.unwrap()) == best);
    }

    #[test]
    fn a_cap_gives_each_vertex_its_largest_cluster_that_fits(pairs in pairs(40), cap in 1..8usize) {
        let mut right = Vec::from_iter(0..pairs.vertices as u32);
        for labels in pairs.thresholds().into_iter().map(|threshold| pairs.labels_at(threshold)) {
            for (vertex, &label) in labels.iter().enumerate().filter(|&(_, &label)| size_in(&labels, label) <= cap) {
                right[vertex] = label;
            }
        }
        let capped = on_the_cpu(&pairs).capped(cap).unwrap();
        prop_assert_eq!(capped.labels(), right);
    }

    #[test]
    fn a_path_s_weakest_link_is_the_threshold_that_joins_its_ends(pairs in pairs(25)) {
        let found = on_the_cpu(&pairs);
        for to in 1..pairs.vertices {
            let joining = pairs.thresholds().into_iter().find(|&threshold| pairs.labels_at(threshold)[to] == 0);
            let path = found.path(0, to as u32).unwrap();
            prop_assert_eq!(path.is_some(), joining.is_some());
            let Some((path, joining)) = path.zip(joining) else { continue };
            prop_assert!(path.scores.contains(&joining) && path.scores.iter().all(|&score| pairs.passes(score, joining)));
            for (hop, &score) in path.vertices.windows(2).zip(&path.scores) {
                prop_assert!(pairs.edges.contains(&(hop[0], hop[1], score)) || pairs.edges.contains(&(hop[1], hop[0], score)));
            }
        }
    }
}

#[test]
fn larger_graphs_end_proven_where_faults_strike_all_that_the_device_does() {
    let pairs = random_pairs(20_000, 60_000, 1);
    for device in [Device::Cpu, Device::Gpu] {
        let faults = Faults::at_rate(1.0 / 64.0).unwrap().scope(FaultScope::All);
        let found = solve(builder(device).faults(faults), &pairs).unwrap();
        assert!(found.report().retries > 0 && found.report().faults_injected > 1000);
        assert_cuts(&found, &pairs, [990.0, 800.0, 0.0]);

        let unmended = solve(builder(device).faults(faults).without_recovery(), &pairs);
        assert!(matches!(unmended, Err(Error::Unproven { .. })));
    }
}

#[test]
fn sweeps_that_are_all_wrong_are_survived_and_a_device_that_is_all_wrong_is_not_believed() {
    let (pairs, always) = (random_pairs(500, 2000, 2), Faults::at_rate(1.0).unwrap());
    assert_cuts(&solve(builder(Device::Cpu).faults(always), &pairs).unwrap(), &pairs, [900.0]);
    assert!(matches!(
        solve(builder(Device::Cpu).faults(always.scope(FaultScope::All)), &pairs),
        Err(Error::Unproven { .. })
    ));

    let fallen_back = solve(builder(Device::Auto).faults(always.scope(FaultScope::All)), &pairs).unwrap();
    assert!(fallen_back.report().warnings().any(|note| note.contains("finishing on the CPU")));
    assert_cuts(&fallen_back, &pairs, [900.0]);
}

#[test]
fn paths_stars_and_windows_need_no_recovery() {
    const COUNT: u32 = 70_000;
    let shaped = |edge: fn(u32) -> (u32, u32, f64)| Pairs {
        vertices: COUNT as usize,
        edges: (1..COUNT).map(edge).collect(),
        are_distances: false,
    };
    let shapes = [
        shaped(|vertex| (vertex - 1, vertex, vertex.into())),
        shaped(|vertex| (vertex - 1, vertex, -f64::from(vertex))),
        shaped(|vertex| (vertex - 1, vertex, (vertex.trailing_zeros() as f64).recip())),
        shaped(|vertex| (0, vertex, 1.0)),
        random_pairs(3000, 90_000, 3),
    ];
    for pairs in shapes {
        let windowed = builder(Device::Gpu).gpu_memory(16 * pairs.vertices as u64 + 200_000);
        for builder in
            [builder(Device::Cpu).threads(1), builder(Device::Cpu).threads(3), builder(Device::Gpu), windowed]
        {
            assert_cuts(&solve(builder.without_recovery(), &pairs).unwrap(), &pairs, [-5000.0, 0.4, 995.0]);
        }
    }
}
