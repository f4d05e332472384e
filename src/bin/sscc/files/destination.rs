//! Where an output goes, and writing all outputs together.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use flate2::write::GzEncoder;
use sscc::unstable::{Finished, Staged};

use super::identity::Identity;
use super::names::Name;

/// What fills a file.
pub type Content<'a> = Box<dyn FnOnce(&mut (dyn Write + Send)) -> Result<()> + 'a>;

/// A place that has been found writable.
pub struct Destination {
    /// The path as the user gave it.
    path: PathBuf,
    name: Name,
    place: Place,
    /// The file that is there now, if any.
    identity: Option<Identity>,
}

#[derive(PartialEq)]
enum Place {
    /// Written through the stream itself, so that it shares its position with all else written there.
    StandardOutput,
    StandardError,
    /// A device, a pipe or an open descriptor, which cannot be replaced.
    Stream,
    /// A regular file, with all links resolved.
    File(PathBuf),
}

impl Destination {
    /// Checks that `path` can be written. `-` is standard output.
    pub fn probe(path: &Path) -> Result<Self> {
        let identity = if path == Path::new("-") { Identity::of_stream(io::stdout()) } else { Identity::of(path) };
        let probe = || Ok::<_, anyhow::Error>((Name::of(path)?, Place::probe(path, identity.as_ref())?));
        let (name, place) = probe().with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self { path: path.to_owned(), name, place, identity })
    }

    pub fn is_standard_output(&self) -> bool {
        self.place == Place::StandardOutput
    }

    pub fn is_a_file(&self) -> bool {
        matches!(self.place, Place::File(_))
    }

    /// The kind of content that the name asks for, by one of [`Name`]'s methods.
    pub fn kind<T>(&self, of: fn(&Name) -> Result<T>) -> Result<T> {
        of(&self.name).with_context(|| self.failure())
    }

    fn failure(&self) -> String {
        format!("cannot write {}", self.path.display())
    }

    fn fill(&self, out: &mut (dyn Write + Send), content: Content) -> Result<()> {
        if self.name.is_gzip {
            let mut packed = GzEncoder::new(&mut *out, flate2::Compression::fast());
            content(&mut packed)?;
            packed.try_finish()?;
        } else {
            content(out)?;
        }
        Ok(out.flush()?)
    }

    /// Writes the content. A file is left to be put in place.
    fn write(&self, content: Content) -> Result<Option<Finished>> {
        let written = match &self.place {
            Place::StandardOutput => self.fill(&mut io::stdout(), content),
            Place::StandardError => self.fill(&mut io::stderr(), content),
            Place::Stream => self.fill(&mut OpenOptions::new().append(true).open(&self.path)?, content),
            Place::File(target) => {
                let mut file = Staged::beside(target)?;
                self.fill(&mut file, content)?;
                return Ok(Some(file.finish()?));
            }
        };
        // A reader that has gone away is no error.
        written.or_else(|error| if is_closed_pipe(&error) { Ok(()) } else { Err(error) }).map(|()| None)
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref() {
        Some(sscc::Error::Output { error, .. }) => Some(error),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

impl Place {
    fn probe(path: &Path, identity: Option<&Identity>) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::StandardOutput);
        }
        let file = match fs::metadata(path) {
            Ok(file) if file.is_dir() => bail!("it is a directory"),
            Ok(file) => Some(file),
            Err(why) if why.kind() != io::ErrorKind::NotFound => return Err(why.into()),
            Err(_) if path.to_string_lossy().ends_with(std::path::is_separator) => bail!("it names a directory"),
            Err(_) => None,
        };
        let target = resolve(path)?;
        // `/dev/null` is no standard stream just because one of those leads there too.
        let identity = identity.filter(|identity| identity.is_regular || target.is_none());
        match (target, file) {
            _ if identity.is_some() && identity == Identity::of_stream(io::stdout()).as_ref() => {
                Ok(Self::StandardOutput)
            }
            _ if identity.is_some() && identity == Identity::of_stream(io::stderr()).as_ref() => {
                Ok(Self::StandardError)
            }
            (None, None) => bail!("no such descriptor is open"),
            (None, Some(_)) => Ok(Self::Stream),
            (Some(_), Some(file)) if !file.is_file() => Ok(Self::Stream),
            (Some(target), file) => {
                if file.is_some() {
                    OpenOptions::new().append(true).open(path)?;
                }
                Staged::beside(&target).map_err(|why| io::Error::from(why.kind()))?;
                Ok(Self::File(target))
            }
        }
    }
}

/// The file that writing to `path` would reach, whether it exists or not. There is none if the
/// way leads through an open descriptor, whose file is not the caller's to replace.
fn resolve(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = std::path::absolute(path)?;
    // A loop of links has already failed the probe.
    loop {
        let folder = path.with_file_name("").canonicalize()?;
        if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd")) {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) => return Ok(Some(folder.join(path.file_name().ok_or(io::ErrorKind::InvalidFilename)?))),
        }
    }
}

/// What a command reads.
#[derive(Default)]
pub struct Inputs {
    /// `-` is standard input.
    pub files: Vec<PathBuf>,
    pub folders: Vec<PathBuf>,
}

/// Refuses outputs that would overwrite each other or one of the `inputs`, or become a part of one.
pub fn check_distinct(outputs: &[&Destination], inputs: &Inputs) -> Result<()> {
    let identify =
        |input: &PathBuf| if input == Path::new("-") { Identity::of_stream(io::stdin()) } else { Identity::of(input) };
    let files: Vec<Identity> = inputs.files.iter().filter_map(identify).filter(|file| file.is_regular).collect();
    let folders: Vec<PathBuf> = inputs.folders.iter().filter_map(|folder| folder.canonicalize().ok()).collect();
    if Identity::of_stream(io::stdout()).is_some_and(|output| files.contains(&output)) {
        bail!("cannot write to standard output: it is an input");
    }
    for (index, output) in outputs.iter().enumerate() {
        let existing = output.identity.as_ref().filter(|file| file.is_regular);
        let is_the_same = |other: &&Destination| match output.place {
            Place::Stream => existing.is_some() && existing == other.identity.as_ref(),
            _ => {
                other.place == output.place
                    || (other.place == Place::Stream && existing.is_some() && existing == other.identity.as_ref())
            }
        };
        if outputs[..index].iter().any(is_the_same) {
            bail!("two outputs are both {}", output.path.display());
        }
        if existing.is_some_and(|file| files.contains(file)) {
            bail!("{}: it is an input", output.failure());
        }
        if matches!(&output.place, Place::File(target) if folders.iter().any(|folder| target.starts_with(folder))) {
            bail!("{}: it would become a part of the input folder", output.failure());
        }
    }
    Ok(())
}

/// Writes every output. No file is replaced until all have been written in full.
pub fn write_all(outputs: Vec<(&Destination, Content)>) -> Result<()> {
    let mut staged = Vec::new();
    for (output, content) in outputs {
        let written = output.write(content).map_err(|error| match error.downcast_ref() {
            // A table that is read again for the output may be at fault itself.
            Some(sscc::Error::Input { .. }) => error,
            _ => error.context(output.failure()),
        });
        staged.extend(written?.map(|file| (output, file)));
    }
    staged.into_iter().try_for_each(|(output, file)| file.put_in_place().with_context(|| output.failure()))
}
