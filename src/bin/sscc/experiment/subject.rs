//! The graphs of an experiment.

use sscc::Graph;

/// A graph to experiment on.
pub struct StudiedGraph {
    pub name: String,
    /// The words by which `sscc run` reads it.
    pub command_words: String,
    pub graph: Graph,
    pub fingerprint: String,
}

impl StudiedGraph {
    pub fn new(name: &str, command_words: String, graph: Graph) -> Self {
        let mut checksum = crc32fast::Hasher::new();
        for row in (0..graph.vertex_count() as u32).map(|vertex| graph.neighbours(vertex)) {
            checksum.update(&(row.len() as u32).to_le_bytes());
            checksum.update(bytemuck::cast_slice(row));
        }
        let fingerprint = format!("v{}-e{}-{:08x}", graph.vertex_count(), graph.edge_count(), checksum.finalize());
        // XML has no way to write most control characters.
        let name = name.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        Self { name, command_words, graph, fingerprint }
    }
}
