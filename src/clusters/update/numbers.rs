//! Passing the clusters' numbers on, and saying what has changed.
//!
//! The pairs of an old cluster and a new component are taken by falling count of common records. Ties go to the smaller
//! old number, and then to the smaller label. A pair passes the number on if neither side is taken. The components that
//! are left get unused numbers, in the order of their labels.

use std::cmp::Reverse;
use std::sync::Arc;

use rayon::prelude::*;

use super::state::ClusterState;
use crate::error::{Error, Result};
use crate::names::named;
use crate::{memory, sorting};

/// The vertex, and the label, of a record that is there no more.
pub(super) const GONE: u32 = u32::MAX;
/// Numbers are written as signed integers of 64 bits.
pub(super) const MOST_NUMBER: u64 = i64::MAX as u64;

/// How some records have come to be in another cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Event {
    /// They are new.
    Added,
    /// They are there no more.
    Removed,
    /// Their previous number is retired.
    Merged,
    /// Their previous number lives on, with other records.
    Split,
}

named!(Event, "event", { Added => "added", Removed => "removed", Merged => "merged", Split => "split" });

/// Records that have moved. Together, an update's changes turn the earlier sizes of the clusters into the new ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// How they have moved.
    pub event: Event,
    /// The number that they had, unless they are new.
    pub previous: Option<u64>,
    /// The number that they have, unless they are gone.
    pub cluster: Option<u64>,
    /// How many they are.
    pub records: u64,
}

/// What an update has done. The clusters after it are those before, plus `new`, less `merged` and `gone`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct UpdateCounts {
    /// Clusters that have got an unused number, whether they are of new records or have split off.
    pub new: u64,
    /// Numbers that are retired, as their records are in other clusters now.
    pub merged: u64,
    /// Numbers that live on, and have lost records to other clusters.
    pub split: u64,
    /// Numbers that are retired, as all their records are gone.
    pub gone: u64,
    /// Records that are new.
    pub added_records: u64,
    /// Records that are gone.
    pub removed_records: u64,
}

pub(super) struct Numbered {
    /// For each vertex.
    pub numbers: Arc<[u64]>,
    pub next_number: u64,
    /// The added records first, and then by previous number and by cluster.
    pub changes: Vec<Change>,
    pub counts: UpdateCounts,
}

/// An old label and a new one, in one word for each record that has both. They sort by the old.
fn pair(old: u32, new: u32) -> u64 {
    u64::from(old) << 32 | u64::from(new)
}

/// Each distinct one of some sorted `pairs`: its old label, its new one, and its count.
fn counted(pairs: &[u64]) -> impl Iterator<Item = (u32, u32, u64)> {
    pairs.chunk_by(|a, b| a == b).map(|same| ((same[0] >> 32) as u32, same[0] as u32, same.len() as u64))
}

impl Numbered {
    /// `vertices` has the new vertex of each of those `before`, and `labels` the new components.
    pub fn new(before: &ClusterState, vertices: &[u32], labels: &[u32]) -> Result<Self> {
        memory::require(8 * vertices.len() as u64 + 20 * labels.len() as u64, || "numbering the clusters".into())?;
        let new_label = |vertex: u32| labels.get(vertex as usize).copied().unwrap_or(GONE);
        let mut pairs: Vec<u64> =
            before.labels.par_iter().zip(vertices).map(|(&old, &vertex)| pair(old, new_label(vertex))).collect();
        sorting::sort_by_key(&mut pairs, &|&pair| pair);

        // Only the labels' own places are filled until the end. A zero is no number.
        let mut numbers: Arc<[u64]> = std::iter::repeat_n(0, labels.len()).collect();
        let by_label = Arc::get_mut(&mut numbers).expect("it is not shared yet");
        pass_on(&pairs, &before.numbers, by_label);
        let mut next_number = before.next_number;
        for (number, _) in by_label
            .iter_mut()
            .zip(labels.iter().zip(0..))
            .filter(|(number, (label, vertex))| *label == vertex && **number == 0)
        {
            *number = next_number;
            next_number += 1;
        }
        if next_number > MOST_NUMBER {
            return Err(Error::too_large("the numbers of the clusters are used up"));
        }

        let mut counts = UpdateCounts { new: next_number - before.next_number, ..UpdateCounts::default() };
        let mut changes = additions(vertices, labels, by_label, &mut counts);
        for of_one_cluster in pairs.chunk_by(|a, b| a >> 32 == b >> 32) {
            moves(of_one_cluster, &before.numbers, by_label, &mut changes, &mut counts);
        }
        changes.par_sort_unstable_by_key(|change| (change.previous, change.cluster));
        // A label is the smallest vertex, so its number is there before those of the others.
        (0..labels.len()).for_each(|vertex| by_label[vertex] = by_label[labels[vertex] as usize]);
        Ok(Self { numbers, next_number, changes, counts })
    }
}

