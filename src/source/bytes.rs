//! From a file's bytes to its content: decompression, with a bound on it, and UTF-16.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use encoding_rs::{Decoder, DecoderResult, UTF_16BE, UTF_16LE};

use super::problem::{Parsed, Problem};
use crate::memory::{self, Bytes};

pub(crate) type Input<'a> = Box<dyn Read + Send + 'a>;
pub(crate) type Progress = Arc<dyn Fn(u64) + Send + Sync>;

/// A compressed file may expand to this, and beyond it to [`MOST_RATIO`] times its own size.
const FREE_EXPANSION: u64 = 256 << 20;
/// Graph files compress 3 to 30 times.
const MOST_RATIO: u64 = 200;
/// Compression inside compression, as when a download is compressed again.
const MOST_LAYERS: usize = 2;
const START_BYTES: u64 = 64;
const BUFFER_BYTES: usize = 1 << 16;

/// The first bytes of the content, and a reader of all of it.
pub(crate) fn open(file: Input, progress: Option<Progress>) -> Parsed<(Vec<u8>, Input)> {
    let consumed = Arc::new(AtomicU64::new(0));
    let mut input: Input = Box::new(Counted { file, consumed: consumed.clone(), progress });
    for _ in 0..=MOST_LAYERS {
        let mut start = Vec::new();
        input.by_ref().take(START_BYTES).read_to_end(&mut start)?;
        input = Box::new(Cursor::new(start.clone()).chain(input));
        let buffered = |input| BufReader::with_capacity(BUFFER_BYTES, input);
        let (codec, decoder): (_, Input) = match start[..] {
            [0x1f, 0x8b, 8, ..] => ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(buffered(input)))),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..] | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, ..] => {
                ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(buffered(input))))
            }
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                ("zstd", Box::new(zstd::Decoder::with_buffer(buffered(input))?))
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
                let kilobytes = (memory::available() / 2048).min(u32::MAX.into()) as u32;
                ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(buffered(input), true, kilobytes)))
            }
            _ => return Ok((start, input)),
        };
        input = Box::new(Expanding { decoder, codec, consumed: consumed.clone(), produced: 0 });
    }
    Err(Problem::new(format!("the file is compressed more than {MOST_LAYERS} times over")))
}

struct Counted<'a> {
    file: Input<'a>,
    consumed: Arc<AtomicU64>,
    progress: Option<Progress>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        let total = self.consumed.fetch_add(count as u64, Relaxed) + count as u64;
        if let Some(progress) = &self.progress {
            progress(total);
        }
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
        if self.produced > FREE_EXPANSION + MOST_RATIO * self.consumed.load(Relaxed) {
            return Err(io::Error::other(format!(
                "the {codec} data expands past {} at a ratio over {MOST_RATIO}; if it is a graph, decompress it first",
                Bytes(FREE_EXPANSION)
            )));
        }
        Ok(count)
    }
}

/// Whether text that starts so is UTF-16, by its byte-order mark or by its zero high bytes.
pub(crate) fn utf16(start: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let units = start.as_chunks::<2>().0;
    let all = |test: fn(&[u8; 2]) -> bool| units.len() >= 3 && units.iter().all(test);
    match start {
        [0xff, 0xfe, a, b, ..] if [*a, *b] != [0, 0] && !units.contains(&[0, 0]) => Some(UTF_16LE),
        [0xff, 0xfe] => Some(UTF_16LE),
        [0xfe, 0xff, ..] if !units.contains(&[0, 0]) => Some(UTF_16BE),
        _ if all(|&[low, high]| low != 0 && high == 0) => Some(UTF_16LE),
        _ if all(|&[high, low]| low != 0 && high == 0) => Some(UTF_16BE),
        _ => None,
    }
}

/// Text with no byte-order mark, and in UTF-8 if it was UTF-16.
pub(crate) fn decode<'a>(start: &[u8], mut input: Input<'a>) -> Parsed<Input<'a>> {
    if let Some(encoding) = utf16(start) {
        let (input, decoder) = (BufReader::with_capacity(BUFFER_BYTES, input), encoding.new_decoder_with_bom_removal());
        return Ok(Box::new(Utf16 { input, decoder: Some(decoder), decoded: Cursor::default() }));
    }
    if start.starts_with(b"\xff\xfe\0\0") || start.starts_with(b"\0\0\xfe\xff") {
        return Err(Problem::new("the file is UTF-32; save it as UTF-8 or UTF-16"));
    }
    if start.starts_with(b"\xef\xbb\xbf") {
        input.read_exact(&mut [0; 3])?;
    }
    Ok(input)
}

struct Utf16<'a> {
    input: BufReader<Input<'a>>,
    /// Gone once the input has ended.
    decoder: Option<Decoder>,
    decoded: Cursor<Vec<u8>>,
}

impl Read for Utf16<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let (true, Some(decoder)) = (self.decoded.fill_buf()?.is_empty(), &mut self.decoder) {
            let raw = self.input.fill_buf()?;
            let (mut text, last) = (vec![0; 2 * raw.len() + 16], raw.is_empty());
            let (result, read, written) = decoder.decode_to_utf8_without_replacement(raw, &mut text, last);
            if let DecoderResult::Malformed(..) = result {
                return Err(io::Error::other("the UTF-16 text is damaged or truncated"));
            }
            self.input.consume(read);
            text.truncate(written);
            self.decoded = Cursor::new(text);
            if last {
                self.decoder = None;
            }
        }
        self.decoded.read(buffer)
    }
}
