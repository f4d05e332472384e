// What the sweeps of `forest` share.

// The proposal of a vertex whose row is being read and has shown nothing yet. Like ROOT, it is
// in range in no row.
const PENDING = 0xfffffffeu;

@group(0) @binding(4) var<storage, read> labels: array<u32>;

// Whether an arc to `end` leads out of the tree labelled `own`. If the answer is `wanted`, a read
// that says so is repeated reliably before it is believed.
fn leads_out(arc: u32, end: u32, own: u32, wanted: bool) -> bool {
    let seen = read_word(arc, labels[read_id(arc, end)]);
    tally.swept++;
    if !wanted || seen == own {
        return false;
    }
    tally.checked++;
    return labels[end] != own;
}
