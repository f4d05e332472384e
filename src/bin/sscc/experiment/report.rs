//! The report: one HTML page that holds its own charts, the charts as files, and a summary.

use std::fmt::Write;

use anyhow::Result;
use indicatif::HumanCount;

use super::plan::{Experiments, Plan};
use super::section::ReportSection;
use super::study::Study;
use super::table::escape;
use super::{convergence, failure, overhead, recovery};

pub const FILE: &str = "report.html";

const STYLE: &str = "body{font:15px/1.5 system-ui,sans-serif;color:#111;background:#fff;max-width:1100px;margin:2em auto;\
padding:0 1em}svg{max-width:100%;height:auto}figure{margin:1em 0}details{margin:1em 0;overflow-x:auto}\
summary{font-weight:600;cursor:pointer}table{font-size:13px;border-collapse:collapse;font-variant-numeric:tabular-nums}\
th,td{padding:2px 10px;text-align:right;white-space:nowrap;border-bottom:1px solid #ddd}.name{text-align:left}\
dl{display:grid;grid-template-columns:max-content auto;gap:2px 1.5em}dt{font-weight:600}dd{margin:0;overflow-wrap:anywhere}";

pub struct RenderedReport {
    /// Names and contents.
    pub files: Vec<(String, String)>,
    /// The short tables, for the terminal.
    pub summary: String,
}

pub fn build(plan: &Plan, studies: &[Study], command: &str) -> Result<RenderedReport> {
    type Analysis = fn(&Plan, &[Study]) -> ReportSection;
    let analyses: [(Experiments, Analysis); 4] = [
        (Experiments::Failure, failure::section),
        (Experiments::Overhead, overhead::section),
        (Experiments::Convergence, convergence::section),
        (Experiments::Recovery, recovery::section),
    ];
    let stems = file_stems(studies);
    let (mut html, mut report) = (String::new(), RenderedReport { files: Vec::new(), summary: String::new() });
    writeln!(html, "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">")?;
    writeln!(html, "<meta name=\"viewport\" content=\"width=device-width\"><title>sscc experiment</title>")?;
    writeln!(html, "<style>{STYLE}</style></head><body>\n<h1>sscc experiment</h1><dl>")?;
    for (name, value) in facts(plan, studies, command) {
        writeln!(html, "<dt>{name}</dt><dd>{}</dd>", escape(&value))?;
    }
    writeln!(html, "</dl>")?;

    for section in analyses.iter().filter(|(kind, _)| plan.includes(*kind)).map(|(_, analyse)| analyse(plan, studies)) {
        writeln!(html, "<h2>{}</h2><p>{}</p>", section.title, escape(&section.text))?;
        for figure in &section.figures {
            let svg = figure.svg()?;
            writeln!(html, "<figure>{svg}</figure>")?;
            report.files.push((format!("{}.{}.svg", figure.kind, stems[figure.graph]), svg));
        }
        for table in section.tables.iter().filter(|table| !table.rows.is_empty()) {
            table.html(&mut html)?;
            if !table.detail {
                table.text(&mut report.summary)?;
            }
        }
    }
    writeln!(html, "</body></html>")?;
    report.files.push((FILE.into(), html));
    Ok(report)
}

/// For each graph, a safe and distinct part of a file's name.
fn file_stems(studies: &[Study]) -> Vec<String> {
    let mut stems: Vec<String> = Vec::new();
    for studies in Study::by_graph(studies) {
        let name = studies[0]
            .subject
            .name
            .rsplit(['/', '\\'])
            .next()
            .and_then(|name| name.split('.').next())
            .unwrap_or_default();
        let safe = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c.to_ascii_lowercase() } else { '_' };
        let mut stem: String = name.chars().take(60).map(safe).collect();
        while stem.is_empty() || stems.contains(&stem) {
            stem += &format!("-{}", stems.len() + 1);
        }
        stems.push(stem);
    }
    stems
}

/// What a reader needs to repeat the experiment.
fn facts(plan: &Plan, studies: &[Study], command: &str) -> Vec<(&'static str, String)> {
    let cpu = sysinfo::System::new().ok().and_then(|mut system| {
        system.refresh_cpu_list(sysinfo::CpuRefreshKind::nothing());
        system.cpus().first().map(|cpu| cpu.brand().trim().to_owned())
    });
    let (cpu, threads) = (cpu.unwrap_or_else(|| "unknown".into()), rayon::current_num_threads());
    let mut facts = vec![
        ("Command", command.into()),
        ("Version", format!("sscc {}", env!("CARGO_PKG_VERSION"))),
        ("CPU", format!("{cpu}, {threads} threads, {} on {}", std::env::consts::OS, std::env::consts::ARCH)),
    ];
    match studies.iter().find_map(|study| study.adapter.as_ref()) {
        Some(adapter) => {
            let warning =
                if adapter.hardware { "" } else { ". It runs on the CPU, so its times say nothing of a GPU's" };
            facts.push(("Adapter", format!("{} ({}, {}){warning}", adapter.name, adapter.kind, adapter.backend)));
            facts.push(("Driver", adapter.driver.clone()));
            facts.push(("GPU timing", if adapter.timestamps { "timestamp queries" } else { "wall clock" }.into()));
        }
        None => facts.push(("Adapter", "none: only the CPU engine ran, with no driver".into())),
    }
    let Plan { fault_scope, seed, period, protocol, .. } = plan;
    let models: Vec<&str> = plan.fault_models.iter().map(|model| model.name()).collect();
    facts.push(("Protocol", protocol.to_string()));
    let mode = if plan.synchronous { "synchronous" } else { "asynchronous, except sclp" };
    facts.push(("Faults", format!("{}; scope {fault_scope}; seeds from {seed}", models.join(", "))));
    facts.push(("Sweeps", format!("{mode}, period {period}, and {} under faults", plan.cap())));
    for studies in Study::by_graph(studies) {
        let subject = studies[0].subject;
        let [vertices, edges] =
            [subject.graph.vertex_count(), subject.graph.edge_count()].map(|count| HumanCount(count as u64));
        facts.push(("Graph", format!("{}: {vertices} vertices, {edges} edges", subject.name)));
    }
    facts
}
