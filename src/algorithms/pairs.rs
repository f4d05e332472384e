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

pub(crate) fn solve(pairs: &dyn Pairs) -> Result<PairsAnswer> {
    let count = pairs.edge_count();
    let mut labels = WordArray::filled(pairs.vertex_count(), |vertex| vertex);
    let mut witnesses = WordArray::zeroed(count.div_ceil(32));
    let links = SharedWords::new(&mut labels);
    witnesses.par_chunks_mut(BLOCK / 32).enumerate().with_min_len(4).try_for_each(|(block, bits)| -> Result<()> {
        let buffer = &mut [[0; 2]; BLOCK];
        let edges = read_block(pairs, block * BLOCK..count.min((block + 1) * BLOCK), buffer)?;
        for index in join_edges(links, edges.len(), |index| edges[index]) {
            bits[index / 32] |= 1 << (index % 32);
        }
        Ok(())
    })?;
    flatten_links(links, None);
    Ok(PairsAnswer { labels, witnesses })
}
