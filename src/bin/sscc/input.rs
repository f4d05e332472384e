//! The options for reading a graph, and loading with a progress bar.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use sscc::{Certificate, Condition, Format, Loaded, Reader, Reading, Source};

use crate::advice::{Subject, tell_assumption, tell_details};
use crate::console::{note, tell};
use crate::files::Inputs;
use crate::standard_input::StandardInput;
use crate::values::{self, Columns, column_list};

/// A load that ends sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(300);

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the graph")]
#[command(group = clap::ArgGroup::new("linking").multiple(true).conflicts_with_all(["columns", "source", "bipartite"]))]
#[command(group = clap::ArgGroup::new("measure").conflicts_with("linking"))]
pub struct ReadOptions {
    /// The file's format [default: from its content and name]
    #[arg(long, value_parser = values::one_of(Format::ALL, Format::name))]
    format: Option<Format>,
    /// The two columns of a table that hold the ends, by name or by number from 1
    #[arg(long, value_name = "A,B", value_parser = values::two_columns, conflicts_with_all = ["source", "target"])]
    columns: Option<[String; 2]>,
    /// The columns of the first end, where an id spans several
    #[arg(long, value_name = "A[,B...]", value_parser = values::columns, requires = "target")]
    source: Option<Columns>,
    /// The columns of the second end
    #[arg(long, value_name = "C[,D...]", value_parser = values::columns, requires = "source")]
    target: Option<Columns>,
    /// The two ends are separate id spaces, written `source|ID` and `target|ID`
    #[arg(long)]
    bipartite: bool,
    /// Rows are records, linked where they have the same value here; several columns make one value; may be repeated
    #[arg(long = "key", value_name = "A[,B...]", value_parser = values::columns, group = "linking")]
    keys: Vec<Columns>,
    /// A key whose value may stand in any of these columns; may be repeated
    #[arg(long = "pool", value_name = "A,B[,C...]", value_parser = values::columns, group = "linking")]
    pools: Vec<Columns>,
    /// The record's id; rows with one id are one record [default: the row's position, from 0]
    #[arg(long, value_name = "A[,B...]", value_parser = values::columns, requires = "linking")]
    id: Option<Columns>,
    /// This value links nothing, in any key or as an end; may be repeated
    #[arg(long = "ignore", value_name = "VALUE", allow_negative_numbers = true)]
    ignored: Vec<String>,
    /// A key's value that more than so many records have links nothing
    #[arg(long, value_name = "N", value_parser = values::count, requires = "linking")]
    max_share: Option<u64>,
    /// The column of each edge's score, where higher is stronger; a row with none links nothing
    #[arg(long, value_name = "COLUMN", group = "measure")]
    score: Option<String>,
    /// The same, where lower is stronger
    #[arg(long, value_name = "COLUMN", group = "measure")]
    distance: Option<String>,
    /// Only rows that pass link their ends, as in 'score>=0.9' or type=same; may be repeated
    #[arg(long = "where", value_name = "TEST")]
    conditions: Vec<Condition>,
    /// A table whose ids are vertices too; with --bipartite, those of the first end
    #[arg(long, value_name = "FILE")]
    vertices: Option<PathBuf>,
    /// The same for the second end
    #[arg(long, value_name = "FILE", requires = "bipartite")]
    target_vertices: Option<PathBuf>,
    /// The column of those ids [default: the first]
    #[arg(long, value_name = "A[,B...]", value_parser = values::columns)]
    vertex_column: Option<Columns>,
    /// Whether the table of vertices has a header [default: from its first rows]
    #[arg(long, value_name = "BOOL")]
    vertex_header: Option<bool>,
    /// The character between the fields of the table of vertices [default: from its first rows]
    #[arg(long, value_name = "CHAR", value_parser = values::separator)]
    vertex_separator: Option<u8>,
    /// The text table's first row is a header
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The text table's first row is an edge
    #[arg(long)]
    no_header: bool,
    /// The character between a text table's fields, `tab`, `ctrl-a`, or `space` for any blanks
    #[arg(long, value_name = "CHAR", value_parser = values::separator)]
    separator: Option<u8>,
    /// The characters that start a comment line of a text table; '' for none
    #[arg(long, value_name = "CHARS")]
    comments: Option<String>,
    /// The member of a zip or tar archive that holds the graph
    #[arg(long, value_name = "NAME")]
    member: Option<String>,
    /// Refuse a file for whatever would be a note of doubt about its reading
    #[arg(long)]
    pub strict: bool,
    /// Read only what the flags give or the format fixes, and refuse whatever would be assumed or noted
    #[arg(long)]
    pub no_guess: bool,
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

fn is_read_once(path: &Path) -> bool {
    is_standard_input(path) || path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir())
}

