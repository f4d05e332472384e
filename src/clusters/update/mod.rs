//! Clusters that keep their numbers from day to day. `docs/updates.md` has the rules.
//!
//! A [`state`] is all that is kept of earlier days, as a [`format`] in a [`file`]. Today's rows must be read in its
//! [`manner`], and show a [`likeness`] to its own. They are merged with its forest and its [`holders`] of values, and the result gets its [`numbers`].

mod file;
mod format;
mod holders;
mod likeness;
mod manner;
mod numbers;
mod state;
mod updated;

use std::ops::ControlFlow;
use std::sync::Arc;

pub use file::{StagedState, StateFile};
use likeness::Day;
use manner::Manner;
pub use numbers::{Change, Event, UpdateCounts};
use numbers::{GONE, Numbered};
use rayon::prelude::*;
pub use state::ClusterState;
pub use updated::Updated;

use crate::algorithms::Observer;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::ids::union::Union;
use crate::input::problem::Parsed;
use crate::input::{Doubt, DoubtKind, Reader, Reading, Setting, Source};
use crate::proof::Components;
use crate::report::Progress;
use crate::solver::Solver;

/// One day's update of a [`ClusterState`], not yet run. [`Solver::update`] makes it.
///
/// ```
/// use sscc::{Reader, Solver, Source};
///
/// let (mut solver, reader) = (Solver::builder().build()?, Reader::new().columns("a", "b"));
/// let day = |rows: &'static str| Source::reader("day.csv", rows.as_bytes());
/// let first = solver.update(None).run(&reader, day("a,b\n5,6\n7,8\n"))?;
/// let second = solver.update(Some(first.into_state())).run(&reader, day("a,b\n1,8\n"))?;
/// assert_eq!(["5", "7", "1"].map(|id| second.state().number(id)), [Some(1), Some(2), Some(2)]);
/// # Ok::<(), sscc::Error>(())
/// ```
#[must_use = "an update does nothing until it is run"]
pub struct Update<'a> {
    solver: &'a mut Solver,
    before: Option<ClusterState>,
    observer: Box<Observer<'a>>,
    replaces: bool,
    is_streamed: bool,
    may_drop_most: bool,
    has_new_rules: bool,
}

impl Solver {
    /// Prepares to add rows to the state of the days `before`, or with none to make the first.
    pub fn update(&mut self, before: Option<ClusterState>) -> Update<'_> {
        let (observer, [replaces, is_streamed, may_drop_most, has_new_rules]) =
            (Box::new(|_: &Progress| ControlFlow::Continue(())), [false; 4]);
        Update { solver: self, before, observer, replaces, is_streamed, may_drop_most, has_new_rules }
    }
}

impl<'a> Update<'a> {
    /// Takes the rows for the whole of today's data, so that records can go and clusters can split. Only the numbers are kept.
    pub fn replace(self, replaces: bool) -> Self {
        Self { replaces, ..self }
    }

    /// Reads the rows as a [`Stream`](crate::Stream) does.
    pub fn stream(self, is_streamed: bool) -> Self {
        Self { is_streamed, ..self }
    }

    /// Allows a [`replace`](Self::replace) to drop over half of the records.
    pub fn drop_most(self, may_drop_most: bool) -> Self {
        Self { may_drop_most, ..self }
    }

    /// Allows other columns or ids of another type and, with [`replace`](Self::replace), other keys, ignored values or a cap on shares.
    pub fn new_rules(self, has_new_rules: bool) -> Self {
        Self { has_new_rules, ..self }
    }

    /// As [`Solve::on_progress`](crate::Solve::on_progress).
    pub fn on_progress(self, callback: impl FnMut(&Progress) -> ControlFlow<()> + Send + 'a) -> Self {
        Self { observer: Box::new(callback), ..self }
    }

    /// Reads the rows, and proves the new clusters. A source with no files adds only its vertices, if it has any.
    ///
    /// # Errors
    ///
    /// As [`Reader::load`] and [`Solver::solve`], and [`Error::Input`] if the rows are read with other settings than the
    /// state's were, or too many records would go.
    pub fn run(mut self, reader: &Reader, source: Source) -> Result<Updated> {
        let (before, has_rows) = (self.before.take(), source.has_files());
        if !has_rows && (before.is_none() || self.replaces) {
            return Err(Error::invalid("a first state needs rows, and so does replacing one"));
        }
        let adds = before.is_some() && !self.replaces;
        let ((reader, mut manner), name) = (reader.for_update(adds)?, source.name());
        if let Some(before) = &before {
            manner = self.manner_after(before, manner, &source).map_err(|problem| problem.in_file(&name))?;
        }
        let before = before.unwrap_or_else(|| ClusterState::empty(manner.clone()));
        let (today, mut reading) = self.read(&reader, source, adds)?;
        let day = Day { graph: today.graph(), reading: &reading, replaces: !adds };
        manner.settle(&before, &day, self.has_new_rules).map_err(|problem| problem.in_file(&name))?;
        reading.is_partial = adds;

        let pool = self.solver.pool();
        let merge = move || match today {
            Today::Solved(components) if !adds => {
                self.replace_with(before, *components, manner, reading).map_err(|problem| problem.in_file(&name))
            }
            today => self.add(before, today.graph(), manner, reading),
        };
        match pool {
            Some(pool) => pool.install(merge),
            None => merge(),
        }
    }

