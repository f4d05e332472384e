//! Reading a graph and finding its components, whole or as a stream.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use sscc::{Certificate, Components, Error, Graph, Loaded, Progress, Reading, Report, Solver, Thresholds};

use crate::advice::Subject;
use crate::input::{ReadOptions, tell_doubts, with_progress};

/// A graph that a command is to read.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub paths: &'a [PathBuf],
    pub options: &'a ReadOptions,
    pub stream: bool,
}

/// How a job ended, if it got as far as an answer that is proven or is not.
pub struct Outcome {
    pub vertices: Option<usize>,
    /// A stream does not count distinct edges.
    pub edges: Option<usize>,
    /// There is none if a stream failed before its end.
    pub reading: Option<Reading>,
    pub load: Duration,
    /// The error is [`Error::Unproven`] or [`Error::Refuted`].
    pub components: Result<Components, Error>,
}

impl Outcome {
    fn checked(self) -> Result<Self> {
        match self.components {
            Ok(_) | Err(Error::Unproven { .. } | Error::Refuted { .. }) => Ok(self),
            Err(other) => Err(other.into()),
        }
    }

    pub fn report(&self) -> Option<&Report> {
        match &self.components {
            Ok(components) => Some(components.report()),
            Err(Error::Unproven { report, .. }) => Some(report),
            Err(_) => None,
        }
    }

    /// The outcome of a graph that took so long to `load`.
    fn whole(loaded: Loaded, load: Duration, find: impl FnOnce(&Graph) -> Result<Components, Error>) -> Result<Self> {
        let (graph, reading) = (&loaded.graph, Some(loaded.reading));
        let (vertices, edges) = (Some(graph.vertex_count()), Some(graph.edge_count()));
        Self { vertices, edges, reading, load, components: find(graph) }.checked()
    }

    /// The outcome of a stream that took so long, solving included.
    fn streamed(
        vertices: Option<usize>,
        reading: Option<Reading>,
        components: Result<Components, Error>,
        elapsed: Duration,
    ) -> Result<Self> {
        reading.iter().for_each(|reading| tell_doubts(reading, Subject::Graph));
        let mut outcome = Self { vertices, edges: None, reading, load: elapsed, components };
        outcome.load = time_to_load(elapsed, outcome.report());
        outcome.checked()
    }
}

/// How a search for the components at every threshold ended.
pub struct Spanned {
    /// There is none if a stream failed before its end.
    pub reading: Option<Reading>,
    pub load: Duration,
    /// The error is [`Error::Unproven`].
    pub thresholds: Result<Thresholds, Error>,
}

impl Spanned {
    /// The outcome whose components are a `cut` of the forest.
    pub fn cut(self, cut: impl FnOnce(&Thresholds) -> Result<Components, Error>) -> Result<Outcome> {
        let vertices = self.thresholds.as_ref().ok().map(Thresholds::vertex_count);
        let components = self.thresholds.and_then(|thresholds| cut(&thresholds));
        Outcome { vertices, edges: None, reading: self.reading, load: self.load, components }.checked()
    }
}

/// The time that is `elapsed`, less what a `report` accounts for.
pub fn time_to_load(elapsed: Duration, report: Option<&Report>) -> Duration {
    let solving = report.map(|report| report.setup_time + report.upload_time + report.solve_time + report.check_time);
    elapsed.saturating_sub(solving.unwrap_or_default())
}

