//! `sscc generate`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use sscc::{Format, Graph, GraphFile, Shape, TableFormat};

use crate::console::{note, tell};
use crate::files::{self, Destination, Name};
use crate::summary::many;
use crate::values;

const EXAMPLES: &str = "\
Examples:
  sscc generate kron --scale 20 --output kron.el
  sscc generate grid --vertices 2M --keep 0.62 --output roads.mtx
  sscc generate path --vertices 1000 --seed 7 --output path.sg";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The kind of graph
    kind: GraphKind,
    /// The number of vertices, as 1000, 20M or 2^20
    #[arg(short = 'n', long, value_name = "N", value_parser = values::count, required_unless_present = "scale")]
    vertices: Option<u64>,
    /// Make 2^S vertices
    #[arg(long, value_name = "S", conflicts_with = "vertices", value_parser = clap::value_parser!(u32).range(..64))]
    scale: Option<u32>,
    /// Edges drawn for each vertex, for kron and urand [default: 16 for kron, 8 for urand]
    #[arg(long, value_name = "N")]
    edge_factor: Option<u32>,
    /// The mean degree, for rgg, and as drawn for clusters [default: 13 for rgg, 2.5 for clusters]
    #[arg(long)]
    degree: Option<f64>,
    /// The share of edges kept, for grid [default: 0.62]
    #[arg(long, value_name = "SHARE")]
    keep: Option<f64>,
    /// The vertices of a group, for clusters [default: 8]
    #[arg(long, value_name = "N")]
    group: Option<u32>,
    /// The seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The file to write; `-` is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Its format [default: mtx for .mtx, sg for .sg, else edges]
    #[arg(long, value_parser = values::one_of(&[Format::Mtx, Format::Edges, Format::Sg], Format::name))]
    format: Option<Format>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum GraphKind {
    /// Graph 500 Kronecker, on a power of two vertices
    Kron,
    /// Uniformly random
    Urand,
    /// Random geometric
    Rgg,
    /// A square grid with edges removed, like a road network
    Grid,
    /// A path in random order
    Path,
    /// A hub joined to all other vertices
    Star,
    /// Small groups of shuffled vertices with random edges inside, as in deduplication
    Clusters,
}

impl Arguments {
    fn shape(&self) -> Result<Shape> {
        Ok(match (self.kind, self.edge_factor, self.degree, self.keep) {
            (GraphKind::Clusters, None, degree, None) => {
                Shape::Clusters { size: self.group.unwrap_or(8), degree: degree.unwrap_or(2.5) }
            }
            _ if self.group.is_some() && !matches!(self.kind, GraphKind::Clusters) => {
                bail!("--group is only for clusters")
            }
            (GraphKind::Kron, edge_factor, None, None) => Shape::Kron { edge_factor: edge_factor.unwrap_or(16) },
            (GraphKind::Urand, edge_factor, None, None) => Shape::Urand { edge_factor: edge_factor.unwrap_or(8) },
            (GraphKind::Rgg, None, degree, None) => Shape::Rgg { degree: degree.unwrap_or(13.0) },
            (GraphKind::Grid, None, None, keep) => Shape::Grid { keep: keep.unwrap_or(0.62) },
            (GraphKind::Path, None, None, None) => Shape::Path,
            (GraphKind::Star, None, None, None) => Shape::Star,
            _ => bail!(
                "--edge-factor is only for kron and urand, --degree only for rgg and clusters, and --keep only for grid"
            ),
        })
    }
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let file = Destination::probe(&arguments.output)?;
    let kind = match arguments.format {
        None => file.kind(Name::graph)?,
        Some(Format::Mtx) => GraphFile::Mtx,
        Some(Format::Sg) => GraphFile::Sg,
        Some(_) => GraphFile::Edges(file.kind(Name::table).unwrap_or(TableFormat::Tsv)),
    };
    let vertices = arguments.vertices.unwrap_or_else(|| 1 << arguments.scale.unwrap_or(0));
    let graph = Graph::generate(arguments.shape()?, vertices, arguments.seed)?;
    files::write_all(vec![(&file, Box::new(|out| Ok(graph.write(out, kind)?)))])?;

    tell(format_args!(
        "wrote {}, {}",
        many(vertices, "vertex", "vertices"),
        many(graph.edge_count() as u64, "edge", "edges")
    ));
    let isolated = (0..vertices as u32).filter(|&vertex| graph.neighbours(vertex).is_empty()).count() as u64;
    if matches!(kind, GraphFile::Edges(_)) && isolated > 0 && vertices > 1 {
        note(format_args!("an edge list leaves out the {}", many(isolated, "isolated vertex", "isolated vertices")));
    }
    Ok(())
}
