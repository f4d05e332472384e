//! Random graphs, written as tables among other columns. With no guess they are read right or refused,
//! and with one, wrong ends never go untold.

use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use sscc::{Error, Loaded, Reader, Skipped};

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
        (rng.random_range((rows / 2).max(1)..2 * rows) as u64, rng.random_range(0..6), rng.random::<u64>() | 1);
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

/// Names that no list knows, for columns that hold ids.
const UNKNOWN_WORDS: [&str; 12] = [
    "store",
    "payer",
    "band",
    "Filiale",
    "Empfänger",
    "acheteur",
    "tienda",
    "отправитель",
    "受取人",
    "FID",
    "kauppa",
    "mpokeaji",
];
/// Ids that look like comments, decoration, totals, headers or missing values.
const ODD_IDS: [&str; 12] =
    ["#gpu", "%x", "//y", "#", "##ing", "---", "(2 rows)", "Total", "sum", "source", "NA", "7.0"];

/// A table, and what it means.
struct Table {
    text: String,
    graph: ById,
    separator: u8,
    ends: [usize; 2],
    /// The ends' names, if there is a header.
    names: Option<[String; 2]>,
    has_odd_ids: bool,
}

/// A `treacherous` table may have any size, decoys that are ids too, odd ids, and a title.
fn random_table(rng: &mut Rng, header: Header, treacherous: bool) -> Table {
    let sizes: &[usize] = if treacherous { &[1, 1, 2, 2, 3, 3, 5, 5, 8, 8, 20, 20, 60] } else { &[20, 60, 400, 2500] };
    let rows = if treacherous && rng.random_ratio(1, 100) { 2500 } else { *sizes.choose(rng).unwrap() };
    let mut words = UNKNOWN_WORDS;
    words.shuffle(rng);
    let names = match header {
        Header::Paired => *PAIRED.choose(rng).unwrap(),
        _ if treacherous => [words[0], words[1]],
        _ => *UNPAIRED.choose(rng).unwrap(),
    };
    let [mut sources, mut targets] = ends(rng, rows, names);
    let has_odd_ids = treacherous && rng.random_ratio(1, 3);
    for _ in 0..if has_odd_ids { rng.random_range(1..4) } else { 0 } {
        let (row, id) = (rng.random_range(1..=rows), *ODD_IDS.choose(rng).unwrap());
        sources[row] = id.into();
        if rng.random() {
            targets[row] = id.into();
        }
    }
    let graph = expected(sources[1..].iter().zip(&targets[1..]));

    let mut kinds: Vec<usize> = (0..9).collect();
    kinds.shuffle(rng);
    kinds.truncate(rng.random_range(0..5));
    let mut columns: Vec<Column> =
        kinds.into_iter().map(|kind| extra(rng, rows, kind)).chain([sources, targets]).collect();
    if treacherous {
        columns.extend(ends(rng, rows, [words[2], words[3]]).into_iter().take(rng.random_range(0..3)));
    }
    columns.shuffle(rng);

    let (separator, quoting) = (*[",", "\t", ";", "|", " "].choose(rng).unwrap(), rng.random_range(0..3));
    let cell = |text: &String| {
        let is_quoted = [false, text.parse::<f64>().is_err(), true][quoting] || text.contains(separator);
        if is_quoted { format!("\"{text}\"") } else { text.clone() }
    };
    let line = |row: usize| columns.iter().map(|column| cell(&column[row])).collect::<Vec<_>>().join(separator) + "\n";
    let tops = ["", "", "\u{feff}", "Pairs that were found in the last week of the month of May\n\n"];
    let top = if treacherous && header != Header::None { *tops.choose(rng).unwrap() } else { "" };
    Table {
        text: top.to_owned() + &(usize::from(header == Header::None)..=rows).map(line).collect::<String>(),
        graph,
        separator: separator.as_bytes()[0],
        ends: names.map(|name| columns.iter().position(|column| column[0] == name).unwrap()),
        names: (header != Header::None).then(|| names.map(str::to_owned)),
        has_odd_ids,
    }
}

fn count_of_tables(usual: u64) -> u64 {
    std::env::var("SSCC_TABLES").map_or(usual, |tables| tables.parse().unwrap())
}

