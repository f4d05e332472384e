//! The benchmarks. `docs/performance.md` has their method and their figures.

mod algorithms;
mod command;
mod gap;
mod measure;
mod peers;
mod resume;

use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;
use sscc::{Graph, Reader, Shape};

use gap::Gap;

#[derive(Parser)]
#[command(name = "cargo bench --")]
struct Arguments {
    /// Graph files to measure
    files: Vec<PathBuf>,
    /// What to measure
    #[arg(long, default_value = "peers")]
    suite: Suite,
    /// Interleaved rounds, of which the median counts
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// Leave out the GPU engine
    #[arg(long)]
    no_gpu: bool,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Suite {
    /// forest beside other libraries, on six synthetic graphs and the files
    Peers,
    /// The papers' algorithms over lp, on the files
    Algorithms,
    /// The whole command on a Kronecker graph, as an edge list and as CSR: time and peak memory
    Command,
    /// The whole command on a graph, and on one ten times its size
    Growth,
    /// Resuming after 0.1% of the edges change, on the files
    Resume,
}

/// A graph with its name. Each is made when its turn comes, so only one is in memory.
type Named = Result<(String, Graph)>;

fn main() -> Result<()> {
    let Arguments { files, suite, rounds, no_gpu, bench } = Arguments::parse();
    if !bench {
        // `cargo test --all-targets` runs this too, unoptimised.
        return Ok(());
    }
    let (rounds, gpu) = (usize::from(rounds), if no_gpu { None } else { measure::adapter() });
    println!(
        "threads: {}; rounds: {rounds}; adapter: {}",
        rayon::current_num_threads(),
        gpu.as_deref().unwrap_or("none")
    );
    let needs_files = matches!(suite, Suite::Algorithms | Suite::Resume);
    anyhow::ensure!(!needs_files || !files.is_empty(), "this suite needs graph files");
    let files = files.iter().map(|path| -> Named {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        Ok((name.split('.').next().unwrap_or_default().into(), Reader::new().read_path(path)?.graph))
    });
    match suite {
        Suite::Peers => peers::run(synthetic().chain(files), Gap::find().as_ref(), gpu.is_some(), rounds),
        Suite::Algorithms => algorithms::run(files, gpu.is_some(), rounds),
        Suite::Command => command::kronecker(Gap::find().as_ref(), rounds),
        Suite::Growth => command::growth(Gap::find().as_ref(), rounds),
        Suite::Resume => resume::run(files, gpu.is_some(), rounds),
    }
}

fn synthetic() -> impl Iterator<Item = Named> {
    let graphs = [
        ("kron", Shape::Kron { edge_factor: 16 }, 1 << 20),
        ("urand", Shape::Urand { edge_factor: 8 }, 1 << 20),
        ("rgg", Shape::Rgg { degree: 13.0 }, 1 << 20),
        ("grid", Shape::Grid { keep: 0.62 }, 2_000_000),
        ("path", Shape::Path, 1 << 20),
        ("clusters", Shape::Clusters { size: 8, degree: 2.5 }, 1 << 22),
    ];
    graphs.into_iter().map(|(name, shape, vertices)| Ok((name.into(), Graph::generate(shape, vertices, 0)?)))
}
