//! Arcs on the device, cut into windows that each fit a binding.
//!
//! As many windows as the memory allows stay on the device. The others pass through one slot.

use std::borrow::Cow;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use wgpu::Buffer;

use super::submitter::Submitter;
use crate::error::Result;

/// The least memory for arcs with which a graph can pass through the device.
pub(crate) const LEAST_BYTES: u64 = 512;
/// The most arcs of a window, which also bounds the work of one dispatch.
pub(crate) const MOST_ARCS: u64 = 1 << 23;
/// Stands for the window in a slot that is still empty.
const NONE: usize = usize::MAX;

/// Some arcs, as the host holds them.
pub(crate) trait Window {
    /// The most bytes that an arc takes with all that describes it, in any but the smallest window.
    /// At most 8 of them lie in one buffer.
    const BYTES_AN_ARC: u64 = 16;

    /// The bytes of its arcs, of what describes them, and of what passes write about them.
    fn sizes(&self) -> [u64; 3];

    /// The words of the first two.
    fn contents(&self) -> [Cow<'_, [u32]>; 2];
}

/// The buffers of a window, in the order of [`Window::sizes`].
#[derive(Clone)]
pub(crate) struct Buffers {
    pub targets: Buffer,
    pub descriptions: Buffer,
    pub written: Buffer,
}

pub(crate) struct Windows<W> {
    pub list: Vec<W>,
    /// The buffers of the first windows, which stay on the device.
    pub resident: Vec<Buffers>,
    slot: Option<Buffers>,
    /// The window that is in the slot.
    passing: AtomicUsize,
}

impl<W> Default for Windows<W> {
    fn default() -> Self {
        Self { list: Vec::new(), resident: Vec::new(), slot: None, passing: AtomicUsize::new(NONE) }
    }
}

/// A binding is never empty.
fn sizes(window: &impl Window) -> [u64; 3] {
    window.sizes().map(|bytes| bytes.max(4))
}

impl<W: Window> Windows<W> {
    /// Uploads as many windows as fit in `room` bytes beside the slot. `cut` makes windows of about
    /// so many arcs at most.
    pub fn upload(submitter: &mut Submitter, room: u64, cut: impl Fn(u32) -> Vec<W>) -> Result<Self> {
        let most_arcs = MOST_ARCS.min(submitter.gpu.info().binding_bytes / 8);
        let mut windows = Self { list: cut(most_arcs as u32), ..Self::default() };
        let mut used = 0;
        if windows.list.iter().flat_map(sizes).sum::<u64>() > room {
            // The slot takes at most half of the room.
            windows.list = cut(most_arcs.min(room / 2 / W::BYTES_AN_ARC) as u32);
            let largest =
                [0, 1, 2].map(|part| windows.list.iter().map(|window| sizes(window)[part]).max().unwrap_or(4));
            let [targets, descriptions, written] = largest.map(|bytes| submitter.storage("passing window", bytes));
            windows.slot = Some(Buffers { targets, descriptions, written });
            used = largest.iter().sum();
        }
        for window in &windows.list {
            used += sizes(window).iter().sum::<u64>();
            if used > room {
                break;
            }
            let ([targets, descriptions], [.., written_bytes]) = (window.contents(), window.sizes());
            windows.resident.push(Buffers {
                written: submitter.storage("window", written_bytes),
                targets: submitter.upload("arcs", &targets)?,
                descriptions: submitter.upload("window", &descriptions)?,
            });
        }
        #[cfg(test)]
        {
            submitter.windows = windows.list.len();
        }
        Ok(windows)
    }

    /// The buffers of a window, which is sent to the device if it is not there.
    pub fn fetch(&self, submitter: &mut Submitter, index: usize) -> Result<Buffers> {
        let Some(slot) = self.slot.as_ref().filter(|_| index >= self.resident.len()) else {
            return Ok(self.resident[index].clone());
        };
        if self.passing.swap(index, Relaxed) != index {
            let [targets, descriptions] = self.list[index].contents();
            submitter.write(&slot.targets, &targets)?;
            submitter.write(&slot.descriptions, &descriptions)?;
        }
        Ok(slot.clone())
    }
}
