//! The charts.

mod axis;
mod draw;
mod figure;

pub use axis::Axis;
pub use figure::{Figure, Marks, Panel, Point, Series};
