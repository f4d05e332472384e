//! The [check](super::check) for labels of a list of edges.
//!
//! The three conditions are the same. A witness is a position in the list, so it is an edge by itself. The list need
//! not be symmetric, so every edge is looked at.

use rayon::prelude::*;

use super::check::smallest_vertices_label_themselves;
use super::sets::Sets;
use crate::array::WordArray;
use crate::error::{Error, Result};
use crate::graph::pairs::{BLOCK, Pairs, read_block};

pub(crate) struct PairsAnswer {
    pub labels: WordArray,
    /// A bit for each edge, which is set if it is a witness.
    pub witnesses: WordArray,
}

/// Returns the labels if each is the smallest vertex of its component, and otherwise [`Error::Refuted`].
pub(crate) fn prove(pairs: &dyn Pairs, PairsAnswer { labels, witnesses }: PairsAnswer) -> Result<WordArray> {
    let refuted = |cause: String| Error::Refuted { cause };
    let (vertices, count) = (pairs.vertex_count(), pairs.edge_count());
    if labels.len() != vertices || witnesses.len() != count.div_ceil(32) {
        return Err(refuted("the answer is for another graph".into()));
    }

    let mut links = WordArray::filled(vertices, |vertex| vertex);
    let sets = Sets::new(&mut links);
    witnesses.par_chunks(BLOCK / 32).enumerate().with_min_len(4).try_for_each(|(block, bits)| {
        let buffer = &mut [[0; 2]; BLOCK];
        let edges = read_block(pairs, block * BLOCK..count.min((block + 1) * BLOCK), buffer)?;
        if !keep_their_labels(edges, &labels) {
            return Err(refuted("an edge joins two labels".into()));
        }
        sets.unite_all(marked(edges, bits));
        Ok(())
    })?;
    smallest_vertices_label_themselves(&links, &labels, 0..vertices)
        .map_err(|_| refuted("the smallest vertex of a set of witnesses has another label".into()))?;
    Ok(labels)
}

/// Condition 3. With no early exit, the cache misses overlap.
fn keep_their_labels(edges: &[[u32; 2]], labels: &[u32]) -> bool {
    let mut differences = 0;
    for &[a, b] in edges {
        differences |= labels[a as usize] ^ labels[b as usize];
    }
    differences == 0
}

/// Those of the `edges` whose `bits` are set.
fn marked(edges: &[[u32; 2]], bits: &[u32]) -> Vec<[u32; 2]> {
    let mut marked = Vec::new();
    for (edges, &(mut bits)) in edges.chunks(32).zip(bits) {
        while bits != 0 {
            marked.extend(edges.get(bits.trailing_zeros() as usize));
            bits &= bits - 1;
        }
    }
    marked
}

#[cfg(test)]
mod tests;
