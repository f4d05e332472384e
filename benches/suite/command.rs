//! Whole commands on an edge list, from start to exit: `sscc run` beside GAP's `cc`.

use std::cell::Cell;
use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use sscc::Format;
use sscc::unstable::{Shape, generate};

use crate::gap::{Gap, with_our_threads};
use crate::measure::{Contender, figure, interleave, print_header, print_row, save};

/// GNU time, which reports a command's peak memory.
const TIME: &str = "/usr/bin/time";
const COLUMNS: [&str; 8] =
    ["graph", "file MB", "sscc s", "GAP s", "sscc / GAP", "sscc peak MB", "GAP peak MB", "20 E + 64 V, MB"];

pub fn kronecker(gap: Option<&Gap>, rounds: usize) -> Result<()> {
    print_header(&COLUMNS);
    measure("kron, 2^20", Shape::Kron { edge_factor: 16 }, 1 << 20, gap, rounds).map(drop)
}

pub fn growth(gap: Option<&Gap>, rounds: usize) -> Result<()> {
    print_header(&COLUMNS);
    for (name, shape) in [("urand", Shape::Urand { edge_factor: 8 }), ("grid", Shape::Grid { keep: 0.62 })] {
        let small = measure(&format!("{name}, 1M"), shape, 1_000_000, gap, rounds)?;
        let large = measure(&format!("{name}, 10M"), shape, 10_000_000, gap, rounds)?;
        print_row(
            &format!("{name}, growth"),
            large.iter().zip(small).map(|(large, small)| format!("x{}", figure(large / small, 1))),
        );
    }
    Ok(())
}

/// Prints a row, and returns its figures.
fn measure(name: &str, shape: Shape, vertices: u64, gap: Option<&Gap>, rounds: usize) -> Result<[f64; 7]> {
    let directory = tempfile::tempdir()?;
    let file = directory.path().join("graph.el");
    let graph = generate(shape, vertices, 0)?;
    save(&graph, Format::Edges, &file)?;
    let connected = (0..vertices as u32).filter(|&vertex| !graph.neighbours(vertex).is_empty()).count();
    let budget = (20 * graph.edge_count() + 64 * connected) as f64;
    drop(graph);

    let (word, peaks) = (OsStr::new::<str>, [Cell::new(f64::NAN), Cell::new(f64::NAN)]);
    let ours = [word(env!("CARGO_BIN_EXE_sscc")), word("run"), file.as_ref(), word("--device"), word("cpu")];
    let theirs = gap.map(|gap| [&gap.0, word("-sf"), file.as_ref(), word("-n"), word("1")]);
    let mut contenders: [Contender; 2] = [
        Box::new(|| time(&ours, &peaks[0])),
        Box::new(|| theirs.map_or(Ok(f64::NAN), |words| time(&words, &peaks[1]))),
    ];
    let times = interleave(&mut contenders, rounds)?;
    let bytes = file.metadata()?.len() as f64;
    let row = [
        bytes / 1e6,
        times[0],
        times[1],
        times[0] / times[1],
        peaks[0].get() / 1e6,
        peaks[1].get() / 1e6,
        budget / 1e6,
    ];
    print_row(name, row.iter().zip([0, 2, 2, 2, 0, 0, 0]).map(|(&value, decimals)| figure(value, decimals)));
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
