//! Tables as text. All threads spell one stretch of rows while the stretch before is written.

use std::io::{self, Write};

use rayon::prelude::*;

use super::rows::Value;
use crate::ids::list::Ids;
use crate::input::table::text::cell::{self, Company};

/// The rows that a thread spells at a time.
const CHUNK: usize = 1 << 13;
const CHUNKS_A_STRETCH: usize = 16;

pub(super) fn write(
    out: &mut dyn Write,
    separator: u8,
    ending: &[u8],
    ids: &Ids,
    company: Company,
    mut rows: impl Iterator<Item = [Value; 2]>,
) -> io::Result<()> {
    let (mut ready, mut spare) = (vec![Vec::new(); CHUNKS_A_STRETCH], vec![Vec::new(); CHUNKS_A_STRETCH]);
    let mut stretch = Vec::new();
    loop {
        stretch.clear();
        stretch.extend(rows.by_ref().take(CHUNK * CHUNKS_A_STRETCH));
        spare.iter_mut().for_each(Vec::clear);
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| {
                stretch
                    .par_chunks(CHUNK)
                    .zip(&mut spare)
                    .for_each(|(rows, text)| spell(rows, separator, ending, ids, company, text))
            });
            ready.iter().try_for_each(|text| out.write_all(text))
        })?;
        if stretch.is_empty() {
            return Ok(());
        }
        std::mem::swap(&mut ready, &mut spare);
    }
}

fn spell(rows: &[[Value; 2]], separator: u8, ending: &[u8], ids: &Ids, company: Company, text: &mut Vec<u8>) {
    let (has_text, digits) = (matches!(ids, Ids::Words { integers: false, .. }), &mut itoa::Buffer::new());
    for group in rows.chunks(64) {
        // Labels lie anywhere among the ids. Fetched together, their cache misses overlap.
        for row in group {
            if let Value::Vertex(label) = row[1] {
                ids.prefetch(label);
            }
        }
        for &[first, second] in group {
            let mut put = |value, text: &mut Vec<u8>| match value {
                Value::Vertex(vertex) if has_text => cell::write(text, ids.spell(vertex, digits), separator, company),
                Value::Vertex(vertex) => text.extend_from_slice(ids.spell(vertex, digits).as_bytes()),
                Value::Number(number) => text.extend_from_slice(digits.format(number).as_bytes()),
            };
            put(first, text);
            text.push(separator);
            put(second, text);
            ending.iter().for_each(|&byte| text.push(byte));
        }
    }
}
