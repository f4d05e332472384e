// A sweep of `forest` over whole rows: each vertex outside the largest tree proposes the lowest
// slot that leads to another tree. A long row is only marked here, for `propose_long`.

@group(0) @binding(5) var<storage, read_write> proposals: array<u32>;

// The MODE in which only the rows that made a proposal in the sweep before are read.
const UNSETTLED = 1u;

fn wants(vertex: u32) -> bool {
    if MODE == UNSETTLED {
        return proposals[vertex] != ROOT;
    }
    let skipped = labels[vertex] == largest;
    if skipped {
        proposals[vertex] = ROOT;
    }
    return !skipped;
}

fn visit(vertex: u32) {
    let row = row_of(vertex);
    let own = labels[vertex];
    var proposal = proposals[vertex];
    if starts_here(row) {
        proposal = select(PENDING, ROOT, MODE == UNSETTLED && (own == largest || proposal >= degree(row)));
    }
    let open = proposal >= PENDING;
    let piece = piece_of(row);
    if proposal != ROOT && degree(piece) > SHORT_ROW {
        atomicStore(&status.long_rows, params.tick);
    } else if proposal != ROOT {
        for (var arc = piece.first; arc < piece.end; arc++) {
            if leads_out(arc, neighbour(arc), own, proposal == PENDING) {
                proposal = arc - row.first;
            }
        }
        if proposal == PENDING && ends_here(row) {
            proposal = ROOT;
        }
    }
    proposals[vertex] = proposal;
    tally.changes += u32(open && proposal < PENDING);
    tally.leaves_work |= proposal < PENDING;
}
