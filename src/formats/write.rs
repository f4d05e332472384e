//! Writing labels, sizes and graphs, in the ids that the input had.

use std::io::{self, Write};

use super::Format;
use crate::graph::Graph;
use crate::ids::list::Ids;
use crate::table::text::cell;
pub use crate::table::text::cell::{LABELS_HEADER, guard_formula};

/// A kind of two-column table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    /// Tab-separated, with no header.
    Tsv,
    /// RFC 4180, with a header.
    Csv,
}

/// The second column of a table of vertices, or the first of a table of sizes.
#[derive(Clone, Copy, Debug)]
pub enum Value {
    /// A vertex, written as its id.
    Vertex(u32),
    /// A plain number.
    Number(u64),
}

/// Writes a table. `header` appears only in CSV.
pub fn write_table(
    out: &mut dyn Write,
    table: Table,
    header: [&str; 2],
    graph: &Graph,
    rows: impl Iterator<Item = [Value; 2]>,
) -> io::Result<()> {
    let (separator, ending) = if table == Table::Csv { (b',', "\r\n") } else { (b'\t', "\n") };
    if table == Table::Csv {
        write!(out, "{}{ending}", header.join(","))?;
    }
    let (ids, digits) = (graph.ids(), &mut itoa::Buffer::new());
    let has_text = matches!(ids, Ids::Words { integers: false, .. });
    buffered(out, rows, |buffer, row| {
        for (value, after) in row.into_iter().zip([&[separator], ending.as_bytes()]) {
            match value {
                Value::Vertex(vertex) if has_text => cell::write(buffer, ids.spell(vertex, digits), table),
                Value::Vertex(vertex) => buffer.extend_from_slice(ids.spell(vertex, digits).as_bytes()),
                Value::Number(number) => buffer.extend_from_slice(digits.format(number).as_bytes()),
            }
            buffer.extend_from_slice(after);
        }
    })
}

/// Writes the edges among the vertices that are `kept`, which must be whole components.
///
/// An edge list, as `table`, keeps the ids, and has a self-loop for a lone kept vertex. Matrix
/// Market and `.sg` number the kept vertices anew, in their order.
pub fn write_graph(
    out: &mut dyn Write,
    format: Format,
    table: Table,
    graph: &Graph,
    kept: &dyn Fn(u32) -> bool,
) -> io::Result<()> {
    let vertices: Vec<u32> = graph.vertices().filter(|&vertex| kept(vertex)).collect();
    let arcs: usize = vertices.iter().map(|&vertex| graph.neighbours(vertex).len()).sum();
    let edges = graph.edges().filter(|&(vertex, _)| kept(vertex));
    let mut numbers = vec![0u32; graph.vertex_count()];
    vertices.iter().zip(0..).for_each(|(&vertex, number)| numbers[vertex as usize] = number);
    match format {
        Format::Edges => {
            let lone = vertices.first().filter(|_| vertices.len() == 1).map(|&vertex| (vertex, vertex));
            let rows = edges.chain(lone).map(|(a, b)| [Value::Vertex(a), Value::Vertex(b)]);
            write_table(out, table, cell::EDGES_HEADER, graph, rows)
        }
        Format::Mtx => {
            writeln!(out, "%%MatrixMarket matrix coordinate pattern symmetric\n{0} {0} {1}", vertices.len(), arcs / 2)?;
            let digits = &mut itoa::Buffer::new();
            buffered(out, edges, |buffer, (column, row)| {
                for (vertex, after) in [(row, b' '), (column, b'\n')] {
                    buffer.extend_from_slice(digits.format(numbers[vertex as usize] + 1).as_bytes());
                    buffer.push(after);
                }
            })
        }
        Format::Sg => {
            out.write_all(&[0])?;
            let ends = vertices.iter().scan(0, |end, &vertex| {
                *end += graph.neighbours(vertex).len();
                Some(*end)
            });
            let wide = [arcs, vertices.len(), 0].into_iter().chain(ends);
            buffered(out, wide, |buffer, number| buffer.extend((number as u64).to_le_bytes()))?;
            let neighbours = vertices.iter().flat_map(|&vertex| graph.neighbours(vertex));
            buffered(out, neighbours, |buffer, &neighbour| buffer.extend(numbers[neighbour as usize].to_le_bytes()))
        }
        other => Err(io::Error::other(format!("sscc writes mtx, edges and sg, not {other}"))),
    }
}

fn buffered<T>(
    out: &mut dyn Write,
    items: impl Iterator<Item = T>,
    mut put: impl FnMut(&mut Vec<u8>, T),
) -> io::Result<()> {
    let mut buffer = Vec::new();
    for item in items {
        put(&mut buffer, item);
        if buffer.len() >= 1 << 16 {
            out.write_all(&buffer)?;
            buffer.clear();
        }
    }
    out.write_all(&buffer)
}
