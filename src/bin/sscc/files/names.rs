//! What an output's name promises about its content. A promise that sscc cannot keep is refused.

use std::path::Path;

use anyhow::{Result, bail};
use sscc::{GraphFile, TableFormat};

/// Compression and archives, other than gzip.
const PACKED: &str = "bz2 bz zst zstd xz lzma lz lz4 br sz snappy z zip 7z rar tar tgz tbz2 txz gzip";
/// Formats that some output of sscc has.
const OWN: &str = "csv tsv parquet pq parq mtx mm sg";
const PARQUET: &str = "parquet pq parq";
/// Formats that none has.
const FOREIGN: &str = "graph mgraph metis gr col clq egr wsg wel graphml gml gexf gdf dot gv net paj sif lgl dl tgf xml html \
                       json jsonl ndjson yaml yml arrow arrows feather ipc orc avro xls xlsx ods npy npz mat h5 hdf5 pkl \
                       pickle rds db sqlite duckdb pdf png svg";

pub struct Name {
    /// In lower case, and before any `.gz`.
    extension: String,
    pub is_gzip: bool,
}

fn is_among(list: &str, extension: &str) -> bool {
    list.split(' ').any(|known| known == extension)
}

impl Name {
    pub fn of(path: &Path) -> Result<Self> {
        let name = path.to_string_lossy().to_lowercase();
        let plain = name.strip_suffix(".gz");
        let extension =
            Path::new(plain.unwrap_or(&name)).extension().unwrap_or_default().to_string_lossy().into_owned();
        if is_among(PACKED, &extension) || extension == "gz" {
            bail!("sscc compresses its output with gzip only, and once; name it .gz");
        }
        if plain.is_some() && is_among(PARQUET, &extension) {
            bail!("Parquet is compressed within, and other tools cannot read it inside gzip; leave out the .gz");
        }
        Ok(Self { extension, is_gzip: plain.is_some() })
    }

    pub fn table(&self) -> Result<TableFormat> {
        match &*self.extension {
            "csv" => Ok(TableFormat::Csv),
            "parquet" | "pq" | "parq" => Ok(TableFormat::Parquet),
            "tsv" => Ok(TableFormat::Tsv),
            _ => self.promises_nothing("tables as .tsv, .csv and .parquet").map(|()| TableFormat::Tsv),
        }
    }

    /// The format of a table of records, unless the name leaves it as it was.
    pub fn records(&self) -> Result<Option<TableFormat>> {
        match &*self.extension {
            "csv" | "tsv" | "parquet" | "pq" | "parq" => self.table().map(Some),
            "jsonl" | "ndjson" => Ok(Some(TableFormat::JsonLines)),
            "arrow" | "feather" | "ipc" => Ok(Some(TableFormat::Arrow)),
            _ => self.promises_nothing("records as .csv, .tsv, .parquet, .jsonl and .arrow").map(|()| None),
        }
    }

    pub fn graph(&self) -> Result<GraphFile> {
        match &*self.extension {
            "mtx" | "mm" => Ok(GraphFile::Mtx),
            "sg" => Ok(GraphFile::Sg),
            "csv" | "tsv" | "parquet" | "pq" | "parq" => self.table().map(GraphFile::Edges),
            _ => self
                .promises_nothing("graphs as .mtx, .sg and edge lists with no weights")
                .map(|()| GraphFile::Edges(TableFormat::Tsv)),
        }
    }

    /// The separator of a trace, which is CSV unless its name says tabs.
    pub fn trace(&self) -> Result<char> {
        match &*self.extension {
            "csv" => Ok(','),
            "tsv" => Ok('\t'),
            _ => self.promises_nothing("a trace as .csv or .tsv").map(|()| ','),
        }
    }

    pub fn state(&self) -> Result<()> {
        anyhow::ensure!(!self.is_gzip, "a state is not compressed; leave out the .gz");
        self.promises_nothing("the state, which comes first, in a format of its own, such as .state")
    }

    pub fn page(&self) -> Result<()> {
        if matches!(&*self.extension, "html" | "htm") { Ok(()) } else { self.promises_nothing("a report as .html") }
    }

    pub fn certificate(&self) -> Result<()> {
        self.promises_nothing("certificates in a format of its own, such as .cert")
    }

    /// Refuses a name that stands for some format. sscc writes `what`.
    fn promises_nothing(&self, what: &str) -> Result<()> {
        if is_among(OWN, &self.extension) || is_among(FOREIGN, &self.extension) {
            bail!("sscc writes {what}, not .{}", self.extension);
        }
        Ok(())
    }
}
