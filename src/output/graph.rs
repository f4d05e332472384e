//! Writing a graph, or one of its components.

use std::io::{self, BufWriter, Write};

use super::rows::{OutputColumns, TableFormat, Value};
use super::table;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::ids::list::Ids;
use crate::input::Format;
use crate::input::table::text::cell::{Company, EDGES_HEADER};
use crate::memory;

/// A kind of graph file to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GraphFile {
    /// An edge list in the graph's own ids. It leaves out isolated vertices, unless there is just one.
    Edges(TableFormat),
    /// Matrix Market, with the vertices numbered anew in their order.
    Mtx,
    /// GAP's binary `.sg`, numbered likewise.
    Sg,
}

impl Graph {
    /// Writes the graph.
    ///
    /// ```
    /// use sscc::{Graph, GraphFile, TableFormat};
    ///
    /// let mut text = Vec::new();
    /// Graph::from_edges(3, [(2, 1)])?.write(&mut text, GraphFile::Edges(TableFormat::Tsv))?;
    /// assert_eq!(text, b"1\t2\n");
    /// # Ok::<(), sscc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Output`] if `out` fails, and [`Error::TooLarge`] if memory is short.
    pub fn write(&self, out: impl Write, kind: GraphFile) -> Result<()> {
        self.write_part(out, kind, |_| true)
    }

    /// Writes the vertices that are `kept` and the edges between them, such as one component.
    ///
    /// # Errors
    ///
    /// As [`write`](Self::write).
    pub fn write_part(&self, mut out: impl Write, kind: GraphFile, kept: impl Fn(u32) -> bool) -> Result<()> {
        if !matches!(kind, GraphFile::Edges(_)) {
            memory::require(4 * self.vertex_count() as u64, || "numbering the vertices anew".into())?;
        }
        write(&mut out, kind, self, &kept).map_err(|error| Error::Output { error })
    }
}

/// Writes the edges among the vertices that are `kept`, as `format` and, for an edge list, as `table`.
pub fn write_graph(
    out: &mut dyn Write,
    format: Format,
    table: TableFormat,
    graph: &Graph,
    kept: &dyn Fn(u32) -> bool,
) -> io::Result<()> {
    let kind = match format {
        Format::Edges => GraphFile::Edges(table),
        Format::Mtx => GraphFile::Mtx,
        Format::Sg => GraphFile::Sg,
        other => return Err(io::Error::other(format!("sscc writes mtx, edges and sg, not {other}"))),
    };
    write(out, kind, graph, kept)
}

fn write(out: &mut dyn Write, kind: GraphFile, graph: &Graph, kept: &dyn Fn(u32) -> bool) -> io::Result<()> {
    let vertices = || graph.vertices().filter(|&vertex| kept(vertex));
    let row = |vertex: u32| graph.neighbours(vertex).iter().copied().filter(|&neighbour| kept(neighbour));
    let edges = vertices().flat_map(|a| row(a).filter(move |&b| a < b).map(move |b| (a, b)));
    let count = vertices().count();
    if let GraphFile::Edges(format) = kind {
        let lone = vertices().take(usize::from(count == 1)).map(|vertex| (vertex, vertex));
        let company = match &**graph.ids() {
            Ids::Words { words, .. } if format != TableFormat::Parquet => {
                let id = |vertex: u32| words.get(vertex as usize).as_bytes();
                Company::of(vertices().map(id), edges.clone().map(|(a, b)| [id(a), id(b)]))
            }
            _ => Company::KnownAsOwn,
        };
        let rows = edges.chain(lone).map(|(a, b)| [Value::Vertex(a), Value::Vertex(b)]);
        return table::write(
            out,
            format,
            OutputColumns { names: EDGES_HEADER, hold_vertices: [true; 2], company },
            graph,
            rows,
        );
    }

    let mut numbers = vec![0u32; graph.vertex_count()];
    for (vertex, number) in vertices().zip(0..) {
        numbers[vertex as usize] = number;
    }
    let arcs: usize = vertices().map(|vertex| row(vertex).count()).sum();
    let mut out = BufWriter::with_capacity(1 << 16, out);
    if kind == GraphFile::Mtx {
        writeln!(out, "%%MatrixMarket matrix coordinate pattern symmetric\n{count} {count} {}", arcs / 2)?;
        let digits = &mut itoa::Buffer::new();
        for (vertex, after) in edges.flat_map(|(column, row)| [(row, b" "), (column, b"\n")]) {
            out.write_all(digits.format(numbers[vertex as usize] + 1).as_bytes())?;
            out.write_all(after)?;
        }
    } else {
        out.write_all(&[0])?;
        out.write_all(&[arcs as u64, count as u64, 0].map(u64::to_le_bytes).concat())?;
        let mut offset = 0;
        for vertex in vertices() {
            offset += row(vertex).count() as u64;
            out.write_all(&offset.to_le_bytes())?;
        }
        for neighbour in vertices().flat_map(row) {
            out.write_all(&numbers[neighbour as usize].to_le_bytes())?;
        }
    }
    out.flush()
}
