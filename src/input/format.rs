//! The file formats.

/// A graph file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Matrix Market, coordinate or array.
    Mtx,
    /// METIS, as the 10th DIMACS challenge uses it.
    Metis,
    /// Text with one edge a row: SNAP, KONECT, CSV, TSV and the like.
    Edges,
    /// DIMACS `.gr`, `.col` and `.clq`, and the PACE challenges' files.
    Dimacs,
    /// LDBC Graphalytics: an `.e` file with a `.v` file beside it.
    Graphalytics,
    /// The GAP Benchmark Suite's binary `.sg`.
    Sg,
    /// The binary `.egr` of the ECL codes.
    Egr,
    /// The GAP Benchmark Suite's binary `.wsg`, which has weights.
    Wsg,
    /// Apache Parquet. It needs the feature `arrow`.
    Parquet,
    /// Arrow IPC, as a file (Feather 2) or a stream. It needs the feature `arrow`.
    Arrow,
    /// JSON Lines: an object a line.
    JsonLines,
    /// GraphML.
    GraphMl,
    /// The Graph Modelling Language.
    Gml,
    /// Pajek's `.net`.
    Pajek,
    /// NetworkX's adjacency lists: a vertex a line, and then its neighbours.
    AdjacencyList,
    /// Cytoscape's Simple Interaction Format.
    Sif,
    /// A square table of numbers, with or without names for its rows and columns. It is never assumed.
    Matrix,
}