    fn manner_after(&self, before: &ClusterState, today: Manner, source: &Source) -> Parsed<Manner> {
        let manner = before.manner.agreed_with(today, source, self.replaces && self.has_new_rules)?;
        if source.has_files() && !self.replaces && manner.max_share.is_some() {
            let doubt = Doubt::new(DoubtKind::Setting, "the state has a cap on shares, so a new row could undo a link");
            return Err(doubt.cure(Setting::Replace, "counts the shares anew, given all of today's rows").into());
        }
        Ok(manner)
    }

    fn read(&mut self, reader: &Reader, source: Source, adds: bool) -> Result<(Today, Reading)> {
        if self.is_streamed {
            let mut stream = self.solver.stream().on_progress(&mut self.observer);
            let reading = stream.read(reader, source)?;
            return Ok((Today::Solved(stream.components()?.into()), reading));
        }
        let loaded = self.solver.load(reader, source)?;
        Ok((
            if adds { Today::Read(loaded.graph) } else { Today::Solved(self.solve(&loaded.graph)?.into()) },
            loaded.reading,
        ))
    }

    fn solve(&mut self, graph: &Graph) -> Result<Components> {
        self.solver.prepare(graph).on_progress(&mut self.observer).run()
    }

    /// The stored forest, today's edges and the values that both have are one graph, which is solved and checked as any other.
    fn add(&mut self, mut before: ClusterState, today: &Graph, manner: Manner, reading: Reading) -> Result<Updated> {
        let Union { ids, places: [old, new] } = Union::of([&before.ids, today.ids()])?;
        let mut edges: Vec<Vec<[u32; 2]>> = std::mem::take(&mut before.forest)
            .par_chunks(1 << 16)
            .map(|edges| edges.iter().map(|edge| edge.map(|end| old[end as usize])).collect())
            .collect();
        edges.push(today.edges().map(|(a, b)| [new[a as usize], new[b as usize]]).collect());
        let (mut holders, values_before) = (std::mem::take(&mut before.holders), before.value_count);
        let (links, value_count) = holders::merge(&mut holders, &old, reading.links.as_deref(), &new);
        edges.push(links);

        before.ids = Arc::new(ids);
        let components = self.solve(&Graph::from_chunks(before.ids.clone(), edges)?.with_id_type(manner.id_type))?;
        let numbered = Numbered::new(&before, &old, components.labels())?;
        let is_changed = !numbered.changes.is_empty() || value_count > values_before || manner != before.manner;
        drop((before, old));
        Ok(Updated::new(components, numbered, (holders, value_count), manner, reading, is_changed))
    }

    fn replace_with(
        &self,
        mut before: ClusterState,
        components: Components,
        manner: Manner,
        reading: Reading,
    ) -> Parsed<Updated> {
        (before.forest, before.holders) = Default::default();
        let Union { ids, places: [mut old, new] } = Union::of([&before.ids, components.ids()])?;
        let mut vertex_at = vec![GONE; ids.len()];
        (0..).zip(new).for_each(|(vertex, place)| vertex_at[place as usize] = vertex);
        old.iter_mut().for_each(|place| *place = vertex_at[*place as usize]);
        drop((ids, vertex_at));

        let dropped = old.iter().filter(|&&vertex| vertex == GONE).count();
        if 2 * dropped > old.len() && !self.may_drop_most {
            let cause = format!("replacing would drop {dropped} of the state's {} records", old.len());
            return Err(Doubt::new(DoubtKind::Setting, cause)
                .cure(Setting::DropMost, "says that this is meant")
                .into());
        }
        let numbered = Numbered::new(&before, &old, components.labels())?;
        let holders = holders::first(reading.links.as_deref().filter(|_| manner.max_share.is_none()));
        Ok(Updated::new(components, numbered, holders, manner, reading, true))
    }
}

enum Today {
    Read(Graph),
    Solved(Box<Components>),
}

impl Today {
    /// It has today's vertices, and edges that span today's components.
    fn graph(&self) -> &Graph {
        match self {
            Self::Read(graph) => graph,
            Self::Solved(components) => components.solved_graph(),
        }
    }
}

impl std::fmt::Debug for Update<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Update").field("before", &self.before).field("replaces", &self.replaces).finish_non_exhaustive()
    }
}
