//! The recovery experiment: how a protected algorithm fares on a device that has no reliable mode.

use sscc::FaultModel;

use super::chart::{Axis, Figure, Marks, Panel, Point, Series};
use super::journal::Measures;
use super::plan::Plan;
use super::section::ReportSection;
use super::statistics::{Share, mean};
use super::study::Study;
use super::table::{ReportTable, rate_name};

/// The trials of one model and rate, on one or more graphs.
struct Cell<'a>(Vec<&'a Measures>);

impl<'a> Cell<'a> {
    fn of(studies: &[&'a Study], model: FaultModel, rate: f64) -> Self {
        Self(studies.iter().flat_map(|study| study.select(|case| (case.model, case.rate) == (model, rate))).collect())
    }

    fn successes(&self) -> Share {
        Share::of(&self.0, |trial| trial.succeeded())
    }

    fn failures(&self) -> usize {
        self.0.len() - self.successes().count
    }

    fn tries(&self) -> f64 {
        self.mean_of(|trial| f64::from(trial.retries) + 1.0)
    }

    /// The arcs that all tries have read, over those of the first.
    fn work(&self) -> f64 {
        self.mean_of(|trial| {
            let first = trial.unreliable_arcs_read + trial.reliable_arcs_read - trial.retried_arcs_read;
            1.0 + trial.retried_arcs_read as f64 / first.max(1) as f64
        })
    }

    fn mean_of(&self, figure: impl Fn(&Measures) -> f64) -> f64 {
        mean(&self.0.iter().map(|trial| figure(trial)).collect::<Vec<_>>()).unwrap_or_default()
    }
}

pub fn section(plan: &Plan, studies: &[Study]) -> ReportSection {
    let mut all_graphs: Vec<Vec<&Study>> = Vec::new();
    for study in studies {
        match all_graphs.iter_mut().find(|group| group[0].device() == study.device()) {
            Some(group) => group.push(study),
            None => all_graphs.push(vec![study]),
        }
    }
    let mut tables = vec![highest_rates(plan, &all_graphs)];
    tables.extend(by_rate(plan, &all_graphs));
    if all_graphs.len() < studies.len() {
        let each_graph: Vec<Vec<&Study>> = studies.iter().map(|study| vec![study]).collect();
        let folded = |table: ReportTable| ReportTable { detail: true, caption: table.caption + ", by graph", ..table };
        tables.extend(by_rate(plan, &each_graph).map(folded));
    }

    let figures = |kind, subject, y: &dyn Fn(f64) -> Axis, point: &dyn Fn(f64, &Cell) -> Point| {
        Figure::for_each_graph(kind, subject, studies, |study| panel(plan, study, y, point))
    };
    let success = |x, cell: &Cell| {
        let whisker = Some(cell.successes().interval().map(|bound| 100.0 * bound));
        Point { x, y: 100.0 * cell.successes().value(), whisker }
    };
    let figures = [
        figures("recovery", "proven trials", &|_| Axis::percent("proven (% of trials)"), &success),
        figures("recovery-tries", "tries", &|most| Axis::linear("tries (mean)", 0.0, most), &|x, cell| {
            Point::new(x, cell.tries())
        }),
        figures(
            "recovery-work",
            "work",
            &|most| Axis::linear("arcs read over the first try's", 0.0, most),
            &|x, cell| Point::new(x, cell.work()),
        ),
    ];
    ReportSection {
        title: "Recovery",
        text: format!(
            "{} on a named device, under faults in scope {}. After a failed check the engine solves the graph between the \
             trees of the sound witnesses, until three tries in a row add none. A trial fails if it then has no proven \
             answer. Work is the arcs that the engine reads in all tries, over those of the first. Tries and work are means \
             of all trials, and whiskers are Wilson's 95% intervals.",
            plan.algorithms[0], plan.fault_scope
        ),
        figures: figures.into_iter().flatten().collect(),
        tables,
    }
}

/// A table's row for the studies of one device.
fn row(group: &[&Study], model: FaultModel, cells: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut row = group[0].row([model.to_string()].into_iter().chain(cells));
    if group.len() > 1 {
        row[0] = format!("all {}", group.len());
    }
    row
}

fn highest_rates(plan: &Plan, groups: &[Vec<&Study>]) -> ReportTable {
    let caption = "The highest tested rate up to which no trial failed, with the means at that rate";
    let mut table = ReportTable::new(caption, ["model", "rate", "trials", "tries", "work"]);
    for group in groups {
        for &model in &plan.fault_models {
            let cells = plan.rates.iter().map(|&rate| (rate, Cell::of(group, model, rate)));
            let cells = match cells.take_while(|(_, cell)| cell.failures() == 0).last() {
                Some((rate, cell)) => [
                    rate_name(rate),
                    cell.0.len().to_string(),
                    format!("{:.1}", cell.tries()),
                    format!("{:.2}", cell.work()),
                ],
                None => ["none", "-", "-", "-"].map(String::from),
            };
            table.rows.push(row(group, model, cells));
        }
    }
    table
}

fn by_rate(plan: &Plan, groups: &[Vec<&Study>]) -> [ReportTable; 3] {
    let table = |caption: &str, figure: fn(&Cell) -> String| {
        let rates = plan.rates.iter().map(|&rate| rate_name(rate));
        let mut table = ReportTable::new(caption, ["model".into()].into_iter().chain(rates));
        for group in groups {
            for &model in &plan.fault_models {
                table.rows.push(row(
                    group,
                    model,
                    plan.rates.iter().map(|&rate| figure(&Cell::of(group, model, rate))),
                ));
            }
        }
        table
    };
    [
        table("Failed trials", |cell| format!("{}/{}", cell.failures(), cell.0.len())),
        table("Tries", |cell| format!("{:.1}", cell.tries())),
        table("Arcs read by all tries, over those of the first", |cell| format!("{:.2}", cell.work())),
    ]
}

/// `y` makes the axis for the greatest value.
fn panel(plan: &Plan, study: &Study, y: &dyn Fn(f64) -> Axis, point: &dyn Fn(f64, &Cell) -> Point) -> Panel {
    let series = plan.fault_models.iter().map(|&model| {
        let points = plan.faulty_rates().map(|rate| point(rate.log2(), &Cell::of(&[study], model, rate)));
        Series { of: model.into(), points: points.collect() }
    });
    let series: Vec<Series> = series.collect();
    Panel {
        note: format!("n = {}", Cell::of(&[study], plan.fault_models[0], plan.rates[0]).0.len()),
        x: Axis::rates(plan.faulty_rates()),
        y: y(Series::bounds(&series)[1]),
        content: Marks::Lines(series),
    }
}
