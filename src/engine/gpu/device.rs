//! An open device: its pipelines, and the guard that turns its failures into errors.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use wgpu::ErrorFilter;

use super::adapter::{self, AdapterSummary};
use super::shaders::Shader;
use crate::error::{Error, Result};
use crate::panics;

/// A shader's name, its `MODE`, and whether it injects faults.
type Variant = (&'static str, u32, bool);

/// A device and its queue. Clones share them, and the compiled pipelines.
#[derive(Clone, Debug)]
pub(crate) struct Gpu {
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    info: AdapterSummary,
    pipelines: Arc<Mutex<HashMap<Variant, wgpu::ComputePipeline>>>,
    /// Why the device was lost, if its callback is ours and has said so.
    lost: Arc<OnceLock<String>>,
}

impl Gpu {
    /// Opens the adapter whose name contains `name`, or else the most capable one.
    pub fn open(name: Option<&str>, allow_software: bool) -> Result<Self> {
        let adapter = adapter::find(name, allow_software)?;
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("sscc"),
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|why| Error::device(format!("cannot open {}: {why}", adapter.get_info().name)))?;
        let gpu = Self::adopt(device, queue);
        let lost = gpu.lost.clone();
        gpu.device.set_device_lost_callback(move |reason, message| {
            lost.get_or_init(|| if message.is_empty() { format!("{reason:?}") } else { message });
        });
        Ok(gpu)
    }

    /// Uses a device that someone else has opened, and leaves its callbacks alone.
    pub fn adopt(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let info = AdapterSummary::new(&device.adapter_info(), &device.limits(), device.features());
        Self { device, queue, info, pipelines: Arc::default(), lost: Arc::default() }
    }

    pub fn info(&self) -> &AdapterSummary {
        &self.info
    }

    /// Runs `work`, and reports what goes wrong on the device as [`Error::Device`].
    ///
    /// Error scopes catch most failures. But wgpu panics when a lost device is polled, so that is
    /// caught here too.
    pub(super) fn guarded<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let filters = [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory];
        let scopes = filters.map(|filter| self.device.push_error_scope(filter));
        let result = panics::catch(work);
        let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        let name = &self.info.name;
        let cause = match (errors.first(), self.lost.get(), result) {
            (Some(wgpu::Error::OutOfMemory { .. }), ..) => {
                format!("{name} is out of memory; with a cap on GPU memory, the arcs pass through in windows")
            }
            (_, Some(reason), _) => format!("the device {name} was lost: {reason}"),
            (Some(error), ..) => format!("the device {name} failed or was lost: {}", one_line(&error.to_string())),
            (.., Ok(result)) => return result,
            (.., Err(panic)) => format!("the device {name} failed or was lost: {}", one_line(&panic)),
        };
        Err(Error::device(cause))
    }

    /// The pipeline of a shader's variant, compiled on first use, and whether this was that use.
    pub(super) fn pipeline(&self, shader: &Shader, mode: u32, faults: bool) -> Result<(wgpu::ComputePipeline, bool)> {
        let mut pipelines = self.pipelines.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(pipeline) = pipelines.get(&(shader.name, mode, faults)) {
            return Ok((pipeline.clone(), false));
        }
        // Guarded on its own, so that a pipeline that failed is not kept.
        let pipeline = self.guarded(|| {
            let (label, source) = (Some(shader.name), wgpu::ShaderSource::Wgsl(shader.source.into()));
            let constants = [("MODE", f64::from(mode)), ("FAULTS", f64::from(u8::from(faults)))];
            Ok(self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label,
                layout: None,
                module: &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
                entry_point: Some("main"),
                compilation_options: wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() },
                cache: None,
            }))
        })?;
        pipelines.insert((shader.name, mode, faults), pipeline.clone());
        Ok((pipeline, true))
    }

    /// A storage buffer of at least `bytes`. It is never empty, as a binding must not be.
    pub(super) fn storage(&self, label: &str, bytes: u64) -> wgpu::Buffer {
        use wgpu::BufferUsages as Usage;
        self.buffer(label, bytes.max(4), Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST)
    }

    pub(super) fn buffer(&self, label: &str, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size,
            usage,
            mapped_at_creation: false,
        })
    }
}

fn one_line(message: &str) -> String {
    message.split_whitespace().collect::<Vec<_>>().join(" ")
}
