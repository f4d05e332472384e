//! The files that proven components can be written to.

use std::path::PathBuf;

use anyhow::Result;
use sscc::unstable::{LABELS_HEADER, Value, write_graph, write_table};
use sscc::{Components, Graph};

use crate::files::{Content, Destination};

#[derive(clap::Args)]
#[command(next_help_heading = "Writing the answer")]
pub struct Writing {
    /// Write each vertex and its label; `-` is standard output, and a name in .csv gives CSV
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What names a component in --output and --sizes
    #[arg(long, value_name = "KIND", default_value = "smallest")]
    labels: Labels,
    /// Write each component and its size, largest first
    #[arg(long, value_name = "FILE")]
    sizes: Option<PathBuf>,
    /// Write the largest component: an edge list in the input's ids, or renumbered as .mtx or .sg
    #[arg(long, value_name = "FILE")]
    largest: Option<PathBuf>,
    /// Print the summary as one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Labels {
    /// Its smallest id
    Smallest,
    /// Its rank by size: 0 for the largest
    Rank,
}

/// The outputs that were asked for, all found writable.
pub struct Results {
    labels: Labels,
    output: Option<Destination>,
    sizes: Option<Destination>,
    largest: Option<Destination>,
}

pub fn probe(path: Option<&PathBuf>) -> Result<Option<Destination>> {
    path.map(|path| Destination::probe(path)).transpose()
}

impl Writing {
    pub fn probe(&self) -> Result<Results> {
        let largest = probe(self.largest.as_ref())?;
        largest.as_ref().map(Destination::graph_format).transpose()?;
        Ok(Results {
            labels: self.labels,
            output: probe(self.output.as_ref())?,
            sizes: probe(self.sizes.as_ref())?,
            largest,
        })
    }
}

impl Results {
    pub fn destinations(&self) -> Vec<&Destination> {
        [&self.output, &self.sizes, &self.largest].into_iter().flatten().collect()
    }

    pub fn contents<'a>(
        &'a self,
        graph: &'a Graph,
        components: &'a Components,
    ) -> Result<Vec<(&'a Destination, Content<'a>)>> {
        let by_rank = self.labels == Labels::Rank;
        let mut contents: Vec<(_, Content)> = Vec::new();
        if let Some(file) = &self.output {
            let ranks = if by_rank { components.ranks() } else { Vec::new() };
            let rows = components.labels().iter().zip(0..).map(move |(&label, vertex)| {
                let name = ranks.get(vertex as usize).map_or(Value::Vertex(label), |&rank| Value::Number(rank.into()));
                [Value::Vertex(vertex), name]
            });
            contents.push((file, Box::new(move |out| write_table(out, file.table(), LABELS_HEADER, graph, rows))));
        }
        if let Some(file) = &self.sizes {
            let rows = components.sizes().iter().zip(0..).map(move |(&(label, size), rank)| {
                [if by_rank { Value::Number(rank) } else { Value::Vertex(label) }, Value::Number(size as u64)]
            });
            contents
                .push((file, Box::new(move |out| write_table(out, file.table(), ["component", "size"], graph, rows))));
        }
        if let Some(file) = &self.largest {
            let (format, largest) = (file.graph_format()?, components.sizes().first().map(|&(label, _)| label));
            let kept = move |vertex: u32| Some(components.labels()[vertex as usize]) == largest;
            contents.push((file, Box::new(move |out| write_graph(out, format, file.table(), graph, &kept))));
        }
        Ok(contents)
    }
}