/// The share of tables that are refused. Any other must give its graph.
fn share_refused(header: Header) -> f64 {
    let tables = count_of_tables(500);
    let mut refused = 0;
    for seed in 0..tables {
        let Table { text, graph, .. } = random_table(&mut Rng::seed_from_u64(seed), header, false);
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

fn treacherous_table(seed: u64) -> Table {
    let header = [Header::Paired, Header::Unpaired, Header::None][seed as usize % 3];
    random_table(&mut Rng::seed_from_u64(seed), header, true)
}

impl Table {
    fn read(&self, reader: &Reader) -> Option<Loaded> {
        match reader.read("table", self.text.as_bytes()) {
            Ok(loaded) => Some(loaded),
            Err(Error::Input { .. }) => None,
            Err(other) => panic!("{other} in {:?}", self.text),
        }
    }

    /// A reader that is told the ends: by name alone, or else by number with the header and the separator.
    fn told(&self) -> Reader {
        let [source, target] = self.ends.map(|column| (column + 1).to_string());
        match &self.names {
            Some([source, target]) => Reader::new().columns(source, target),
            None => Reader::new().columns(source, target).header(false).separator(self.separator),
        }
    }

    fn start(&self) -> Vec<&str> {
        self.text.lines().take(12).collect()
    }
}

#[test]
fn with_no_guess_no_table_gives_a_wrong_graph() {
    let (tables, mut read) = (count_of_tables(20_000), [0; 3]);
    for seed in 0..tables {
        let table = treacherous_table(seed);
        for (way, reader) in [Reader::new(), table.told(), table.told().comments("")].into_iter().enumerate() {
            let Some(loaded) = table.read(&reader.guess(false)) else {
                assert!(way == 0 || table.has_odd_ids, "seed {seed} is refused in way {way}: {:#?}", table.start());
                continue;
            };
            assert!(by_id(&loaded.graph) == table.graph, "seed {seed}, way {way}: {:#?}", table.start());
            assert!(loaded.reading.assumed.is_empty() && loaded.reading.doubts.is_empty());
            read[way] += 1;
        }
    }
    println!("of {tables} tables, {read:?} were read: with no settings, with the columns, and with no comments too");
    assert!(read[0] > 0 && read[2] > read[1]);
}

#[test]
fn with_a_guess_wrong_ends_never_go_untold_and_every_line_is_counted() {
    let (tables, mut wrong) = (count_of_tables(20_000), 0);
    for seed in 0..tables {
        let table = treacherous_table(seed);
        let Some(Loaded { graph, reading, .. }) = table.read(&Reader::new()) else { continue };
        let (case, is_right) =
            (format!("seed {seed}: {reading:#?} in {:#?}", table.start()), by_id(&graph) == table.graph);
        let is_told = !reading.doubts.is_empty() || reading.assumed.iter().any(|assumption| assumption.is_told);
        assert!(is_right || !reading.assumed.is_empty() || is_told, "{case}");
        let Some(layout) = reading.layout else { continue };
        let has_the_ends = layout.separator == Some(table.separator)
            && layout.source.iter().chain(&layout.target).all(|end| table.ends.contains(end));
        assert!(has_the_ends || is_right || is_told, "{case}");
        wrong += u64::from(!has_the_ends && !is_right);

        let Skipped { blank, comments, titles, headers, decoration, totals, .. } = reading.skipped;
        let lines = reading.rows + u64::from(layout.header) + blank + comments + titles + headers + decoration + totals;
        assert_eq!(lines, table.text.lines().count() as u64, "{case}");
    }
    println!("{wrong} of {tables} tables had wrong ends, and all of those were told");
    assert!(wrong > 0);
}

#[test]
fn plain_tables_have_no_assumption_told() {
    let (tables, mut doubted) = (count_of_tables(2000), 0);
    for seed in 0..tables {
        let rng = &mut Rng::seed_from_u64(seed);
        let rows = *[1, 2, 3, 5, 8, 20, 60, 400].choose(rng).unwrap();
        let (separator, kind) = (*[",", "\t", " "].choose(rng).unwrap(), seed as usize % 3);
        let mut columns = ends(rng, rows, ["source", "target"]).to_vec();
        if kind == 2 {
            let is_whole = rng.random();
            columns.push(named("weight", extra(rng, rows, if is_whole { 2 } else { 0 }).into_iter().skip(1)));
        }
        let cell = |text: &String| if text.contains(separator) { format!("\"{text}\"") } else { text.clone() };
        let line =
            |row: usize| columns.iter().map(|column| cell(&column[row])).collect::<Vec<_>>().join(separator) + "\n";
        let text: String = (usize::from(kind == 0)..=rows).map(line).collect();
        // A headerless table may happen to start like a header, or like a line of counts.
        let reading = Reader::new().read("table", text.as_bytes()).map(|loaded| loaded.reading);
        let Some(reading) = reading.ok().filter(|reading| reading.doubts.is_empty()) else {
            assert!(kind == 0, "{text:?} is noted or refused");
            doubted += 1;
            continue;
        };
        assert!(reading.assumed.iter().all(|assumption| kind == 0 && !assumption.is_told), "{text:?}: {reading:#?}");
    }
    println!("{doubted} of {tables} plain tables were noted or refused, and none had an assumption told");
    assert!(100 * doubted < tables);
}