/// A path as a source; `-` is standard input.
pub fn source_at(path: &Path) -> Source<'static> {
    if is_standard_input(path) { Source::reader("standard input", StandardInput::new()) } else { Source::path(path) }
}

impl ReadOptions {
    /// Whether the rows are records that keys link.
    pub fn has_keys(&self) -> bool {
        !self.keys.is_empty() || !self.pools.is_empty()
    }

    /// Whether the edges have scores or distances.
    pub fn has_scores(&self) -> bool {
        self.score.is_some() || self.distance.is_some()
    }

    /// The graph at `paths`, with any tables of vertices.
    pub fn source(&self, paths: &[PathBuf]) -> Source<'static> {
        let mut source = paths.iter().map(|path| source_at(path)).fold(Source::paths(&paths[..0]), Source::and);
        if let Some(path) = &self.vertices {
            source = source.vertices(source_at(path));
        }
        if let Some(path) = &self.target_vertices {
            source = source.target_vertices(source_at(path));
        }
        source
    }

    fn paths<'a>(&'a self, graph: &'a [PathBuf]) -> impl Iterator<Item = &'a PathBuf> {
        graph.iter().chain(&self.vertices).chain(&self.target_vertices)
    }

    /// All that is read for the `graph`, and the `others` too.
    pub fn inputs(&self, graph: &[PathBuf], others: &[&Path]) -> Result<Inputs> {
        let given: Vec<PathBuf> = self.paths(graph).cloned().chain(others.iter().map(PathBuf::from)).collect();
        if given.iter().filter(|path| is_standard_input(path)).count() > 1 {
            bail!("standard input can be read only once");
        }
        if self.vertices.is_none()
            && self.target_vertices.is_none()
            && (self.vertex_column.is_some() || self.vertex_header.is_some() || self.vertex_separator.is_some())
        {
            bail!("--vertex-column, --vertex-header and --vertex-separator describe the table of --vertices");
        }
        let folders = given.iter().filter(|path| path.is_dir()).cloned().collect();
        Ok(Inputs { files: [given, self.source(graph).files()?].concat(), folders })
    }

    /// Refuses, before any work is done, a second pass over what can be read only once.
    pub fn require_second_pass(&self, graph: &[PathBuf], purpose: &str) -> Result<()> {
        if self.paths(graph).any(|path| is_read_once(path)) {
            bail!("{purpose} needs a second pass under --stream, and standard input or a pipe can be read only once");
        }
        Ok(())
    }

    /// Refuses, before any work is done, to annotate where there is no table of records that can be read again.
    pub fn require_records(&self, graph: &[PathBuf]) -> Result<()> {
        let records = match self.vertices.as_ref().or(self.target_vertices.as_ref()) {
            Some(table) => std::slice::from_ref(table),
            None if self.has_keys() => graph,
            None => bail!("--annotate writes a table of records: link its rows with --key, or give it as --vertices"),
        };
        if records.iter().any(|path| is_read_once(path)) {
            bail!(
                "--annotate reads the records again, and standard input or a pipe can be read only once; save them first"
            );
        }
        Ok(())
    }

    /// Reads the whole graph at `paths`, and prints the notes of doubt.
    pub fn load(&self, paths: &[PathBuf]) -> Result<Loaded> {
        self.load_by(paths, Reader::load)
    }

    pub fn load_by(
        &self,
        paths: &[PathBuf],
        load: impl FnOnce(&Reader, Source) -> sscc::Result<Loaded>,
    ) -> Result<Loaded> {
        let loaded = with_progress(self.reader(), |reader| load(reader, self.source(paths)))?;
        tell_doubts(&loaded.reading, Subject::Graph);
        Ok(loaded)
    }

    pub fn reader(&self) -> Reader {
        let mut reader = Reader::new().bipartite(self.bipartite).strict(self.strict).guess(!self.no_guess);
        if let Some(format) = self.format {
            reader = reader.format(format);
        }
        if let Some([source, target]) = &self.columns {
            reader = reader.columns(source, target);
        }
        if let (Some(source), Some(target)) = (&self.source, &self.target) {
            reader = reader.ends(&source.0, &target.0);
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
        if let Some(name) = &self.member {
            reader = reader.member(name);
        }
        if let Some(columns) = &self.vertex_column {
            reader = reader.vertex_columns(&columns.0);
        }
        if let Some(header) = self.vertex_header {
            reader = reader.vertex_header(header);
        }
        if let Some(separator) = self.vertex_separator {
            reader = reader.vertex_separator(separator);
        }
        if let Some(columns) = &self.id {
            reader = reader.id(&columns.0);
        }
        if let Some(records) = self.max_share {
            reader = reader.max_share(records);
        }
        reader = self.score.iter().fold(reader, Reader::score);
        reader = self.distance.iter().fold(reader, Reader::distance);
        reader = self.keys.iter().fold(reader, |reader, key| reader.key(&key.0));
        reader = self.pools.iter().fold(reader, |reader, pool| reader.pool(&pool.0));
        reader = self.ignored.iter().fold(reader, Reader::ignore);
        self.conditions.iter().cloned().fold(reader, Reader::filter)
    }

    /// The options again, as words of a command.
    pub fn words(&self) -> Vec<String> {
        let list = |flag: &str, columns: &Option<Columns>| {
            columns.as_ref().map(|columns| format!("--{flag}={}", column_list(&columns.0)))
        };
        let path =
            |flag: &str, path: &Option<PathBuf>| path.as_ref().map(|path| format!("--{flag}={}", path.display()));
        let options = [
            self.format.map(|format| format!("--format={format}")),
            self.columns.as_ref().map(|columns| format!("--columns={}", column_list(columns))),
            list("source", &self.source),
            list("target", &self.target),
            self.bipartite.then(|| "--bipartite".into()),
            path("vertices", &self.vertices),
            path("target-vertices", &self.target_vertices),
            list("vertex-column", &self.vertex_column),
            self.vertex_header.map(|header| format!("--vertex-header={header}")),
            self.vertex_separator.map(|separator| format!("--vertex-separator={}", char::from(separator))),
            self.no_guess.then(|| "--no-guess".into()),
            self.header.then(|| "--header".into()),
            self.no_header.then(|| "--no-header".into()),
            self.separator.map(|separator| format!("--separator={}", char::from(separator))),
            self.comments.as_ref().map(|markers| format!("--comments={markers}")),
            self.member.as_ref().map(|name| format!("--member={name}")),
            list("id", &self.id),
            self.score.as_ref().map(|column| format!("--score={column}")),
            self.distance.as_ref().map(|column| format!("--distance={column}")),
            self.max_share.map(|records| format!("--max-share={records}")),
        ];
        let mut words: Vec<String> = options.into_iter().flatten().collect();
        words.extend(self.keys.iter().map(|key| format!("--key={}", column_list(&key.0))));
        words.extend(self.pools.iter().map(|pool| format!("--pool={}", column_list(&pool.0))));
        words.extend(self.ignored.iter().map(|value| format!("--ignore={value}")));
        words.extend(self.conditions.iter().map(|test| format!("--where={test}")));
        words
    }
}

