//! Seeded synthetic graphs. The same seed gives the same graph, whatever the thread count.

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::build::EdgeChunks;
use super::csr::Graph;
use crate::error::{Error, Result};
use crate::ids::list::Ids;
use crate::limits::MAX_ARCS;
use crate::memory;

const CHUNK: u64 = 1 << 16;

/// A kind of synthetic graph, with its parameters.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Shape {
    /// A Graph 500 Kronecker graph (A = 0.57, B = C = 0.19) with shuffled vertices.
    Kron {
        /// Edges drawn for each vertex.
        edge_factor: u32,
    },
    /// Edges between uniformly random ends.
    Urand {
        /// Edges drawn for each vertex.
        edge_factor: u32,
    },
    /// Random points of the unit square, joined where they are close.
    Rgg {
        /// The mean degree, away from the border.
        degree: f64,
    },
    /// A square grid in row order with some edges removed, like a road network.
    Grid {
        /// The chance that an edge is kept.
        keep: f64,
    },
    /// A path through the vertices in random order.
    Path,
    /// A hub, the last vertex, joined to all others.
    Star,
    /// Small groups of shuffled vertices, as in deduplication. Each edge joins two random members of one.
    Clusters {
        /// The vertices of a group.
        size: u32,
        /// The ends of edges that are drawn for each vertex.
        degree: f64,
    },
}

impl Graph {
    /// Makes a synthetic graph. The same `seed` gives the same graph, on any number of threads.
    ///
    /// ```
    /// let graph = sscc::Graph::generate(sscc::Shape::Path, 100, 7)?;
    /// assert_eq!(graph.edge_count(), 99);
    /// # Ok::<(), sscc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] for a parameter out of range, and [`Error::TooLarge`] past the limits.
    pub fn generate(shape: Shape, vertices: u64, seed: u64) -> Result<Self> {
        generate(shape, vertices, seed)
    }
}

/// Makes a graph of this shape on `vertices` vertices.
pub fn generate(shape: Shape, vertices: u64, seed: u64) -> Result<Graph> {
    let ids = Ids::range(0, vertices)?;
    let edges_a_vertex = match shape {
        Shape::Kron { edge_factor } | Shape::Urand { edge_factor } => f64::from(edge_factor),
        Shape::Clusters { size: 0, .. } => return Err(Error::invalid("a group must have a vertex")),
        Shape::Rgg { degree } | Shape::Clusters { degree, .. } if degree > 0.0 => degree / 2.0,
        Shape::Grid { keep } if (0.0..=1.0).contains(&keep) => 2.0 * keep,
        Shape::Path | Shape::Star => 1.0,
        Shape::Rgg { .. } | Shape::Clusters { .. } => return Err(Error::invalid("the degree must be above 0")),
        Shape::Grid { .. } => return Err(Error::invalid("the share of edges kept must lie between 0 and 1")),
    };
    let edges = (edges_a_vertex * vertices as f64) as u64;
    if edges > MAX_ARCS / 2 {
        return Err(Error::too_large(format!("{edges} edges are too many; the limit is {}", MAX_ARCS / 2)));
    }
    memory::require(20 * edges + 32 * vertices, || format!("a graph of {edges} edges"))?;

    let n = vertices as u32;
    let chunks = match shape {
        _ if n == 0 => Vec::new(),
        Shape::Kron { .. } => kronecker(n, edges, seed)?,
        Shape::Urand { .. } => {
            in_chunks(edges, seed, |_, rng, out| out.push([rng.random_range(0..n), rng.random_range(0..n)]))
        }
        Shape::Rgg { degree } => geometric(n, degree, seed),
        Shape::Grid { keep } => grid(n, keep, seed),
        Shape::Path => {
            let order = shuffled(n, seed);
            in_chunks(vertices - 1, seed, |i, _, out| out.push([order[i as usize], order[i as usize + 1]]))
        }
        Shape::Clusters { size, .. } => clusters(n, size, edges, seed),
        Shape::Star => in_chunks(vertices - 1, seed, |leaf, _, out| out.push([leaf, n - 1])),
    };
    Graph::from_chunks(ids, chunks)
}

