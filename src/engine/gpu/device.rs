//! An open device: its pipelines, and the guard that turns its failures into errors.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use wgpu::{BufferUsages, DeviceType, ErrorFilter, Features};

use super::adapter::{self, AdapterSummary};
use super::shaders::{self, Shader};
use super::style::Style;
use crate::error::{Error, Result};
use crate::memory::{self, Bytes};
use crate::panics;

/// How all storage buffers may be used.
pub(super) const STORAGE: BufferUsages =
    BufferUsages::STORAGE.union(BufferUsages::COPY_SRC).union(BufferUsages::COPY_DST);

/// The host memory that is kept free for a driver to open a device, and then to compile or to run a
/// shader. Each is about twice what lavapipe takes.
const ROOM_TO_OPEN: u64 = 128 << 20;
pub(super) const ROOM_TO_WORK: u64 = 48 << 20;

/// Refuses to go on if a resource limit leaves less than `bytes`. A driver may crash when an allocation fails.
pub(super) fn require_room_for_driver(bytes: u64) -> Result<()> {
    match memory::room_under_cap() {
        Some(room) if room < bytes => Err(Error::device(format!(
            "the GPU's driver would run out of memory: it needs about {}, but `ulimit` leaves only {}",
            Bytes(bytes),
            Bytes(room)
        ))),
        _ => Ok(()),
    }
}

/// A shader, and the values of its overrides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Variant {
    shader: Shader,
    mode: u32,
    faults: u32,
    hardware: bool,
}

#[derive(Debug)]
pub(super) struct Pipeline {
    pub compiled: wgpu::ComputePipeline,
    pub layout: wgpu::BindGroupLayout,
    /// The number of each binding, by its name in the shader.
    pub bindings: HashMap<String, u32>,
}

/// A device and its queue. Clones share them, and the compiled pipelines.
#[derive(Clone, Debug)]
pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    info: AdapterSummary,
    pub style: Style,
    pub(super) most_workgroups: u32,
    /// A text to replace in every shader, and what with, as if the driver had miscompiled it.
    #[cfg(test)]
    pub damage: Option<[&'static str; 2]>,
    pipelines: Arc<Mutex<HashMap<Variant, Arc<Pipeline>>>>,
    /// Why the device was lost, if its callback is ours and has said so.
    lost: Arc<OnceLock<String>>,
}

impl Gpu {
    /// Opens the adapter whose name contains `name`, or else the most capable one.
    pub fn open(name: Option<&str>, allow_software: bool) -> Result<Self> {
        require_room_for_driver(ROOM_TO_OPEN)?;
        let adapter = adapter::find(name, allow_software)?;
        // Finding it has loaded the drivers.
        require_room_for_driver(ROOM_TO_OPEN)?;
        let mut wanted = Features::TIMESTAMP_QUERY;
        if matches!(adapter.get_info().device_type, DeviceType::IntegratedGpu | DeviceType::Cpu) {
            // Memory is unified, so the host can fill a storage buffer with no copy between.
            wanted |= Features::MAPPABLE_PRIMARY_BUFFERS;
        }
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("sscc"),
            required_features: adapter.features() & wanted,
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|why| Error::device(format!("cannot open {}: {why}", adapter.get_info().name)))?;
        let mut gpu = Self::adopt(device, queue);
        gpu.style = Style::from_environment()?.unwrap_or(gpu.style);
        let lost = gpu.lost.clone();
        gpu.device.set_device_lost_callback(move |reason, message| {
            lost.get_or_init(|| if message.is_empty() { format!("{reason:?}") } else { message });
        });
        Ok(gpu)
    }

    /// Uses a device that someone else has opened, and leaves its callbacks alone.
    pub fn adopt(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let info = AdapterSummary::new(&device.adapter_info(), &device.limits(), device.features());
        Self {
            style: Style::of(&device.adapter_info()),
            most_workgroups: device.limits().max_compute_workgroups_per_dimension.max(1),
            #[cfg(test)]
            damage: None,
            device,
            queue,
            info,
            pipelines: Arc::default(),
            lost: Arc::default(),
        }
    }

    /// Whether the host writes straight into storage buffers. Only memory that is unified gains by
    /// it, and a software adapter that stands in for hardware goes through staging as that would.
    /// DX12 gives mappable buffers a kind of memory that shaders write slowly.
    pub(super) fn maps_storage(&self) -> bool {
        let is_unified = self.info.kind == "integrated" || self.style == Style::Software;
        is_unified && self.device.features().contains(Features::MAPPABLE_PRIMARY_BUFFERS) && self.style != Style::Dx12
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
    pub(super) fn pipeline(&self, shader: Shader, mode: u32, faults: u32) -> Result<(Arc<Pipeline>, bool)> {
        let variant = Variant { shader, mode, faults, hardware: self.style.is_hardware() };
        let mut pipelines = self.pipelines.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(pipeline) = pipelines.get(&variant) {
            return Ok((pipeline.clone(), false));
        }
        require_room_for_driver(ROOM_TO_WORK)?;
        // Guarded on its own, so that a pipeline that failed is not kept.
        let pipeline = Arc::new(self.guarded(|| Ok(self.compile(variant)))?);
        pipelines.insert(variant, pipeline.clone());
        Ok((pipeline, true))
    }

    fn compile(&self, Variant { shader, mode, faults, hardware }: Variant) -> Pipeline {
        let (label, source) = (Some(shader.path), shader.source());
        #[cfg(test)]
        let source = self.damage.map_or(source.clone(), |[text, with]| source.replace(text, with));
        let bindings = shaders::bindings(&source).map(|binding| (binding.name.to_owned(), binding.number)).collect();
        let mut constants = vec![("MODE", f64::from(mode)), ("HARDWARE", f64::from(u8::from(hardware)))];
        constants.extend((faults > 0).then_some(("FAULTS", f64::from(faults))));
        let module = wgpu::ShaderModuleDescriptor { label, source: wgpu::ShaderSource::Wgsl(source.into()) };
        let compiled = self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: None,
            module: &self.device.create_shader_module(module),
            entry_point: Some("main"),
            // The shaders set what workgroup memory they use, and so spare the others a barrier.
            compilation_options: wgpu::PipelineCompilationOptions {
                constants: &constants,
                zero_initialize_workgroup_memory: false,
            },
            cache: None,
        });
        Pipeline { layout: compiled.get_bind_group_layout(0), compiled, bindings }
    }

    /// A storage buffer of at least `bytes`. It is never empty, as a binding must not be.
    pub(super) fn storage(&self, label: &str, bytes: u64) -> wgpu::Buffer {
        self.buffer(label, bytes.max(4), STORAGE)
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
