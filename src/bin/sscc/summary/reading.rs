//! The part of a summary that says how the graph was read.

use indicatif::HumanCount;
use serde::Serialize;
use sscc::{Components, Format, Reading, Report, SharedValue, Skipped};

use super::words::many;
use crate::values::shell_word;

/// The most shared values that the text lists. JSON has ten.
const SHARED_SHOWN: usize = 3;

/// How the graph was read.
#[derive(Serialize)]
pub struct Read<'a> {
    format: Option<&'static str>,
    layout: Option<LayoutSummary>,
    rows: Option<u64>,
    skipped: Option<Skipped>,
    assumed: Vec<String>,
    notes: Vec<String>,
    pub(super) warnings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shared: Option<&'a [SharedValue]>,
    #[serde(skip)]
    reading: Option<&'a Reading>,
}

#[derive(Serialize)]
struct LayoutSummary {
    separator: Option<char>,
    header: bool,
    ends: [String; 2],
}

impl<'a> Read<'a> {
    pub fn new(reading: Option<&'a Reading>) -> Self {
        let layout = |layout: &sscc::Layout| LayoutSummary {
            separator: layout.separator.map(char::from),
            header: layout.header,
            ends: layout.ends(),
        };
        Self {
            format: reading.map(|reading| reading.format.name()),
            layout: reading.and_then(|reading| reading.layout.as_ref()).map(layout),
            rows: reading.map(|reading| reading.rows),
            skipped: reading.map(|reading| reading.skipped),
            assumed: reading.iter().flat_map(|reading| &reading.assumed).map(ToString::to_string).collect(),
            notes: reading.iter().flat_map(|reading| &reading.doubts).map(ToString::to_string).collect(),
            warnings: reading.iter().flat_map(|reading| &reading.warnings).map(ToString::to_string).collect(),
            shared: reading.and_then(Reading::shared),
            reading,
        }
    }

    /// Adds the notes and the assumptions of another file's `reading`.
    pub fn add_remarks(&mut self, reading: &Reading) {
        self.notes.extend(reading.doubts.iter().map(ToString::to_string));
        self.assumed.extend(reading.assumed.iter().map(ToString::to_string));
    }

    pub fn with_notes_of(mut self, report: Option<&Report>) -> Self {
        self.notes.extend(report.into_iter().flat_map(Report::warnings).map(str::to_owned));
        self
    }

    pub fn lines(&self) -> Vec<String> {
        self.line().into_iter().chain(self.skipped_line()).collect()
    }

    fn line(&self) -> Option<String> {
        let reading = self.reading.filter(|reading| reading.parts > 0)?;
        let are_records = reading.shared().is_some() && reading.format == Format::Edges;
        let what = if are_records { "records" } else { reading.format.name() };
        let mut line = format!("read        {} as {what}", many(reading.rows, "row", "rows"));
        if reading.parts > 1 {
            line += &format!(" from {} files", HumanCount(reading.parts as u64));
        }
        if let Some(file) = &reading.picked {
            line += &format!(" from {file}");
        }
        let mut how = Vec::from_iter(reading.layout.iter().map(ToString::to_string).filter(|how| !how.is_empty()));
        if reading.shared().is_some() && reading.layout.as_ref().is_some_and(|layout| layout.source.is_empty()) {
            how.push("a record's id is its row's position, from 0".into());
        }
        if !how.is_empty() {
            line += &format!(": {}", how.join(", "));
        }
        if reading.rows_lacking_an_end > 0 {
            line += &format!("; {} an end", many(reading.rows_lacking_an_end, "lacks", "lack"));
        }
        Some(line)
    }

    pub(super) fn shared_lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for SharedValue { key, value, records, linked, .. } in self.shared.into_iter().flatten().take(SHARED_SHOWN) {
            let (heading, remark) =
                (if lines.is_empty() { "shared" } else { "" }, if *linked { "" } else { ", not linked" });
            lines.push(format!(
                "{heading:12}{} records have {key} `{}`{remark}",
                HumanCount(*records),
                shortened(value)
            ));
        }
        lines
    }

    fn skipped_line(&self) -> Option<String> {
        let Skipped { blank, comments, titles, headers, decoration, totals, .. } = self.skipped?;
        let kinds = [
            (titles, "line of title", "lines of title"),
            (comments, "comment", "comments"),
            (blank, "blank line", "blank lines"),
            (headers, "repeated header", "repeated headers"),
            (decoration, "rule or count of rows", "rules or counts of rows"),
            (totals, "total", "totals"),
        ];
        let counts: Vec<String> = kinds
            .into_iter()
            .filter(|kind| kind.0 > 0)
            .map(|(count, one, several)| many(count, one, several))
            .collect();
        (!counts.is_empty()).then(|| format!("skipped     {}", counts.join(", ")))
    }
}

pub(super) fn chaining_value(reading: &Reading, components: &Components) -> Option<String> {
    let (SharedValue { key, value, records, .. }, largest_piece) = reading.chaining_value(components)?;
    Some(format!(
        "one value holds the largest cluster together: {} of its {} records have {key} `{}`, and without that its largest \
         piece would have {}; if the value is a placeholder, give --ignore {} or --max-share",
        HumanCount(records),
        HumanCount(components.largest() as u64),
        shortened(&value),
        HumanCount(largest_piece as u64),
        shell_word(&value)
    ))
}

fn shortened(value: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    value.char_indices().nth(MOST_CHARACTERS).map_or_else(|| value.into(), |(end, _)| format!("{}...", &value[..end]))
}
