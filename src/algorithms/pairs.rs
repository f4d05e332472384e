//! Union-find straight over a list of edges, on the CPU.
//!
//! Where only the labels are wanted, this spares the symmetric CSR, whose build takes longer than any solve. It uses
//! the joins of `forest`.

use rayon::prelude::*;

use super::passes::forest::{flatten_links, join_edges};
use crate::array::WordArray;
use crate::engine::cpu::blocks::SharedWords;
use crate::error::Result;
use crate::graph::pairs::{BLOCK, Pairs, read_block};
use crate::proof::pairs::PairsAnswer;

/// The edges are joined in stages, each of which ends so many times as far into the list as the one before.
const GROWTH: usize = 4;

pub(crate) fn solve(pairs: &dyn Pairs) -> Result<PairsAnswer> {
    let count = pairs.edge_count();
    let mut labels = WordArray::filled(pairs.vertex_count(), |vertex| vertex);
    let mut witnesses = WordArray::zeroed(count.div_ceil(32));
    let links = SharedWords::new(&mut labels);

    // Most trees are whole after a few edges a vertex. Once they are flat, an edge within one costs two loads.
    let (mut start, mut end) = (0, (2 * pairs.vertex_count()).max(1).next_multiple_of(BLOCK));
    while start < count {
        join_stage(pairs, links, start, &mut witnesses[start / 32..end.min(count).div_ceil(32)])?;
        flatten_links(links, None);
        (start, end) = (end, end.saturating_mul(GROWTH));
    }
    Ok(PairsAnswer { labels, witnesses })
}

/// Joins trees along the edges from `start` on that have their bits in `witnesses`, and sets those that joined two.
fn join_stage(pairs: &dyn Pairs, links: SharedWords, start: usize, witnesses: &mut [u32]) -> Result<()> {
    witnesses.par_chunks_mut(BLOCK / 32).enumerate().with_min_len(4).try_for_each(|(block, bits)| {
        let (first, buffer) = (start + block * BLOCK, &mut [[0; 2]; BLOCK]);
        let edges = read_block(pairs, first..pairs.edge_count().min(first + BLOCK), buffer)?;
        for index in join_edges(links, edges.len(), |index| edges[index]) {
            bits[index / 32] |= 1 << (index % 32);
        }
        Ok(())
    })
}
