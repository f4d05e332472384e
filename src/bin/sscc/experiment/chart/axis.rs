//! Axes with ticks of our own choosing. A logarithmic axis holds base-2 logarithms.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

#[derive(Clone)]
pub struct Axis {
    pub title: &'static str,
    pub range: Range<f64>,
    ticks: Vec<(f64, String)>,
}

/// At most `most` evenly spaced integers that cover `low..=high`.
fn integers(low: f64, high: f64, most: usize) -> impl Iterator<Item = i32> {
    let all = low.floor() as i32..=high.ceil() as i32;
    let step = all.clone().count().div_ceil(most).max(1);
    all.step_by(step)
}

impl Axis {
    pub fn rates(rates: impl Iterator<Item = f64> + Clone) -> Self {
        let exponents = rates.map(f64::log2);
        let (low, high) = (exponents.clone().fold(0.0, f64::min), exponents.reduce(f64::max).unwrap_or(0.0));
        let raised =
            |digit: char| digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
        let name = |exponent: i32| format!("2{}", exponent.to_string().chars().map(raised).collect::<String>());
        let ticks = integers(low, high, 12).map(|exponent| (exponent.into(), name(exponent))).collect();
        Self { title: "fault rate (log scale)", range: low.floor() - 0.5..high.ceil() + 0.5, ticks }
    }

    pub fn ratios(title: &'static str, [low, high]: [f64; 2]) -> Self {
        let name = |exponent: i32| {
            if exponent < 0 { format!("1/{}", 2f64.powi(-exponent)) } else { 2f64.powi(exponent).to_string() }
        };
        let ticks = integers(low, high, 10).map(|exponent| (exponent.into(), name(exponent))).collect();
        Self { title, range: low.floor() - 0.2..high.ceil() + 0.2, ticks }
    }

    pub fn linear(title: &'static str, low: f64, high: f64) -> Self {
        let span = (high - low).max(1.0);
        let decade = 10f64.powf((span / 6.0).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|digit| digit * decade)
            .into_iter()
            .find(|step| span / step <= 6.0)
            .unwrap_or(10.0 * decade);
        let ticks = integers(low / step, (low + span) / step, usize::MAX).map(|index| f64::from(index) * step);
        let ticks = ticks.map(|value| (value, format!("{value:.*}", usize::from(step < 1.0)))).collect();
        Self { title, range: low - 0.04 * span..low + 1.04 * span, ticks }
    }

    pub fn percent(title: &'static str) -> Self {
        Self::linear(title, 0.0, 100.0)
    }

    /// The names stand at 0, 1, 2 and so on.
    pub fn categories(title: &'static str, names: impl Iterator<Item = String>) -> Self {
        let ticks: Vec<(f64, String)> = (0..).map(f64::from).zip(names).collect();
        Self { title, range: -0.6..ticks.len().max(1) as f64 - 0.4, ticks }
    }

    /// An axis that covers both, with the ticks of the wider.
    pub fn joined(self, other: Self) -> Self {
        let range = self.range.start.min(other.range.start)..self.range.end.max(other.range.end);
        Self { range, ..if self.span() >= other.span() { self } else { other } }
    }

    pub fn span(&self) -> f64 {
        self.range.end - self.range.start
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        first + (f64::from(last - first) * (value - self.range.start) / self.span()).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let ticks = self.ticks.iter().map(|&(value, _)| value).filter(|value| self.range.contains(value));
        if hint.weight().allow_light_points() { Vec::new() } else { ticks.collect() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks.iter().find(|(tick, _)| tick == value).map(|(_, name)| name.clone()).unwrap_or_default()
    }
}
