//! `sscc devices`.

use std::fmt::Write;

use anyhow::Result;
use indicatif::{HumanBytes, HumanCount};
use sscc::{AdapterSummary, adapters};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  sscc devices\n  WGPU_BACKEND=vulkan sscc devices --adapter nvidia")]
pub struct Arguments {
    /// Show the choice for adapters whose name contains this
    #[arg(long, value_name = "NAME")]
    adapter: Option<String>,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let (adapters, mut text) = (adapters(), String::new());
    for adapter in &adapters {
        writeln!(text, "{}", adapter.name)?;
        writeln!(text, "  kind        {}, {}", adapter.kind, adapter.backend)?;
        writeln!(text, "  driver      {}", adapter.driver)?;
        let (binding, vertices) = (HumanBytes(adapter.binding_bytes), HumanCount(adapter.max_vertices()));
        writeln!(text, "  limits      {binding} a binding, so {vertices} vertices; arcs pass through in windows")?;
        writeln!(text, "  timestamps  {}\n", if adapter.timestamps { "yes" } else { "no" })?;
    }
    let name =
        arguments.adapter.clone().or_else(|| std::env::var("WGPU_ADAPTER_NAME").ok().filter(|name| !name.is_empty()));
    let chosen = AdapterSummary::chosen(&adapters, name.as_deref());
    match &chosen {
        Ok(adapter) => writeln!(text, "--device gpu   uses {}", adapter.name)?,
        Err(why) => writeln!(text, "--device gpu   fails: {why}")?,
    }
    match (&chosen, &name) {
        (Ok(adapter), Some(_)) => writeln!(text, "--device auto  uses {}", adapter.name)?,
        (Ok(adapter), None) if adapter.hardware => {
            writeln!(text, "--device auto  uses {}, or the CPU for a small graph", adapter.name)?
        }
        (_, None) => writeln!(text, "--device auto  uses the CPU, as there is no hardware GPU")?,
        (Err(_), Some(_)) => writeln!(text, "--device auto  fails too")?,
    }
    crate::console::print(|out| out.write_all(text.as_bytes()))?;
    Ok(if name.is_some() { chosen.map(drop) } else { Ok(()) }?)
}
