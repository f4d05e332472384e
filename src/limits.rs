//! The sizes past which a graph is refused.

use crate::error::{Error, Result};

/// The most vertices of a graph. The top bit of a vertex number stays free for a flag.
pub(crate) const MAX_VERTICES: u64 = (1 << 31) - 1;
/// The most arcs (two an edge). The margin lets a shader step past an end without wrapping.
pub(crate) const MAX_ARCS: u64 = (1 << 32) - (1 << 16);

pub(crate) fn check_count(vertices: u64) -> Result<()> {
    if vertices > MAX_VERTICES {
        return Err(Error::too_large(format!("{vertices} vertices are too many; the limit is {MAX_VERTICES}")));
    }
    Ok(())
}
