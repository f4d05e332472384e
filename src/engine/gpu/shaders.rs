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
    FILL = "fill" with ["items"];
    DECAY = "decay" with ["items"];
    SWEEP = "sweep" with ["work_list", "graph", "propagation"];
    SWEEP_LONG = "sweep_long" with ["segment", "graph", "propagation"];
    SWEEP_MERGE = "sweep_merge" with ["items", "segment", "propagation"];
    VOTE = "vote" with ["items"];
    VERIFY_CHANGES = "verify_changes" with ["work_list", "graph"];
    VERIFY = "verify" with ["items", "graph"];
    RESET_OFFENDERS = "reset_offenders" with ["items"];
    JUMP = "jump" with ["items"];
    RESET_LABELS = "reset_labels" with ["items"];
    PROPOSE_FIRST = "propose_first" with ["items", "graph"];
    PROPOSE_SECOND = "propose_second" with ["items", "proposal"];
    PROPOSE = "propose" with ["work_list", "graph", "proposal"];
    PROPOSE_LONG = "propose_long" with ["segment", "graph", "proposal"];
    JOIN_FIRST = "join_first" with ["items"];
    JOIN_SECOND = "join_second" with ["work_list", "hook"];
    JOIN = "join" with ["work_list", "graph", "hook"];
    FLATTEN = "flatten" with ["work_list"];
    PICK_LARGEST = "pick_largest" with [];
}
