//! Decompression, with a bound on it.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::input::problem::{Parsed, Problem};
use crate::memory::{self, Bytes};

pub(crate) type Input<'a> = Box<dyn Read + Send + 'a>;

/// A compressed file may expand to this, and beyond it to [`MOST_RATIO`] times its own size.
pub(crate) const FREE_EXPANSION: u64 = 256 << 20;
/// Graph files compress 3 to 30 times.
pub(crate) const MOST_RATIO: u64 = 200;
/// Compression inside compression, as when a download is compressed again.
const MOST_LAYERS: usize = 2;
/// Enough for the header of a tar archive.
const START_BYTES: u64 = 512;
pub(crate) const BUFFER_BYTES: usize = 1 << 16;

/// What a file holds, once it is decompressed.
pub(crate) struct Content<'a> {
    /// A copy of the first bytes.
    pub start: Vec<u8>,
    /// All the bytes.
    pub input: Input<'a>,
    pub was_compressed: bool,
}

pub(crate) fn decompress(file: Input) -> Parsed<Content> {
    let consumed = Arc::new(AtomicU64::new(0));
    let mut input: Input = Box::new(Counted(file, consumed.clone()));
    for layer in 0..=MOST_LAYERS {
        let mut start = Vec::new();
        input.by_ref().take(START_BYTES).read_to_end(&mut start)?;
        input = Box::new(Cursor::new(start.clone()).chain(input));
        let buffered = |input| BufReader::with_capacity(BUFFER_BYTES, input);
        let (codec, decoder): (_, Input) = match start[..] {
            [0x1f, 0x8b, 8, ..] => ("gzip", Box::new(Members::<flate2::bufread::GzDecoder<_>>::new(buffered(input)))),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..] | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, ..] => {
                ("bzip2", Box::new(Members::<bzip2::bufread::BzDecoder<_>>::new(buffered(input))))
            }
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                let mut decoder = zstd::Decoder::with_buffer(buffered(input))?;
                // `zstd --long=31` asks for the largest window that the format has.
                decoder.window_log_max(if usize::BITS == 64 { 31 } else { 30 })?;
                ("zstd", Box::new(decoder))
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
                let kilobytes = (memory::available() / 2048).min(u32::MAX.into()) as u32;
                ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(buffered(input), true, kilobytes)))
            }
            _ => return Ok(Content { start, input, was_compressed: layer > 0 }),
        };
        input = Box::new(Expanding { decoder, codec, consumed: consumed.clone(), produced: 0 });
    }
    Err(Problem::new(format!("the file is compressed more than {MOST_LAYERS} times over")))
}

/// `decoder`, with the bound on what so many `packed` bytes may expand to.
pub(crate) fn bounded<'a>(decoder: Input<'a>, codec: &'static str, packed: u64) -> Input<'a> {
    Box::new(Expanding { decoder, codec, consumed: Arc::new(packed.into()), produced: 0 })
}

struct Counted<'a>(Input<'a>, Arc<AtomicU64>);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}

struct Expanding<'a> {
    decoder: Input<'a>,
    codec: &'static str,
    consumed: Arc<AtomicU64>,
    produced: u64,
}

impl Read for Expanding<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let codec = self.codec;
        let count = self.decoder.read(buffer).map_err(|why| match why.kind() {
            io::ErrorKind::Interrupted => why,
            io::ErrorKind::UnexpectedEof => io::Error::other(format!("the {codec} data is truncated")),
            _ => io::Error::other(format!("the {codec} data is damaged or truncated: {why}")),
        })?;
        self.produced += count as u64;
        if self.produced > MOST_RATIO.saturating_mul(self.consumed.load(Relaxed)).saturating_add(FREE_EXPANSION) {
            return Err(io::Error::other(format!(
                "the {codec} data expands past {} at a ratio over {MOST_RATIO}; if it is a graph, decompress it first",
                Bytes(FREE_EXPANSION)
            )));
        }
        Ok(count)
    }
}

/// A decoder of one member of a compressed file.
trait Member: Read {
    type Source: BufRead;
    fn start(source: Self::Source) -> Self;
    fn finish(self) -> Self::Source;
}

impl<R: BufRead> Member for flate2::bufread::GzDecoder<R> {
    type Source = R;
    fn start(source: R) -> Self {
        Self::new(source)
    }
    fn finish(self) -> R {
        self.into_inner()
    }
}

impl<R: BufRead> Member for bzip2::bufread::BzDecoder<R> {
    type Source = R;
    fn start(source: R) -> Self {
        Self::new(source)
    }
    fn finish(self) -> R {
        self.into_inner()
    }
}

/// All members of a file. Zeros may follow the last, as tapes and block devices leave them.
struct Members<M>(Option<M>);

impl<M: Member> Members<M> {
    fn new(source: M::Source) -> Self {
        Self(Some(M::start(source)))
    }
}

impl<M: Member> Read for Members<M> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let Some(mut source) = self.0.take().map(M::finish) else { break };
            match source.fill_buf()?.first() {
                None => {}
                Some(0) => only_zeros(source)?,
                Some(_) => self.0 = Some(M::start(source)),
            }
        }
        Ok(0)
    }
}

/// Zeros before more data may stand where a member was lost.
fn only_zeros(source: impl BufRead) -> io::Result<()> {
    for byte in source.bytes() {
        if byte? != 0 {
            return Err(io::Error::other("zeros lie between its members"));
        }
    }
    Ok(())
}
