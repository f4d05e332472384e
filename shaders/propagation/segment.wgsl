// A stretch of a long row, which one workgroup reads together.

const SEGMENT_GROUP = 64u;
const SEGMENT_ARCS = 4096u;
// A window holds no more segments of one row than this.
const MOST_SEGMENTS = 2048u;

struct Segment {
    vertex: u32,
    first: u32,
    end: u32,
    // In a row's first segment of the window, how many it has there. Otherwise 0.
    siblings: u32,
    // Whether the row ends in this window.
    closes: u32,
    // The smallest label that a sweep saw in the segment, and the lowest slot that showed it.
    label: u32,
    slot: u32,
}
