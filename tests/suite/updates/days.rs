//! Many random days against a model that keeps all history, and goes by the written rule.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use sscc::{ClusterState, Device, Faults, Reader, Source};

use crate::support::{builder, oracle, seeded};

/// An id and two cells: with keys their values, and else the first is the other end.
type Row = (usize, [Option<usize>; 2]);

#[derive(Clone, Debug)]
struct Day {
    rows: Vec<Row>,
    replaces: bool,
    is_streamed: bool,
}

fn days() -> impl Strategy<Value = Vec<Day>> {
    let row = (0..30usize, proptest::array::uniform2(proptest::option::weighted(0.6, 0..30usize)));
    let day = (proptest::collection::vec(row, 1..20), proptest::bool::weighted(0.35), any::<bool>());
    proptest::collection::vec(day.prop_map(|(rows, replaces, is_streamed)| Day { rows, replaces, is_streamed }), 1..12)
}

/// Small integers, wide ones, text, or integers among which a few are text.
fn spell(kind: usize, id: usize) -> String {
    match kind {
        0 => id.to_string(),
        1 => ((id as i64 - 9) << 40).to_string(),
        2 => format!("r{id}"),
        _ => {
            if id > 27 {
                format!("r{id}")
            } else {
                (7 * id).to_string()
            }
        }
    }
}

type Changes = Vec<(&'static str, Option<u64>, Option<u64>, u64)>;

#[derive(Default)]
struct Model {
    history: Vec<Row>,
    numbers: BTreeMap<String, u64>,
    used: u64,
}

impl Model {
    /// The components of all history, in the order of their smallest ids.
    fn components(&self, kind: usize, has_keys: bool) -> Vec<Vec<String>> {
        let mut edges = Vec::new();
        let mut ids: BTreeSet<usize> = self.history.iter().map(|row| row.0).collect();
        for (id, cells) in &self.history {
            let shares = |other: &&Row| (0..2).any(|key| cells[key].is_some() && cells[key] == other.1[key]);
            let others: Vec<usize> = if has_keys {
                self.history.iter().filter(shares).map(|row| row.0).collect()
            } else {
                Vec::from_iter(cells[0])
            };
            edges.extend(others.iter().map(|&other| (*id as u32, other as u32)));
            ids.extend(others);
        }
        let (labels, mut ids) = (oracle(30, edges), Vec::from_iter(ids));
        let are_integers = ids.iter().all(|&id| spell(kind, id).parse::<i64>().is_ok());
        ids.sort_by_key(|&id| (spell(kind, id).parse::<i64>().ok().filter(|_| are_integers), spell(kind, id)));
        let mut components: Vec<Vec<usize>> = Vec::new();
        for id in ids {
            match components.iter_mut().find(|members| labels[members[0]] == labels[id]) {
                Some(members) => members.push(id),
                None => components.push(vec![id]),
            }
        }
        components.into_iter().map(|members| members.into_iter().map(|id| spell(kind, id)).collect()).collect()
    }

    fn advance(&mut self, components: &[Vec<String>]) -> Changes {
        let mut common: BTreeMap<(u64, usize), usize> = BTreeMap::new();
        for (component, members) in components.iter().enumerate() {
            members
                .iter()
                .filter_map(|id| self.numbers.get(id))
                .for_each(|&old| *common.entry((old, component)).or_default() += 1);
        }
        let (mut pairs, mut given) = (Vec::from_iter(common), vec![None; components.len()]);
        pairs.sort_by_key(|&(pair, count)| (Reverse(count), pair));
        for ((old, component), _) in pairs {
            if given[component].is_none() && !given.contains(&Some(old)) {
                given[component] = Some(old);
            }
        }
        let mut numbers = BTreeMap::new();
        for (members, number) in components.iter().zip(&given) {
            self.used += u64::from(number.is_none());
            numbers.extend(members.iter().map(|id| (id.clone(), number.unwrap_or(self.used))));
        }

        let mut moves: BTreeMap<(Option<u64>, Option<u64>), u64> = BTreeMap::new();
        for id in BTreeSet::from_iter(self.numbers.keys().chain(numbers.keys())) {
            *moves.entry((self.numbers.get(id).copied(), numbers.get(id).copied())).or_default() += 1;
        }
        self.numbers = numbers;
        let event = |previous: Option<u64>, cluster: Option<u64>| match (previous, cluster) {
            (None, _) => "added",
            (_, None) => "removed",
            _ => {
                if given.contains(&previous) {
                    "split"
                } else {
                    "merged"
                }
            }
        };
        let moved = moves.into_iter().filter(|((previous, cluster), _)| previous != cluster);
        moved.map(|((previous, cluster), records)| (event(previous, cluster), previous, cluster, records)).collect()
    }
}

fn table(rows: &[Row], kind: usize) -> Source<'static> {
    let cell = |cell: Option<usize>| cell.map(|id| spell(kind, id)).unwrap_or_default();
    let lines = rows.iter().map(|&(id, [a, b])| format!("{},{},{}\n", spell(kind, id), cell(a), cell(b)));
    Source::reader("day.csv", std::io::Cursor::new(format!("id,a,b\n{}", lines.collect::<String>())))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn partition_numbers_and_changes_are_the_model_s(days in days(), kind in 0..4usize, has_keys in any::<bool>(), turn in 0..30) {
        let faults = Faults::at_rate(if turn % 3 == 0 { 0.1 } else { 0.0 }).unwrap();
        let mut solver = builder(if turn == 0 { Device::Gpu } else { Device::Cpu }).faults(faults).build().unwrap();
        let (mut model, mut stored, mut retired) = (Model::default(), None::<Vec<u8>>, BTreeSet::new());
        for (number, day) in days.iter().enumerate() {
            let keys = if number % 2 == 0 { ["a", "b"] } else { ["b", "a"] };
            let reader = if has_keys { Reader::new().id(["id"]).key([keys[0]]).key([keys[1]]) } else { Reader::new().columns("id", "a") };
            let mut run = |before: Option<ClusterState>, replaces: bool| {
                let update = solver.update(before).replace(replaces).stream(day.is_streamed).drop_most(true).new_rules(kind == 3);
                update.run(&reader, table(&day.rows, kind)).unwrap()
            };
            let before = stored.as_ref().map(|bytes| ClusterState::read(&bytes[..]).unwrap());
            let (clusters_before, numbers_before) = (before.as_ref().map_or(0, ClusterState::cluster_count), BTreeSet::from_iter(model.numbers.values().copied()));
            let updated = run(before, day.replaces);

            model.history.retain(|_| !day.replaces);
            model.history.extend(&day.rows);
            let right = model.advance(&model.components(kind, has_keys));
            let changes: Changes = updated.changes().iter().map(|change| (change.event.name(), change.previous, change.cluster, change.records)).collect();
            prop_assert_eq!(changes, right);
            let numbers = (0..).zip(updated.numbers()).map(|(vertex, &number)| (updated.components().id(vertex).into_owned(), number));
            prop_assert_eq!(&BTreeMap::from_iter(numbers), &model.numbers);

            let (counts, living) = (updated.counts(), BTreeSet::from_iter(updated.numbers().iter().copied()));
            prop_assert_eq!(clusters_before as u64 + counts.new - counts.merged - counts.gone, living.len() as u64);
            prop_assert!(living.is_disjoint(&retired));
            retired.extend(numbers_before.difference(&living).copied());

            let again = run(Some(updated.state().clone()), false);
            prop_assert!(!again.is_changed() && again.numbers() == updated.numbers());
            if updated.is_changed() {
                updated.state().write(stored.insert(Vec::new())).unwrap();
            }
        }
    }
}
