//! Loading graphs and certificates, with a progress bar for a long load.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use sscc::{Certificate, Format, Graph, Reader};

use crate::console::note;
use crate::values;

/// A load that ends sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(300);

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the graph")]
pub struct Reading {
    /// The file's format [default: from its content and name]
    #[arg(long, value_parser = values::one_of(Format::ALL, Format::name))]
    format: Option<Format>,
    /// The two columns of an edge list that hold the ends, by name or by number from 1
    #[arg(long, value_name = "A,B", value_parser = values::columns)]
    columns: Option<[String; 2]>,
    /// The edge list's first row is a header
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The edge list's first row is an edge
    #[arg(long)]
    no_header: bool,
    /// The character between an edge list's fields, `tab`, or `space` for any blanks
    #[arg(long, value_name = "CHAR", value_parser = values::separator)]
    separator: Option<u8>,
    /// The characters that start a comment line of an edge list; '' for none
    #[arg(long, value_name = "CHARS")]
    comments: Option<String>,
}

impl Reading {
    /// Reads the graph at `path`, or from standard input for `-`, and prints the reader's notes.
    pub fn load(&self, path: &Path) -> Result<Graph> {
        let is_stdin = path == Path::new("-");
        let size = path.metadata().ok().filter(|file| file.is_file() && !is_stdin).map(|file| file.len());
        let template =
            if size.is_some() { "reading {wide_bar} {bytes}/{total_bytes}, {eta} left" } else { "reading {bytes}" };
        let bar = size
            .map_or_else(ProgressBar::no_length, ProgressBar::new)
            .with_style(ProgressStyle::with_template(template)?);
        let (start, shown) = (Instant::now(), bar.clone());
        let reader = self.reader().on_progress(move |bytes| {
            if start.elapsed() > PATIENCE {
                shown.set_position(bytes);
            }
        });
        let loaded = if is_stdin { reader.read("standard input", std::io::stdin()) } else { reader.read_path(path) };
        bar.finish_and_clear();
        let loaded = loaded?;
        let name = if is_stdin { Path::new("standard input") } else { path };
        loaded.notes.iter().for_each(|text| note(format_args!("{}: {text}", name.display())));
        Ok(loaded.graph)
    }

    fn reader(&self) -> Reader {
        let mut reader = Reader::new();
        if let Some(format) = self.format {
            reader = reader.format(format);
        }
        if let Some([source, target]) = &self.columns {
            reader = reader.columns(source, target);
        }
        if self.header || self.no_header {
            reader = reader.header(self.header);
        }
        if let Some(separator) = self.separator {
            reader = reader.separator(separator);
        }
        if let Some(markers) = &self.comments {
            reader = reader.comments(markers);
        }
        reader
    }

    /// The options again, as words of a command.
    pub fn words(&self) -> Vec<String> {
        let quoted = |name: &String| {
            if name.contains([',', '"']) { format!("\"{}\"", name.replace('"', "\"\"")) } else { name.clone() }
        };
        let options = [
            self.format.map(|format| format!("--format={format}")),
            self.columns.as_ref().map(|columns| format!("--columns={}", columns.each_ref().map(quoted).join(","))),
            self.header.then(|| "--header".into()),
            self.no_header.then(|| "--no-header".into()),
            self.separator.map(|separator| format!("--separator={}", char::from(separator))),
            self.comments.as_ref().map(|markers| format!("--comments={markers}")),
        ];
        options.into_iter().flatten().collect()
    }
}

pub fn load_certificate(path: &Path) -> Result<Certificate> {
    let read = || Ok::<_, anyhow::Error>(Certificate::read(std::fs::File::open(path)?)?);
    read().with_context(|| path.display().to_string())
}
