//! `trials.csv`: a row for each trial, appended as it ends, from which a campaign resumes.

use std::collections::HashMap;
use std::fs::{File, OpenOptions, TryLockError};
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};

/// What decides a trial. A stored trial is reused only if all of this is the same.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Setup {
    pub graph: String,
    /// Vertices, edges and a checksum of the rows, so that a changed file is a new graph.
    pub fingerprint: String,
    pub device: String,
    pub adapter: String,
    pub threads: usize,
    pub algorithm: String,
    pub sync: bool,
    pub period: u32,
    pub fault_model: String,
    pub fault_scope: String,
    /// In decimal, with the digits that give the same float back.
    pub fault_rate: String,
    pub max_sweeps: Option<u64>,
    pub seed: u64,
    pub timed: bool,
    /// Its columns come last.
    #[serde(skip)]
    pub method: Method,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Method {
    pub protocol: String,
    /// That of the algorithm and its faults.
    pub revision: u32,
    pub recovery: bool,
}

/// The first layout of the file ended with `replay`. Its trials get these cells in the later columns.
const ADDED_CELLS: [&str; 6] = ["", "0", "0", "sscc", "1", "false"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TrialOutcome {
    Right,
    /// The labels are right, but their witnesses do not prove them.
    Unproven,
    Wrong,
    #[default]
    Timeout,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Measures {
    pub outcome: TrialOutcome,
    pub sweeps: u64,
    pub reliable_sweeps: u64,
    pub corrections: u64,
    pub faults_injected: u64,
    pub unreliable_arcs_read: u64,
    pub reliable_arcs_read: u64,
    pub state_bytes: u64,
    pub solve_seconds: f64,
    pub sweep_seconds: f64,
    pub detection_seconds: f64,
    pub correction_seconds: f64,
    pub check_seconds: f64,
    /// The command that runs the trial again.
    pub replay: String,
    /// The first layout did not record it.
    pub wrong_labels: Option<u64>,
    pub retries: u32,
    pub retried_arcs_read: u64,
}

impl Measures {
    /// Whether the algorithm ended with the right labels.
    pub fn succeeded(&self) -> bool {
        matches!(self.outcome, TrialOutcome::Right | TrialOutcome::Unproven)
    }
}

pub struct Journal {
    path: PathBuf,
    file: File,
    /// The file that this one has replaced. It stays locked, for any process that opened it just before.
    _replaced: Option<File>,
    trials: HashMap<Setup, Measures>,
}

impl Journal {
    /// Opens or starts the journal in `directory`, and locks it.
    pub fn open(directory: &Path) -> Result<Self> {
        let path = directory.join("trials.csv");
        Self::load(path.clone()).with_context(|| path.display().to_string())
    }

    fn load(path: PathBuf) -> Result<Self> {
        let mut file = OpenOptions::new().read(true).write(true).create(true).truncate(false).open(&path)?;
        // A file system with no locks still gets its experiment.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!("another experiment is writing it");
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        let header = encode(&Setup::default(), &Measures::default(), true)?;
        let header = header.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        let first_header = header.rsplitn(ADDED_CELLS.len() + 1, |&byte| byte == b',').last().unwrap_or_default();
        let first_line = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default().trim_ascii_end();
        let is_first_layout = first_line == first_header;
        if !is_first_layout && first_line != header.trim_ascii_end() && !header.starts_with(&bytes) {
            bail!("line 1 is not the header that sscc writes; move the file away, or choose another --out");
        }

        // A run that was killed may have left half a row.
        bytes.truncate(bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1));
        if is_first_layout {
            bytes = with_added_cells(&bytes, header)?;
        }
        let trials = parse(&bytes)?;
        let replaced = if is_first_layout { Some(std::mem::replace(&mut file, replace(&path, &bytes)?)) } else { None };
        file.set_len(bytes.len() as u64)?;
        file.seek(std::io::SeekFrom::End(0))?;
        if bytes.is_empty() {
            file.write_all(header)?;
        }
        Ok(Self { path, file, _replaced: replaced, trials })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn len(&self) -> usize {
        self.trials.len()
    }

    pub fn get(&self, setup: &Setup) -> Option<&Measures> {
        self.trials.get(setup)
    }

    pub fn append(&mut self, setup: Setup, measures: Measures) -> Result<()> {
        let row = encode(&setup, &measures, false)?;
        self.file.write_all(&row).with_context(|| format!("cannot write {}", self.path.display()))?;
        self.trials.insert(setup, measures);
        Ok(())
    }
}

fn encode(setup: &Setup, measures: &Measures, with_header: bool) -> Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new().has_headers(with_header).from_writer(Vec::new());
    writer.serialize((setup, measures, &setup.method))?;
    Ok(writer.into_inner()?)
}

fn parse(bytes: &[u8]) -> Result<HashMap<Setup, Measures>> {
    let (mut reader, mut trials) = (csv::Reader::from_reader(bytes), HashMap::new());
    let columns = reader.headers()?.clone();
    for row in reader.records() {
        let row = row?;
        let setup = Setup { method: row.deserialize(Some(&columns))?, ..row.deserialize(Some(&columns))? };
        trials.insert(setup, row.deserialize(Some(&columns))?);
    }
    Ok(trials)
}

/// The rows of a file in the first layout, in today's, under this `header`.
fn with_added_cells(bytes: &[u8], header: &[u8]) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(header.to_vec());
    for row in csv::Reader::from_reader(bytes).records() {
        writer.write_record(row?.iter().chain(ADDED_CELLS))?;
    }
    Ok(writer.into_inner()?)
}

/// Puts a locked file with these `bytes` in the place of the one at `path`, once they are on the disk.
fn replace(path: &Path, bytes: &[u8]) -> Result<File> {
    let path = path.canonicalize()?;
    let mut staged = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    staged.write_all(bytes)?;
    staged.as_file().set_permissions(path.metadata()?.permissions())?;
    staged.as_file().sync_all()?;
    // Nobody else has this file yet, so only a file system with no locks refuses.
    _ = staged.as_file().try_lock();
    Ok(staged.persist(path)?)
}