/// Runs `read` with a `reader` that shows its progress, if it takes long and there is a terminal.
pub fn with_progress<T>(reader: Reader, read: impl FnOnce(&Reader) -> T) -> T {
    let bar = ProgressBar::no_length();
    if bar.is_hidden() {
        return read(&reader);
    }
    let (start, shown, styled) = (Instant::now(), bar.clone(), std::sync::Once::new());
    let result = read(&reader.on_load(move |progress| {
        if start.elapsed() > PATIENCE {
            styled.call_once(|| {
                let template = match progress.total_bytes {
                    Some(_) => "reading {wide_bar} {bytes}/{total_bytes}, {msg} rows, {eta} left",
                    None => "reading {bytes}, {msg} rows",
                };
                shown.set_style(ProgressStyle::with_template(template).expect("the template is valid"));
                progress.total_bytes.into_iter().for_each(|total| shown.set_length(total));
            });
            shown.set_message(HumanCount(progress.rows).to_string());
            shown.set_position(progress.bytes);
        }
        ControlFlow::Continue(())
    }));
    bar.finish_and_clear();
    result
}

pub fn tell_doubts(reading: &Reading, subject: Subject) {
    for doubt in &reading.doubts {
        note(doubt);
        tell_details(doubt, subject);
    }
    for assumption in reading.assumed.iter().filter(|assumption| assumption.is_told) {
        tell_assumption(&assumption.doubt, subject);
    }
    for warning in &reading.warnings {
        tell(format_args!("warning: {warning}"));
    }
}

pub fn load_certificate(path: &Path) -> Result<Certificate> {
    let read = || Ok::<_, anyhow::Error>(Certificate::read(std::fs::File::open(path)?)?);
    read().with_context(|| path.display().to_string())
}
