//! Writing a new file to the disk while its next bytes are made.
//!
//! An output must be on the disk before it takes its target's place. So copying a large one into the page cache gains
//! nothing, and finding pages for it can take longer than the disk does. On Linux, the whole blocks after the first go past the
//! cache, from a thread of their own. Elsewhere, or if the file system declines, the file is written plainly.

use std::fs::File;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use crate::array::LargeArray;
use crate::memory;

const BLOCK_BYTES: usize = 4 << 20;
/// One is being filled, one waits, and one is being written.
const BLOCKS: usize = 3;

pub(super) struct DiskWriter {
    file: Arc<File>,
    /// The bytes that have been written plainly.
    plain_bytes: usize,
    relay: Option<Relay>,
}

impl DiskWriter {
    /// The `file` must be empty.
    pub fn new(file: File) -> Self {
        Self { file: Arc::new(file), plain_bytes: 0, relay: None }
    }

    /// Takes some of the `bytes`, and returns how many.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(relay) = &mut self.relay {
            return relay.take(bytes);
        }
        let to_boundary = BLOCK_BYTES - self.plain_bytes % BLOCK_BYTES;
        let count = self.file.write(&bytes[..bytes.len().min(to_boundary)])?;
        self.plain_bytes += count;
        if self.plain_bytes == BLOCK_BYTES {
            self.relay = Relay::start(self.file.clone());
        }
        Ok(count)
    }

    /// Waits until all bytes are on the disk.
    pub fn finish(self) -> io::Result<Arc<File>> {
        if let Some(relay) = self.relay {
            relay.finish()?;
        }
        self.file.sync_all()?;
        Ok(self.file)
    }
}

struct Block {
    /// Where the system has huge pages, it starts at the boundary of one. The disk declines a block that is not aligned.
    bytes: LargeArray<u8>,
    filled: usize,
}

impl Block {
    fn new() -> Self {
        Self { bytes: LargeArray::zeroed(BLOCK_BYTES), filled: 0 }
    }
}

/// Blocks that go round between the caller, who fills them, and a thread that writes them.
struct Relay {
    block: Block,
    to_write: Sender<Block>,
    written: Receiver<Block>,
    /// It ends early only if a write fails.
    thread: Option<JoinHandle<io::Result<()>>>,
}

impl Relay {
    /// There is none under a resource limit, against which its thread and its blocks would count.
    fn start(file: Arc<File>) -> Option<Self> {
        if !cfg!(target_os = "linux") || memory::room_under_cap().is_some() {
            return None;
        }
        let ((to_write, full), (give_back, written)) = (channel::<Block>(), channel());
        for _ in 1..BLOCKS {
            give_back.send(Block::new()).ok()?;
        }
        let write_blocks = move || {
            let mut file = PastTheCache::new(&file);
            for block in full {
                file.write_all(&block.bytes[..block.filled])?;
                _ = give_back.send(Block { filled: 0, ..block });
            }
            Ok(())
        };
        let thread = std::thread::Builder::new().spawn(write_blocks).ok()?;
        Some(Self { block: Block::new(), to_write, written, thread: Some(thread) })
    }

    fn take(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.block.filled == BLOCK_BYTES {
            let Ok(empty) = self.written.recv() else {
                return outcome(self.thread.take()).and(Err(earlier_failure()));
            };
            _ = self.to_write.send(std::mem::replace(&mut self.block, empty));
        }
        let count = (&mut self.block.bytes[self.block.filled..]).write(bytes)?;
        self.block.filled += count;
        Ok(count)
    }

    fn finish(self) -> io::Result<()> {
        // A thread that takes no more blocks has an error to tell.
        _ = self.to_write.send(self.block);
        drop(self.to_write);
        outcome(self.thread)
    }
}

/// Waits for the `thread`. It is gone if it has told its error already.
fn outcome(thread: Option<JoinHandle<io::Result<()>>>) -> io::Result<()> {
    thread.and_then(|thread| thread.join().ok()).unwrap_or_else(|| Err(earlier_failure()))
}

fn earlier_failure() -> io::Error {
    io::Error::other("an earlier write has failed")
}

/// A file that is written past the page cache, until the system declines that, as it does for a last, short block.
struct PastTheCache<'a> {
    file: &'a File,
    is_direct: bool,
}

impl<'a> PastTheCache<'a> {
    fn new(file: &'a File) -> Self {
        Self { file, is_direct: set_direct(file, true).is_ok() }
    }
}

impl Write for PastTheCache<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.file.write(bytes) {
            Err(why) if self.is_direct && why.kind() == io::ErrorKind::InvalidInput => {
                self.is_direct = false;
                set_direct(self.file, false)?;
                self.file.write(bytes)
            }
            result => result,
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(target_os = "linux")]
fn set_direct(file: &File, is_direct: bool) -> io::Result<()> {
    let mut flags = rustix::fs::fcntl_getfl(file)?;
    flags.set(rustix::fs::OFlags::DIRECT, is_direct);
    Ok(rustix::fs::fcntl_setfl(file, flags)?)
}

#[cfg(not(target_os = "linux"))]
fn set_direct(_: &File, _: bool) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(test)]
mod tests;
