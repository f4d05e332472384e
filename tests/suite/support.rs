//! Oracles, scratch directories, and running the command.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use petgraph::unionfind::UnionFind;
use proptest::test_runner::{Config, RngSeed};
use sscc::{Device, Graph, Loaded, Reader, SolverBuilder};

pub const SSCC: &str = env!("CARGO_BIN_EXE_sscc");
pub const ISLANDS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/graphs/islands.mtx");
/// A command that takes longer than this is taken to hang.
const DEADLINE: Duration = Duration::from_secs(300);

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2016), failure_persistence: None, ..Config::default() }
}

/// The right labels, by petgraph's union-find.
pub fn oracle(vertices: usize, edges: impl IntoIterator<Item = (u32, u32)>) -> Vec<u32> {
    let mut sets = UnionFind::new(vertices);
    edges.into_iter().for_each(|(a, b)| _ = sets.union(a, b));
    let mut smallest = BTreeMap::new();
    sets.into_labeling().into_iter().zip(0..).map(|(set, vertex)| *smallest.entry(set).or_insert(vertex)).collect()
}

pub fn arcs(graph: &Graph) -> impl Iterator<Item = (u32, u32)> {
    (0..graph.vertex_count() as u32).flat_map(|a| graph.neighbours(a).iter().map(move |&b| (a, b)))
}

/// A builder for `device`. GPU solvers share one open device.
pub fn builder(device: Device) -> SolverBuilder {
    use sscc::wgpu;
    static OPEN: std::sync::LazyLock<SolverBuilder> = std::sync::LazyLock::new(|| {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
        // A debug build would load any validation layer, which slows down with every submission.
        descriptor.flags = wgpu::InstanceFlags::empty().with_env();
        let instance = wgpu::Instance::new(descriptor);
        let adapter =
            pollster::block_on(instance.request_adapter(&Default::default())).expect("the tests need an adapter");
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
        sscc::Solver::builder().wgpu(device, queue)
    });
    if device == Device::Gpu { OPEN.clone() } else { sscc::Solver::builder().device(device) }
}

pub fn read(name: &str, bytes: impl AsRef<[u8]>) -> sscc::Result<Loaded> {
    Reader::new().read(name, bytes.as_ref())
}

/// A graph by its ids: each vertex with its neighbours.
pub type ById = BTreeMap<String, BTreeSet<String>>;

pub fn by_id(graph: &Graph) -> ById {
    let row = |vertex| graph.neighbours(vertex).iter().map(|&other| graph.id(other).into()).collect();
    (0..graph.vertex_count() as u32).map(|vertex| (graph.id(vertex).into(), row(vertex))).collect()
}

/// The graph with these edges. A loop adds only its vertex.
pub fn expected(edges: impl IntoIterator<Item = (impl ToString, impl ToString)>) -> ById {
    let mut graph = ById::new();
    for (a, b) in edges.into_iter().map(|(a, b)| (a.to_string(), b.to_string())) {
        for (from, to) in [(&a, &b), (&b, &a)] {
            graph.entry(from.clone()).or_default().extend((from != to).then(|| to.clone()));
        }
    }
    graph
}

/// The directory of public graphs with known answers: `SSCC_GRAPHS`, or else its usual place.
///
/// It panics if they are absent, so mark the test `#[ignore = "needs the reference graphs"]`.
/// `tests/run` includes the ignored tests wherever it finds the graphs.
pub fn reference_graphs() -> PathBuf {
    let usual = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/graphs");
    let directory = std::env::var_os("SSCC_GRAPHS").map_or_else(usual, PathBuf::from);
    assert!(directory.join("expected.tsv").exists(), "no reference graphs in {}", directory.display());
    directory
}

/// A directory in which the command runs.
pub struct Scratch(tempfile::TempDir);

pub struct Ran {
    /// What to call this run if it disappoints.
    case: String,
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Scratch {
    pub fn new() -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        std::fs::copy(ISLANDS, scratch.path("islands.mtx")).unwrap();
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command
    }

    /// Runs `sscc` with the words of `line`.
    pub fn sscc(&self, line: &str) -> Ran {
        run(self.command(SSCC).args(line.split_whitespace()), b"")
    }

    /// Runs a shell command, in which `$SSCC` is the binary.
    #[cfg(unix)]
    pub fn shell(&self, line: &str) -> Ran {
        run(self.command("sh").env("SSCC", SSCC).args(["-c", line]), b"")
    }
}

pub fn run(command: &mut Command, input: &[u8]) -> Ran {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let case = format!("{:?}", command.get_args().collect::<Vec<_>>());
    let outputs = [read_aside(child.stdout.take().unwrap()), read_aside(child.stderr.take().unwrap())];
    child.stdin.take().unwrap().write_all(input).unwrap();
    let [out, err] = outputs.map(|output| {
        let bytes = output.recv_timeout(DEADLINE).inspect_err(|_| _ = child.kill());
        String::from_utf8(bytes.unwrap_or_else(|_| panic!("{case} has not ended after {DEADLINE:?}"))).unwrap()
    });
    let status = child.wait().unwrap();
    assert!(!err.contains("panicked"), "{case}: {err}");
    let code = status.code().unwrap_or_else(|| panic!("{case} was killed by a signal: {err}"));
    Ran { case, code, out, err }
}

/// All that comes through `pipe`, once it is closed.
fn read_aside(mut pipe: impl Read + Send + 'static) -> mpsc::Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        pipe.read_to_end(&mut bytes).unwrap();
        _ = sender.send(bytes);
    });
    receiver
}

impl Ran {
    /// Names the case, where the arguments alone do not.
    pub fn on(self, case: impl std::fmt::Debug) -> Self {
        Self { case: format!("{} on {case:?}", self.case), ..self }
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        self.exits(0, "")
    }

    /// Asserts the exit code, and that standard error has `words`.
    #[track_caller]
    pub fn exits(self, code: i32, words: &str) -> Self {
        assert!(
            self.code == code && self.err.contains(words),
            "{}: exit {}, not {code} with `{words}`: {}",
            self.case,
            self.code,
            self.err
        );
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}
