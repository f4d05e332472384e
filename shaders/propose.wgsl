// A sweep of `forest`: each vertex outside the largest tree proposes the lowest slot that leads
// to another tree. A long row is only marked here, for `propose_long`.

@group(0) @binding(5) var<storage, read_write> proposals: array<u32>;

// The values of MODE: which arcs are read.
const FIRST = 0u;
const SECOND = 1u;
const UNSETTLED = 3u;

fn visit(vertex: u32) {
    if MODE == FIRST {
        propose_first(vertex);
    } else if labels[vertex] == atomicLoad(&status.largest) {
        proposals[vertex] = ROOT;
    } else if MODE == SECOND {
        propose_second(vertex);
    } else {
        propose_any(vertex);
    }
}

fn settle(vertex: u32, proposal: u32) {
    proposals[vertex] = proposal;
    tally.changes += u32(proposal < PENDING);
    tally.leaves_work |= proposal < PENDING;
}

// Every vertex is still its own label, so no label need be loaded.
fn propose_first(vertex: u32) {
    let row = row_of(vertex);
    if !serves(row, 0u) {
        return;
    }
    var proposal = ROOT;
    if degree(row) > 0u {
        tally.swept++;
        if read_word(row.first, read_id(row.first, neighbour(row.first))) < vertex {
            tally.checked++;
            proposal = select(ROOT, 0u, neighbour(row.first) < vertex);
        }
    }
    settle(vertex, proposal);
}

fn propose_second(vertex: u32) {
    let row = row_of(vertex);
    if serves(row, 1u) {
        settle(vertex, select(ROOT, 1u, degree(row) > 1u && leads_out(row.first + 1u, labels[vertex], true)));
    }
}

fn propose_any(vertex: u32) {
    let row = row_of(vertex);
    var proposal = PENDING;
    if !starts_here(row) {
        proposal = proposals[vertex];
    } else if MODE == UNSETTLED && proposals[vertex] >= degree(row) {
        proposal = ROOT;
    }
    let open = proposal >= PENDING;
    if proposal != ROOT {
        let piece = piece_of(row);
        if degree(piece) <= SHORT_ROW {
            let own = labels[vertex];
            for (var arc = piece.first; arc < piece.end; arc++) {
                if leads_out(arc, own, proposal == PENDING) {
                    proposal = arc - row.first;
                }
            }
        } else {
            atomicStore(&status.long_rows, params.tick);
        }
    }
    if open {
        settle(vertex, proposal);
    }
}
