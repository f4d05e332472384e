//! Arrow IPC, as a file (Feather 2) or as a stream.

use std::io::{self, BufReader, Read};

use arrow_ipc::reader::{FileReader, StreamReader};

use super::batches::{self, guarded};
use crate::source::intake::Intake;
use crate::source::part::{Opened, Partition};
use crate::source::problem::{Parsed, Problem};
use crate::table::plan::Table;

const DAMAGED: &str = "the Arrow data is damaged or truncated";

pub(crate) fn read(opened: Opened, table: &mut Table, partition: &Partition, intake: &mut Intake) -> Parsed<()> {
    if opened.content.start.starts_with(b"ARROW1") {
        let file = opened.into_seekable()?;
        let reader = guarded(DAMAGED, || FileReader::try_new_buffered(file, None))?;
        return batches::read(reader, DAMAGED, table, partition, intake);
    }
    let mut stream = Whole(BufReader::new(opened.content.input));
    let reader = guarded(DAMAGED, || StreamReader::try_new(&mut stream, None))?;
    batches::read(reader, DAMAGED, table, partition, intake)?;
    match stream.0.read(&mut [0])? {
        0 => Ok(()),
        _ => Err(Problem::new("more data follows the end of the Arrow stream")),
    }
}

/// A stream ends with a marker. The library also takes the end of the input for one, and would so
/// read a stream that was cut between two batches as if it were whole.
struct Whole<R>(R);

impl<R: Read> Read for Whole<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer)? {
            0 if !buffer.is_empty() => Err(io::Error::other("the stream lacks its end marker")),
            count => Ok(count),
        }
    }
}
