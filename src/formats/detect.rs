//! Finding a file's format. Content that is unmistakable decides first, and then the name.

use super::{Format, binary, dimacs, metis, mtx};
use crate::source::bytes as source;
use crate::source::problem::{Parsed, Problem};
use crate::source::text::Block;

/// The suffixes that compression adds to a name.
pub(super) const COMPRESSED: [&str; 5] = [".gz", ".bz2", ".zst", ".zstd", ".xz"];

/// A name's extension in lower case, not counting those of compression.
pub(super) fn extension(name: &str) -> String {
    let name = name.rsplit(['/', '\\']).next().unwrap_or(name).to_lowercase();
    let mut stem = name.as_str();
    while let Some(shorter) = COMPRESSED.iter().find_map(|suffix| stem.strip_suffix(suffix)) {
        stem = shorter;
    }
    stem.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

/// The binary format of a file that starts so, if it has one.
pub(super) fn binary_format(start: &[u8], extension: &str) -> Option<Format> {
    match extension {
        "sg" => Some(Format::Sg),
        "egr" => Some(Format::Egr),
        _ if source::utf16(start).is_some() || start.starts_with(b"PK") => None,
        _ => binary::recognise(start),
    }
}

/// Refuses what is no text, and names it if it can.
pub(super) fn refuse_binary(head: &[u8]) -> Parsed<()> {
    let kind = match head {
        [b'P', b'K', 3, 4, ..] => "a zip archive or a spreadsheet workbook; unpack it, or save it as CSV",
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "a spreadsheet workbook; save it as CSV",
        [b'P', b'A', b'R', b'1', 0x15, ..] => "a Parquet file; export it as CSV",
        [0x1f, 0x8b, ..] => "a truncated or damaged gzip file",
        _ if head.get(257..262) == Some(b"ustar") && head.contains(&0) => "a tar archive; unpack it first",
        _ if head.contains(&0) => "binary data, and not a graph in any known format",
        _ => return Ok(()),
    };
    Err(Problem::new(format!("this is {kind}")))
}

/// The format of text. `tabular` says that the user has described an edge list's layout.
pub(super) fn text_format(head: Block, extension: &str, tabular: bool, notes: &mut Vec<String>) -> Parsed<Format> {
    if mtx::recognise(head) {
        return Ok(Format::Mtx);
    }
    if dimacs::recognise(head) {
        return Ok(Format::Dimacs);
    }
    if tabular {
        return Ok(Format::Edges);
    }
    refuse_foreign(head, extension)?;
    let names_edges = matches!(extension, "csv" | "tsv" | "el" | "wel" | "edges" | "edgelist" | "txt" | "e");
    Ok(match extension {
        "mtx" | "mm" => Format::Mtx,
        "graph" | "mgraph" | "metis" => Format::Metis,
        _ if metis::recognise(head, names_edges) => {
            notes.push("read as METIS, by its content; --format edges reads it as an edge list".into());
            Format::Metis
        }
        "gr" | "col" | "clq" => Format::Dimacs,
        "e" => {
            notes.push("no .v file lies beside it, so the vertices are the ids in its edges".into());
            Format::Edges
        }
        _ => Format::Edges,
    })
}

/// Refuses the graph formats that would otherwise pass for an edge list with text ids.
fn refuse_foreign(head: Block, extension: &str) -> Parsed<()> {
    let lines = head.lines().map(|(number, line)| (number, line.trim_ascii().to_ascii_lowercase()));
    let mut lines = lines.filter(|(_, line)| !matches!(line[..], [] | [b'#' | b'%', ..] | [b'/', b'/', ..]));
    let Some((number, first)) = lines.next() else { return Ok(()) };
    let second = lines.next().map(|(_, line)| line).unwrap_or_default();
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| first.starts_with(prefix.as_bytes()));
    let opens = |bracket: u8| first.contains(&bracket) || second.first() == Some(&bracket);
    let kind = match extension {
        _ if starts(&["<?xml", "<graphml", "<gexf", "<!doctype", "<html"]) => "XML or HTML",
        _ if starts(&["{\"", "[{", "[[", "{ \""]) || matches!(first[..], [b'{' | b'[']) => "JSON",
        _ if starts(&["*vertices", "*network"]) => "Pajek",
        _ if starts(&["digraph", "strict ", "graph"]) && opens(b'{') => "DOT",
        _ if (starts(&["graph"]) && opens(b'[')) || (starts(&["creator \""]) && second.starts_with(b"graph")) => "GML",
        _ if starts(&["version https://git-lfs"]) => "a Git LFS pointer",
        _ if starts(&["nodedef>", "dl n", "adjacencygraph", "weightedadjacencygraph"]) => "another graph format",
        "graphml" | "gexf" | "gml" | "dot" | "gv" | "json" | "jsonl" | "adjlist" | "sif" | "nt" | "ttl" | "tgf" => {
            extension
        }
        _ => return Ok(()),
    };
    Err(Problem::at(number, format!("this is {kind}, which sscc does not read; export the graph as an edge list")))
}
