//! The command line: arguments, printing and exit codes. `docs/cli.md` is its manual.

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser, Subcommand};

use crate::commands::{audit, devices, experiment, generate, path, run, selftest, thresholds, update, verify};
use crate::console::print;
use crate::exit;

const AFTER_HELP: &str = "\
Examples:
  sscc run graph.mtx --output labels.tsv         components, proven
  sscc run t.csv --key email --annotate out.csv  records that share a value, with their clusters
  sscc thresholds pairs.csv --score p            the clusters at every threshold
  sscc update clusters.state today.csv           add a day's rows, and keep the numbers
  sscc run graph.mtx --fault-rate 2^-5           components under injected faults
  sscc verify graph.mtx graph.cert               prove a saved result again
  sscc audit graph.mtx labels.csv                check another tool's labels
  sscc path graph.mtx 7 12                       why are these two together?
  sscc experiment all graph.mtx --out results    the papers' experiments

Exit codes:
  0  the answer passed the check
  1  no proven answer, a refuted certificate, wrong labels, no path, or a failed selftest
  2  bad usage, or a file that cannot be read or written
  3  no usable device, or the device failed";

/// Connected components on any GPU, with every answer proven on the CPU
#[derive(Parser)]
#[command(name = "sscc", version, after_help = AFTER_HELP, max_term_width = 120)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// CPU threads [default: all]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    /// Find the components of a graph, and prove them
    Run(run::Arguments),
    /// Find the clusters of scored pairs at every threshold, and prove them
    Thresholds(thresholds::Arguments),
    /// Add a day's rows to stored clusters, which keep their numbers
    Update(update::Arguments),
    /// Prove or refute a saved certificate, with no GPU
    Verify(verify::Arguments),
    /// Check the labels that another tool made
    Audit(audit::Arguments),
    /// Print a shortest chain of edges between two ids, or with --score the strongest
    Path(path::Arguments),
    /// Run the papers' experiments, and write tables, charts and a report
    Experiment(experiment::Arguments),
    /// Write a seeded synthetic graph
    Generate(generate::Arguments),
    /// List the adapters, their limits, and which one is chosen
    Devices(devices::Arguments),
    /// Test that an adapter computes what the CPU does, and time the two
    Selftest(selftest::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  sscc completions bash > ~/.local/share/bash-completion/completions/sscc")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Returns the exit code.
pub fn main() -> u8 {
    // The library turns other crates' panics over a lost device or a damaged file into errors.
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !sscc::is_panic_handled() {
            report_panic(panic);
        }
    }));
    crate::files::remove_on_interrupt();
    let cli = Cli::parse();
    let could_stream = cli.command.stream() == Some(false);
    execute(cli).map_or_else(|error| exit::report(&error, could_stream), |()| 0)
}

impl Command {
    /// Whether `--stream` is given, if the command has it.
    fn stream(&self) -> Option<bool> {
        match self {
            Self::Run(arguments) => Some(arguments.stream),
            Self::Thresholds(arguments) => Some(arguments.stream),
            Self::Update(arguments) => Some(arguments.stream),
            Self::Verify(arguments) => Some(arguments.stream),
            Self::Audit(arguments) => Some(arguments.stream),
            Self::Path(arguments) => Some(arguments.stream),
            _ => None,
        }
    }
}

fn execute(cli: Cli) -> Result<()> {
    let threads = cli.threads.map_or(0, usize::from);
    rayon::ThreadPoolBuilder::new().num_threads(threads).build_global().context("cannot start the threads")?;
    match cli.command {
        Command::Run(arguments) => run::execute(&arguments),
        Command::Thresholds(arguments) => thresholds::execute(&arguments),
        Command::Update(arguments) => update::execute(&arguments),
        Command::Verify(arguments) => verify::execute(&arguments),
        Command::Audit(arguments) => audit::execute(&arguments),
        Command::Path(arguments) => path::execute(&arguments),
        Command::Experiment(arguments) => experiment::execute(&arguments),
        Command::Generate(arguments) => generate::execute(&arguments),
        Command::Devices(arguments) => devices::execute(&arguments),
        Command::Selftest(arguments) => selftest::execute(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "sscc", &mut script);
            print(|out| out.write_all(&script))
        }
    }
}
