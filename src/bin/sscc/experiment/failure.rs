//! The failure experiment: Figure 6 of Sao et al. (2019), and the draft's table of success at
//! the rate where `tmr` fails half the time.

use sscc::Protocol;

use super::chart::{Axis, Figure, Marks, Panel, Point, Series};
use super::journal::TrialOutcome;
use super::plan::Plan;
use super::section::ReportSection;
use super::statistics::Share;
use super::study::Study;
use super::table::{ReportTable, rate_name};

/// The search for the half rate stays within these exponents, and ends at this resolution.
const LOWEST: f64 = -24.0;
const HIGHEST: f64 = -1.0;
const RESOLUTION: f64 = 0.25;

/// The next rate at which to run `tmr`, given its `failures` by ascending rate: outwards until
/// one half is bracketed, and then by bisection.
pub fn next_rate_to_try(failures: &[(f64, f64)]) -> Option<f64> {
    let exponent = |index: usize| (failures[index].0.log2() / RESOLUTION).round() * RESOLUTION;
    let next = match failures.iter().position(|&(_, failed)| failed >= 0.5) {
        Some(0) => exponent(0) - 1.0,
        Some(above) if exponent(above) - exponent(above - 1) <= RESOLUTION => return None,
        Some(above) => exponent(above).midpoint(exponent(above - 1)),
        None => exponent(failures.len().checked_sub(1)?) + 1.0,
    };
    (LOWEST..=HIGHEST).contains(&next).then(|| next.exp2())
}

/// Of the two rates between which `tmr` first fails half the time, the one closer to a half.
pub fn half_rate(failures: &[(f64, f64)]) -> Option<f64> {
    let above = failures.iter().position(|&(_, failed)| failed >= 0.5).unwrap_or(failures.len().checked_sub(1)?);
    let bracket = failures[above.saturating_sub(1)..=above].iter().rev();
    bracket.min_by(|a, b| (a.1 - 0.5).abs().total_cmp(&(b.1 - 0.5).abs())).map(|&(rate, _)| rate)
}

pub fn section(plan: &Plan, studies: &[Study]) -> ReportSection {
    let rates = plan.rates.iter().map(|&rate| rate_name(rate));
    let mut counts =
        ReportTable::new("Failures: wrong/timed out", ["algorithm".into(), "trials".into()].into_iter().chain(rates));
    let columns = ["algorithm", "rate", "wrong", "timed out", "failed", "right but unproven"];
    let mut shares =
        ReportTable { detail: true, ..ReportTable::new("Failures with 95% confidence intervals", columns) };
    let names = plan.algorithms.iter().map(|algorithm| algorithm.name());
    let caption = "Success at the tested rate where tmr comes closest to failing half the time, with 95% intervals";
    let mut at_half = ReportTable::new(caption, ["rate"].into_iter().chain(names));

    for study in studies {
        for &algorithm in &plan.algorithms {
            let mut cells = vec![algorithm.to_string(), study.untimed(algorithm, plan.rates[0]).len().to_string()];
            for &rate in &plan.rates {
                let trials = study.untimed(algorithm, rate);
                let [wrong, late, unproven] = [TrialOutcome::Wrong, TrialOutcome::Timeout, TrialOutcome::Unproven]
                    .map(|outcome| Share::of(&trials, |trial| trial.outcome == outcome));
                cells.push(format!("{}/{}", wrong.count, late.count));
                let figures = [wrong, late, study.failures(algorithm, rate), unproven].map(|share| share.to_string());
                shares.rows.push(study.row([algorithm.to_string(), rate_name(rate)].into_iter().chain(figures)));
            }
            counts.rows.push(study.row(cells));
        }
        if let Some(rate) = half_rate(&study.tmr_failures()) {
            let success =
                |&algorithm| Share::of(&study.untimed(algorithm, rate), |trial| trial.succeeded()).to_string();
            at_half.rows.push(study.row([rate_name(rate)].into_iter().chain(plan.algorithms.iter().map(success))));
        }
    }
    ReportSection {
        title: "Failure",
        text: format!(
            "A trial fails if the algorithm ends with wrong labels, or {} {}. Outcomes are the \
             algorithm's own, before any recovery. Whiskers are Wilson's 95% intervals. The curves are shifted a little \
             sideways, so that those that coincide can be told apart.",
            if plan.protocol == Protocol::Authors { "has wrong ones at" } else { "reaches" },
            plan.cap()
        ),
        figures: Figure::for_each_graph("failure", "failed trials against the fault rate", studies, |study| {
            panel(plan, study)
        }),
        tables: vec![counts, at_half, shares],
    }
}

fn panel(plan: &Plan, study: &Study) -> Panel {
    let series = plan.algorithms.iter().map(|&algorithm| {
        let point = |rate: f64| {
            let failed = study.failures(algorithm, rate);
            Point {
                x: rate.log2(),
                y: 100.0 * failed.value(),
                whisker: Some(failed.interval().map(|bound| 100.0 * bound)),
            }
        };
        Series { of: algorithm.into(), points: plan.faulty_rates().map(point).collect() }
    });
    Panel {
        note: format!("n = {}", study.untimed(plan.algorithms[0], plan.rates[0]).len()),
        x: Axis::rates(plan.faulty_rates()),
        y: Axis::percent("wrong or timed out (% of trials)"),
        content: Marks::Lines(series.collect()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_finds_where_a_known_curve_crosses_one_half() {
        for crossing in [-17.3, -9.6, -3.1] {
            let failed = |rate: f64| (rate, 1.0 / (1.0 + (3.0 * (crossing - rate.log2())).exp()));
            let mut failures: Vec<_> = (-12..=-5).map(|exponent| failed(2f64.powi(exponent))).collect();
            while let Some(rate) = next_rate_to_try(&failures) {
                failures.push(failed(rate));
                failures.sort_by(|a, b| a.0.total_cmp(&b.0));
            }
            assert!((half_rate(&failures).unwrap().log2() - crossing).abs() <= 0.125, "{crossing}: {failures:?}");
        }
    }

    #[test]
    fn the_search_ends_where_there_is_no_crossing() {
        assert_eq!(next_rate_to_try(&[(0.5, 0.0)]), None);
        assert_eq!(next_rate_to_try(&[(2f64.powi(-24), 1.0)]), None);
        assert_eq!((next_rate_to_try(&[]), half_rate(&[])), (None, None));
    }
}