impl Job<'_> {
    /// Finds the maximum spanning forest.
    pub fn span(self, solver: &mut Solver, mut on_sweep: impl FnMut(&Progress) + Send) -> Result<Spanned> {
        let (clock, source) = (Instant::now(), self.options.source(self.paths));
        let solve = solver.thresholds().on_progress(|progress| {
            on_sweep(progress);
            ControlFlow::Continue(())
        });
        let (thresholds, reading) = if self.stream {
            match with_progress(self.options.reader(), |reader| solve.stream(reader, source)) {
                Ok((thresholds, reading)) => (Ok(thresholds), Some(reading)),
                Err(error) => (Err(error), None),
            }
        } else {
            let (graph, reading) = with_progress(self.options.reader(), |reader| reader.load_scored(source))?;
            (solve.solve(&graph), Some(reading))
        };
        reading.iter().for_each(|reading| tell_doubts(reading, Subject::Graph));
        let report = match &thresholds {
            Ok(thresholds) => thresholds.report(),
            Err(Error::Unproven { report, .. }) => report,
            Err(_) => return Err(thresholds.expect_err("it has failed").into()),
        };
        Ok(Spanned { reading, load: time_to_load(clock.elapsed(), Some(report)), thresholds })
    }

    /// Finds the components.
    pub fn solve(self, solver: &mut Solver) -> Result<Outcome> {
        self.resume(solver, None, &mut Vec::new(), |_| {})
    }

    /// The same, where a whole graph may `resume` from a certificate. What looks like a mistake in that gets a warning.
    pub fn resume(
        self,
        solver: &mut Solver,
        resume: Option<&Certificate>,
        warnings: &mut Vec<String>,
        mut on_sweep: impl FnMut(&Progress) + Send,
    ) -> Result<Outcome> {
        let observer = |progress: &Progress| {
            on_sweep(progress);
            ControlFlow::Continue(())
        };
        if !self.stream {
            let clock = Instant::now();
            let loaded = self.options.load_by(self.paths, |reader, source| solver.load(reader, source))?;
            let elapsed = clock.elapsed();
            warnings.extend(resume.and_then(|certificate| forgotten_vertices(certificate, &loaded.graph)));
            return Outcome::whole(loaded, elapsed, |graph| {
                let solve = solver.prepare(graph).on_progress(observer);
                match resume {
                    Some(certificate) => solve.resume(certificate).run(),
                    None => solve.run(),
                }
            });
        }
        warnings.extend(
            resume.map(|_| {
                "--resume is not used under --stream; to add rows to earlier clusters, use `sscc update`".into()
            }),
        );
        let (clock, mut stream) = (Instant::now(), solver.stream().on_progress(observer));
        let (reading, components) =
            match with_progress(self.options.reader(), |reader| stream.read(reader, self.options.source(self.paths))) {
                Ok(reading) => (Some(reading), stream.components()),
                Err(error) => (None, Err(error)),
            };
        Outcome::streamed(reading.is_some().then(|| stream.vertex_count()), reading, components, clock.elapsed())
    }

    /// Proves or refutes a certificate.
    pub fn verify(self, certificate: &Certificate) -> Result<Outcome> {
        let clock = Instant::now();
        if !self.stream {
            let loaded = self.options.load(self.paths)?;
            return Outcome::whole(loaded, clock.elapsed(), |graph| certificate.verify(graph));
        }
        match with_progress(self.options.reader(), |reader| {
            certificate.verify_streaming(reader, self.options.source(self.paths))
        }) {
            Ok((components, reading)) => {
                Outcome::streamed(Some(components.labels().len()), Some(reading), Ok(components), clock.elapsed())
            }
            Err(error) => Outcome::streamed(None, None, Err(error), clock.elapsed()),
        }
    }

    /// A graph that has all edges of the component of `vertex`. A stream is read again for it.
    pub fn edges_around(self, components: &Components, vertex: u32) -> Result<Graph> {
        if !self.stream {
            return Ok(components.graph().clone());
        }
        Ok(with_progress(self.options.reader(), |reader| {
            components.read_component(vertex, reader, self.options.source(self.paths))
        })?)
    }
}

/// The warning for a graph that seems to be one day's rows, and not the next version of the certificate's.
fn forgotten_vertices(certificate: &Certificate, graph: &Graph) -> Option<String> {
    let (missing, all) = (certificate.vertices_missing_from(graph), certificate.vertex_count());
    (2 * missing > all).then(|| {
        format!(
            "{missing} of the certificate's {all} vertices are not in the graph, and the answer leaves them out; \
             to add rows to earlier clusters, use `sscc update`"
        )
    })
}

/// The vertex that has an id from the command line.
pub fn vertex(graph: &Graph, id: &str) -> Result<u32> {
    let hint = match graph.vertex_count() {
        0 => String::new(),
        _ => format!("; the graph's ids are like `{}`", graph.id(0).chars().take(60).collect::<String>()),
    };
    graph.vertex(id).with_context(|| format!("no vertex has the id `{id}`{hint}"))
}
