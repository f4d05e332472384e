//! What a chart shows. A figure has a panel for each device, side by side.

use sscc::{Algorithm, FaultModel};

use super::axis::Axis;
use crate::experiment::study::Study;

pub struct Figure {
    /// The start of the file's name.
    pub kind: &'static str,
    /// The graph's position among those of the experiment.
    pub graph: usize,
    pub(super) title: String,
    /// Each with its device.
    pub(super) panels: Vec<(&'static str, Panel)>,
}

pub struct Panel {
    /// What the title says after the device.
    pub note: String,
    pub x: Axis,
    pub y: Axis,
    pub content: Marks,
}

pub enum Marks {
    Lines(Vec<Series>),
    /// The bars of all series stand side by side at each x.
    Bars(Vec<Series>),
    /// A bar for each algorithm, stacked from the same parts.
    Stacks {
        parts: &'static [&'static str],
        stacks: Vec<(Algorithm, Vec<f64>)>,
    },
}

/// What a series stands for.
#[derive(Clone, Copy)]
pub enum Contender {
    Algorithm(Algorithm),
    Model(FaultModel),
}

impl From<Algorithm> for Contender {
    fn from(algorithm: Algorithm) -> Self {
        Self::Algorithm(algorithm)
    }
}

impl From<FaultModel> for Contender {
    fn from(model: FaultModel) -> Self {
        Self::Model(model)
    }
}

impl Contender {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Algorithm(algorithm) => algorithm.name(),
            Self::Model(model) => model.name(),
        }
    }

    /// Its place among all of its kind, which gives it the same look in every chart.
    pub(super) fn place(self) -> usize {
        match self {
            Self::Algorithm(algorithm) => algorithm as usize,
            Self::Model(model) => model as usize,
        }
    }
}

pub struct Series {
    pub of: Contender,
    pub points: Vec<Point>,
}

pub struct Point {
    pub x: f64,
    pub y: f64,
    pub whisker: Option<[f64; 2]>,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, whisker: None }
    }
}

impl Series {
    /// The least and the greatest y, with 0 between them.
    pub fn bounds(all: &[Self]) -> [f64; 2] {
        let points = all.iter().flat_map(|series| &series.points);
        points.fold([0.0; 2], |[low, high], point| [point.y.min(low), point.y.max(high)])
    }
}

impl Figure {
    /// A figure for each graph. Its panels share the widest y axis, so that they can be compared.
    pub fn for_each_graph(
        kind: &'static str,
        subject: &str,
        studies: &[Study],
        panel: impl Fn(&Study) -> Panel,
    ) -> Vec<Self> {
        let graphs = Study::by_graph(studies).enumerate();
        let figure = |(graph, studies): (usize, &[Study])| {
            let mut panels: Vec<_> = studies.iter().map(|study| (study.device_label(), panel(study))).collect();
            let shared = panels.iter().map(|(_, panel)| panel.y.clone()).reduce(Axis::joined);
            panels.iter_mut().zip(shared.iter().cycle()).for_each(|((_, panel), y)| panel.y = y.clone());
            Self { kind, graph, title: format!("{}: {subject}", studies[0].subject.name), panels }
        };
        graphs.map(figure).collect()
    }
}
