//! Finding a file's format. Content that is unmistakable decides first, and then the name.

use super::{adjacency, binary, dimacs, foreign, gml, graphml, metis, mtx, pajek};
use crate::input::bytes::blocks::Block;
use crate::input::bytes::encoding::utf16;
use crate::input::problem::Parsed;
use crate::input::table::hints::{Hints, Purpose};
use crate::input::table::json_lines;
use crate::input::table::text::own;
use crate::input::{Doubt, DoubtKind, Format, Setting};
use crate::names::named;

named!(Format, "format", {
    Mtx => "mtx", Metis => "metis", Edges => "edges", Dimacs => "dimacs", Graphalytics => "graphalytics",
    Sg => "sg", Egr => "egr", Wsg => "wsg", Parquet => "parquet", Arrow => "arrow", JsonLines => "jsonl",
    GraphMl => "graphml", Gml => "gml", Pajek => "pajek", AdjacencyList => "adjlist", Sif => "sif",
});

impl Format {
    pub(crate) fn is_binary(self) -> bool {
        matches!(self, Self::Sg | Self::Egr | Self::Wsg | Self::Parquet | Self::Arrow)
    }

    pub(crate) fn is_table(self) -> bool {
        matches!(self, Self::Edges | Self::Parquet | Self::Arrow | Self::JsonLines)
    }
}

/// The binary format of content that starts so, and has this `size`. There is none if it may be text.
pub(crate) fn binary_format(start: &[u8], size: Option<u64>, extension: &str) -> Parsed<Option<Format>> {
    match start {
        [b'P', b'A', b'R', b'1', 0x15 | 0x19 | 0x16, ..] => return Ok(Some(Format::Parquet)),
        [b'A', b'R', b'R', b'O', b'W', b'1', 0, 0, ..] | [0xff, 0xff, 0xff, 0xff, _, _, _, 0, ..] => {
            return Ok(Some(Format::Arrow));
        }
        _ => foreign::refuse_known_binary(start)?,
    }
    Ok(match extension {
        "sg" => Some(Format::Sg),
        "wsg" => Some(Format::Wsg),
        "egr" => Some(Format::Egr),
        _ if utf16(start).is_some() => None,
        "parquet" if start.starts_with(b"PAR1") || start.len() < 4 || start.contains(&0) => Some(Format::Parquet),
        "arrow" | "arrows" | "feather" if start.starts_with(b"ARROW1") || start.contains(&0) => Some(Format::Arrow),
        _ => binary::recognise(start, size),
    })
}

/// Refuses what is no text.
pub(crate) fn require_text(head: &[u8]) -> Parsed<()> {
    foreign::refuse_unknown_binary(head)
}

/// The format of text that may have no line ending for long, if it is one that allows that.
pub(crate) fn markup_format(head: Block) -> Option<Format> {
    if graphml::recognise(head) {
        return Some(Format::GraphMl);
    }
    gml::recognise(head).then_some(Format::Gml)
}

/// The format of any other text, and a doubt if it could well have another.
pub(crate) fn text_format(head: Block, extension: &str, hints: &Hints) -> Parsed<(Format, Option<Doubt>)> {
    if own::recognise(head, hints).is_some() {
        return Ok((Format::Edges, None));
    }
    let by_content = [
        (Format::Mtx, mtx::has_banner as fn(Block) -> bool),
        (Format::Dimacs, dimacs::recognise),
        (Format::JsonLines, json_lines::recognise),
        (Format::Pajek, pajek::recognise),
    ];
    if let Some((format, _)) = by_content.into_iter().find(|(_, recognise)| recognise(head)) {
        return Ok((format, None));
    }
    if matches!(extension, "jsonl" | "ndjson") && !hints.describe_text() {
        return Ok((Format::JsonLines, None));
    }
    // Whoever names the columns means a table.
    if hints.have_ends() {
        return Ok((Format::Edges, None));
    }
    foreign::refuse_by_content(head)?;
    let is_adjacency = extension == "adjlist" || adjacency::recognise(head);
    if is_adjacency && hints.separator.is_some() && hints.purpose == Purpose::Edges {
        return Ok((Format::AdjacencyList, None));
    }
    if hints.describe_text() || hints.purpose != Purpose::Edges {
        return Ok((Format::Edges, None));
    }
    foreign::refuse_by_name(extension)?;

    let names_edges = matches!(extension, "csv" | "tsv" | "el" | "wel" | "edges" | "edgelist" | "txt" | "e");
    let format = match extension {
        "mtx" | "mm" => Format::Mtx,
        "graph" | "mgraph" | "metis" => Format::Metis,
        "graphml" => Format::GraphMl,
        "gml" => Format::Gml,
        "adjlist" => Format::AdjacencyList,
        "sif" => Format::Sif,
        _ if adjacency::recognise(head) => Format::AdjacencyList,
        _ if mtx::has_size_line(head) => Format::Mtx,
        _ => match metis::recognise(head) {
            Some(true) => Format::Metis,
            Some(false) if !names_edges => {
                let doubt = Doubt::new(DoubtKind::Format, "it was read as METIS, though it could be an edge list");
                let doubt = doubt.cure(Setting::Format(Format::Edges), "reads it as one");
                return Ok((Format::Metis, Some(doubt.cure(Setting::Format(Format::Metis), "keeps this reading"))));
            }
            _ if matches!(extension, "gr" | "col" | "clq") => Format::Dimacs,
            _ if extension == "e" => {
                let doubt = Doubt::new(
                    DoubtKind::Format,
                    "no .v file was read with it, so the vertices are the ids in its edges",
                );
                return Ok((Format::Edges, Some(doubt.cure(Setting::Format(Format::Edges), "keeps this reading"))));
            }
            _ => Format::Edges,
        },
    };
    Ok((format, None))
}
