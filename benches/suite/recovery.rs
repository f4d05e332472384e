//! How often `forest` ends without a proven answer when faults strike every pass of a named device.

use anyhow::Result;
use sscc::{Device, Error, FaultModel, FaultScope, Faults, Graph, Solver};

use crate::Named;
use crate::measure::{devices, print_header, print_row};

/// The rates are 2 to the minus these.
const EXPONENTS: [i32; 6] = [10, 8, 7, 6, 5, 4];

/// Each cell counts the failures among `seeds` runs on every graph.
pub fn run(graphs: impl Iterator<Item = Named>, gpu: bool, seeds: usize) -> Result<()> {
    let graphs = graphs.map(|named| Ok(named?.1)).collect::<Result<Vec<Graph>>>()?;
    println!("runs in each cell: {}", graphs.len() * seeds);
    let rates = EXPONENTS.map(|exponent| format!("2^-{exponent}"));
    print_header(&[&["model", "engine"][..], &rates.each_ref().map(String::as_str), &["most sweeps"]].concat());
    for model in [FaultModel::Read, FaultModel::Burst, FaultModel::Memory] {
        for &device in devices(gpu) {
            let (mut cells, mut most_sweeps) = (vec![device.to_string()], 0);
            for exponent in EXPONENTS {
                let faults = Faults::at_rate(2f64.powi(-exponent))?.model(model).scope(FaultScope::All);
                let (failures, sweeps) = count_failures(&graphs, device, faults, seeds)?;
                cells.push(failures.to_string());
                most_sweeps = most_sweeps.max(sweeps);
            }
            cells.push(most_sweeps.to_string());
            print_row(&model.to_string(), cells);
        }
    }
    Ok(())
}

/// The runs that fail, and the most sweeps that a run takes over all its tries.
fn count_failures(graphs: &[Graph], device: Device, faults: Faults, seeds: usize) -> Result<(usize, u64)> {
    let (mut failures, mut most_sweeps) = (0, 0);
    for seed in 0..seeds as u64 {
        let mut solver = Solver::builder().device(device).faults(faults.seed(seed)).build()?;
        for graph in graphs {
            let sweeps = match solver.solve(graph) {
                Ok(components) => components.report().sweeps,
                Err(Error::Unproven { report, .. }) => {
                    failures += 1;
                    report.sweeps
                }
                Err(other) => return Err(other.into()),
            };
            most_sweeps = most_sweeps.max(sweeps);
        }
    }
    Ok((failures, most_sweeps))
}
