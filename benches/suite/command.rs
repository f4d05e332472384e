//! Whole commands on a graph file, from start to exit: `sscc run` beside GAP's `cc`.

use std::cell::Cell;
use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use sscc::{Graph, GraphFile, Shape, TableFormat};

use crate::gap::{Gap, with_our_threads};
use crate::measure::{Contender, figure, interleave, print_header, print_row, save};

/// GNU time, which reports a command's peak memory.
const TIME: &str = "/usr/bin/time";
const COLUMNS: [&str; 7] = ["graph", "file MB", "sscc s", "GAP s", "sscc / GAP", "sscc peak MB", "GAP peak MB"];
const EDGE_LIST: GraphFile = GraphFile::Edges(TableFormat::Tsv);

pub fn kronecker(gap: Option<&Gap>, rounds: usize) -> Result<()> {
    print_header(&COLUMNS);
    let graph = Graph::generate(Shape::Kron { edge_factor: 16 }, 1 << 20, 0)?;
    measure("edge list", &graph, EDGE_LIST, &[], gap, rounds)?;
    measure("edge list, `--stream`", &graph, EDGE_LIST, &["--stream"], gap, rounds)?;
    measure("`.sg`", &graph, GraphFile::Sg, &[], gap, rounds).map(drop)
}

pub fn growth(gap: Option<&Gap>, rounds: usize) -> Result<()> {
    print_header(&COLUMNS);
    for (name, shape) in [("urand", Shape::Urand { edge_factor: 8 }), ("grid", Shape::Grid { keep: 0.62 })] {
        let at_size = |millions: u64| {
            let graph = Graph::generate(shape, 1_000_000 * millions, 0)?;
            measure(&format!("{name}, {millions}M"), &graph, EDGE_LIST, &[], gap, rounds)
        };
        let (small, large) = (at_size(1)?, at_size(10)?);
        let growth = large.iter().zip(small).map(|(large, small)| format!("x{}", figure(large / small, 1)));
        print_row(&format!("{name}, growth"), growth);
    }
    Ok(())
}

/// Prints a row, and returns its figures.
fn measure(
    name: &str,
    graph: &Graph,
    kind: GraphFile,
    flags: &[&str],
    gap: Option<&Gap>,
    rounds: usize,
) -> Result<[f64; 6]> {
    let directory = tempfile::tempdir()?;
    // GAP makes an edge list symmetric when told to, and takes CSR as it is.
    let (file, gaps_flags) = if kind == GraphFile::Sg { ("graph.sg", "-f") } else { ("graph.el", "-sf") };
    let file = directory.path().join(file);
    save(graph, kind, &file)?;

    let (word, peaks) = (OsStr::new::<str>, [Cell::new(f64::NAN), Cell::new(f64::NAN)]);
    let mut ours = vec![word(env!("CARGO_BIN_EXE_sscc")), word("run"), file.as_ref()];
    ours.extend(flags.iter().map(OsStr::new));
    let theirs = gap.map(|gap| [&gap.0, word(gaps_flags), file.as_ref(), word("-n"), word("1")]);
    let mut contenders: [Contender; 2] = [
        Box::new(|| time(&ours, &peaks[0])),
        Box::new(|| theirs.map_or(Ok(f64::NAN), |words| time(&words, &peaks[1]))),
    ];
    let times = interleave(&mut contenders, rounds)?;
    let bytes = file.metadata()?.len() as f64;
    let row = [bytes / 1e6, times[0], times[1], times[0] / times[1], peaks[0].get() / 1e6, peaks[1].get() / 1e6];
    print_row(name, row.iter().zip([0, 2, 2, 2, 0, 0]).map(|(&value, decimals)| figure(value, decimals)));
    Ok(row)
}

/// The seconds that a command takes. Where GNU time is installed, `peak` rises to its peak bytes.
fn time(words: &[&OsStr], peak: &Cell<f64>) -> Result<f64> {
    let measured = cfg!(target_os = "linux") && Path::new(TIME).exists();
    let prefix = if measured { &[TIME, "-f", "%M"].map(OsStr::new)[..] } else { &[] };
    let words = [prefix, words].concat();
    let start = Instant::now();
    let output = with_our_threads(Command::new(words[0]).args(&words[1..])).stdout(Stdio::null()).output();
    let (seconds, output) = (start.elapsed().as_secs_f64(), output.with_context(|| format!("cannot run {words:?}"))?);
    let text = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{words:?} failed: {text}");
    if let Some(kibibytes) = text.lines().last().and_then(|line| line.parse::<f64>().ok()) {
        peak.set(peak.get().max(1024.0 * kibibytes));
    }
    Ok(seconds)
}
