//! A program written against the library of the first release, which every later release must build and run.
//!
//! It compiles against that release too, so it shares no code with the other tests. If a change breaks it,
//! mend the change.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::ErrorKind;
use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use sscc::{
    Algorithm, Certificate, Components, Device, Error, FaultModel, FaultScope, Faults, Format, Graph, Loaded, Progress,
    Reader, Report, Result, Solve, Solver, SolverBuilder, wgpu,
};

/// The labels of [`graph`].
const LABELS: [u32; 6] = [0, 1, 1, 1, 4, 4];

/// A lone vertex, the path 1-2-3 and the edge 4-5.
fn graph() -> Graph {
    Graph::from_edges(6, [(2, 1), (2, 3), (4, 5), (5, 4), (0, 0)]).unwrap()
}

fn on_cpu(algorithm: Algorithm) -> SolverBuilder {
    Solver::builder().device(Device::Cpu).algorithm(algorithm).synchronous(true)
}

fn ids(graph: &Graph) -> Vec<Cow<'_, str>> {
    (0..graph.vertex_count() as u32).map(|vertex| graph.id(vertex)).collect()
}

/// The traits that the types had. The compiler checks these.
const _: () = {
    const fn shared<T: Debug + Send + Sync + Unpin + 'static>() {}
    const fn builder<T: Clone + Default>() {}
    const fn data<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    const fn key<T: Copy + Eq + Hash>() {}
    const fn setting<T: Copy + Default + PartialEq>() {}
    const fn error<T: std::error::Error + UnwindSafe + RefUnwindSafe>() {}
    const fn sent<T: Debug + Send + Unpin>() {}

    let _ = (shared::<Solver>, shared::<SolverBuilder>, shared::<Reader>, shared::<Error>);
    let _ = (builder::<SolverBuilder>, builder::<Reader>, builder::<Report>, builder::<Progress>);
    let _ = (data::<Graph>, data::<Components>, data::<Certificate>, data::<Loaded>, data::<Report>, data::<Progress>);
    let _ = (data::<Algorithm>, data::<Device>, data::<FaultModel>, data::<FaultScope>, data::<Format>, data::<Faults>);
    let _ = (key::<Algorithm>, key::<Device>, key::<FaultModel>, key::<FaultScope>, key::<Format>);
    let _ = (setting::<Algorithm>, setting::<Device>, setting::<FaultModel>, setting::<FaultScope>, setting::<Faults>);
    let _ = (error::<Error>, sent::<Solve<'_>>);
};

#[test]
fn variants_keep_their_names_and_defaults() {
    fn check<T>(all: &'static [T], name: fn(T) -> &'static str, variants: &[T], names: &str)
    where
        T: Copy + Debug + Display + PartialEq + FromStr<Err = Error>,
    {
        assert!(all.starts_with(variants), "{all:?}");
        assert_eq!(variants.iter().copied().map(name).collect::<Vec<_>>().join(" "), names);
        for &variant in variants {
            assert_eq!(format!("{variant:>14}"), format!("{:>14}", name(variant)));
            assert_eq!(name(variant).parse::<T>().unwrap(), variant);
        }
        assert!(matches!("unheard-of".parse::<T>(), Err(Error::Invalid { .. })), "{names}");
    }
    use Algorithm::{Forest, Lp, Sclp, Sslp, SslpOc, Tmr};
    use FaultModel::{Burst, Memory, Read};
    use Format::{Dimacs, Edges, Egr, Graphalytics, Metis, Mtx, Sg};
    check(Algorithm::ALL, Algorithm::name, &[Forest, Sslp, SslpOc, Sclp, Tmr, Lp], "forest sslp sslp-oc sclp tmr lp");
    check(Device::ALL, Device::name, &[Device::Auto, Device::Gpu, Device::Cpu], "auto gpu cpu");
    check(FaultModel::ALL, FaultModel::name, &[Read, Memory, Burst], "read memory burst");
    check(FaultScope::ALL, FaultScope::name, &[FaultScope::Sweeps, FaultScope::All], "sweeps all");
    let formats = [Mtx, Metis, Edges, Dimacs, Graphalytics, Sg, Egr];
    check(Format::ALL, Format::name, &formats, "mtx metis edges dimacs graphalytics sg egr");
    assert_eq!((Forest, Device::Auto, Read, FaultScope::Sweeps), Default::default());
}

#[test]
fn graphs_are_built_and_queried() -> Result<()> {
    for graph in [graph(), Graph::from_csr(&[0, 0, 0, 2, 2, 3, 3], &[3, 1, 5])?] {
        assert_eq!((graph.vertex_count(), graph.edge_count()), (6usize, 3usize));
        let rows: Vec<&[u32]> = (0..6).map(|vertex| graph.neighbours(vertex)).collect();
        assert_eq!(rows, [&[][..], &[2], &[1, 3], &[2], &[5], &[4]]);
        assert_eq!(ids(&graph), ["0", "1", "2", "3", "4", "5"]);
        assert_eq!((graph.vertex("5"), graph.vertex("6")), (Some(5u32), None));
    }
    assert_eq!(Graph::from_edges(0, [])?.vertex_count(), 0);
    assert!(matches!(Graph::from_csr(&[0, 2], &[0]), Err(Error::Invalid { .. })));
    Ok(())
}

#[test]
fn components_have_labels_sizes_and_ranks() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    // They outlive their graph.
    let components: Components = sscc::components(&graph())?;
    assert_eq!(components.labels(), LABELS);
    assert_eq!((components.count(), components.largest()), (3usize, 3usize));
    assert_eq!(components.sizes(), [(1u32, 3usize), (4, 2), (0, 1)]);
    let ranks: Vec<u32> = components.ranks();
    assert_eq!(ranks, [2, 0, 0, 0, 1, 1]);
    for &algorithm in Algorithm::ALL {
        let mut solver = SolverBuilder::default().algorithm(algorithm).threads(2usize).build()?;
        assert_eq!(solver.solve(&graph())?.labels(), LABELS, "{algorithm}");
    }
    Ok(())
}

