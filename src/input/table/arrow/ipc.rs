//! Arrow IPC, as a file (Feather 2) or as a stream.
//!
//! The library allocates whatever length a file declares, and a failed allocation would abort the
//! process. So each message is held against the bytes that are really there before it sees them.

use std::io::{self, BufReader, Cursor, Read};

use arrow_ipc::reader::{FileReader, StreamReader};

use super::batches::{self, guarded};
use crate::input::bytes::part::{Opened, Partition};
use crate::input::bytes::seekable::Seekable;
use crate::input::intake::Intake;
use crate::input::problem::{Parsed, Problem};
use crate::input::table::state::Table;
use crate::memory;

const DAMAGED: &str = "the Arrow data is damaged or truncated";
/// Comes before the length of a message, except in the oldest files.
const CONTINUATION: [u8; 4] = [0xff; 4];
/// A file ends with the length of its footer, and `ARROW1`.
const TRAILER_BYTES: u64 = 10;
/// Neither codec expands a byte to more.
const MOST_EXPANSION: u64 = 1 << 15;

pub(crate) fn read(opened: Opened, table: &mut Table, partition: &Partition, intake: &mut Intake) -> Parsed<()> {
    if opened.content.start.starts_with(b"ARROW1") {
        let file = opened.into_seekable()?;
        guarded(DAMAGED, || check_file(&file))?;
        let reader = guarded(DAMAGED, || FileReader::try_new_buffered(file, None))?;
        return batches::read(reader, DAMAGED, table, partition, intake);
    }
    let mut stream = Messages { input: BufReader::new(opened.content.input), message: Cursor::default() };
    let reader = guarded(DAMAGED, || StreamReader::try_new(&mut stream, None))?;
    batches::read(reader, DAMAGED, table, partition, intake)?;
    match stream.input.read(&mut [0])? {
        0 => Ok(()),
        _ => Err(Problem::new("more data follows the end of the Arrow stream")),
    }
}

/// A stream, passed on a whole message at a time. So one that lacks its end marker is an error,
/// where the library would read one that was cut between two batches as if it were whole.
struct Messages<R> {
    input: R,
    message: Cursor<Vec<u8>>,
}

impl<R: Read> Read for Messages<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !buffer.is_empty() && self.message.position() == self.message.get_ref().len() as u64 {
            let mut bytes = Vec::new();
            let metadata = read_metadata(&mut self.input, &mut bytes)?;
            if metadata < bytes.len() {
                let body = bytes.len();
                let length = parse(&bytes[metadata..])?.bodyLength();
                append(&mut self.input, length as u64, &mut bytes)?;
                check_buffers(parse(&bytes[metadata..body])?, length as u64, |offset| {
                    &bytes[body + offset as usize..]
                })?;
            }
            self.message = Cursor::new(bytes);
        }
        self.message.read(buffer)
    }
}

fn check_file(file: &Seekable) -> io::Result<()> {
    let before_end = |bytes: u64| file.len().checked_sub(bytes).ok_or_else(past_the_end);
    let (mut length, mut footer) = ([0; 4], Vec::new());
    file.at(before_end(TRAILER_BYTES)?).read_exact(&mut length)?;
    let length = u64::from(u32::from_le_bytes(length));
    append(&mut file.at(before_end(TRAILER_BYTES + length)?), length, &mut footer)?;
    let footer = arrow_ipc::root_as_footer(&footer).map_err(|_| io::Error::other("its footer cannot be read"))?;

    for block in footer.dictionaries().into_iter().chain(footer.recordBatches()).flatten() {
        let [start, metadata, body] =
            [block.offset(), block.metaDataLength().into(), block.bodyLength()].map(|n| n as u64);
        if start.saturating_add(metadata).saturating_add(body) > file.len() {
            return Err(past_the_end());
        }
        let mut bytes = Vec::new();
        let first = read_metadata(&mut file.at(start).take(metadata), &mut bytes)?;
        check_buffers(parse(&bytes[first..])?, body, |offset| file.at(start + metadata + offset))?;
    }
    Ok(())
}

/// Appends a message's length and its metadata to `bytes`, and returns where the metadata starts.
fn read_metadata(input: &mut impl Read, bytes: &mut Vec<u8>) -> io::Result<usize> {
    append(input, 4, bytes)?;
    if bytes.ends_with(&CONTINUATION) {
        append(input, 4, bytes)?;
    }
    let (start, length) = (bytes.len(), u32::from_le_bytes(*bytes.last_chunk().expect("four bytes were read")));
    append(input, length.into(), bytes).map(|()| start)
}

/// Refuses compressed buffers that claim to expand further than they could, or than memory allows.
/// `body_at` gives the message's body from an offset on.
fn check_buffers<R: Read>(message: arrow_ipc::Message, body_bytes: u64, body_at: impl Fn(u64) -> R) -> io::Result<()> {
    let batch = message.header_as_record_batch().or_else(|| message.header_as_dictionary_batch()?.data());
    let buffers = batch.filter(|batch| batch.compression().is_some()).and_then(|batch| batch.buffers());
    let mut total = 0u64;
    for buffer in buffers.into_iter().flatten().filter(|buffer| buffer.length() != 0) {
        let (offset, length, mut claimed) = (buffer.offset() as u64, buffer.length() as u64, [0; 8]);
        if offset.saturating_add(length) > body_bytes {
            return Err(past_the_end());
        }
        body_at(offset).read_exact(&mut claimed)?;
        // A buffer that is stored as it is claims -1.
        let claimed = i64::from_le_bytes(claimed).max(0) as u64;
        if claimed / MOST_EXPANSION > length {
            return Err(io::Error::other("a buffer claims more bytes than it can hold"));
        }
        total = total.saturating_add(claimed);
    }
    memory::require(total, || "one batch".into()).map_err(io::Error::other)
}

fn parse(metadata: &[u8]) -> io::Result<arrow_ipc::Message<'_>> {
    arrow_ipc::root_as_message(metadata).map_err(|_| io::Error::other("a message cannot be read"))
}

/// Appends exactly `count` bytes. Memory grows only as they arrive.
fn append(input: &mut impl Read, count: u64, bytes: &mut Vec<u8>) -> io::Result<()> {
    if input.take(count).read_to_end(bytes)? as u64 == count { Ok(()) } else { Err(past_the_end()) }
}

fn past_the_end() -> io::Error {
    io::Error::other("it ends before all that it declares")
}
