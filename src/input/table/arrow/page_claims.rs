//! The sizes and counts that Parquet's pages declare, held against the bytes that are there.
//!
//! The library makes room for what is declared before it reads it, and one damaged byte can make
//! that billions. A failed allocation would abort the process.

use parquet::basic::{Encoding, Type};
use parquet::column::page::Page;
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::ColumnDescriptor;

use crate::ids::batch::BATCH_ROWS;
use crate::input::bytes::compression::{FREE_EXPANSION, MOST_RATIO};
use crate::memory;

/// Refuses a page that declares more content than a compressed file of its size may have.
pub(super) fn check_header(mut header: &[u8]) -> Result<()> {
    let [Some(_kind), Some(content), Some(stored)] = [(); 3].map(|()| take_thrift_count(&mut header)) else {
        return Err(ParquetError::General("a page's header does not start with its kind and its sizes".into()));
    };
    if content > FREE_EXPANSION + MOST_RATIO * stored {
        return Err(ParquetError::General(format!("a page of {stored} bytes declares {content}")));
    }
    Ok(())
}

/// Refuses a column of one declared width, if a batch of its `rows` would not fit into memory.
pub(super) fn check_width(column: &ColumnDescriptor, rows: usize) -> Result<()> {
    match column.physical_type() {
        Type::FIXED_LEN_BYTE_ARRAY => require(column.type_length().max(0) as u64 * rows.min(BATCH_ROWS) as u64),
        _ => Ok(()),
    }
}

/// Refuses a page that declares more values than it can have.
pub(super) fn check_page(page: &Page, column: &ColumnDescriptor) -> Result<()> {
    let count = u64::from(page.num_values());
    if page.is_dictionary_page() {
        let fewest_bits = if column.physical_type() == Type::BOOLEAN { 1 } else { 8 };
        if count * fewest_bits > 8 * page.buffer().len() as u64 {
            return Err(ParquetError::General("a dictionary declares more values than it holds".into()));
        }
        return Ok(());
    }
    // Text may start with the lengths of all its values, or with those of their prefixes and suffixes.
    let lists = match page.encoding() {
        Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
        Encoding::DELTA_BYTE_ARRAY => 2,
        _ => return Ok(()),
    };
    let damaged = || ParquetError::General("a page declares more lengths than it holds".into());
    let mut values = values_of(page, column).ok_or_else(damaged)?;
    for _ in 0..lists {
        // A page of nulls may have no values at all.
        if !values.is_empty() {
            let lengths = take_deltas(&mut values).filter(|&lengths| lengths <= count).ok_or_else(damaged)?;
            require(lists * lengths * size_of::<i32>() as u64)?;
        }
    }
    Ok(())
}

fn require(bytes: u64) -> Result<()> {
    memory::require(bytes, || "one page".into()).map_err(|error| ParquetError::General(error.to_string()))
}

/// What follows a data page's levels, which say where lists start and which values are null.
fn values_of<'p>(page: &'p Page, column: &ColumnDescriptor) -> Option<&'p [u8]> {
    let mut bytes: &[u8] = page.buffer();
    match *page {
        Page::DataPage { num_values, rep_level_encoding, def_level_encoding, .. } => {
            let levels = [(column.max_rep_level(), rep_level_encoding), (column.max_def_level(), def_level_encoding)];
            for (highest, encoding) in levels.into_iter().filter(|&(highest, _)| highest > 0) {
                let length = match encoding {
                    Encoding::RLE => u32::from_le_bytes(take(&mut bytes, 4)?.try_into().ok()?).into(),
                    _ => (u64::from(num_values) * u64::from(highest.ilog2() + 1)).div_ceil(8),
                };
                take(&mut bytes, length)?;
            }
        }
        Page::DataPageV2 { rep_levels_byte_len, def_levels_byte_len, .. } => {
            take(&mut bytes, u64::from(rep_levels_byte_len) + u64::from(def_levels_byte_len))?;
        }
        Page::DictionaryPage { .. } => {}
    }
    Some(bytes)
}

/// Takes a list in the encoding DELTA_BINARY_PACKED, and returns how many integers it has.
///
/// A header has the first integer. Each block has its least difference and a width in bits for
/// each of its miniblocks. The miniblocks follow, as many as are needed.
fn take_deltas(bytes: &mut &[u8]) -> Option<u64> {
    let [in_block, miniblocks, count, _first] = [(); 4].map(|()| take_varint(bytes));
    let in_miniblock = in_block?.checked_div(miniblocks?).filter(|&integers| integers > 0)?;
    let mut left = count?.saturating_sub(1);
    while left > 0 {
        let _least = take_varint(bytes)?;
        for &bits in take(bytes, miniblocks?)? {
            if left > 0 {
                take(bytes, in_miniblock.checked_mul(bits.into())? / 8)?;
                left = left.saturating_sub(in_miniblock);
            }
        }
    }
    count
}

/// Takes the next field of a header in Thrift's compact form, if it is a 32-bit integer that is not negative.
fn take_thrift_count(header: &mut &[u8]) -> Option<u64> {
    const NEXT_FIELD_IS_AN_INTEGER: u8 = 0x15;
    *header = header.strip_prefix(&[NEXT_FIELD_IS_AN_INTEGER])?;
    // The lowest bit is the sign.
    let bits = u32::try_from(take_varint(header)?).ok()?;
    (bits & 1 == 0).then_some(u64::from(bits >> 1))
}

/// Takes an integer of seven bits a byte, the lowest first.
fn take_varint(bytes: &mut &[u8]) -> Option<u64> {
    let length = 1 + bytes.iter().take(10).position(|byte| byte & 0x80 == 0)?;
    Some(bytes.split_off(..length)?.iter().rev().fold(0, |bits, &byte| bits << 7 | u64::from(byte & 0x7f)))
}

fn take<'b>(bytes: &mut &'b [u8], count: u64) -> Option<&'b [u8]> {
    bytes.split_off(..usize::try_from(count).ok()?)
}
