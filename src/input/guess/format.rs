//! The format of a file that has no signature or banner, by its name and by what its rows look like.

use crate::input::bytes::blocks::Block;
use crate::input::bytes::encoding::utf16;
use crate::input::formats::{adjacency, binary, metis, mtx};
use crate::input::intake::Intake;
use crate::input::problem::Parsed;
use crate::input::{Doubt, DoubtKind, Format, Setting};

pub(super) fn of_binary(start: &[u8], size: Option<u64>, extension: &str) -> Option<Format> {
    match extension {
        "sg" | "wsg" | "egr" => extension.parse().ok(),
        _ if utf16(start).is_some() => None,
        "parquet" if start.starts_with(b"PAR1") || start.len() < 4 || start.contains(&0) => Some(Format::Parquet),
        "arrow" | "arrows" | "feather" if start.starts_with(b"ARROW1") || start.contains(&0) => Some(Format::Arrow),
        _ => binary::recognise(start, size),
    }
}

pub(super) fn of_text(head: Block, extension: &str, intake: &mut Intake) -> Parsed<Format> {
    let names_edges = matches!(extension, "csv" | "tsv" | "el" | "wel" | "edges" | "edgelist" | "txt" | "e");
    let keep = |doubt: Doubt, format| doubt.cure(Setting::Format(format), "keeps this reading");
    Ok(match extension {
        "jsonl" | "ndjson" => Format::JsonLines,
        "mtx" | "mm" => Format::Mtx,
        "graph" | "mgraph" | "metis" => Format::Metis,
        "graphml" | "gml" | "adjlist" | "sif" => extension.parse()?,
        _ if adjacency::recognise(head) => Format::AdjacencyList,
        _ if mtx::has_size_line(head) => Format::Mtx,
        _ => match metis::recognise(head) {
            Some(true) => Format::Metis,
            Some(false) if !names_edges => {
                let doubt = Doubt::new(DoubtKind::Format, "it was read as METIS, though it could be an edge list");
                intake.note(keep(doubt.cure(Setting::Format(Format::Edges), "reads it as one"), Format::Metis))?;
                Format::Metis
            }
            _ if matches!(extension, "gr" | "col" | "clq") => Format::Dimacs,
            _ if extension == "e" => {
                let cause = "no .v file was read with it, so the vertices are the ids in its edges";
                intake.note(keep(Doubt::new(DoubtKind::Format, cause), Format::Edges))?;
                Format::Edges
            }
            _ => Format::Edges,
        },
    })
}