#[test]
fn reports_and_progress_count_the_work() -> Result<()> {
    let (graph, mut solver) = (graph(), on_cpu(Algorithm::Sslp).period(1u32).build()?);
    let mut steps: Vec<Progress> = Vec::new();
    let solve: Solve<'_> = solver.prepare(&graph).on_progress(|progress| {
        steps.push(progress.clone());
        ControlFlow::Continue(())
    });
    let report: Report = solve.run()?.report().clone();

    // Vertices 2, 3 and 5 change in the first sweep, and the correction carries label 1 down to 3.
    let counts = |step: &Progress| (step.reliable, [step.sweep, step.changes, step.faults, step.corrections]);
    let expected = [(false, [1u64, 3, 0, 0]), (true, [2, 0, 0, 1])];
    assert_eq!(steps.iter().map(counts).collect::<Vec<_>>(), expected);
    assert!(steps.iter().all(|step| step.repaired == 0u64));
    assert!(steps.iter().map(|step| step.time).sum::<Duration>() <= report.solve_time);

    assert_eq!((report.adapter, report.converged, report.retries), (None::<String>, true, 0u32));
    assert_eq!([report.sweeps, report.reliable_sweeps, report.corrections], [2u64, 1, 1]);
    assert_eq!([report.vertices_repaired, report.faults_injected, report.unreliable_arcs_read], [0u64, 0, 6]);
    assert!(report.reliable_arcs_read >= 3u64, "the correction reads each of three parents");
    assert_eq!([report.dispatches, report.round_trips, report.bytes_uploaded, report.bytes_downloaded], [0u64; 4]);
    assert_eq!(report.notes, Vec::<String>::new());

    let mut blank = Report::default();
    blank.notes.push("a remark".into());
    assert_eq!([blank.setup_time, blank.upload_time, blank.solve_time, blank.check_time], [Duration::ZERO; 4]);
    Ok(())
}

