// The fault injector. `src/engine/fault/injector.rs` is its twin, and must give the same bits.
//
// A shader that includes this file gets functions for each of its buffers, from `src/engine/gpu/shaders.rs`.
// For a buffer `labels` they are `load_labels(at)` and `store_labels(at, word)`, which faults may strike, and
// `labels_key()`, with which `loaded` and `stored` expose any other access.

// #include common/pass.wgsl

// What faults may strike: nothing, the papers' two reads of each arc, or any load or store.
// The rest is compiled out.
override FAULTS: u32 = 0u;
const ON_ARCS = 1u;
const ON_WORDS = 2u;

// The kinds of injector. Those from STUCK on depend on a word's place alone.
const KIND_STORES = 2u;
const KIND_LANES = 3u;
const KIND_STUCK = 4u;
const KIND_TRANSFERRED = 5u;
const LANES = 256u;
const REDRAWS_ENDS = 1u;
const REDRAWS_LABELS = 2u;

fn draw(item: u32) -> u32 {
    var x = (item ^ params.injector.key_low) * 0x7feb352du;
    x = ((x ^ (x >> 16u)) + params.injector.key_high) * 0x846ca68bu;
    return (x ^ (x >> 15u)) * 0x9e3779b1u;
}

// Corrupts `word` as the random bits of `noise` say.
fn strike(word: u32, noise: u32) -> u32 {
    tally_faults++;
    if params.injector.garbles == 0u {
        return word ^ (1u << (noise >> 27u));
    }
    let kind = (noise >> 16u) % 3u;
    return select(select(word ^ draw(noise), 0xffffffffu, kind == 1u), 0u, kind == 0u);
}

// Flips one of those bits of `word` that leave it at most `most`, if it has any.
fn flip_within(word: u32, most: u32, noise: u32) -> u32 {
    // Any set bit may be cleared. A clear one may be set if it is worth no more than the room.
    let bits = word | select(0u, 0xffffffffu >> countLeadingZeros((most - word) | 1u), most != word);
    if word > most || bits == 0u {
        return word;
    }
    // Finds the chosen one of the set bits by bisection.
    let passed = (noise >> 8u) % countOneBits(bits);
    var bit = 0u;
    for (var width = 16u; width > 0u; width >>= 1u) {
        bit += select(0u, width, countOneBits(bits & ((1u << (bit + width)) - 1u)) <= passed);
    }
    tally_faults++;
    return word ^ (1u << bit);
}

fn any_vertex(item: u32) -> u32 {
    return (draw(~item) >> 1u) % params.vertices;
}

// Reads the far end of an arc. An id that a fault takes out of range becomes a random id in range.
fn read_end(arc: u32, end: u32) -> u32 {
    if FAULTS == ON_ARCS {
        let chance = draw(arc);
        if chance <= params.injector.last {
            let noise = draw(chance ^ 0x68e31da4u);
            if (params.injector.redraws & REDRAWS_ENDS) != 0u {
                return flip_within(end, params.vertices - 1u, noise);
            }
            let struck = strike(end, noise);
            return select(any_vertex(noise), struck, struck < params.vertices);
        }
    }
    return end;
}

// Reads the label at the far end of an arc.
fn read_label(arc: u32, end: u32, label: u32) -> u32 {
    if FAULTS == ON_ARCS {
        let chance = draw(arc);
        if chance - params.injector.label_first <= params.injector.last {
            let noise = draw(chance ^ 0xb5297a4du);
            if (params.injector.redraws & REDRAWS_LABELS) != 0u {
                return flip_within(label, end, noise);
            }
            return strike(label, noise);
        }
    }
    return label;
}

// What becomes of a stored word.
fn decay(place: u32, word: u32) -> u32 {
    return read_label(place, place, word);
}

// The draw for a word of an array, as this invocation's worker meets it.
fn draw_at(key: u32, place: u32) -> u32 {
    let address = place * 0x9e3779b1u + key;
    let mixed = worker * 0x85ebca6bu;
    return draw(select(address ^ ((mixed << 15u) | (mixed >> 17u)), address, params.injector.kind >= KIND_STUCK));
}

// What a load of `word` gives.
fn loaded(key: u32, place: u32, word: u32) -> u32 {
    if FAULTS == ON_WORDS {
        let kind = params.injector.kind;
        let chance = draw_at(key, place);
        let rank = (worker * 167u + params.injector.first_rank) % LANES;
        let is_spared = kind == KIND_STORES || (kind >= KIND_TRANSFERRED && (key & 1u) == 0u);
        if select(chance, rank, kind == KIND_LANES) <= params.injector.last && !is_spared {
            let noise = draw(chance ^ 0xb5297a4du);
            // A stuck bit shows only in a word that has the other value there.
            if kind != KIND_STUCK || ((word >> (noise >> 27u)) & 1u) != ((noise >> 16u) & 1u) {
                return strike(word, noise);
            }
        }
    }
    return word;
}

// What a store of `word` leaves.
fn stored(key: u32, place: u32, word: u32) -> u32 {
    if FAULTS == ON_WORDS && params.injector.kind == KIND_STORES {
        let chance = draw_at(key, place);
        if chance <= params.injector.last {
            return strike(word, draw(chance ^ 0xb5297a4du));
        }
    }
    return word;
}

// What an arc seems to lead to in place of its `end`, if the bounds of its row were misread.
fn displaced(arc: u32, end: u32, is_misread: bool) -> u32 {
    if FAULTS == ON_WORDS && is_misread {
        return any_vertex(arc);
    }
    return end;
}
