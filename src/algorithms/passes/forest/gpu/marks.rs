//! The marks of the vertices outside the largest tree, from the device's order of bits into the host's.
//!
//! In a tile of 1,024 vertices, bit `b` of word `w` stands for vertex `32 b + w`. So the 32 lanes that write a tile read
//! neighbouring labels at each step.

const TILE: u32 = 32 * 32;

pub(super) fn words_for(vertices: u32) -> u32 {
    32 * vertices.div_ceil(TILE)
}

/// The same marks, with bit `b` of word `w` for vertex `32 w + b`.
pub(super) fn in_order(marks: &[u32]) -> Vec<u32> {
    let mut words = marks.to_vec();
    words.resize(marks.len().next_multiple_of(32), 0);
    words.as_chunks_mut().0.iter_mut().for_each(transpose);
    words
}

/// Exchanges the off-diagonal quarters of a square of bits, then those of each quarter, and so on.
fn transpose(rows: &mut [u32; 32]) {
    for (width, lower) in [(16, 0x0000_ffff), (8, 0x00ff_00ff), (4, 0x0f0f_0f0f), (2, 0x3333_3333), (1, 0x5555_5555)] {
        for row in (0..32).filter(|row| row & width == 0) {
            let differences = (rows[row] >> width ^ rows[row + width]) & lower;
            rows[row] ^= differences << width;
            rows[row + width] ^= differences;
        }
    }
}
