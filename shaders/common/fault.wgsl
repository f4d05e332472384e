// The fault injector. `src/engine/fault.rs` is its twin, and must give the same bits.

// #include common/pass.wgsl

// When this is false, the injector is compiled out.
override FAULTS: bool = false;

fn draw(item: u32) -> u32 {
    var x = (item ^ params.injector.key_low) * 0x7feb352du;
    x = ((x ^ (x >> 16u)) + params.injector.key_high) * 0x846ca68bu;
    return (x ^ (x >> 15u)) * 0x9e3779b1u;
}

// Corrupts `word` as the random bits of `noise` say.
fn strike(word: u32, noise: u32) -> u32 {
    if params.injector.burst == 0u {
        return word ^ (1u << (noise >> 27u));
    }
    let kind = (noise >> 16u) % 3u;
    return select(select(word ^ draw(noise), 0xffffffffu, kind == 1u), 0u, kind == 0u);
}

// Reads a vertex id. One that a fault takes out of range becomes a random id in range.
fn read_id(item: u32, id: u32) -> u32 {
    if FAULTS {
        let chance = draw(item);
        if chance <= params.injector.id_last {
            tally_faults++;
            let noise = draw(chance ^ 0x68e31da4u);
            let struck = strike(id, noise);
            return select((draw(~noise) >> 1u) % params.vertices, struck, struck < params.vertices);
        }
    }
    return id;
}

// Reads any other word.
fn read_word(item: u32, word: u32) -> u32 {
    if FAULTS {
        let chance = draw(item);
        if chance - params.injector.word_first <= params.injector.word_span {
            tally_faults++;
            return strike(word, draw(chance ^ 0xb5297a4du));
        }
    }
    return word;
}
