//! What every reader works with: the sink for its batches, the threads, and the list of doubts.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::assumption::Assumption;
use super::bytes::progress::Watch;
use super::overlap::Overlap;
use super::problem::{Parsed, Problem};
use crate::graph::Graph;
use crate::ids::batch::Batch;
use crate::ids::sink::Sink;
use crate::input::{Cure, Doubt, DoubtKind, Format, Setting};
use crate::limits::check_count;
use crate::records::block::Place;
use crate::records::ignored::IgnoredEnds;

/// The jobs after which the threads pause in any case, so that their findings do not pile up.
const JOBS_A_ROUND: usize = 4096;

pub(crate) struct Intake<'a> {
    sink: &'a mut dyn Sink,
    pub watch: Arc<Watch>,
    /// The file in hand.
    pub file: String,
    pub doubts: Vec<Doubt>,
    /// Whether a doubt is a refusal.
    pub strict: bool,
    pub assumed: Vec<Assumption>,
    /// Whether an assumption is allowed.
    pub may_guess: bool,
    /// What has been assumed of the table in hand. Its later parts do not repeat that.
    pub topics: Vec<String>,
    /// Whether the sink keeps every edge, so that their number has a limit.
    pub holds_edges: bool,
    /// Whether a reader of CSR arrays may leave them in `whole`, and not take them apart.
    pub takes_whole: bool,
    pub whole: Option<Graph>,
    pub overlap: Overlap,
    pub ignored: IgnoredEnds,
    /// How many files have been pumped.
    pumped: u32,
}

impl<'a> Intake<'a> {
    pub fn new(sink: &'a mut dyn Sink, watch: Arc<Watch>, strict: bool) -> Self {
        Self {
            sink,
            watch,
            file: String::new(),
            doubts: Vec::new(),
            strict,
            assumed: Vec::new(),
            may_guess: true,
            topics: Vec::new(),
            holds_edges: false,
            takes_whole: false,
            whole: None,
            overlap: Overlap::default(),
            ignored: IgnoredEnds::default(),
            pumped: 0,
        }
    }

    /// Notes a doubt about the file in hand, or refuses the file for it.
    pub fn note(&mut self, doubt: Doubt) -> Parsed<()> {
        if self.strict {
            return Err(doubt.into());
        }
        self.doubts.push(Doubt { file: self.file.clone(), ..doubt });
        Ok(())
    }

    /// Records what has been assumed about a `topic`, or refuses the file if nothing may be.
    pub fn assume(&mut self, topic: &str, mut doubt: Doubt, is_told: bool) -> Parsed<()> {
        if !self.may_guess {
            doubt.cause.insert_str(0, "guessing is off, and sscc would have to assume that ");
            return Err(doubt.into());
        }
        if !self.topics.iter().any(|known| known == topic) {
            self.topics.push(topic.into());
            self.assumed.push(Assumption { doubt: Doubt { file: self.file.clone(), ..doubt }, is_told });
        }
        Ok(())
    }

    /// Records that the file in hand is taken to have this `format`, though nothing in it says so.
    pub fn assume_format(&mut self, format: Format) -> Parsed<()> {
        let doubt = Doubt::new(DoubtKind::Format, format!("the format is {format}"));
        self.assume("format", doubt.cure(Setting::Format(format), Cure::PINS), false)
    }

    /// Adds the vertices `first..first + count`, which a header at this `line` declares.
    pub fn declare(&mut self, first: u32, count: u64, line: Option<u64>) -> Parsed<()> {
        let declared = check_count(count).and_then(|()| self.sink.declare(first..first + count as u32));
        declared.map_err(|error| Problem::Failed(Box::new(error), line))?;
        self.overlap.see_declared(first..first + count as u32);
        Ok(())
    }

    /// The place at which the file in hand starts, if it has not been pumped yet.
    pub fn next_place(&self) -> Place {
        Place { file: self.pumped + 1, start: 0 }
    }

    /// Hands on a batch from a reader that works alone.
    pub fn add(&mut self, batch: Batch) -> Parsed<()> {
        self.watch.advance(0, batch.rows)?;
        let batch = self.ignored.void(batch);
        self.overlap.see(&batch);
        Ok(self.sink.add(batch)?)
    }

    /// Hands on `batch` if it is full, and leaves an empty one.
    pub fn add_if_full(&mut self, batch: &mut Batch) -> Parsed<()> {
        if batch.is_full() { self.add(std::mem::take(batch)) } else { Ok(()) }
    }

    /// Reads on all threads, each of which keeps a `Job` from one batch to the next.
    ///
    /// One thread at a time calls `next` to prepare its job, until that returns false. Side by side,
    /// they `work` their jobs into batches and findings. `fold` gets the findings in the order of
    /// the jobs, and the problem returned is the first in that order.
    pub fn pump<Job: Default + Send, Finding: Send>(
        &mut self,
        mut next: impl FnMut(&mut Job) -> Parsed<bool> + Send,
        work: impl Fn(&mut Job) -> Parsed<(Batch, Finding)> + Sync,
        mut fold: impl FnMut(Finding) -> Parsed<()>,
    ) -> Parsed<()> {
        let mut workers: Vec<Option<Job>> = (0..rayon::current_num_threads()).map(|_| Some(Job::default())).collect();
        self.pumped += 1;
        while !workers.is_empty() {
            let (sink, watch, failed) = (&*self.sink, &self.watch, AtomicBool::new(false));
            let (overlap, ignored, file) = (&self.overlap, &self.ignored, self.pumped);
            let queue = Mutex::new((&mut next, 0));
            let run = |worker: &mut Option<Job>| {
                let mut findings = Vec::new();
                while let Some(job) = worker {
                    let mut queue = queue.lock().unwrap_or_else(PoisonError::into_inner);
                    let (next, taken) = &mut *queue;
                    if *taken == JOBS_A_ROUND || failed.load(Relaxed) || sink.is_full() {
                        break;
                    }
                    let (ticket, prepared) = (std::mem::replace(taken, *taken + 1), next(job));
                    failed.fetch_or(prepared.is_err(), Relaxed);
                    drop(queue);
                    if matches!(prepared, Ok(false)) {
                        *worker = None;
                        break;
                    }
                    let finding = prepared.and_then(|_| work(job)).and_then(|(batch, finding)| {
                        watch.advance(0, batch.rows)?;
                        let mut batch = ignored.void(batch);
                        batch.block.iter_mut().for_each(|block| block.place.file = file);
                        overlap.see(&batch);
                        sink.take(batch)?;
                        Ok(finding)
                    });
                    failed.fetch_or(finding.is_err(), Relaxed);
                    findings.push((ticket, finding));
                }
                findings
            };
            let mut findings: Vec<_> = workers.par_iter_mut().with_max_len(1).flat_map_iter(run).collect();
            findings.sort_unstable_by_key(|&(ticket, _)| ticket);
            for (_, finding) in findings {
                fold(finding?)?;
            }
            workers.retain(Option::is_some);
            if self.sink.is_full() {
                self.sink.drain()?;
            }
        }
        Ok(())
    }
}