/// Calls `emit` for each of `count` items. Every chunk of items has its own random stream.
fn in_chunks(
    count: u64,
    seed: u64,
    emit: impl Fn(u32, &mut Xoshiro256PlusPlus, &mut Vec<[u32; 2]>) + Sync,
) -> EdgeChunks {
    (0..count.div_ceil(CHUNK))
        .into_par_iter()
        .map(|chunk| {
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed ^ ((chunk + 1) << 40));
            let mut edges = Vec::new();
            for item in chunk * CHUNK..count.min((chunk + 1) * CHUNK) {
                emit(item as u32, &mut rng, &mut edges);
            }
            edges
        })
        .collect()
}

fn shuffled(vertices: u32, seed: u64) -> Vec<u32> {
    let mut order: Vec<u32> = (0..vertices).collect();
    order.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
    order
}

fn kronecker(vertices: u32, edges: u64, seed: u64) -> Result<EdgeChunks> {
    if !vertices.is_power_of_two() {
        return Err(Error::invalid(format!("a Kronecker graph has a power of two vertices, not {vertices}")));
    }
    let order = shuffled(vertices, seed);
    Ok(in_chunks(edges, seed, |_, rng, out| {
        let (mut row, mut column) = (0, 0);
        for _ in 0..vertices.ilog2() {
            let quadrant: f32 = rng.random();
            let lower = quadrant >= 0.76;
            row = 2 * row + usize::from(lower);
            column = 2 * column + usize::from(quadrant >= if lower { 0.95 } else { 0.57 });
        }
        out.push([order[row], order[column]]);
    }))
}

fn clusters(vertices: u32, size: u32, edges: u64, seed: u64) -> EdgeChunks {
    let order = shuffled(vertices, seed);
    in_chunks(edges, seed, |_, rng, out| {
        let member = rng.random_range(0..vertices);
        let first = member - member % size;
        let other = rng.random_range(first..vertices.min(first.saturating_add(size)));
        out.push([order[member as usize], order[other as usize]]);
    })
}

/// Bins the points into cells at least one radius wide, so that only nine cells hold neighbours.
fn geometric(vertices: u32, degree: f64, seed: u64) -> EdgeChunks {
    let radius = (degree / (std::f64::consts::PI * f64::from(vertices))).sqrt();
    let side = ((1.0 / radius) as usize).clamp(1, vertices.isqrt() as usize);
    let cell = |coordinate: f64| ((coordinate * side as f64) as usize).min(side - 1);
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut points: Vec<(f64, f64, u32)> = (0..vertices).map(|vertex| (rng.random(), rng.random(), vertex)).collect();
    let key = |&(x, y, _): &(f64, f64, u32)| cell(y) * side + cell(x);
    points.par_sort_by_key(key);
    let starts: Vec<usize> = (0..=side * side).map(|cell| points.partition_point(|point| key(point) < cell)).collect();
    in_chunks(vertices.into(), seed, |index, _, out| {
        let (x, y, vertex) = points[index as usize];
        let around = |middle: usize| middle.saturating_sub(1)..(middle + 2).min(side);
        let columns = around(cell(x));
        for row in around(cell(y)) {
            for &(other_x, other_y, other) in
                &points[starts[row * side + columns.start]..starts[row * side + columns.end]]
            {
                if vertex < other && (x - other_x).powi(2) + (y - other_y).powi(2) <= radius * radius {
                    out.push([vertex, other]);
                }
            }
        }
    })
}

fn grid(vertices: u32, keep: f64, seed: u64) -> EdgeChunks {
    let width = vertices.isqrt();
    in_chunks(vertices.into(), seed, |vertex, rng, out| {
        let right = ((vertex + 1) % width != 0).then_some(vertex + 1);
        for neighbour in right.into_iter().chain([vertex + width]) {
            if neighbour < vertices && rng.random_bool(keep) {
                out.push([vertex, neighbour]);
            }
        }
    })
}
