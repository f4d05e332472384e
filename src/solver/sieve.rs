//! A pass over a source whose vertices are known, which keeps only some of its edges.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::error::{Error, Result};
use crate::graph::{EdgeChunks, Graph};
use crate::ids::batch::{BATCH_ROWS, Batch};
use crate::ids::dictionary::Dictionary;
use crate::ids::list::Ids;
use crate::ids::per_code::{DIRECT_LIMIT, PerCode};
use crate::ids::sink::Sink;
use crate::input::problem::Problem;
use crate::input::{Reader, Reading, Source};
use crate::memory;
use crate::printable::printable;
use crate::proof::{Certificate, Components};

impl Certificate {
    /// As [`verify`](Self::verify), for a graph that is read once and not kept. The components'
    /// [`graph`](Components::graph) is the certificate's forest.
    ///
    /// ```
    /// use sscc::{Reader, Source};
    ///
    /// let reader = Reader::new();
    /// let certificate = sscc::components(&reader.read_path("graphs/islands.mtx")?.graph)?.certificate();
    /// let (components, reading) = certificate.verify_streaming(&reader, Source::path("graphs/islands.mtx"))?;
    /// assert_eq!((components.count(), reading.rows), (11, 6272));
    /// # Ok::<(), sscc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Reader::load`] and [`verify`](Self::verify).
    pub fn verify_streaming(&self, reader: &Reader, source: Source) -> Result<(Components, Reading)> {
        // The check needs only the witnesses that are edges, and an edge between two labels if there is one.
        let (has_witness, has_split) = (flags(self.ids.len()), AtomicBool::new(false));
        let is_witness =
            |child: u32, parent: u32| self.parents[child as usize] == parent && raise(&has_witness[child as usize]);
        let keeps = |a: u32, b: u32| {
            is_witness(a, b)
                | is_witness(b, a)
                | (self.labels[a as usize] != self.labels[b as usize] && raise(&has_split))
        };
        let sifted = sift(&self.ids, reader, source, keeps)?;
        let verdict = match (sifted.absent, sifted.stranger) {
            (Some(id), _) => Err(Error::Refuted { cause: format!("its vertex {id} is not in the graph") }),
            (_, Some(id)) => Err(Error::Refuted { cause: format!("it has no label for vertex {id}") }),
            _ => self.verify(&sifted.graph),
        };
        match (verdict, sifted.reading.doubts.first()) {
            // The caller gets no reading then, and a misread file is a likely cause.
            (Err(Error::Refuted { cause }), Some(doubt)) => {
                Err(Error::Refuted { cause: format!("{cause}; the graph was read with a doubt: {doubt}") })
            }
            (verdict, _) => Ok((verdict?, sifted.reading)),
        }
    }
}

impl Components {
    /// Reads the source of a [`Stream`](crate::Stream) again, for the edges of the component that
    /// holds `vertex`. The graph has all the vertices, and only those edges.
    ///
    /// # Errors
    ///
    /// As [`Reader::load`], and [`Error::Input`] if these are not the source's components any more.
    ///
    /// # Panics
    ///
    /// If there is no such vertex.
    pub fn read_component(&self, vertex: u32, reader: &Reader, source: Source) -> Result<Graph> {
        let (labels, name, has_split) = (self.labels(), source.name(), AtomicBool::new(false));
        let wanted = labels[vertex as usize];
        let keeps = |a: u32, b: u32| {
            if labels[a as usize] != labels[b as usize] {
                has_split.store(true, Relaxed);
            }
            labels[a as usize] == wanted
        };
        let Sifted { graph, absent, stranger, .. } = sift(self.graph().ids(), reader, source, keeps)?;
        let is_lost = |(a, b): (u32, u32)| labels[a as usize] == wanted && graph.witness(a, b).is_none();
        if absent.or(stranger).is_some() || has_split.into_inner() || self.graph().edges().any(is_lost) {
            return Err(Problem::new("the file has changed since it was first read").in_file(&name));
        }
        Ok(graph)
    }
}

fn flags(count: usize) -> Vec<AtomicBool> {
    (0..count).map(|_| AtomicBool::new(false)).collect()
}

