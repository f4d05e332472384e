//! Drawing a figure as SVG.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use super::figure::{Contender, Figure, Marks, Panel, Series};

const PANEL: (u32, u32) = (620, 360);
const TITLE_HEIGHT: u32 = 34;
const LEGEND_HEIGHT: u32 = 30;
const LEGEND_STEP: i32 = 86;
const FONT: &str = "sans-serif";
/// How much of its algorithm's colour each part of a stack has.
const SHADES: [f64; 5] = [1.0, 0.65, 0.4, 0.18, 0.0];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Plot<'a> = DrawingArea<SVGBackend<'a>, Cartesian2d<Axis, Axis>>;

/// A colour, and a marker's outline.
type Look = (RGBColor, &'static [(i32, i32)]);

/// The colours are from Okabe and Ito's colour-blind-safe set.
const LOOKS: [Look; 7] = [
    (RGBColor(0, 158, 115), &[(0, -5), (4, -4), (5, 0), (4, 4), (0, 5), (-4, 4), (-5, 0), (-4, -4)]),
    (RGBColor(0, 114, 178), &[(-4, -4), (4, -4), (4, 4), (-4, 4)]),
    (RGBColor(86, 180, 233), &[(0, -6), (5, 0), (0, 6), (-5, 0)]),
    (RGBColor(204, 121, 167), &[(0, -6), (5, 4), (-5, 4)]),
    (RGBColor(230, 159, 0), &[(0, 6), (5, -4), (-5, -4)]),
    (BLACK, &[(0, -6), (2, -2), (6, 0), (2, 2), (0, 6), (-2, 2), (-6, 0), (-2, -2)]),
    (RGBColor(213, 94, 0), &[(6, 0), (-4, 5), (-4, -5)]),
];

fn look(of: impl Into<Contender>) -> Look {
    LOOKS[of.into().place() % LOOKS.len()]
}

impl Figure {
    pub fn svg(&self) -> Result<String> {
        let mut svg = String::new();
        let size = (PANEL.0 * self.panels.len() as u32, TITLE_HEIGHT + PANEL.1 + LEGEND_HEIGHT);
        let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        root.fill(&WHITE)?;
        let centred = TextStyle::from((FONT, 20)).pos(Pos::new(HPos::Center, VPos::Center));
        root.draw_text(&self.title, &centred, (size.0 as i32 / 2, TITLE_HEIGHT as i32 / 2))?;
        let (panels, legend) = root.margin(TITLE_HEIGHT, 0, 0, 0).split_vertically(PANEL.1);
        for (area, (device, panel)) in panels.split_evenly((1, self.panels.len())).iter().zip(&self.panels) {
            draw_panel(area, device, panel)?;
        }
        draw_legend(&legend, &self.panels[0].1.content)?;
        root.present()?;
        drop((root, panels, legend));
        Ok(svg)
    }
}

fn draw_panel(area: &Area, device: &str, panel: &Panel) -> Result<()> {
    let mut chart = ChartBuilder::on(area)
        .caption(format!("{device}, {}", panel.note), (FONT, 17))
        .margin(8)
        .margin_right(16)
        .x_label_area_size(44)
        .y_label_area_size(58)
        .build_cartesian_2d(panel.x.clone(), panel.y.clone())?;
    chart
        .configure_mesh()
        .disable_x_mesh()
        .bold_line_style(BLACK.mix(0.1))
        .label_style((FONT, 16))
        .x_desc(panel.x.title)
        .y_desc(panel.y.title)
        .draw()?;
    let plot = chart.plotting_area();
    // The distance of a series from the middle of all, in steps.
    let from_middle = |index: usize, all: &[Series]| index as f64 - (all.len() - 1) as f64 / 2.0;
    match &panel.content {
        Marks::Lines(all) => {
            for (index, series) in all.iter().enumerate() {
                draw_line(plot, series, from_middle(index, all) * (panel.x.span() / 64.0).min(0.14))?;
            }
        }
        Marks::Bars(all) => {
            let width = 0.84 / all.len() as f64;
            for (index, series) in all.iter().enumerate() {
                for point in series.points.iter().filter(|point| point.y > 0.0) {
                    let left = point.x + (from_middle(index, all) - 0.5) * width;
                    plot.draw(&Rectangle::new([(left, 0.0), (left + width, point.y)], look(series.of).0.filled()))?;
                }
            }
        }
        Marks::Stacks { stacks, .. } => {
            for ((algorithm, parts), x) in stacks.iter().zip((0..).map(f64::from)) {
                let (colour, mut bottom) = (look(*algorithm).0, 0.0);
                for (part, shade) in parts.iter().zip(SHADES) {
                    let corners = [(x - 0.32, bottom), (x + 0.32, bottom + part)];
                    plot.draw(&Rectangle::new(corners, colour.mix(shade).filled()))?;
                    plot.draw(&Rectangle::new(corners, colour))?;
                    bottom += part;
                }
            }
        }
    }
    Ok(())
}

/// Draws a series `shift` to the right of its place.
fn draw_line(plot: &Plot, series: &Series, shift: f64) -> Result<()> {
    let (colour, marker) = look(series.of);
    let path: Vec<_> = series.points.iter().map(|point| (point.x + shift, point.y)).collect();
    plot.draw(&PathElement::new(path.clone(), colour.stroke_width(2)))?;
    for (point, (x, y)) in series.points.iter().zip(path) {
        if let Some([low, high]) = point.whisker {
            plot.draw(&PathElement::new([(x, low), (x, high)], colour.mix(0.6)))?;
        }
        plot.draw(&(EmptyElement::at((x, y)) + Polygon::new(marker, colour.filled())))?;
    }
    Ok(())
}

fn draw_legend(area: &Area, content: &Marks) -> Result<()> {
    const SWATCH: &[(i32, i32)] = &[(-6, -6), (6, -6), (6, 6), (-6, 6), (-6, -6)];
    let entries: Vec<(&str, RGBAColor, _)> = match content {
        Marks::Lines(all) | Marks::Bars(all) => {
            let entry = |series: &Series| {
                let (colour, marker) = look(series.of);
                (series.of.name(), colour.into(), if matches!(content, Marks::Bars(_)) { SWATCH } else { marker })
            };
            all.iter().map(entry).collect()
        }
        Marks::Stacks { parts, .. } => {
            parts.iter().zip(SHADES).map(|(&part, shade)| (part, BLACK.mix(shade), SWATCH)).collect()
        }
    };
    let step = if matches!(content, Marks::Stacks { .. }) { LEGEND_STEP + 18 } else { LEGEND_STEP };
    let left = (area.dim_in_pixel().0 as i32 - step * entries.len() as i32) / 2 + 16;
    let style = TextStyle::from((FONT, 17)).pos(Pos::new(HPos::Left, VPos::Center));
    for ((name, colour, outline), x) in entries.into_iter().zip((0..).map(|index| left + step * index)) {
        area.draw(
            &(EmptyElement::at((x, 12))
                + Polygon::new(outline, colour.filled())
                + PathElement::new(outline, RGBColor(colour.0, colour.1, colour.2))),
        )?;
        area.draw_text(name, &style, (x + 11, 12))?;
    }
    Ok(())
}
