//! The report: one page of HTML, with no script and nothing to fetch.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt::Write;

use quick_xml::escape::escape;

use super::chart::{Chart, Scale};
use super::{Level, Thresholds};
use crate::error::Result;
use crate::graph::scored_edge::Measure;
use crate::printable::printable;

const STYLE: &str = include_str!("page.css");
/// A chart has a step at each score if there are no more than these, and else at so many even distances.
const STEPS: usize = 500;
const LINKS_SHOWN: usize = 20;
const LONGEST_ID: usize = 200;

/// A count with commas between its thousands.
fn count(number: usize) -> String {
    let digits = number.to_string();
    digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect::<Vec<_>>().join(",")
}

/// As text, whatever it holds.
fn text(words: &str) -> String {
    let kept: String = words.chars().take(LONGEST_ID).collect();
    format!("{}{}", escape(printable(&kept)), if kept.len() < words.len() { "…" } else { "" })
}

fn number(value: f64) -> String {
    if value.abs() >= 1e16 || (value != 0.0 && value.abs() < 1e-6) { format!("{value:e}") } else { value.to_string() }
}

impl Thresholds {
    /// A whole page with this `title`: the clusters against the threshold, a table of these `thresholds`, and the links
    /// that join the largest groups.
    ///
    /// # Errors
    ///
    /// As [`levels`](Self::levels).
    pub fn to_html(&self, title: &str, thresholds: &[f64]) -> Result<String> {
        Ok(format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
             <meta name=\"color-scheme\" content=\"light dark\">\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\
             <title>{}</title></head><body style=\"margin: 1rem\">\n{}\n</body></html>\n",
            text(title),
            self.to_html_fragment(title, thresholds)?
        ))
    }

    /// The same as one element with its own style, for a notebook.
    ///
    /// # Errors
    ///
    /// As [`levels`](Self::levels).
    pub fn to_html_fragment(&self, title: &str, thresholds: &[f64]) -> Result<String> {
        let (levels, steps) = (self.levels(thresholds)?, self.levels(&self.steps())?);
        let mut html = format!("<div class=\"sscc\"><style>\n{STYLE}</style>\n<h1>{}</h1>", text(title));
        let written = self.write_body(&mut html, &levels, &steps);
        written.expect("a string takes any text");
        Ok(html + "</div>")
    }

    fn write_body(&self, html: &mut String, levels: &[Level], steps: &[Level]) -> std::fmt::Result {
        let rule = if self.measure == Measure::Score { "score is at least" } else { "distance is at most" };
        let (vertices, links) = (count(self.vertex_count()), count(self.forest.edges().len()));
        write!(
            html,
            "<p>A pair links where its {rule} the threshold. Of all pairs between the {vertices} records, {links} "
        )?;
        html.push_str("decide the clusters at every threshold, and that is proven.");
        if let Some(truth) = &self.agreement {
            write!(html, " {} of the records have a true label.", count(truth.labelled))?;
        }
        let best = Level::best(levels);
        if let Some(Level { threshold, f1: Some(f1), .. }) = best {
            write!(
                html,
                " The best F1 in the table is {f1:.3}, at <b>{}</b>, which the charts mark.",
                number(*threshold)
            )?;
        }
        html.push_str("</p>\n");
        if !steps.is_empty() {
            self.write_charts(html, steps, best.map(|level| level.threshold))?;
        }
        write_levels(html, levels, best)?;
        self.write_largest_joins(html)
    }

    /// The thresholds of the charts, from just above the strongest finite score to just below the weakest.
    fn steps(&self) -> Vec<f64> {
        let mut finite = self.links().map(|link| link.score).filter(|score| score.is_finite());
        let Some(first) = finite.next() else { return Vec::new() };
        let last = finite.next_back().unwrap_or(first);
        let towards_weak = if self.measure == Measure::Score { -1.0 } else { 1.0 };
        let margin =
            towards_weak * if first == last { first.abs().max(1.0) / 2.0 } else { (first / 40.0 - last / 40.0).abs() };

        let mut steps: Vec<f64> = self.score_ends().map(|end| self.score(end - 1)).take(STEPS + 1).collect();
        if steps.len() > STEPS {
            let between = |step: usize| step as f64 / STEPS as f64;
            steps = (0..=STEPS).map(|step| first * (1.0 - between(step)) + last * between(step)).collect();
        }
        [first - margin].into_iter().chain(steps).chain([last + margin]).filter(|step| step.is_finite()).collect()
    }

    fn write_charts(&self, html: &mut String, steps: &[Level], mark: Option<f64>) -> std::fmt::Result {
        let line = |name, value: fn(&Level) -> Option<f64>| (name, steps.iter().filter_map(value).collect());
        let thresholds: Vec<f64> = steps.iter().map(|level| level.threshold).collect();
        let x_label =
            if self.measure == Measure::Score { "threshold on the score" } else { "threshold on the distance" };
        let chart = |title, scale, lines| Chart { title, thresholds: &thresholds, x_label, scale, lines, mark };
        let counts = vec![
            line("all", |level| Some(level.components as f64)),
            line("singletons", |level| Some(level.singletons as f64)),
        ];

        html.push_str("<div class=\"charts\">");
        chart("Clusters", Scale::Counts, counts).write(html)?;
        chart("Largest cluster", Scale::Logarithmic, vec![line("", |level| Some(level.largest as f64))]).write(html)?;
        if self.agreement.is_some() {
            let shares = vec![line("precision", |level| level.precision), line("recall", |level| level.recall)];
            chart("Pairs", Scale::Share, shares).write(html)?;
        }
        html.push_str("</div>\n");
        Ok(())
    }

    fn shown_id(&self, vertex: u32) -> String {
        let id = self.id(vertex);
        let name = self.shown_ids.as_ref().and_then(|names| names.get(id.parse::<usize>().ok()?));
        name.cloned().unwrap_or(id.into())
    }

    fn write_largest_joins(&self, html: &mut String) -> std::fmt::Result {
        // The heap's top is the least of the joins that are kept.
        let mut largest = BinaryHeap::new();
        for (index, &[a, b]) in self.forest.sizes().iter().enumerate() {
            let join = (Reverse((a.min(b), a.max(b))), index);
            if largest.len() < LINKS_SHOWN {
                largest.push(join);
            } else if let Some(mut least) = largest.peek_mut().filter(|least| join < **least) {
                *least = join;
            }
        }
        let score = if self.measure == Measure::Score { "score" } else { "distance" };
        html.push_str(
            "<h2>The links that join the largest groups</h2><p>Each of these pairs joins two groups that stronger ",
        );
        html.push_str("pairs have made. If two groups do not belong together, this is the pair to look at.</p>");
        write!(
            html,
            "<div class=\"table\"><table><tr><th>{score}</th>{}</tr>",
            "<th class=\"id\">record</th><th>group size</th>".repeat(2)
        )?;
        for link in largest.into_sorted_vec().into_iter().map(|(_, index)| self.link(index)) {
            write!(html, "\n<tr><td>{}</td>", number(link.score))?;
            for (end, size) in link.ends.into_iter().zip(link.sizes) {
                write!(html, "<td class=\"id\">{}</td><td>{}</td>", text(&self.shown_id(end)), count(size))?;
            }
            html.push_str("</tr>");
        }
        html.push_str("</table></div>");
        Ok(())
    }
}

fn write_levels(html: &mut String, levels: &[Level], best: Option<&Level>) -> std::fmt::Result {
    html.push_str("<h2>Levels</h2><div class=\"table\"><table><tr><th>threshold</th><th>clusters</th><th>largest</th><th>singletons</th>");
    html.push_str(if best.is_some() { "<th>precision</th><th>recall</th><th>F1</th></tr>" } else { "</tr>" });
    for level in levels {
        write!(
            html,
            "\n<tr{}><td>{}</td>",
            if Some(level) == best { " class=\"best\"" } else { "" },
            number(level.threshold)
        )?;
        for figure in [level.components, level.largest, level.singletons] {
            write!(html, "<td>{}</td>", count(figure))?;
        }
        for share in [level.precision, level.recall, level.f1].into_iter().flatten() {
            write!(html, "<td>{share:.3}</td>")?;
        }
        html.push_str("</tr>");
    }
    html.push_str("</table></div>\n");
    Ok(())
}
