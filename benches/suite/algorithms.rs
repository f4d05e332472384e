//! The papers' algorithms without faults, over `lp` in the same mode.

use anyhow::Result;
use sscc::unstable::DEFAULT_PERIOD;
use sscc::{Algorithm, Solver};

use crate::Named;
use crate::measure::{devices, figure, geometric_means, interleave, print_header, print_row, warm};

/// A column, its algorithm, whether that is synchronous, and its period. Each mode starts with `lp`.
const CONTENDERS: [(&str, Algorithm, bool, u32); 9] = [
    ("lp ms", Algorithm::Lp, false, 0),
    ("sslp", Algorithm::Sslp, false, DEFAULT_PERIOD),
    ("sslp, F = 2", Algorithm::Sslp, false, 2),
    ("sslp, F = 8", Algorithm::Sslp, false, 8),
    ("sslp, F = 0", Algorithm::Sslp, false, 0),
    ("sslp-oc", Algorithm::SslpOc, false, DEFAULT_PERIOD),
    ("tmr", Algorithm::Tmr, false, 0),
    ("synchronous lp ms", Algorithm::Lp, true, 0),
    ("sclp", Algorithm::Sclp, true, 0),
];

pub fn run(graphs: impl Iterator<Item = Named>, gpu: bool, rounds: usize) -> Result<()> {
    let graphs = graphs.collect::<Result<Vec<_>>>()?;
    print_header(&[&["graph", "engine"][..], &CONTENDERS.map(|(column, ..)| column)].concat());
    for &device in devices(gpu) {
        let mut rows = Vec::new();
        for (name, graph) in &graphs {
            let contender = |&(_, algorithm, synchronous, period)| {
                let builder = Solver::builder().device(device).algorithm(algorithm);
                let mut solver = builder.synchronous(synchronous).period(period).build()?;
                Ok(warm(move || Ok(solver.solve(graph)?.report().solve_time.as_secs_f64())))
            };
            let times = interleave(&mut CONTENDERS.iter().map(contender).collect::<Result<Vec<_>>>()?, rounds)?;
            let mut baseline = f64::NAN;
            let cell = |(time, (_, algorithm, ..)): (f64, (_, Algorithm, _, _))| {
                if algorithm == Algorithm::Lp {
                    baseline = time;
                    return 1000.0 * time;
                }
                time / baseline
            };
            let row: Vec<f64> = times.into_iter().zip(CONTENDERS).map(cell).collect();
            print_row(name, [device.to_string()].into_iter().chain(row.iter().map(|&value| figure(value, 2))));
            rows.push(row);
        }
        let means = geometric_means(&rows).into_iter().map(|mean| figure(mean, 2));
        print_row("geometric mean", [device.to_string()].into_iter().chain(means));
    }
    Ok(())
}
