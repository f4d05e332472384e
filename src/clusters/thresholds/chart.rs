//! A chart of steps, as HTML. Its lines are SVG that stretches with the page, and its text is not, so it stays legible.

use std::fmt::Write;

/// The width and the height of the drawing, in its own units.
const SIZE: f64 = 1000.0;

#[derive(Clone, Copy)]
pub(super) enum Scale {
    Counts,
    /// For counts from 1 on.
    Logarithmic,
    /// From 0 to 1.
    Share,
}

pub(super) struct Chart<'a> {
    pub title: &'a str,
    /// The thresholds, from the strongest down. The first is that of no link at all.
    pub thresholds: &'a [f64],
    pub x_label: &'a str,
    pub scale: Scale,
    /// The name of each line, and its value at each threshold.
    pub lines: Vec<(&'a str, Vec<f64>)>,
    /// A threshold to point out.
    pub mark: Option<f64>,
}

/// About four round numbers between two others.
fn ticks(low: f64, high: f64, least_step: f64) -> Vec<f64> {
    let rough = ((high / 4.0 - low / 4.0).max(least_step), 10f64);
    let power = rough.1.powf(rough.0.log10().floor());
    let step =
        [1.0, 2.0, 5.0, 10.0].into_iter().map(|factor| factor * power).find(|&step| step >= rough.0).unwrap_or(rough.0);
    let rounded = |value: f64| format!("{value:.12e}").parse::<f64>().unwrap_or(value) + 0.0;
    (0..6).map(|index| rounded(((low / step).ceil() + f64::from(index)) * step)).filter(|&tick| tick <= high).collect()
}

/// A number in a few characters.
fn brief(value: f64) -> String {
    match [(1e9_f64, "G"), (1e6, "M"), (1e3, "k")].into_iter().find(|&(unit, _)| value.abs() >= unit.max(1e4)) {
        _ if value.abs() >= 1e13 || (value != 0.0 && value.abs() < 1e-4) => format!("{value:e}"),
        Some((unit, letter)) => format!("{}{letter}", value / unit),
        None => value.to_string(),
    }
}

impl Chart<'_> {
    pub fn write(&self, html: &mut String) -> std::fmt::Result {
        let extreme = |pick: fn(f64, f64) -> f64| self.thresholds.iter().copied().reduce(pick).unwrap_or(0.0);
        let (left, right) = (extreme(f64::min), extreme(f64::max));
        let across = |threshold: f64| (threshold / 2.0 - left / 2.0) / (right / 2.0 - left / 2.0);
        let most = self.lines.iter().flat_map(|(_, values)| values).copied().fold(1.0, f64::max);
        let (top, y_ticks) = match self.scale {
            Scale::Counts => (most * 1.05, ticks(0.0, most * 1.05, 1.0)),
            Scale::Logarithmic if most <= 30.0 => (most * 1.05, ticks(0.0, most * 1.05, 1.0)),
            Scale::Logarithmic => (most * 1.3, (0..=most.log10() as i32).map(|power| 10f64.powi(power)).collect()),
            Scale::Share => (1.03, vec![0.0, 0.25, 0.5, 0.75, 1.0]),
        };
        let is_logarithmic = matches!(self.scale, Scale::Logarithmic) && most > 30.0;
        let down = |value: f64| 1.0 - if is_logarithmic { value.max(1.0).ln() / top.ln() } else { value / top };

        write!(html, "<figure><figcaption>{}{}", self.title, if is_logarithmic { " (log scale)" } else { "" })?;
        for (index, (name, _)) in self.lines.iter().enumerate().filter(|_| self.lines.len() > 1) {
            write!(html, " <span class=\"key line{index}\">{name}</span>")?;
        }
        write!(
            html,
            "</figcaption><div class=\"plot\"><svg viewBox=\"0 0 {SIZE} {SIZE}\" preserveAspectRatio=\"none\" role=\"img\" aria-label=\"{}\">",
            self.title
        )?;
        for &tick in &y_ticks {
            write!(html, "<path class=\"grid\" d=\"M0 {:.1}H{SIZE}\"/>", SIZE * down(tick))?;
        }
        if let Some(mark) = self.mark.filter(|mark| (left..=right).contains(mark)) {
            write!(html, "<path class=\"mark\" d=\"M{:.1} 0V{SIZE}\"/>", SIZE * across(mark))?;
        }
        for (index, (_, values)) in self.lines.iter().enumerate() {
            write!(html, "<path class=\"line line{index}\" d=\"")?;
            for (step, (&threshold, &value)) in self.thresholds.iter().zip(values).enumerate() {
                let (x, y) = (SIZE * across(threshold), SIZE * down(value));
                if step == 0 { write!(html, "M{x:.1} {y:.1}") } else { write!(html, "H{x:.1}V{y:.1}") }?;
            }
            html.push_str("\"/>");
        }
        html.push_str("</svg>");
        for tick in y_ticks {
            write!(html, "<span class=\"y\" style=\"top:{:.1}%\">{}</span>", 100.0 * down(tick), brief(tick))?;
        }
        for tick in ticks(left, right, 0.0) {
            write!(html, "<span class=\"x\" style=\"left:{:.1}%\">{}</span>", 100.0 * across(tick), brief(tick))?;
        }
        write!(html, "</div><p class=\"axis\">{}</p></figure>", self.x_label)
    }
}
