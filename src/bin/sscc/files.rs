//! Output files, tried before the work starts and replaced whole or not at all.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use flate2::write::GzEncoder;
use sscc::Format;
use sscc::unstable::{Table, graphalytics_pair};
use tempfile::NamedTempFile;

/// What fills a file.
pub type Content<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

/// A place that has been found writable.
pub struct Destination {
    /// The path as the user gave it.
    name: PathBuf,
    place: Place,
}

#[derive(PartialEq)]
enum Place {
    StandardOutput,
    /// A device or a pipe, which cannot be replaced.
    Stream,
    /// A regular file, with all links resolved.
    File(PathBuf),
}

impl Destination {
    /// Checks that `path` can be written. `-` is standard output.
    pub fn probe(path: &Path) -> Result<Self> {
        let place = Place::probe(path).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self { name: path.to_owned(), place })
    }

    pub fn is_standard_output(&self) -> bool {
        self.place == Place::StandardOutput || self.name == Path::new("/dev/stdout")
    }

    /// The name's extension in lower case, and whether `.gz` follows it.
    fn extension(&self) -> (String, bool) {
        let name = self.name.to_string_lossy().to_lowercase();
        let plain = name.strip_suffix(".gz");
        let extension = Path::new(plain.unwrap_or(&name)).extension().unwrap_or_default();
        (extension.to_string_lossy().into(), plain.is_some())
    }

    /// The kind of table that the name asks for.
    pub fn table(&self) -> Table {
        if self.extension().0 == "csv" { Table::Csv } else { Table::Tsv }
    }

    /// The graph format that the name asks for.
    pub fn graph_format(&self) -> Result<Format> {
        match self.extension().0.as_str() {
            "mtx" => Ok(Format::Mtx),
            "sg" => Ok(Format::Sg),
            other @ ("graph" | "metis" | "gr" | "col" | "clq" | "egr") => {
                bail!("cannot write {}: sscc writes .mtx, .sg and edge lists, not .{other}", self.name.display())
            }
            _ => Ok(Format::Edges),
        }
    }

    fn fill(&self, out: &mut dyn Write, content: Content) -> io::Result<()> {
        if !self.extension().1 {
            return content(out);
        }
        let mut out = GzEncoder::new(out, flate2::Compression::fast());
        content(&mut out)?;
        out.try_finish()
    }
}

impl Place {
    fn probe(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::StandardOutput);
        }
        if path.extension().is_some_and(|extension| ["bz2", "zst", "xz", "zip"].iter().any(|other| extension == *other))
        {
            bail!("sscc compresses its output with gzip only; name it .gz");
        }
        match fs::metadata(path) {
            Ok(file) if file.is_dir() => bail!("it is a directory"),
            Ok(file) if !file.is_file() || path.starts_with("/dev/fd") || path.parent() == Some(Path::new("/dev")) => {
                return Ok(Self::Stream);
            }
            Ok(_) => drop(OpenOptions::new().append(true).open(path)?),
            Err(why) if why.kind() != io::ErrorKind::NotFound => return Err(why.into()),
            Err(_) if path.to_string_lossy().ends_with(std::path::is_separator) => bail!("it names a directory"),
            Err(_) => {}
        }
        let target = resolve(path)?;
        temporary_beside(&target).map_err(|why| io::Error::from(why.kind()))?;
        Ok(Self::File(target))
    }
}

/// The file that writing to `path` would reach, whether it exists or not.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    // A loop of links has already failed the probe.
    while let Ok(link) = fs::read_link(&path) {
        path = path.with_file_name("").join(link);
    }
    let name = path.file_name().ok_or(io::ErrorKind::InvalidFilename)?;
    Ok(path.with_file_name("").canonicalize()?.join(name))
}

/// A new file with the permissions that `target` has, or would get.
fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let file = tempfile::Builder::new().prefix(".sscc-").make_in(target.with_file_name(""), create)?;
    if let Ok(existing) = fs::metadata(target) {
        file.as_file().set_permissions(existing.permissions())?;
    }
    Ok(file)
}

/// Refuses outputs that would overwrite each other, or one of the `inputs`.
pub fn check_distinct(outputs: &[&Destination], inputs: &[&Path]) -> Result<()> {
    let beside = inputs.iter().filter_map(|input| graphalytics_pair(input)).flatten();
    let inputs: Vec<PathBuf> = inputs.iter().map(PathBuf::from).chain(beside).collect();
    for (index, output) in outputs.iter().enumerate().filter(|(_, output)| output.place != Place::Stream) {
        if outputs[..index].iter().any(|other| other.place == output.place) {
            bail!("two outputs are both {}", output.name.display());
        }
        if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| output.place == Place::File(input))) {
            bail!("cannot write {}: it is an input", output.name.display());
        }
    }
    Ok(())
}

/// Writes every output. No file is replaced until all have been written in full.
pub fn write_all(outputs: Vec<(&Destination, Content)>) -> Result<()> {
    let failed = |output: &Destination| format!("cannot write {}", output.name.display());
    let mut written = Vec::new();
    for (output, content) in outputs {
        match &output.place {
            Place::StandardOutput => crate::console::print(content)?,
            Place::Stream => {
                let stream = OpenOptions::new().append(true).open(&output.name);
                match stream.and_then(|mut stream| output.fill(&mut stream, content)) {
                    Err(why) if why.kind() == io::ErrorKind::BrokenPipe => {}
                    result => result.with_context(|| failed(output))?,
                }
            }
            Place::File(target) => {
                let mut file = temporary_beside(target).with_context(|| failed(output))?;
                let filled = output.fill(file.as_file_mut(), content).and_then(|()| file.as_file().sync_all());
                filled.with_context(|| failed(output))?;
                written.push((output, file, target));
            }
        }
    }
    for (output, file, target) in written {
        file.persist(target).map_err(|why| why.error).with_context(|| failed(output))?;
    }
    Ok(())
}
