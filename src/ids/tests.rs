//! Ids of every kind are told apart and put in order, as the standard library's sets do it.

use std::collections::BTreeSet;

use proptest::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::sink::Sink;
use super::spelling::Integer;
use crate::graph::GraphBuilder;
use crate::testing::seeded;

/// Asserts the ids, their order, and the edges between them.
fn assert_numbered<T: Ord + Clone + ToString>(edges: &[(T, T)]) {
    let builder = GraphBuilder::new();
    builder.add(edges.iter().map(|(a, b)| (a.to_string(), b.to_string())).collect()).unwrap();
    let graph = builder.build().unwrap();

    let ids: Vec<&T> = edges.iter().flat_map(|(a, b)| [a, b]).collect::<BTreeSet<_>>().into_iter().collect();
    assert!(graph.vertices().map(|vertex| graph.id(vertex)).eq(ids.iter().map(|id| id.to_string())));
    assert!(ids.iter().zip(0..).all(|(id, vertex)| graph.vertex(&id.to_string()) == Some(vertex)));
    let vertex = |id: &T| ids.binary_search(&id).unwrap() as u32;
    let ordered = |(a, b): (u32, u32)| (a.min(b), a.max(b));
    let right: BTreeSet<_> =
        edges.iter().filter(|(a, b)| a != b).map(|(a, b)| ordered((vertex(a), vertex(b)))).collect();
    assert!(graph.edges().map(ordered).collect::<BTreeSet<_>>() == right);
}

/// Enough edges for several batches, and for every shard to grow.
fn many_edges<T>(id: impl Fn(u64) -> T) -> Vec<(T, T)> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(7);
    (0..70_000).map(|_| (id(rng.random_range(0..90_000)), id(rng.random_range(0..90_000)))).collect()
}

