//! `sscc._native`: the library's public items, for the Python package to build on.
//! `python/sscc/_native.pyi` has the types.

mod allocator;
mod calls;
mod components;
mod csgraph;
mod errors;
mod input;
mod matrix;
mod solver;
mod spelling;
mod stop;
mod tables;
mod teams;
mod thresholds;
mod updates;
mod workers;

#[global_allocator]
static ALLOCATOR: allocator::WaitWhenFull = allocator::WaitWhenFull;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::components::Components;
    #[pymodule_export]
    use super::csgraph::weak_components;
    #[pymodule_export]
    use super::errors::NativeError;
    #[pymodule_export]
    use super::solver::{Solver, verify};
    #[pymodule_export]
    use super::spelling::{column_position, escape_bytes, tested_column, unescape_bytes};
    #[pymodule_export]
    use super::tables::{Output, Table};

    #[pymodule_export]
    use super::thresholds::Thresholds;
    #[pymodule_export]
    use super::updates::Updated;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        super::allocator::keep_spare();
        let at_exit = wrap_pyfunction!(super::calls::end_all, module)?;
        module.py().import("atexit")?.call_method1("register", (at_exit,))?;

        // The library turns other crates' panics over a lost device or a damaged file into errors.
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !sscc::is_panic_handled() {
                report(panic);
            }
        }));
        Ok(())
    }
}
