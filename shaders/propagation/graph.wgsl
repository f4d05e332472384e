// The CSR arrays. All offsets are bound, but only one window of the arcs.
//
// A row may be visited in several windows and stages, each of which loads the vertex's words again. They all
// meet the same faults, and one of them counts those: the others put `tally_faults` back.

// #include common/fault.wgsl

@group(0) @binding(2) var<storage, read> offsets: array<u32>;
@group(0) @binding(3) var<storage, read> targets: array<u32>;

// One invocation reads at most this many arcs of a row. Longer parts are cut into segments.
override SHORT_ROW: u32 = select(64u, 16u, HARDWARE);

// The arcs `first..end`.
struct Span {
    first: u32,
    end: u32,
}

fn row_of(vertex: u32) -> Span {
    return Span(offsets[vertex], offsets[vertex + 1u]);
}

fn degree(row: Span) -> u32 {
    return row.end - row.first;
}

// The part of a row that lies in the window.
fn part_of(row: Span) -> Span {
    return Span(max(row.first, params.arc_first), min(row.end, params.arc_end));
}

fn starts_here(row: Span) -> bool {
    return row.first >= params.arc_first;
}

fn ends_here(row: Span) -> bool {
    return row.end <= params.arc_end;
}

// Whether this window is the one to deal with `slot`: it holds that arc, or for a slot out of
// range the start of the row.
fn serves(row: Span, slot: u32) -> bool {
    let arc = row.first + slot;
    return select(starts_here(row), arc >= params.arc_first && arc < params.arc_end, slot < degree(row));
}

// Whether a fault strikes one of the two offsets of a row. Its arcs then seem to lead anywhere.
fn misreads(vertex: u32) -> bool {
    if FAULTS != ON_WORDS {
        return false;
    }
    return (load_offsets(vertex) != offsets[vertex]) | (load_offsets(vertex + 1u) != offsets[vertex + 1u]);
}

fn neighbour(arc: u32, is_misread: bool) -> u32 {
    return displaced(arc, in_range(loaded(targets_key(), arc, targets[arc - params.arc_first])), is_misread);
}
