//! The shaders, embedded with the common files that each builds on.

/// A compute shader. Bindings 0 and 1 are the parameters and the status, 2 and 3 the graph if the
/// shader reads it, and its own start at 4.
#[derive(Debug)]
pub(super) struct Shader {
    pub name: &'static str,
    pub source: &'static str,
}

macro_rules! shaders {
    ($($constant:ident = $name:literal with [$($common:literal),*];)+) => {
        $(pub(super) static $constant: Shader = Shader {
            name: $name,
            source: concat!(
                include_str!("../../../shaders/common/pass.wgsl"),
                include_str!("../../../shaders/common/fault.wgsl"),
                $(include_str!(concat!("../../../shaders/common/", $common, ".wgsl")),)*
                include_str!(concat!("../../../shaders/", $name, ".wgsl")),
            ),
        };)+

        #[cfg(test)]
        pub(super) static ALL: &[&Shader] = &[$(&$constant),+];
    };
}

shaders! {
    FILL = "common/fill" with ["items"];
    DECAY = "common/decay" with ["items"];
    SWEEP = "propagation/sweep" with ["work_list", "graph", "propagation"];
    SWEEP_LONG = "propagation/sweep_long" with ["segment", "graph", "propagation"];
    SWEEP_MERGE = "propagation/sweep_merge" with ["items", "segment", "propagation"];
    VOTE = "propagation/vote" with ["items"];
    VERIFY_CHANGES = "propagation/verify_changes" with ["work_list", "graph"];
    VERIFY = "stabilization/verify" with ["items", "graph"];
    RESET_OFFENDERS = "stabilization/reset_offenders" with ["items"];
    JUMP = "stabilization/jump" with ["items"];
    RESET_LABELS = "stabilization/reset_labels" with ["items"];
    PROPOSE_FIRST = "forest/propose_first" with ["items", "graph"];
    PROPOSE_SECOND = "forest/propose_second" with ["items", "proposal"];
    PROPOSE = "forest/propose" with ["work_list", "graph", "proposal"];
    PROPOSE_LONG = "forest/propose_long" with ["segment", "graph", "proposal"];
    JOIN_FIRST = "forest/join_first" with ["items"];
    JOIN_SECOND = "forest/join_second" with ["work_list", "hook"];
    JOIN = "forest/join" with ["work_list", "graph", "hook"];
    FLATTEN = "forest/flatten" with ["work_list"];
    PICK_LARGEST = "forest/pick_largest" with [];
}

#[cfg(test)]
mod tests;
