//! The formats that a signature, a banner or a setting fixes.

use super::{adjacency, dimacs, foreign, gml, graphml, mtx, pajek};
use crate::input::Format;
use crate::input::bytes::blocks::Block;
use crate::input::problem::Parsed;
use crate::input::table::hints::{Hints, Purpose};
use crate::input::table::json_lines;
use crate::input::table::text::own;
use crate::names::named;

named!(Format, "format", {
    Mtx => "mtx", Metis => "metis", Edges => "edges", Dimacs => "dimacs", Graphalytics => "graphalytics",
    Sg => "sg", Egr => "egr", Wsg => "wsg", Parquet => "parquet", Arrow => "arrow", JsonLines => "jsonl",
    GraphMl => "graphml", Gml => "gml", Pajek => "pajek", AdjacencyList => "adjlist", Sif => "sif", Matrix => "matrix",
});

impl Format {
    pub(crate) fn is_binary(self) -> bool {
        matches!(self, Self::Sg | Self::Egr | Self::Wsg | Self::Parquet | Self::Arrow)
    }

    pub(crate) fn is_table(self) -> bool {
        matches!(self, Self::Edges | Self::Parquet | Self::Arrow | Self::JsonLines)
    }
}

/// The binary format that a signature at the `start` fixes. One that sscc does not read is refused.
pub(crate) fn binary_format(start: &[u8]) -> Parsed<Option<Format>> {
    match start {
        [b'P', b'A', b'R', b'1', 0x15 | 0x19 | 0x16, ..] => Ok(Some(Format::Parquet)),
        [b'A', b'R', b'R', b'O', b'W', b'1', 0, 0, ..] | [0xff, 0xff, 0xff, 0xff, _, _, _, 0, ..] => {
            Ok(Some(Format::Arrow))
        }
        _ => foreign::refuse_known_binary(start).map(|()| None),
    }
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

/// The format of any other text, if a banner or the `hints` settle it.
pub(crate) fn text_format(head: Block, extension: &str, hints: &Hints) -> Parsed<Option<Format>> {
    if own::recognise(head, hints).is_some() {
        return Ok(Some(Format::Edges));
    }
    let by_content = [
        (Format::Mtx, mtx::has_banner as fn(Block) -> bool),
        (Format::Dimacs, dimacs::recognise),
        (Format::JsonLines, json_lines::recognise),
        (Format::Pajek, pajek::recognise),
    ];
    if let Some((format, _)) = by_content.into_iter().find(|(_, recognise)| recognise(head)) {
        return Ok(Some(format));
    }
    if matches!(extension, "jsonl" | "ndjson") && !hints.describe_text() {
        return Ok(None);
    }
    // Whoever names the columns means a table.
    if hints.have_ends() {
        return Ok(Some(Format::Edges));
    }
    foreign::refuse_by_content(head)?;
    let is_adjacency = extension == "adjlist" || adjacency::recognise(head);
    if is_adjacency && hints.separator.is_some() && hints.purpose == Purpose::Edges {
        return Ok(None);
    }
    if hints.describe_text() || hints.purpose != Purpose::Edges {
        return Ok(Some(Format::Edges));
    }
    foreign::refuse_by_name(extension).map(|()| None)
}