/// Gives new labels the numbers that they inherit.
fn pass_on(pairs: &[u64], old_numbers: &[u64], by_label: &mut [u64]) {
    // Most clusters meet one component that meets no other. Those need no order.
    let mut suitors = vec![0u8; by_label.len()];
    for (_, new, _) in counted(pairs).filter(|&(_, new, _)| new != GONE) {
        suitors[new as usize] = suitors[new as usize].saturating_add(1);
    }
    let mut contested = Vec::new();
    for of_one_cluster in pairs.chunk_by(|a, b| a >> 32 == b >> 32) {
        let staying = || counted(of_one_cluster).filter(|&(_, new, _)| new != GONE);
        let is_whole = staying().nth(1).is_none();
        for (old, new, count) in staying() {
            if is_whole && suitors[new as usize] == 1 {
                by_label[new as usize] = old_numbers[old as usize];
            } else {
                contested.push((Reverse(count), old_numbers[old as usize], new, old));
            }
        }
    }
    contested.par_sort_unstable();
    let mut is_passed_on = vec![false; old_numbers.len()];
    for (_, number, new, old) in contested {
        if by_label[new as usize] == 0 && !std::mem::replace(&mut is_passed_on[old as usize], true) {
            by_label[new as usize] = number;
        }
    }
}

/// The changes of the records that are none of the old `vertices`.
fn additions(vertices: &[u32], labels: &[u32], by_label: &[u64], counts: &mut UpdateCounts) -> Vec<Change> {
    let mut is_new = vec![true; labels.len()];
    vertices.iter().filter(|&&vertex| vertex != GONE).for_each(|&vertex| is_new[vertex as usize] = false);
    let mut added: Vec<u32> =
        labels.iter().zip(is_new).filter(|&(_, is_new)| is_new).map(|(&label, _)| label).collect();
    sorting::sort_by_key(&mut added, &|&label| label);
    counts.added_records = added.len() as u64;
    let change = |same: &[u32]| Change {
        event: Event::Added,
        previous: None,
        cluster: Some(by_label[same[0] as usize]),
        records: same.len() as u64,
    };
    added.chunk_by(|a, b| a == b).map(change).collect()
}

/// Adds the changes of one old cluster, which has these `pairs`.
fn moves(pairs: &[u64], old_numbers: &[u64], by_label: &[u64], changes: &mut Vec<Change>, counts: &mut UpdateCounts) {
    let previous = Some(old_numbers[(pairs[0] >> 32) as usize]);
    let destinations = || counted(pairs).map(|(_, new, records)| (by_label.get(new as usize).copied(), records));
    let (lives_on, mut has_moved) = (destinations().any(|(cluster, _)| cluster == previous), false);
    for (cluster, records) in destinations().filter(|&(cluster, _)| cluster != previous) {
        let event = match cluster {
            None => Event::Removed,
            Some(_) if lives_on => Event::Split,
            Some(_) => Event::Merged,
        };
        has_moved |= cluster.is_some();
        counts.removed_records += if cluster.is_none() { records } else { 0 };
        changes.push(Change { event, previous, cluster, records });
    }
    match (lives_on, has_moved) {
        (true, true) => counts.split += 1,
        (false, true) => counts.merged += 1,
        (false, false) => counts.gone += 1,
        (true, false) => {}
    }
}
