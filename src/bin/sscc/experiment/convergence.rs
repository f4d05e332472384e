//! The convergence experiment of the papers' drafts: how many more sweeps faults cost.

use sscc::Algorithm;

use super::chart::{Axis, Figure, Marks, Panel, Point, Series};
use super::failure::half_rate;
use super::plan::Plan;
use super::section::ReportSection;
use super::statistics::{mean, median};
use super::study::Study;
use super::table::{ReportTable, rate_name};

fn baseline(study: &Study, algorithm: Algorithm) -> f64 {
    median(study.untimed(algorithm, 0.0).iter().map(|trial| trial.sweeps as f64)).unwrap_or_default().floor()
}

/// The sweeps beyond the algorithm's own fault-free ones, for each trial that ended right.
fn extra_sweeps(study: &Study, algorithm: Algorithm, rate: f64) -> Vec<f64> {
    let (trials, baseline) = (study.untimed(algorithm, rate), baseline(study, algorithm));
    trials.iter().filter(|trial| trial.succeeded()).map(|trial| trial.sweeps as f64 - baseline).collect()
}

/// The rate at which the spread of the extra sweeps is shown: where `tmr` fails half the time, as
/// in the drafts, or else the middle one.
fn focus(plan: &Plan, study: &Study) -> f64 {
    half_rate(&study.tmr_failures()).unwrap_or(plan.rates[plan.rates.len() / 2])
}

/// The upper ends of the histogram's bins: 0, 1, 2, 4, 8 and so on, up to the cap.
fn bin_ends(cap: u64) -> Vec<f64> {
    let powers = std::iter::successors(Some(1u64), |&end| end.checked_mul(2).filter(|_| end < cap));
    [0].into_iter().chain(powers).map(|end| end as f64).collect()
}

/// For each of `ends`, the percentage of all `trials` that ended right within so many extra sweeps.
fn cumulative(extra: &[f64], trials: usize, ends: &[f64]) -> Vec<f64> {
    ends.iter()
        .map(|&end| 100.0 * extra.iter().filter(|&&extra| extra <= end).count() as f64 / trials.max(1) as f64)
        .collect()
}

/// The percentage in each bin, and last that of the trials that failed.
fn histogram(cumulative: &[f64]) -> Vec<f64> {
    let below = [0.0].iter().chain(cumulative);
    cumulative.iter().chain(&[100.0]).zip(below).map(|(upto, below)| upto - below).collect()
}

pub fn section(plan: &Plan, studies: &[Study]) -> ReportSection {
    let columns = ["algorithm".into(), "fault-free".into()].into_iter().chain(plan.faulty_rates().map(rate_name));
    let mut table =
        ReportTable::new("Fault-free sweeps, and the mean of the extra sweeps in trials that ended right", columns);
    for study in studies {
        for &algorithm in &plan.algorithms {
            let cell =
                |rate| mean(&extra_sweeps(study, algorithm, rate)).map_or("-".into(), |extra| format!("{extra:.1}"));
            let first = [algorithm.to_string(), baseline(study, algorithm).to_string()];
            table.rows.push(study.row(first.into_iter().chain(plan.faulty_rates().map(cell))));
        }
    }
    let mut figures = Figure::for_each_graph("extra-sweeps", "extra sweeps against the fault rate", studies, |study| {
        by_rate(plan, study)
    });
    figures.extend(Figure::for_each_graph("histogram", "histogram of the extra sweeps", studies, |study| {
        spread(plan, study, true)
    }));
    figures.extend(Figure::for_each_graph("success", "success against the extra sweeps", studies, |study| {
        spread(plan, study, false)
    }));
    ReportSection {
        title: "Convergence",
        text: "Extra sweeps are those beyond the same algorithm's fault-free run, in trials that ended right. Their spread \
               is shown at the rate where tmr comes closest to failing half the time or, without tmr, at the middle rate."
            .into(),
        figures,
        tables: vec![table],
    }
}

fn by_rate(plan: &Plan, study: &Study) -> Panel {
    let series = plan.algorithms.iter().map(|&algorithm| {
        let point = |rate: f64| Some(Point::new(rate.log2(), mean(&extra_sweeps(study, algorithm, rate))?));
        Series { of: algorithm.into(), points: plan.faulty_rates().filter_map(point).collect() }
    });
    let series: Vec<Series> = series.collect();
    let [low, high] = Series::bounds(&series);
    Panel {
        note: "trials that ended right".into(),
        x: Axis::rates(plan.faulty_rates()),
        y: Axis::linear("extra sweeps (mean)", low, high),
        content: Marks::Lines(series),
    }
}

fn spread(plan: &Plan, study: &Study, as_histogram: bool) -> Panel {
    let (rate, ends) = (focus(plan, study), bin_ends(plan.max_sweeps.unwrap_or(u64::MAX)));
    let series = plan.algorithms.iter().map(|&algorithm| {
        let shares = cumulative(&extra_sweeps(study, algorithm, rate), study.untimed(algorithm, rate).len(), &ends);
        let shares = if as_histogram { histogram(&shares) } else { shares };
        Series {
            of: algorithm.into(),
            points: shares.into_iter().zip(0..).map(|(share, bin)| Point::new(f64::from(bin), share)).collect(),
        }
    });
    let (note, series) = (format!("fault rate {}", rate_name(rate)), series.collect());
    if !as_histogram {
        let x = Axis::categories("extra sweeps allowed", ends.iter().map(f64::to_string));
        return Panel { note, x, y: Axis::percent("ended right (% of trials)"), content: Marks::Lines(series) };
    }
    let name = |&end: &f64| if end == 1.0 || end == 2.0 { end.to_string() } else { format!("≤{end}") };
    let x = Axis::categories("extra sweeps", ends.iter().map(name).chain(["failed".into()]));
    Panel { note, x, y: Axis::percent("% of trials"), content: Marks::Bars(series) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_counts_fall_into_their_bins() {
        let ends = bin_ends(7);
        assert_eq!(ends, [0.0, 1.0, 2.0, 4.0, 8.0]);
        let success = cumulative(&[-1.0, 0.0, 2.0, 3.0, 4.0, 4.0, 5.0], 10, &ends);
        assert_eq!(success, [20.0, 20.0, 30.0, 60.0, 70.0]);
        assert_eq!(histogram(&success), [20.0, 0.0, 10.0, 30.0, 10.0, 30.0]);
    }
}
