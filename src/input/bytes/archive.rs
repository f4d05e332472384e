//! Zip and tar archives, whose graph is read where it lies.

use std::io::{self, BufReader, Read};

use zip::CompressionMethod::{Deflate64, Deflated, Stored};

use super::compression::{self, BUFFER_BYTES, Input};
use super::part::{Opened, Origin, Part};
use super::seekable::Seekable;
use super::{folder, members};
use crate::input::problem::{Parsed, Problem};
use crate::input::{Cure, Doubt, DoubtKind, Setting};
use crate::printable::printable;

const TAR_BLOCK: usize = 512;
/// Choosing among more members would take long, and they are no graph's.
const MOST_MEMBERS: usize = 1 << 14;
/// The longest name, or other record about a member, that a tar archive may have.
const MOST_RECORD_BYTES: u64 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Archive {
    Zip,
    Tar,
}

/// Reads one member.
pub(crate) type Visit<'v> = dyn FnMut(Part) -> Parsed<()> + 'v;

impl Archive {
    pub fn recognise(start: &[u8]) -> Option<Self> {
        match start {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Self::Zip),
            _ => start.first_chunk().is_some_and(is_tar_header).then_some(Self::Tar),
        }
    }

    /// Hands `visit` the members that hold the graph, or the one that is `wanted`.
    pub fn read(self, name: &str, opened: Opened, wanted: Option<&str>, visit: &mut Visit) -> Parsed<()> {
        match self {
            Self::Zip => read_zip(name, opened.into_seekable()?, wanted, visit),
            Self::Tar => read_tar(name, opened, wanted, visit),
        }
    }
}

/// Old archives have no magic word, but every header has its checksum.
fn is_tar_header(block: &[u8; TAR_BLOCK]) -> bool {
    const CHECKSUM: std::ops::Range<usize> = 148..156;
    let sum: u32 =
        block.iter().enumerate().map(|(at, &byte)| u32::from(if CHECKSUM.contains(&at) { b' ' } else { byte })).sum();
    let is_marked = &block[257..262] == b"ustar";
    block.contains(&0) && (is_marked || tar::Header::from_byte_slice(block).cksum().is_ok_and(|stored| stored == sum))
}

fn part<'a>(archive: &str, member: &str, is_picked: bool, input: Input<'a>) -> Part<'a> {
    let mut folders = members::segments(member);
    folders.pop();
    let partition = folders.into_iter().filter_map(folder::partition_column).collect();
    let doubt =
        Doubt::new(DoubtKind::Parts, "this member is the graph, and the archive's other members are no part of it");
    let picked = is_picked.then(|| Box::new(doubt.cure(Setting::Member(member.into()), Cure::PINS)));
    Part { partition, picked, ..Part::new(format!("{archive}/{}", printable(member)), Origin::Member(input)) }
}

fn too_many_members() -> Problem {
    Problem::new(format!("the archive has more than {MOST_MEMBERS} members; unpack it first"))
}

fn read_zip(name: &str, file: Seekable, wanted: Option<&str>, visit: &mut Visit) -> Parsed<()> {
    let damaged = |why: zip::result::ZipError| match why {
        zip::result::ZipError::UnsupportedArchive(_) | zip::result::ZipError::CompressionMethodNotSupported(_) => {
            Problem::new(format!(
                "sscc cannot open this zip archive; unpack it first ({})",
                printable(&why.to_string())
            ))
        }
        _ => Problem::new(format!("the zip archive is damaged or truncated: {}", printable(&why.to_string()))),
    };
    let length = file.len();
    let mut archive = zip::ZipArchive::new(BufReader::with_capacity(BUFFER_BYTES, file)).map_err(damaged)?;
    if archive.len() > MOST_MEMBERS {
        return Err(too_many_members());
    }
    if archive.has_duplicate_names() {
        return Err(Problem::new("two members of the zip archive have the same name"));
    }
    let (mut names, mut indices) = (Vec::new(), Vec::new());
    for (index, member) in archive.file_names_raw().enumerate().filter(|(_, member)| !member.ends_with(b"/")) {
        names.push(String::from_utf8_lossy(member).into_owned());
        indices.push(index);
    }
    let (chosen, is_picked) = members::choose(&names, wanted)?;
    for position in chosen {
        let member = archive.by_index(indices[position]).map_err(damaged)?;
        if !matches!(member.compression(), Stored | Deflated | Deflate64) {
            return Err(Problem::new("sscc does not read this zip archive's compression; unpack it first"));
        }
        let packed = member.compressed_size().min(length);
        let mut input = compression::bounded(Box::new(member), "zip", packed);
        visit(part(name, &names[position], is_picked, Box::new(&mut input)))?;
        // The checksum is compared at the end.
        io::copy(&mut input, &mut io::sink())?;
    }
    Ok(())
}