/// Raises a flag, and returns whether this call was the one to do so.
#[inline]
fn raise(flag: &AtomicBool) -> bool {
    !flag.load(Relaxed) && !flag.swap(true, Relaxed)
}

struct Sifted {
    /// All the known vertices, and the edges that were kept.
    graph: Graph,
    reading: Reading,
    /// A known id that the source lacks.
    absent: Option<String>,
    /// An id of the source that is not known.
    stranger: Option<String>,
}

/// Reads `source`, whose vertices should be `ids`, for the edges between them that it `keeps`.
fn sift(
    ids: &Arc<Ids>,
    reader: &Reader,
    source: Source,
    keeps: impl Fn(u32, u32) -> bool + Send + Sync,
) -> Result<Sifted> {
    let mut sieve = Sieve::new(ids, keeps)?;
    let reading = reader.feed(source, &mut sieve)?;
    let Sieve { is_seen, stranger, kept, dictionary, vertices, .. } = sieve;
    drop((dictionary, vertices));
    let absent =
        is_seen.into_iter().position(|seen| !seen.into_inner()).map(|vertex| printable(&ids.name(vertex as u32)));
    let graph = Graph::from_chunks(ids.clone(), kept.into_inner().unwrap_or_else(PoisonError::into_inner))?;
    Ok(Sifted {
        graph: graph.with_id_type(reading.id_type.unwrap_or_default()),
        reading,
        absent,
        stranger: stranger.into_inner(),
    })
}

struct Sieve<F> {
    dictionary: Dictionary,
    /// Each known code's vertex plus one.
    vertices: PerCode,
    is_seen: Vec<AtomicBool>,
    stranger: OnceLock<String>,
    keeps: F,
    kept: Mutex<EdgeChunks>,
}

impl<F> Sieve<F> {
    fn new(ids: &Ids, keeps: F) -> Result<Self> {
        let limit = if let Ids::Range { first, count } = *ids {
            first.saturating_add(count).min(count.saturating_mul(2))
        } else {
            0
        };
        let dictionary = Dictionary::new(limit.clamp(DIRECT_LIMIT, crate::ids::list::SMALL));
        let (mut vertices, count, digits) = (PerCode::default(), ids.len() as u32, &mut itoa::Buffer::new());
        for first in (0..count).step_by(BATCH_ROWS) {
            let mut batch = Batch::default();
            for vertex in first..count.min(first + BATCH_ROWS as u32) {
                let id = batch.text(ids.spell(vertex, digits).as_bytes());
                batch.mention(id);
            }
            let codes = dictionary.encode(batch)?;
            vertices.cover(codes.as_flattened())?;
            let mut words = vertices.words();
            for ([code, _], vertex) in codes.into_iter().zip(first..) {
                *words.at(code) = vertex + 1;
            }
        }
        Ok(Self {
            dictionary,
            vertices,
            is_seen: flags(ids.len()),
            stranger: OnceLock::new(),
            keeps,
            kept: Mutex::default(),
        })
    }
}

impl<F: Fn(u32, u32) -> bool + Send + Sync> Sink for Sieve<F> {
    fn take(&self, batch: Batch) -> Result<()> {
        let (codes, vertex_of) = (self.dictionary.encode(batch)?, self.vertices.reader());
        let edges: Vec<[u32; 2]> = codes.iter().map(|edge| edge.map(vertex_of)).collect();
        let mut kept = Vec::new();
        for (edge, codes) in edges.into_iter().zip(codes) {
            for (end, code) in edge.into_iter().zip(codes) {
                match end.checked_sub(1) {
                    Some(vertex) => _ = raise(&self.is_seen[vertex as usize]),
                    None => _ = self.stranger.get_or_init(|| printable(&self.dictionary.name(code))),
                }
            }
            if let [Some(a), Some(b)] = edge.map(|end| end.checked_sub(1))
                && a != b
                && (self.keeps)(a, b)
            {
                kept.push([a, b]);
            }
        }
        let mut chunks = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        chunks.extend((!kept.is_empty()).then_some(kept));
        memory::require(if chunks.len() % 32 == 31 { 64 << 20 } else { 0 }, || {
            "keeping the edges of the second pass".into()
        })
    }
}
