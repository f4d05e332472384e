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
}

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
        if !bytes.starts_with(header.trim_ascii_end()) && !header.starts_with(&bytes) {
            bail!("line 1 is not the header that sscc writes; move the file away, or choose another --out");
        }

        // A run that was killed may have left half a row.
        bytes.truncate(bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1));
        let mut reader = csv::Reader::from_reader(&bytes[..]);
        let columns = reader.headers()?.clone();
        let trial = |row: csv::StringRecord| Ok((row.deserialize(Some(&columns))?, row.deserialize(Some(&columns))?));
        let trials = reader.records().map(|row| trial(row?)).collect::<csv::Result<_>>()?;
        file.set_len(bytes.len() as u64)?;
        file.seek(std::io::SeekFrom::End(0))?;
        if bytes.is_empty() {
            file.write_all(header)?;
        }
        Ok(Self { path, file, trials })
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
    writer.serialize((setup, measures))?;
    Ok(writer.into_inner()?)
}
