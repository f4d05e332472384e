//! Tables of text, for the terminal and for the report.

use std::fmt::Write;

pub struct ReportTable {
    pub caption: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// A long table is folded in the report, and left out of the terminal's summary.
    pub detail: bool,
}

/// The leading columns that hold names, and are aligned left.
fn is_name(column: &str) -> bool {
    matches!(column, "graph" | "device" | "algorithm" | "model")
}

impl ReportTable {
    /// A table whose rows start with a graph and a device.
    pub fn new(caption: impl Into<String>, columns: impl IntoIterator<Item = impl ToString>) -> Self {
        let columns = columns.into_iter().map(|column| column.to_string());
        let header = ["graph".into(), "device".into()].into_iter().chain(columns).collect();
        Self { caption: caption.into(), header, rows: Vec::new(), detail: false }
    }

    pub fn text(&self, out: &mut String) -> std::fmt::Result {
        let all = || [&self.header].into_iter().chain(&self.rows);
        let width = |column: usize| all().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<usize> = (0..self.header.len()).map(width).collect();
        writeln!(out, "{}", self.caption)?;
        for row in all() {
            for ((cell, column), &width) in row.iter().zip(&self.header).zip(&widths) {
                if is_name(column) { write!(out, "  {cell:<width$}") } else { write!(out, "  {cell:>width$}") }?;
            }
            writeln!(out)?;
        }
        writeln!(out)
    }

    pub fn html(&self, out: &mut String) -> std::fmt::Result {
        let open = if self.detail { "" } else { " open" };
        writeln!(out, "<details{open}><summary>{}</summary><table>", escape(&self.caption))?;
        for (row, tag) in [(&self.header, "th")].into_iter().chain(self.rows.iter().map(|row| (row, "td"))) {
            write!(out, "<tr>")?;
            for (cell, column) in row.iter().zip(&self.header) {
                write!(out, "<{tag}{}>{}</{tag}>", if is_name(column) { " class=\"name\"" } else { "" }, escape(cell))?;
            }
            writeln!(out, "</tr>")?;
        }
        writeln!(out, "</table></details>")
    }
}

/// `text` as HTML shows it.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A fault rate, as a power of two if it is a round one.
pub fn rate_name(rate: f64) -> String {
    let exponent = (4.0 * rate.log2()).round() / 4.0;
    if rate > 0.0 && rate < 1.0 && (exponent - rate.log2()).abs() < 1e-9 {
        format!("2^{exponent}")
    } else {
        rate.to_string()
    }
}
