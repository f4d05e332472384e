//! Random graphs, written as tables among other columns, are read right or refused.

use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use sscc::{Error, Reader};

use crate::support::{ById, by_id, expected};

const PAIRED: [[&str; 2]; 12] = [
    ["source", "target"],
    ["src", "dst"],
    ["from", "to"],
    ["id_l", "id_r"],
    ["record_id_x", "record_id_y"],
    ["node1", "node2"],
    ["Gene A", "Gene B"],
    ["left_key", "right_key"],
    ["SourceId", "TargetId"],
    ["account_1", "account_2"],
    ["from_station", "to_station"],
    ["left", "right"],
];
const UNPAIRED: [[&str; 2]; 4] = [["user", "friend"], ["tributary", "river"], ["von", "nach"], ["employee", "manager"]];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Header {
    Paired,
    Unpaired,
    None,
}

/// A name, and then a value for each row.
type Column = Vec<String>;

fn named(name: &str, values: impl Iterator<Item = String>) -> Column {
    std::iter::once(name.to_owned()).chain(values).collect()
}

fn ends(rng: &mut Rng, rows: usize, names: [&str; 2]) -> [Column; 2] {
    let (vertices, kind, key) =
        (rng.random_range(rows / 2..2 * rows) as u64, rng.random_range(0..6), rng.random::<u64>() | 1);
    let id = |vertex: u64| match (kind, (vertex + 1).wrapping_mul(key)) {
        (0, _) => vertex.to_string(),
        (1, _) => (1000 + 37 * vertex).to_string(),
        (2, hash) => (hash as i64).to_string(),
        (3, hash) => format!("{:08x}-{:04x}-4abc-8def-{:012x}", hash >> 32, hash & 0xffff, hash >> 16),
        (4, _) => format!("rec-{vertex}"),
        (_, hash) => format!("{}, Q{}", ["Lee", "O'Neil", "Núñez"][vertex as usize % 3], hash >> 44),
    };
    names.map(|name| named(name, (0..rows).map(|_| id(rng.random_range(0..vertices)))))
}

/// A column of scores, keys or constants, of which there is one kind for each `kind` below 9.
fn extra(rng: &mut Rng, rows: usize, kind: usize) -> Column {
    let name = ["score", "match_weight", "count", "row", "pair_key", "dataset", "version", "seen_at", "kind"][kind];
    let value = |row: usize| match kind {
        0 => format!("{:.3}", rng.random::<f64>()),
        1 => format!("{:.2}", rng.random_range(-20.0..20.0)),
        2 => rng.random_range(1..4).to_string(),
        3 => (row + 1).to_string(),
        4 => format!("k{:06X}", rng.random::<u32>() >> 8),
        5 => "crm".into(),
        6 => "3".into(),
        7 => format!("2024-{:02}-{:02}", rng.random_range(1..13), rng.random_range(1..29)),
        _ => (*["exact", "fuzzy"].choose(rng).unwrap()).into(),
    };
    named(name, (0..rows).map(value))
}

fn random_table(rng: &mut Rng, header: Header) -> (String, ById) {
    let rows = *[20, 60, 400, 2500].choose(rng).unwrap();
    let names = *if header == Header::Paired { &PAIRED[..] } else { &UNPAIRED }.choose(rng).unwrap();
    let [sources, targets] = ends(rng, rows, names);
    let graph = expected(sources[1..].iter().zip(&targets[1..]));

    let mut kinds: Vec<usize> = (0..9).collect();
    kinds.shuffle(rng);
    kinds.truncate(rng.random_range(0..5));
    let mut columns: Vec<Column> =
        kinds.into_iter().map(|kind| extra(rng, rows, kind)).chain([sources, targets]).collect();
    columns.shuffle(rng);

    let (separator, quoting) = (*[",", "\t", ";", "|", " "].choose(rng).unwrap(), rng.random_range(0..3));
    let cell = |text: &String| {
        let is_quoted = [false, text.parse::<f64>().is_err(), true][quoting] || text.contains(separator);
        if is_quoted { format!("\"{text}\"") } else { text.clone() }
    };
    let line = |row: usize| columns.iter().map(|column| cell(&column[row])).collect::<Vec<_>>().join(separator) + "\n";
    ((usize::from(header == Header::None)..=rows).map(line).collect(), graph)
}

/// The share of tables that are refused. Any other must give its graph.
fn share_refused(header: Header) -> f64 {
    let tables = std::env::var("SSCC_TABLES").map_or(500, |tables| tables.parse().unwrap());
    let mut refused = 0;
    for seed in 0..tables {
        let (text, graph) = random_table(&mut Rng::seed_from_u64(seed), header);
        let start: Vec<&str> = text.lines().take(5).collect();
        match Reader::new().read("table", text.as_bytes()) {
            Ok(loaded) => assert!(by_id(&loaded.graph) == graph, "seed {seed}: {:?} in {start:#?}", loaded.reading),
            Err(Error::Input { doubt, .. }) => {
                assert!(!doubt.cures.is_empty(), "seed {seed}: {doubt} in {start:#?}");
                refused += 1;
            }
            Err(other) => panic!("seed {seed}: {other}"),
        }
    }
    println!("{header:?}: {refused} of {tables} tables were refused");
    f64::from(refused) / tables as f64
}

#[test]
fn tables_with_paired_names_are_read_right_and_seldom_refused() {
    assert!(share_refused(Header::Paired) < 0.02);
}

/// A fifth have no other column, and some more have their ends first.
#[test]
fn other_tables_are_read_right_or_refused() {
    assert!(share_refused(Header::Unpaired) < 0.75);
    assert!(share_refused(Header::None) < 0.75);
}
