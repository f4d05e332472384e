//! Finding adapters, and choosing one.

use wgpu::{Adapter, DeviceType};

use crate::error::{Error, Result};

/// What a person needs to know of an adapter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AdapterSummary {
    /// The adapter's name.
    pub name: String,
    /// Vulkan, Metal or DX12.
    pub backend: String,
    /// Discrete, integrated, virtual, software or other.
    pub kind: &'static str,
    /// The driver and its version.
    pub driver: String,
    /// Whether it is no CPU in disguise.
    pub hardware: bool,
    /// The most bytes that one storage binding holds.
    pub binding_bytes: u64,
    /// Whether it has timestamp queries.
    pub timestamps: bool,
}

impl AdapterSummary {
    pub(super) fn new(info: &wgpu::AdapterInfo, limits: &wgpu::Limits, features: wgpu::Features) -> Self {
        Self {
            name: info.name.clone(),
            backend: format!("{:?}", info.backend),
            kind: rank(info.device_type).1,
            driver: format!("{} {}", info.driver, info.driver_info).trim().to_owned(),
            hardware: info.device_type != DeviceType::Cpu,
            binding_bytes: limits.max_storage_buffer_binding_size.min(limits.max_buffer_size),
            timestamps: features.contains(wgpu::Features::TIMESTAMP_QUERY),
        }
    }

    /// The one among `adapters` that [`Device::Gpu`](crate::Device::Gpu) uses if this `name` is
    /// [asked for](crate::SolverBuilder::adapter).
    ///
    /// # Errors
    ///
    /// [`Error::Device`] if there is none.
    pub fn chosen<'a>(adapters: &'a [Self], name: Option<&str>) -> Result<&'a Self> {
        let name = name.map(str::to_owned).or_else(adapter_from_environment);
        Ok(&adapters[choose_adapter(adapters, name.as_deref(), true)?])
    }

    /// The most vertices of a graph on this adapter: an array of one word each must fit a binding.
    pub fn max_vertices(&self) -> u64 {
        (self.binding_bytes / 4).saturating_sub(1).min(crate::limits::MAX_VERTICES)
    }
}

/// The order of preference, and a name.
fn rank(kind: DeviceType) -> (u8, &'static str) {
    match kind {
        DeviceType::DiscreteGpu => (0, "discrete"),
        DeviceType::IntegratedGpu => (1, "integrated"),
        DeviceType::VirtualGpu => (2, "virtual"),
        DeviceType::Other => (3, "other"),
        DeviceType::Cpu => (4, "software"),
    }
}

/// The part of an adapter's name that `WGPU_ADAPTER_NAME` asks for.
pub fn adapter_from_environment() -> Option<String> {
    std::env::var("WGPU_ADAPTER_NAME").ok().filter(|name| !name.is_empty())
}

/// The adapters of the backends that `WGPU_BACKEND` allows, the most capable first.
fn enumerate() -> (Vec<Adapter>, Vec<AdapterSummary>) {
    if wgpu::Instance::enabled_backend_features().is_empty() {
        return Default::default();
    }
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    // The default flags build pipelines that check indirect dispatches, of which sscc makes none, and
    // in a debug build load the driver's validation. `WGPU_VALIDATION=1` and the like still work.
    descriptor.flags = wgpu::InstanceFlags::empty().with_env();
    // Past its budget a driver would page silently, and be far slower than the CPU.
    descriptor.memory_budget_thresholds.for_resource_creation = Some(99);
    let backends = descriptor.backends;
    let mut adapters = pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backends));
    adapters.sort_by_key(|adapter| rank(adapter.get_info().device_type));
    let summarise = |adapter: &Adapter| AdapterSummary::new(&adapter.get_info(), &adapter.limits(), adapter.features());
    let summaries = adapters.iter().map(summarise).collect();
    (adapters, summaries)
}

/// The adapters of the backends that `WGPU_BACKEND` allows, the most capable first.
///
/// ```
/// let adapters = sscc::adapters();
/// let chosen = sscc::AdapterSummary::chosen(&adapters, None)?;
/// assert!(chosen.max_vertices() > 1 << 20);
/// # Ok::<(), sscc::Error>(())
/// ```
pub fn adapters() -> Vec<AdapterSummary> {
    enumerate().1
}

/// The position of the first adapter whose name contains `name`, in any case.
///
/// # Errors
///
/// [`Error::Device`] if there is none, or only a software one and that is not allowed.
pub fn choose_adapter(adapters: &[AdapterSummary], name: Option<&str>, allow_software: bool) -> Result<usize> {
    if adapters.is_empty() {
        return Err(Error::device("no GPU adapter was found; is a Vulkan, Metal or DX12 driver installed?"));
    }
    let wanted = name.unwrap_or_default();
    let matches = |adapter: &AdapterSummary| adapter.name.to_lowercase().contains(&wanted.to_lowercase());
    let Some(position) = adapters.iter().position(matches) else {
        let names: Vec<&str> = adapters.iter().map(|adapter| adapter.name.as_str()).collect();
        return Err(Error::device(format!("no adapter's name contains `{wanted}`; found: {}", names.join("; "))));
    };
    if !adapters[position].hardware && !allow_software {
        return Err(Error::device("no hardware GPU was found"));
    }
    Ok(position)
}

/// The adapter that [`choose_adapter`] picks.
pub(crate) fn find(name: Option<&str>, allow_software: bool) -> Result<Adapter> {
    let (mut adapters, summaries) = enumerate();
    Ok(adapters.swap_remove(choose_adapter(&summaries, name, allow_software)?))
}
