//! Interleaved timing, and tables in Markdown.

use std::fs::File;
use std::path::Path;

use anyhow::Result;
use sscc::{AdapterSummary, Device, Graph, GraphFile};

/// Something to time. It returns its own measure.
pub type Contender<'a> = Box<dyn FnMut() -> Result<f64> + 'a>;

/// The median of each contender. Every round runs all, so that drift affects them alike.
pub fn interleave(contenders: &mut [Contender], rounds: usize) -> Result<Vec<f64>> {
    let mut times = vec![Vec::new(); contenders.len()];
    for _ in 0..rounds {
        for (contender, times) in contenders.iter_mut().zip(&mut times) {
            times.push(contender()?);
        }
    }
    Ok(times.into_iter().map(median).collect())
}

/// The runs in a row of which a round takes the median, so that every contender has warm caches.
pub const IN_A_ROW: usize = 3;

pub fn warm<'a>(mut run: impl FnMut() -> Result<f64> + 'a) -> Contender<'a> {
    Box::new(move || Ok(median((0..IN_A_ROW).map(|_| run()).collect::<Result<_>>()?)))
}

/// The middle value, or of two the upper.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

/// The geometric mean of each column.
pub fn geometric_means(rows: &[Vec<f64>]) -> Vec<f64> {
    let mean = |column: usize| (rows.iter().map(|row| row[column].ln()).sum::<f64>() / rows.len() as f64).exp();
    (0..rows.first().map_or(0, Vec::len)).map(mean).collect()
}

/// The adapter that the GPU engine would use, with its kind.
pub fn adapter() -> Option<String> {
    let adapters = sscc::adapters();
    let adapter = AdapterSummary::chosen(&adapters, None).ok()?;
    Some(format!("{} ({})", adapter.name, adapter.kind))
}

pub fn devices(gpu: bool) -> &'static [Device] {
    if gpu { &[Device::Cpu, Device::Gpu] } else { &[Device::Cpu] }
}

pub fn save(graph: &Graph, kind: GraphFile, path: &Path) -> Result<()> {
    Ok(graph.write(File::create(path)?, kind)?)
}

pub fn print_header(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

pub fn print_row(name: &str, cells: impl IntoIterator<Item = String>) {
    println!("| {name} | {} |", cells.into_iter().collect::<Vec<_>>().join(" | "));
}

/// A figure with so many decimals, or a dash for one that was not measured.
pub fn figure(value: f64, decimals: usize) -> String {
    if value.is_nan() { "-".into() } else { format!("{value:.decimals$}") }
}
