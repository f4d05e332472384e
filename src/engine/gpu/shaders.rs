//! The shaders, embedded, and the expansion of their `// #include` lines.

use std::collections::HashMap;

/// A compute shader, by its file under `shaders/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shader(pub &'static str);

macro_rules! embed {
    (passes { $($constant:ident = $pass:literal,)+ } included { $($included:literal,)+ }) => {
        $(pub(super) const $constant: Shader = Shader($pass);)+

        #[cfg(test)]
        pub(super) const ALL: &[Shader] = &[$($constant),+];

        static FILES: &[(&str, &str)] = &[
            $(($pass, include_str!(concat!("../../../shaders/", $pass))),)+
            $(($included, include_str!(concat!("../../../shaders/", $included))),)+
        ];
    };
}

embed! {
    passes {
        COPY = "common/copy.wgsl",
        DECAY = "common/decay.wgsl",
        FILL = "common/fill.wgsl",
        PICK_LARGEST = "common/pick_largest.wgsl",
        DECAY_PIECES = "forest/decay_pieces.wgsl",
        FLATTEN = "forest/flatten.wgsl",
        FLATTEN_IN_PLACE = "forest/flatten_in_place.wgsl",
        JOIN_FIRST = "forest/join_first.wgsl",
        JOIN_HEADS = "forest/join_heads.wgsl",
        JOIN_PIECES = "forest/join_pieces.wgsl",
        MARK_OUTSIDE = "forest/mark_outside.wgsl",
        PROPOSE_FIRST = "forest/propose_first.wgsl",
        PROPOSE_HEADS = "forest/propose_heads.wgsl",
        PROPOSE_PIECES = "forest/propose_pieces.wgsl",
        PROBE = "propagation/probe.wgsl",
        PROBE_LONG = "propagation/probe_long.wgsl",
        SWEEP = "propagation/sweep.wgsl",
        SWEEP_LONG = "propagation/sweep_long.wgsl",
        SWEEP_MERGE = "propagation/sweep_merge.wgsl",
        VERIFY_CHANGES = "propagation/verify_changes.wgsl",
        VOTE = "propagation/vote.wgsl",
        JUMP = "stabilization/jump.wgsl",
        RESET_LABELS = "stabilization/reset_labels.wgsl",
        RESET_OFFENDERS = "stabilization/reset_offenders.wgsl",
        VERIFY = "stabilization/verify.wgsl",
    }
    included {
        "common/fault.wgsl",
        "common/graph.wgsl",
        "common/items.wgsl",
        "common/pass.wgsl",
        "common/prepared_items.wgsl",
        "common/segment.wgsl",
        "common/work_list.wgsl",
        "forest/arcs.wgsl",
        "forest/hook.wgsl",
        "forest/pieces.wgsl",
        "forest/proposal.wgsl",
        "propagation/crossing.wgsl",
        "propagation/state.wgsl",
    }
}

impl Shader {
    /// Its text, and that of every file that it includes, once each. WGSL does not mind their order.
    pub fn source(self) -> String {
        let (mut files, mut source, mut next) = (vec![self.0], String::new(), 0);
        while let Some(&file) = files.get(next) {
            let (_, text) = FILES.iter().find(|(name, _)| *name == file).expect("every included file is embedded");
            for included in text.lines().filter_map(|line| line.strip_prefix("// #include ")) {
                if !files.contains(&included) {
                    files.push(included);
                }
            }
            source += text;
            next += 1;
        }
        source
    }
}

/// The number of each binding in `source`, by its name.
pub(super) fn bindings(source: &str) -> HashMap<String, u32> {
    let binding = |line: &str| {
        let (number, rest) = line.strip_prefix("@group(0) @binding(")?.split_once(')')?;
        let (name, _) = rest.split_once("> ")?.1.split_once(':')?;
        Some((name.to_owned(), number.parse().ok()?))
    };
    source.lines().filter_map(binding).collect()
}

#[cfg(test)]
mod tests;
