//! Standard input. If it is a regular file, that must not change while it is read.

use std::io::{self, Read};

use sscc::unstable::Stamp;

pub struct StandardInput {
    stamp: Option<Stamp>,
}

impl StandardInput {
    pub fn new() -> Self {
        Self { stamp: stamp() }
    }
}

impl Read for StandardInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = io::stdin().read(buffer)?;
        if count == 0 && stamp() != self.stamp {
            return Err(io::Error::other(Stamp::CHANGED));
        }
        Ok(count)
    }
}

fn stamp() -> Option<Stamp> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned();
    Stamp::of(&std::fs::File::from(handle.ok()?).metadata().ok()?)
}