#[test]
fn faults_are_injected_and_survived_or_withheld() -> Result<()> {
    assert_eq!(Faults::at_rate(0.0)?.model(FaultModel::Read).scope(FaultScope::Sweeps).seed(0u64), Faults::default());
    assert_ne!(Faults::default().seed(1), Faults::default());
    assert!(matches!(Faults::at_rate(2.0), Err(Error::Invalid { .. })));

    let path = Graph::from_edges(100, (1..100).map(|vertex| (vertex - 1, vertex)))?;
    let faults = Faults::at_rate(1.0)?.model(FaultModel::Burst).seed(7);
    let components = on_cpu(Algorithm::Forest).faults(faults).build()?.solve(&path)?;
    assert!(components.labels() == [0; 100] && components.report().faults_injected > 0);

    let long_path =
        Graph::from_edges(50_000, (1..50_000).map(|step| ((step - 1) * 7919 % 50_000, step * 7919 % 50_000)))?;
    let outcome =
        on_cpu(Algorithm::Forest).faults(faults.scope(FaultScope::All)).retries(2u32).build()?.solve(&long_path);
    assert!(matches!(&outcome, Err(Error::Unproven { report, .. }) if report.retries == 2), "{outcome:?}");
    Ok(())
}

#[test]
fn certificates_are_stored_verified_and_resumed() -> Result<()> {
    let bytes: Vec<u8> = sscc::components(&graph())?.certificate().to_bytes();
    let joined = Graph::from_edges(6, [(1, 2), (2, 3), (3, 4), (4, 5)])?;
    let mut solver = Solver::builder().build()?;
    for certificate in [Certificate::from_bytes(&bytes)?, Certificate::read(&bytes[..])?] {
        assert_eq!(certificate.verify(&graph())?.labels(), LABELS);
        let error = certificate.verify(&joined).unwrap_err();
        let Error::Refuted { cause, .. } = &error else { panic!("{error:?}") };
        assert_eq!(error.to_string(), format!("the certificate is refuted: {cause}"));
        assert_eq!(solver.prepare(&joined).resume(&certificate).run()?.labels(), [0, 1, 1, 1, 1, 1]);
        let unable = on_cpu(Algorithm::Lp).build()?.prepare(&joined).resume(&certificate).run();
        assert!(matches!(unable, Err(Error::Invalid { .. })), "{unable:?}");
    }
    assert!(matches!(Certificate::from_bytes(&bytes[1..]), Err(Error::Invalid { .. })));
    Ok(())
}

#[test]
fn the_reader_takes_its_settings() -> Result<()> {
    let cases = [
        ("columns by name", Reader::new().columns("b", String::from("c")), "a,b,c\n1,2,3\n", ["2", "3"]),
        ("columns by number", Reader::new().columns("1", "3"), "1 2 3\n", ["1", "3"]),
        ("a header", Reader::new().header(true), "1 2\n3 4\n", ["3", "4"]),
        ("no header", Reader::new().header(false), "source,target\n", ["source", "target"]),
        ("separator", Reader::new().separator(b':'), "a,b:c\n", ["a,b", "c"]),
        ("comments", Reader::new().comments("!"), "!1 2\n3 4\n", ["3", "4"]),
        ("format", Reader::default().format(Format::Metis), "2 1\n2\n1\n", ["1", "2"]),
    ];
    for (case, reader, text, expected) in cases {
        // The input may be borrowed.
        let text = text.to_owned();
        let loaded = reader.read("graph", text.as_bytes()).unwrap_or_else(|error| panic!("{case}: {error}"));
        assert_eq!(ids(&loaded.graph), expected, "{case}");
    }

    let directory = tempfile::tempdir().unwrap();
    let (path, read) = (directory.path().join("pair.el"), Arc::new(AtomicU64::new(0)));
    std::fs::write(&path, "10 7\n").unwrap();
    let heard = Arc::clone(&read);
    let reader = Reader::new().on_progress(move |bytes| heard.store(bytes, Relaxed));
    let Loaded { graph, format, notes, .. } = reader.read_path(&path)?;
    assert_eq!((graph.vertex("10"), format, notes), (Some(1), Format::Edges, Vec::<String>::new()));
    assert_eq!(read.load(Relaxed), 5);

    let empty = Reader::new().read("empty", std::io::empty())?;
    assert!(empty.graph.vertex_count() == 0 && empty.notes[0].contains("empty"), "{empty:?}");
    Ok(())
}

