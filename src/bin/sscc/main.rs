//! The `sscc` command.

mod advice;
mod allocator;
mod annotating;
mod arguments;
mod commands;
mod console;
mod exit;
mod experiment;
mod files;
mod input;
mod job;
mod labels;
mod results;
mod solving;
mod standard_input;
mod summary;
mod tuning;
mod values;

#[global_allocator]
static ALLOCATOR: allocator::ExitWhenFull = allocator::ExitWhenFull;

fn main() {
    quiet_headless_vulkan();
    allocator::limit_arenas();
    #[cfg(unix)]
    survive_the_cap_on_file_size();
    exit::now(arguments::main());
}

/// A write past `ulimit -f` kills the process, unless the signal is handled. Then the write fails
/// as on a full disk, with "File too large".
#[cfg(unix)]
fn survive_the_cap_on_file_size() {
    let unread = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
    _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, unread);
}

/// With no desktop, Mesa's device-selection layer prints "error: XDG_RUNTIME_DIR is
/// invalid", though nothing has failed. sscc picks its adapter itself, so it turns the layer off.
#[allow(unsafe_code)]
fn quiet_headless_vulkan() {
    let unset = |name| std::env::var_os(name).is_none_or(|value| value.is_empty());
    if cfg!(target_os = "linux") && unset("XDG_RUNTIME_DIR") && unset("MESA_VK_DEVICE_SELECT") && unset("DRI_PRIME") {
        // SAFETY: this runs first in `main`, so no other thread can be reading the environment.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
}
