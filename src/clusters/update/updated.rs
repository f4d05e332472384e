//! The outcome of an update, and its tables.

#[cfg(feature = "arrow")]
mod tables;

use super::manner::Manner;
use super::numbers::{Change, Numbered, UpdateCounts};
use super::state::ClusterState;
use crate::input::Reading;
use crate::proof::Components;

/// The proven clusters after an [`Update`](crate::Update), and how they have changed. Nothing has been stored yet.
#[derive(Clone, Debug)]
pub struct Updated {
    state: ClusterState,
    components: Components,
    reading: Reading,
    changes: Vec<Change>,
    counts: UpdateCounts,
    is_changed: bool,
}

impl Updated {
    pub(super) fn new(
        components: Components,
        numbered: Numbered,
        (holders, value_count): (Vec<Vec<u8>>, u64),
        manner: Manner,
        reading: Reading,
        is_changed: bool,
    ) -> Self {
        let Numbered { numbers, next_number, changes, counts } = numbered;
        let (ids, labels) = (components.ids().clone(), components.labels().to_vec());
        let forest = components.forest_edges();
        let state = ClusterState { manner, ids, forest, labels, numbers, next_number, holders, value_count };
        Self { state, components, reading, changes, counts, is_changed }
    }

    /// The state for the next day.
    pub fn state(&self) -> &ClusterState {
        &self.state
    }

    /// The same, without the rest.
    pub fn into_state(self) -> ClusterState {
        self.state
    }

    /// Whether the state needs to be stored. It does not where rows were added that it had already.
    pub fn is_changed(&self) -> bool {
        self.is_changed
    }

    /// The components of all the state's records. Their graph has the earlier days' forest in the place of their edges.
    pub fn components(&self) -> &Components {
        &self.components
    }

    /// For each vertex of the [`components`](Self::components), the lasting number of its cluster.
    pub fn numbers(&self) -> &[u64] {
        &self.state.numbers
    }

    /// How today's rows were read.
    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    /// One for each pair of a previous number and a new one that records have moved between. The added records come
    /// first, and then the others by their previous number.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// The changes in a few figures.
    pub fn counts(&self) -> UpdateCounts {
        self.counts
    }
}