#[test]
fn errors_keep_their_variants_and_fields() -> Result<()> {
    let error = Reader::new().read("short.el", &b"1 2\n2 3\n4\n"[..]).unwrap_err();
    let Error::Input { file, line: Some(3u64), cause, io: None, .. } = &error else { panic!("{error:?}") };
    assert_eq!((file.as_str(), error.to_string()), ("short.el", format!("short.el, line 3: {cause}")));
    let error = Reader::new().read_path("no such file").unwrap_err();
    assert!(matches!(error, Error::Input { line: None, io: Some(ErrorKind::NotFound), .. }), "{error:?}");

    let error = Graph::from_edges(2, [(0, 5)]).unwrap_err();
    assert!(matches!(&error, Error::Invalid { cause, .. } if *cause == error.to_string()), "{error:?}");
    let error = Graph::from_edges(1 << 31, []).unwrap_err();
    assert!(matches!(&error, Error::TooLarge { cause, .. } if *cause == error.to_string()), "{error:?}");
    let error = Solver::builder().adapter("no such adapter").build()?.solve(&graph()).unwrap_err();
    assert!(matches!(&error, Error::Device { cause, .. } if *cause == error.to_string()), "{error:?}");

    let error = on_cpu(Algorithm::Lp).max_sweeps(1u64).build()?.solve(&graph()).unwrap_err();
    let message = error.to_string();
    let Error::Unproven { cause, report, .. } = error else { panic!("{message}") };
    let report: Box<Report> = report;
    assert_eq!((message, report.sweeps, report.converged), (format!("no proven answer: {cause}"), 1, false));

    let error = Solver::builder().build()?.prepare(&graph()).on_progress(|_| ControlFlow::Break(())).run().unwrap_err();
    assert!(matches!(error, Error::Cancelled), "{error:?}");
    assert_eq!(Error::Cancelled.to_string(), "cancelled");
    Ok(())
}

#[test]
fn a_solver_runs_on_the_callers_device() -> Result<(), Box<dyn std::error::Error>> {
    /// Outside a browser, wgpu's requests are answered at once.
    fn ready<T>(request: impl Future<Output = T>) -> T {
        match std::pin::pin!(request).poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(answer) => answer,
            Poll::Pending => panic!("wgpu did not answer at once"),
        }
    }
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = ready(instance.request_adapter(&Default::default()))?;
    let (device, queue) = ready(adapter.request_device(&Default::default()))?;
    let components = Solver::builder().wgpu(device, queue).gpu_memory(64u64 << 20).build()?.solve(&graph())?;
    assert_eq!(components.labels(), LABELS);
    let report = components.report();
    assert_eq!(report.adapter, Some(adapter.get_info().name));
    let traffic = [report.dispatches, report.round_trips, report.bytes_uploaded, report.bytes_downloaded];
    assert!(!traffic.contains(&0), "{report:?}");
    Ok(())
}

#[test]
fn the_unstable_items_are_still_there() -> Result<(), Box<dyn std::error::Error>> {
    use sscc::unstable::{
        AdapterSummary, Bytes, DEFAULT_PERIOD, LABELS_HEADER, Settings, Shape, Table, Testbed, Trial, Value, Verdict,
        adapter_from_environment, adapters, choose_adapter, generate, graphalytics_pair, guard_formula, write_graph,
        write_table,
    };
    let (star, mut out) = (generate(Shape::Star, 3, 0)?, Vec::new());
    write_graph(&mut out, Format::Edges, Table::Tsv, &star, &|_| true)?;
    write_table(&mut out, Table::Csv, LABELS_HEADER, &star, [[Value::Vertex(2), Value::Number(9)]].into_iter())?;
    assert_eq!(String::from_utf8(out)?, "0\t2\n1\t2\nvertex,component\r\n2,9\r\n");
    assert_eq!(format!("{} {}", guard_formula("=1"), Bytes(1536)), "'=1 1.5 KiB");
    assert_eq!(graphalytics_pair("graph.mtx".as_ref()), None);

    let settings = Settings { period: DEFAULT_PERIOD, ..Settings::default() };
    let mut testbed = Testbed::new(&mut on_cpu(Algorithm::Forest).build()?, &star, &[settings])?;
    let trial: Trial = testbed.run(&settings, false, &|| false)?;
    assert_eq!(trial.verdict, Verdict::Right);

    let found: Vec<AdapterSummary> = adapters();
    assert!(choose_adapter(&found, adapter_from_environment().as_deref(), true)? < found.len());
    Ok(())
}