fn scrambled(number: u64) -> u64 {
    number.wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

#[test]
fn integers_are_ordered_by_value_however_they_are_spread() {
    let spreads: [fn(u64) -> i128; 7] = [
        |number| (scrambled(number) as i64).into(),
        |number| scrambled(number).into(),
        |number| i128::from(number) + (1 << 31) - 45_000,
        |number| i128::from(number) - 45_000,
        |number| i128::from(number) << 47,
        |number| if number % 2 == 0 { (u64::MAX - number).into() } else { i128::from(i64::MIN) + i128::from(number) },
        |number| i128::from(number % 3) * 10i128.pow(30) - i128::from(number),
    ];
    for spread in spreads {
        assert_numbered(&many_edges(spread));
    }
}

#[test]
fn text_is_ordered_by_bytes_however_long_its_common_start() {
    let spellings: [fn(u64) -> String; 12] = [
        |number| format!("{:08x}-0000-4{:03X}", scrambled(number) as u32, number % 10),
        |number| format!("CUST-{:016X}", scrambled(number)),
        |number| format!("user{number}"),
        |number| format!("é{}", char::from_u32(0x1_0000 + number as u32).unwrap()),
        // A few ids do not fit the packing that the others suggest.
        |number| if number % 9001 == 77 { format!("id-{number}z") } else { format!("id-{number:06}") },
        |number| if number % 9001 == 77 { format!("a{number}\0") } else { format!("a{}", number + 1) },
        |number| if number % 9001 == 77 { number.to_string() } else { format!("{number:x}.") },
        |number| format!("{:032x}", u128::from(scrambled(number)).pow(2)),
        |number| format!("https://example.org/records/{number}"),
        |number| format!("{}{}", "ab".repeat(number as usize % 40), number / 40) + "é",
        |number| if number % 9 == 0 { format!("x{number}") } else { number.to_string() },
        |number| format!("a{}{}", number / 20, "\0".repeat(number as usize % 20)),
    ];
    for spelling in spellings {
        assert_numbered(&many_edges(spelling));
    }
}

#[test]
fn ids_may_be_sorted_or_repeated_or_change_their_kind_late() {
    let wide = |number: u64| (scrambled(number) as i64).to_string();
    let sorted: Vec<(i64, i64)> = (0..150_000).map(|number| ((1 << 40) + number, (1 << 40) + number + 1)).collect();
    assert_numbered(&sorted);
    assert_numbered(&many_edges(|number| if number % 8 == 0 { i128::from(scrambled(number)) } else { 1 << 50 }));
    assert_numbered(&[many_edges(wide), vec![("x".into(), wide(3))]].concat());
    assert_numbered(&[many_edges(|number| number.to_string()), vec![("7".into(), "x".into())]].concat());
    assert_numbered(&[many_edges(|number| format!("k{number}")), many_edges(|number| number.to_string())].concat());
    assert_numbered(&[many_edges(|number| i128::from(number) - 9), vec![(u64::MAX.into(), 3)]].concat());
    assert_numbered(&many_edges(|number| 20_000 * number));
    // Text that goes to the dictionary, beside small integers that lie far apart.
    assert_numbered(&many_edges(|number| {
        if number % 4 == 0 { (20_000 * number).to_string() } else { "ab".repeat(1 + number as usize % 30) }
    }));
}

#[test]
fn long_runs_of_integers_of_every_length_are_merged_as_text() {
    let spreads: [fn(u64) -> i128; 4] = [
        |number| (scrambled(number) as i64 >> (number % 64)).into(),
        |number| (scrambled(number) >> (number % 5)).into(),
        // Most are another with zeros added.
        |number| i128::from(number / 15 + 1) * 10i128.pow(number as u32 % 15),
        |number| i128::from(number) - 45_000,
    ];
    for spread in spreads {
        let words = vec![("1x".into(), "-".into()), ("x".into(), "-5x".into())];
        assert_numbered(&[many_edges(|number| spread(number).to_string()), words].concat());
    }
}

#[test]
fn text_that_spells_integers_is_ordered_by_value() {
    let builder = GraphBuilder::new();
    builder.add([("010", "09"), ("+8", "0011"), ("-01", "09")].into_iter().collect()).unwrap();
    let graph = builder.build().unwrap();
    assert!(graph.vertices().map(|vertex| graph.id(vertex)).eq(["-01", "+8", "09", "010", "0011"]));
}

#[test]
fn a_shelf_that_outgrows_the_memory_hands_over_to_the_dictionary() {
    let edges = many_edges(|number| if number % 5000 == 1 { number.to_string() } else { format!("user{number}") });
    let [mut drained, whole] = [(); 2].map(|()| GraphBuilder::new());
    for half in edges.chunks(edges.len() / 2) {
        for builder in [&drained, &whole] {
            builder.add(half.iter().map(|(a, b)| (a, b)).collect()).unwrap();
        }
        drained.collector.drain().unwrap();
    }
    let [drained, whole] = [drained, whole].map(|builder| builder.build().unwrap());
    assert!(drained.ids() == whole.ids() && drained.edges().eq(whole.edges()));
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn short_texts_are_told_apart(edges in prop::collection::vec(("[ab\\x00é]{0,18}", "[a01-]{0,3}x?"), 1..30)) {
        assert_numbered(&[edges, vec![("x".into(), "x".into())]].concat());
    }

    #[test]
    fn integers_of_any_length_are_text_beside_one_word(
        edges in prop::collection::vec(("-?[19][019]{0,19}", "0|[19]0{0,18}"), 1..40),
        word in "[-019]{0,3}x",
    ) {
        assert_numbered(&[edges, vec![(word, "10".into())]].concat());
    }

    #[test]
    fn an_integer_is_what_spells_one_plainly(text in "-?[0-9]{0,21}[0-9x ]?") {
        let fits = |value: &i128| (i128::from(i64::MIN)..=u64::MAX.into()).contains(value) && value.to_string() == text;
        prop_assert_eq!(Integer::parse(text.as_bytes()).map(Integer::value), text.parse().ok().filter(fits));
    }
}
