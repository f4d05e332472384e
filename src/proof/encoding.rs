//! The certificate file, as `docs/storage.md` specifies it.

use crate::ids::list::Ids;
use crate::ids::spelling::{Integer, compare, is_integer};
use crate::ids::words::Words;
use crate::limits::MAX_VERTICES;
use crate::varint;

pub(super) const MAGIC: &[u8; 8] = b"SSCCCERT";
const VERSION: u32 = 1;

const RANGE: u64 = 0;
const NUMBERS: u64 = 1;
const WORDS: u64 = 2;

/// What a certificate file holds. Labels and parents are positions in `ids`, and in range.
pub(super) struct Decoded {
    pub ids: Ids,
    pub labels: Vec<u32>,
    pub parents: Vec<u32>,
}

pub(super) fn encode(ids: &Ids, labels: &[u32], parents: &[u32]) -> Vec<u8> {
    let mut out = [&MAGIC[..], &VERSION.to_le_bytes()].concat();
    varint::push(&mut out, ids.len() as u64);
    push_ids(&mut out, ids);
    let mut last_label = 0;
    for ((&label, &parent), vertex) in labels.iter().zip(parents).zip(0..) {
        put_difference(&mut out, label, std::mem::replace(&mut last_label, label));
        put_difference(&mut out, parent, vertex);
    }
    let checksum = crc32fast::hash(&out);
    out.extend_from_slice(&checksum.to_le_bytes());
    out
}

pub(crate) fn push_ids(out: &mut Vec<u8>, ids: &Ids) {
    match ids {
        Ids::Range { first, .. } => {
            varint::push(out, RANGE);
            varint::push(out, (*first).into());
        }
        Ids::Numbers(numbers) => {
            varint::push(out, NUMBERS);
            for (number, before) in numbers.iter().zip([&0].into_iter().chain(numbers)) {
                varint::push(out, (number - before).into());
            }
        }
        Ids::Wide { .. } | Ids::Words { .. } => {
            varint::push(out, WORDS);
            let digits = &mut itoa::Buffer::new();
            for vertex in 0..ids.len() as u32 {
                let word = ids.spell(vertex, digits);
                varint::push(out, word.len() as u64);
                out.extend_from_slice(word.as_bytes());
            }
        }
    }
}

/// So many ids, which [`push_ids`] has made just these `bytes` of.
pub(crate) fn whole_ids(bytes: &[u8], count: u32) -> Result<Ids, &'static str> {
    let mut body = Body(bytes);
    // Consecutive ids take no room. Any others take a byte or more.
    if bytes.first() != Some(&(RANGE as u8)) && count as usize > bytes.len() {
        return Err(ENDS_EARLY);
    }
    body.ids(count).and_then(|ids| if body.0.is_empty() { Ok(ids) } else { Err("bytes follow the last id") })
}

/// Appends `value - base`, zigzag-coded.
fn put_difference(out: &mut Vec<u8>, value: u32, base: u32) {
    let difference = i64::from(value) - i64::from(base);
    varint::push(out, ((difference << 1) ^ (difference >> 63)) as u64);
}

pub(super) fn decode(bytes: &[u8]) -> Result<Decoded, String> {
    let damaged = |cause: &str| format!("the certificate is damaged: {cause}");
    let after_magic = bytes.strip_prefix(MAGIC).ok_or("not an sscc certificate")?;
    let (version, rest) = after_magic.split_first_chunk().ok_or_else(|| damaged(ENDS_EARLY))?;
    match u32::from_le_bytes(*version) {
        VERSION => {}
        0 => return Err(damaged("its version is 0")),
        newer => {
            return Err(format!(
                "the certificate has version {newer}; this release reads up to version {VERSION}, so upgrade sscc"
            ));
        }
    }
    let (body, checksum) = rest.split_last_chunk().ok_or_else(|| damaged(ENDS_EARLY))?;
    if crc32fast::hash(&bytes[..bytes.len() - checksum.len()]) != u32::from_le_bytes(*checksum) {
        return Err(damaged("its checksum does not match"));
    }
    Body(body).certificate().map_err(damaged)
}

/// Ids that are all 64-bit integers, in the form that a graph has them in.
fn narrowed(words: Words, integers: bool) -> Ids {
    let values: Option<Vec<Integer>> = words.iter().map(|word| Integer::parse(word.as_bytes())).collect();
    match values {
        Some(values) => Ids::Wide {
            negatives: values.partition_point(|value| value.negative),
            bits: values.iter().map(|value| value.bits).collect::<Vec<_>>().into(),
        },
        None => Ids::Words { words, integers },
    }
}

const ENDS_EARLY: &str = "it ends early";
const OUT_OF_RANGE: &str = "a number is out of range";
const OUT_OF_ORDER: &str = "its ids are not in ascending order";

/// The bytes that remain to be decoded.
struct Body<'a>(&'a [u8]);

impl Body<'_> {
    fn certificate(mut self) -> Result<Decoded, &'static str> {
        // Every vertex takes two bytes or more, which bounds what the count can make us allocate.
        let count = self.number(MAX_VERTICES.min(self.0.len() as u64 / 2))? as u32;
        let ids = self.ids(count)?;
        let (mut labels, mut parents) = (Vec::with_capacity(count as usize), Vec::with_capacity(count as usize));
        for vertex in 0..count {
            labels.push(self.position(labels.last().copied().unwrap_or(0), count)?);
            parents.push(self.position(vertex, count)?);
        }
        if !self.0.is_empty() {
            return Err("bytes follow the last vertex");
        }
        Ok(Decoded { ids, labels, parents })
    }

    fn ids(&mut self, count: u32) -> Result<Ids, &'static str> {
        match self.number(WORDS)? {
            RANGE => Ok(Ids::Range { first: self.number((u32::MAX - count).into())? as u32, count }),
            NUMBERS => {
                let mut numbers: Vec<u32> = Vec::with_capacity(count as usize);
                for _ in 0..count {
                    let before = numbers.last().copied().unwrap_or(0);
                    numbers.push(before + self.number((u32::MAX - before).into())? as u32);
                }
                numbers.is_sorted_by(|a, b| a < b).then_some(Ids::Numbers(numbers)).ok_or(OUT_OF_ORDER)
            }
            _ => {
                let mut words = Words::default();
                for _ in 0..count {
                    let length = self.number(u32::MAX.into())? as usize;
                    let word = self.0.split_off(..length).ok_or(ENDS_EARLY)?;
                    words.push(str::from_utf8(word).map_err(|_| "an id is not UTF-8")?);
                }
                let integers = words.iter().all(|word| is_integer(word.as_bytes()));
                let ascending = words.iter().is_sorted_by(|a, b| compare(a.as_bytes(), b.as_bytes(), integers).is_lt());
                ascending.then(|| narrowed(words, integers)).ok_or(OUT_OF_ORDER)
            }
        }
    }

    fn number(&mut self, most: u64) -> Result<u64, &'static str> {
        let mut number = 0;
        for shift in (0..35).step_by(7) {
            let &byte = self.0.split_off_first().ok_or(ENDS_EARLY)?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return if number <= most { Ok(number) } else { Err(OUT_OF_RANGE) };
            }
        }
        Err(OUT_OF_RANGE)
    }

    /// A position below `count`, coded as its difference from `base`.
    fn position(&mut self, base: u32, count: u32) -> Result<u32, &'static str> {
        let zigzag = self.number(u64::MAX)? as i64;
        let position = i64::from(base) + ((zigzag >> 1) ^ -(zigzag & 1));
        u32::try_from(position).ok().filter(|&position| position < count).ok_or(OUT_OF_RANGE)
    }
}
