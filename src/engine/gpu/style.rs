//! The ways in which the same passes are laid out for different kinds of adapter.

use crate::error::{Error, Result};

/// Overrides the style, so that an adapter can run the kernels of another kind.
const VARIABLE: &str = "SSCC_KERNELS";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Style {
    /// For few, slow lanes and costly barriers.
    Software,
    /// For many lanes that share workgroup memory, and to which contended atomics are costly.
    Hardware,
    /// As `Hardware`. But HLSL makes a write of every atomic load, so flattening reads one array and writes
    /// another, and an asynchronous sweep reads a copy of the labels, which is renewed as the sweep goes.
    Dx12,
}

impl Style {
    pub const ALL: [Self; 3] = [Self::Software, Self::Hardware, Self::Dx12];

    pub fn of(info: &wgpu::AdapterInfo) -> Self {
        match (info.device_type, info.backend) {
            (wgpu::DeviceType::Cpu, _) => Self::Software,
            (_, wgpu::Backend::Dx12) => Self::Dx12,
            _ => Self::Hardware,
        }
    }

    /// The style that the environment asks for, if any.
    pub fn from_environment() -> Result<Option<Self>> {
        let Some(name) = std::env::var_os(VARIABLE).filter(|name| !name.is_empty()) else { return Ok(None) };
        match Self::ALL.into_iter().find(|style| name == style.name()) {
            Some(style) => Ok(Some(style)),
            None => Err(Error::invalid(format!("{VARIABLE} must be software, hardware or dx12"))),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Software => "software",
            Self::Hardware => "hardware",
            Self::Dx12 => "dx12",
        }
    }

    pub fn is_hardware(self) -> bool {
        self != Self::Software
    }

    /// The invocations that a dispatch has before any takes a second item. Fewer, longer
    /// invocations add fewer tallies, but there must be enough to fill the device.
    pub(super) fn occupancy(self) -> u32 {
        if self.is_hardware() { 1 << 18 } else { 1 << 12 }
    }
}
