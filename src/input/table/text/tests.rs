//! The fast path gives what the tokenizer gives.

use proptest::prelude::*;
use proptest::sample::select;

use super::rows::Parser;
use super::tally::Tally;
use crate::graph::GraphBuilder;
use crate::ids::sink::Sink;
use crate::input::bytes::blocks::Block;
use crate::input::bytes::progress::Watch;
use crate::input::intake::Intake;
use crate::input::reader::planner;
use crate::input::table::hints::Hints;
use crate::input::table::state::Table;
use crate::testing::seeded;

/// The edges by their ids, and the tally; or else the refusal.
type Outcome = Result<(Vec<[String; 2]>, Tally), String>;

fn block(text: &str, line: u64) -> Block<'_> {
    Block { bytes: text.as_bytes(), line, complete: true }
}

/// Finds the layout from `head`, and reads `rows` by it.
fn parse(head: &str, rows: &str, uses_fast_path: bool) -> Outcome {
    let (planner, mut builder) = (planner(true), GraphBuilder::new());
    let mut table = Table::new(Hints::default(), planner);
    let mut intake = Intake::new(&mut builder.collector, Watch::new(Vec::new(), None), false);
    let planned = planner.plan_text(block(head, 1), "", &Vec::new(), &mut table, &mut intake);
    let Ok(Some(planned)) = planned else { panic!("no plan for {head:?}") };
    let mut parser = Parser::new(&planned);
    assert!(parser.fast_path.is_some(), "{head:?}");
    parser.fast_path = parser.fast_path.filter(|_| uses_fast_path);

    let (batch, tally) = parser.parse(block(rows, 10)).map_err(|problem| problem.in_file("").to_string())?;
    builder.collector.take(batch).unwrap();
    let graph = builder.build().unwrap();
    let edges = graph.edges().chain(graph.vertices().map(|vertex| (vertex, vertex)));
    Ok((edges.map(|(a, b)| [a, b].map(|end| graph.id(end).into())).collect(), tally))
}

fn fields() -> impl Strategy<Value = String> {
    const ODD: [&str; 22] = [
        "", "0", "-0", "007", "+7", "-", "2.0", "1e3", "x", "7x", "\"7\"", "\"a\nb\"", "5\"", " 7", "7 ", "#", "{",
        "NULL", "é", "\u{a0}", "\x1a", "\0",
    ];
    let near_limits =
        (select(vec![1i128 << 31, 1 << 32, 1 << 63, 1 << 64, -1 << 63, 10i128.pow(8), 10i128.pow(16)]), -2..2i128);
    prop_oneof![
        20 => "[1-9][0-9]{0,3}",
        10 => "-?[1-9][0-9]{0,21}",
        4 => near_limits.prop_map(|(limit, step)| (limit + step).to_string()),
        2 => select(&ODD[..]).prop_map(str::to_owned),
    ]
}

fn words() -> impl Strategy<Value = String> {
    const ODD: [&str; 30] = [
        "",
        "7",
        "007",
        "2.0",
        "1e3",
        "1E+15",
        "e",
        "-x",
        "NA",
        "None",
        "\\N",
        "#N/A",
        "#x",
        "'=x",
        " x",
        "x ",
        "x\t",
        "x\x1a",
        "\"\"",
        "\"7\"",
        "\"NA\"",
        "\" x\"",
        "\"a\"\"b\"",
        "\"a,b\"",
        "\"a\"b",
        "\"",
        "Total",
        "SOURCE",
        "target",
        "---",
    ];
    prop_oneof![
        20 => "[a-f0-9]{1,30}",
        6 => "[a-z0-9][a-z0-9.:/+\"-]{0,8}",
        6 => "\"[a-f0-9]{1,30}\"",
        3 => select(&ODD[..]).prop_map(str::to_owned),
    ]
}

/// The `rows` of some `width`, of which a few are spoilt in one way or another.
fn table(rows: &[(Vec<String>, usize)], separator: &str, width: usize) -> String {
    let mut text = String::new();
    for (fields, oddity) in rows {
        let (count, between, ending) = match oddity {
            0 => (width - 1, separator.into(), "\n"),
            1 => (width + 1, separator.into(), "\n"),
            2 => (width, separator.repeat(2), "\n"),
            3 => (width, "\t".into(), "\n"),
            4..10 => (width, separator.into(), ["\r", "\r\n", "\n\n", " \n", ",\n", ""][oddity - 4]),
            _ => (width, separator.into(), "\n"),
        };
        text += &(fields[..count].join(&between) + ending);
    }
    text
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn the_fast_path_equals_the_tokenizer(
        separator in select(&[",", ";", "\t", "|", " "][..]),
        width in 2..5usize,
        rows in prop::collection::vec((prop::collection::vec(fields(), 5), 0..60usize), 1..8),
    ) {
        let head: String = [["1", "2", "0.5", "x"], ["2", "3", "0.25", "y"]].map(|row| row[..width].join(separator) + "\n").concat();
        let text = table(&rows, separator, width);
        // The fast path leaves the last bytes of a block alone.
        for text in [text.clone(), format!("{text}\n{}", head.repeat(4))] {
            prop_assert_eq!(parse(&head, &text, true), parse(&head, &text, false), "{:?}", text);
        }
    }

    #[test]
    fn the_fast_path_for_words_equals_the_tokenizer(
        separator in select(&[",", ";", "\t", "|", " "][..]),
        names in select(&["source target", "target source w", "w source target", "source w x target"][..]),
        rows in prop::collection::vec((prop::collection::vec(words(), 5), 0..60usize), 1..5),
    ) {
        let width = names.split(' ').count();
        let head = [names.split(' ').collect(), ["ann", "bob", "cy", "dee"][..width].to_vec()].map(|row| row.join(separator) + "\n").concat();
        let text = table(&rows, separator, width);
        prop_assert_eq!(parse(&head, &text, true), parse(&head, &text, false), "{:?}", text);
    }
}
