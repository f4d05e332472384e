//! Sending words to the device, and reading them back.

use std::ops::Range;
use std::sync::mpsc;

use rayon::prelude::*;
use wgpu::{Buffer, BufferUsages, BufferViewMut};

use super::device::STORAGE;
use super::submitter::{Submitter, failed};
use crate::array::WordArray;
use crate::error::Result;

/// The bytes that one thread copies at a time.
const COPY_BYTES: usize = 1 << 20;

impl Submitter {
    /// A new storage buffer of zeros. It is never empty, as a binding must not be.
    pub fn storage(&mut self, label: &str, bytes: u64) -> Buffer {
        let buffer = self.gpu.storage(label, bytes);
        #[cfg(test)]
        {
            self.storage_bytes += buffer.size();
        }
        buffer
    }

    /// A new storage buffer that holds `words`. On unified memory they are written straight into it.
    pub fn upload(&mut self, label: &str, words: &[u32]) -> Result<Buffer> {
        let size = size_of_val(words) as u64;
        let Some(buffer) = self.mapped_storage(label, size) else {
            let buffer = self.storage(label, size);
            return self.write(&buffer, words).map(|()| buffer);
        };
        fill(buffer.get_mapped_range_mut(..).map_err(failed)?, bytemuck::cast_slice(words));
        buffer.unmap();
        #[cfg(test)]
        {
            self.storage_bytes += size;
        }
        self.costs.bytes_uploaded += size;
        Ok(buffer)
    }

    /// A storage buffer that the host can fill, if the device has such. An integrated GPU may have only a small heap
    /// of them, and then the other kind must serve.
    fn mapped_storage(&self, label: &str, size: u64) -> Option<Buffer> {
        if !self.gpu.maps_storage() || size == 0 {
            return None;
        }
        let usage = STORAGE | BufferUsages::MAP_WRITE;
        let scope = self.gpu.device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
        let descriptor = wgpu::BufferDescriptor { label: Some(label), size, usage, mapped_at_creation: true };
        let buffer = self.gpu.device.create_buffer(&descriptor);
        pollster::block_on(scope.pop()).is_none().then_some(buffer)
    }

    /// Writes to the start of `buffer`, after the dispatches so far and before any later one.
    pub fn write(&mut self, buffer: &Buffer, words: &[u32]) -> Result<()> {
        self.flush()?;
        let (bytes, chunk_bytes): (&[u8], _) = (bytemuck::cast_slice(words), self.staging_chunk());
        for (index, chunk) in bytes.chunks(chunk_bytes as usize).enumerate() {
            let size = wgpu::BufferSize::new(chunk.len() as u64).expect("a chunk is not empty");
            if self.bytes_in_flight + size.get() > self.staging_bytes {
                self.wait()?;
            }
            let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
            fill(self.staging.write_buffer(&mut encoder, buffer, index as u64 * chunk_bytes, size), chunk);
            self.staging.finish();
            self.gpu.queue.submit([encoder.finish()]);
            // The belt takes the chunk back once the device has read it.
            self.staging.recall();
            self.bytes_in_flight += size.get();
            self.costs.bytes_uploaded += size.get();
        }
        Ok(())
    }

    /// Waits for all work so far, and reads these words of each buffer.
    pub fn read(&mut self, sources: &[(Buffer, Range<usize>)]) -> Result<Vec<WordArray>> {
        let stamps = self.resolve_stamps()?;
        let sources: Vec<_> =
            sources.iter().cloned().chain(stamps.iter().map(|(buffer, words)| (buffer.clone(), 0..*words))).collect();
        let mut encoder = self.encode()?;
        let mut copies = Vec::new();
        for (source, words) in &sources {
            let bytes = 4 * words.len() as u64;
            let copy = self.gpu.buffer("read-back", bytes.max(4), BufferUsages::MAP_READ | BufferUsages::COPY_DST);
            if bytes > 0 {
                encoder.copy_buffer_to_buffer(source, 4 * words.start as u64, &copy, 0, bytes);
            }
            copies.push((copy, words.len()));
            self.costs.bytes_downloaded += bytes;
        }
        self.gpu.queue.submit([encoder.finish()]);

        let (sender, mapped) = mpsc::channel();
        for (copy, _) in &copies {
            let sender = sender.clone();
            // The receiver is gone only if this read has already failed.
            copy.map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        }
        drop(sender);
        self.wait()?;
        // Another thread that polls the same device may be the one to run the callbacks.
        mapped.iter().collect::<Result<(), _>>().map_err(failed)?;

        let mut contents = Vec::new();
        for (copy, words) in &copies {
            let bytes = copy.get_mapped_range(..).map_err(failed)?;
            contents.push(WordArray::copied(&bytemuck::cast_slice(&bytes)[..*words]));
        }
        if let (Some(clock), Some(_)) = (&mut self.clock, &stamps) {
            clock.account(&contents.pop().unwrap_or_default(), &mut self.costs.phases);
        }
        Ok(contents)
    }
}

/// Copies `bytes` into mapped memory of their size, on all threads.
fn fill(mut view: BufferViewMut, bytes: &[u8]) {
    let (mut rest, mut parts) = (view.slice(..), Vec::new());
    for chunk in bytes.chunks(COPY_BYTES) {
        let (part, after) = rest.split_at(chunk.len());
        parts.push((part, chunk));
        rest = after;
    }
    parts.into_par_iter().for_each(|(mut part, chunk)| part.copy_from_slice(chunk));
}
