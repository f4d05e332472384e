//! From content to UTF-8 text.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::compression::{BUFFER_BYTES, Input};
use crate::input::problem::{Parsed, Problem};
use crate::input::{Doubt, DoubtKind};
use crate::printable::show;

/// Whether text that starts so is UTF-16, by its byte-order mark or by its zero high bytes.
pub(crate) fn utf16(start: &[u8]) -> Option<&'static Encoding> {
    let units = start[..start.len().min(64)].as_chunks::<2>().0;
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
        return Ok(transcode(input, encoding));
    }
    if start.starts_with(b"\xff\xfe\0\0") || start.starts_with(b"\0\0\xfe\xff") {
        return Err(Problem::new("the file is UTF-32; save it as UTF-8 or UTF-16"));
    }
    if start.starts_with(b"\xef\xbb\xbf") {
        input.read_exact(&mut [0; 3])?;
    }
    Ok(input)
}

/// Text in `encoding`, as UTF-8.
pub(crate) fn transcode<'a>(input: Input<'a>, encoding: &'static Encoding) -> Input<'a> {
    let (input, decoder) = (BufReader::with_capacity(BUFFER_BYTES, input), encoding.new_decoder_with_bom_removal());
    Box::new(Transcoded { input, decoder: Some(decoder), decoded: Cursor::default() })
}

struct Transcoded<'a> {
    input: BufReader<Input<'a>>,
    /// Gone once the input has ended.
    decoder: Option<Decoder>,
    decoded: Cursor<Vec<u8>>,
}

impl Read for Transcoded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let (true, Some(decoder)) = (self.decoded.fill_buf()?.is_empty(), &mut self.decoder) {
            let raw = self.input.fill_buf()?;
            let (mut text, last) = (vec![0; 3 * raw.len() + 16], raw.is_empty());
            let (result, read, written) = decoder.decode_to_utf8_without_replacement(raw, &mut text, last);
            if let DecoderResult::Malformed(..) = result {
                return Err(io::Error::other(format!(
                    "the {} text is damaged or truncated",
                    decoder.encoding().name()
                )));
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

/// `text` in UTF-8, on the assumption that it is Windows-1252 if it is not that already.
pub(crate) fn to_utf8(text: &[u8]) -> Cow<'_, str> {
    str::from_utf8(text).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(text).0, Cow::from)
}

/// The encodings that a file's ids have shown. They must all be UTF-8, or all Windows-1252.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct IdEncodings {
    /// The first line with an id that is not UTF-8.
    not_utf8: Option<u64>,
    /// An id that is UTF-8 and not ASCII.
    utf8_id: Option<String>,
}

impl IdEncodings {
    /// An id on this line in UTF-8, or what is wrong with it.
    pub fn decode<'t>(&mut self, id: &'t [u8], line: u64) -> Result<Cow<'t, [u8]>, String> {
        if id.contains(&0) {
            return Err(format!("the id {} holds a NUL byte", show(id)));
        }
        match str::from_utf8(id) {
            Ok(text) if self.utf8_id.is_none() && !text.is_ascii() => self.utf8_id = Some(text.into()),
            Ok(_) => {}
            Err(_) => {
                self.not_utf8.get_or_insert(line);
                return Ok(to_utf8(id).into_owned().into_bytes().into());
            }
        }
        Ok(id.into())
    }

    /// Adds what later lines have shown.
    pub fn add(&mut self, later: Self) {
        self.not_utf8 = self.not_utf8.or(later.not_utf8);
        self.utf8_id = self.utf8_id.take().or(later.utf8_id);
    }

    /// A refusal if the encodings are mixed, and a doubt if they had to be guessed.
    pub fn verdict(&self) -> Parsed<Option<Doubt>> {
        let doubt = |cause: String| Doubt::new(DoubtKind::Id, cause).at(self.not_utf8);
        match (self.not_utf8, &self.utf8_id) {
            (None, _) => Ok(None),
            (_, None) => Ok(Some(doubt("an id is not UTF-8, so the ids were read as Windows-1252".into()))),
            (_, Some(id)) => {
                Err(doubt(format!("an id is not UTF-8, but {} elsewhere is; save the file in one encoding", show(id)))
                    .into())
            }
        }
    }
}
