//! What an experiment hands to the report.

use super::chart::Figure;
use super::table::ReportTable;

/// One experiment's part of the report.
pub struct ReportSection {
    pub title: &'static str,
    pub text: String,
    pub figures: Vec<Figure>,
    pub tables: Vec<ReportTable>,
}