/// A tar archive has no index. So it is read twice: as far as it takes to choose, and then whole.
fn read_tar(name: &str, opened: Opened, wanted: Option<&str>, visit: &mut Visit) -> Parsed<()> {
    let (listing, again): (Input, Input) = match &opened.path {
        Some(path) => (Origin::Path(path.clone()).open(&Default::default())?.content.input, opened.content.input),
        None => {
            let spooled = opened.into_seekable()?;
            (Box::new(spooled.at(0)), Box::new(spooled))
        }
    };
    let (mut names, spans) = list_tar(listing, wanted)?;
    let mut archive = Tail { input: again, position: 0, zeros: 0 };
    let (chosen, is_picked) = members::choose(&names, wanted)?;
    for position in chosen {
        let (start, size) = spans[position];
        let gap = start - archive.position;
        io::copy(&mut archive.by_ref().take(gap), &mut io::sink())?;
        let mut member = Exactly(archive.by_ref().take(size));
        visit(part(name, &names[position], is_picked, Box::new(&mut member)))?;
        io::copy(&mut member, &mut io::sink())?;
    }
    if names.last().is_some_and(|last| members::is_sure(last, wanted)) {
        // The listing stopped there, and a later member may be just as sure.
        let padding = archive.position.next_multiple_of(TAR_BLOCK as u64) - archive.position;
        io::copy(&mut archive.by_ref().take(padding), &mut io::sink())?;
        names.extend(list_tar(Box::new(&mut archive), wanted)?.0);
        members::choose(&names, wanted)?;
    }
    // The checksum of any compression is compared at the end.
    io::copy(&mut archive, &mut io::sink())?;
    if archive.zeros < 2 * TAR_BLOCK as u64 {
        return Err(Problem::new("the tar archive is truncated: it lacks its closing blocks"));
    }
    Ok(())
}

/// Where a member's bytes start, and how many there are.
type Span = (u64, u64);

fn list_tar(input: Input, wanted: Option<&str>) -> Parsed<(Vec<String>, Vec<Span>)> {
    let damaged = |why: io::Error| {
        Problem::new(format!("the tar archive is damaged or truncated: {}", printable(&why.to_string())))
    };
    // The library reads a long name whole, so it gets only so many bytes beside the members'.
    let allowance = std::cell::Cell::new(MOST_RECORD_BYTES);
    let mut archive = tar::Archive::new(Rationed(input, &allowance));
    let (mut names, mut spans) = (Vec::new(), Vec::new());
    for entry in archive.entries().map_err(damaged)? {
        let entry = entry.map_err(damaged)?;
        allowance.set(entry.size().saturating_add(MOST_RECORD_BYTES));
        if entry.header().entry_type().is_gnu_sparse() {
            return Err(Problem::new("the tar archive has a sparse member; unpack it first"));
        }
        if !entry.header().entry_type().is_file() {
            continue;
        }
        if names.len() == MOST_MEMBERS {
            return Err(too_many_members());
        }
        names.push(String::from_utf8_lossy(&entry.path_bytes()).into_owned());
        spans.push((entry.raw_file_position(), entry.size()));
        if members::is_sure(&names[names.len() - 1], wanted) {
            break;
        }
    }
    Ok((names, spans))
}

/// A reader that fails once it has used up an allowance.
struct Rationed<'a>(Input<'a>, &'a std::cell::Cell<u64>);

impl Read for Rationed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        let left =
            self.1.get().checked_sub(count as u64).ok_or_else(|| io::Error::other("a member's name is too long"))?;
        self.1.set(left);
        Ok(count)
    }
}

/// A reader that knows its position, and with how many zeros its bytes so far end.
struct Tail<'a> {
    input: Input<'a>,
    position: u64,
    zeros: u64,
}

impl Read for Tail<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        let zeros = buffer[..count].iter().rev().take_while(|&&byte| byte == 0).count();
        self.zeros = zeros as u64 + if zeros == count { self.zeros } else { 0 };
        self.position += count as u64;
        Ok(count)
    }
}

/// A member's bytes, which must all be there.
struct Exactly<R>(io::Take<R>);

impl<R: Read> Read for Exactly<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer)? {
            0 if self.0.limit() > 0 && !buffer.is_empty() => Err(io::Error::other("the tar archive is truncated")),
            count => Ok(count),
        }
    }
}
