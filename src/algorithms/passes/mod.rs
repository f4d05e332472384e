//! What the control loops run: each program's arrays and passes, and its kernels for each engine.
//!
//! A pass is a shader in `shaders/`, and a function of the same name under the program's `cpu/`.

pub(super) mod forest;
pub(super) mod largest;
pub(super) mod propagation;
pub(super) mod spanning;
