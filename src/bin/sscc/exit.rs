//! How the command ends: its last message, and its exit code.

use std::io::Write;

use sscc::Error;

use crate::advice::{Subject, tell_details};
use crate::console::tell;

/// An error that only the command knows.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The question was answered, and the answer is no.
    #[error("{0}")]
    No(String),
    /// The table of labels could not be read.
    #[error(transparent)]
    InLabels(Error),
}

/// `could_stream` says that the command takes `--stream`, and was not given it.
pub fn report(error: &anyhow::Error, could_stream: bool) -> u8 {
    tell(format_args!("error: {error:#}"));
    match (error.downcast_ref(), error.downcast_ref()) {
        (Some(Failure::No(_)), _) | (_, Some(Error::Unproven { .. } | Error::Refuted { .. })) => 1,
        (_, Some(Error::Device { .. })) => 3,
        (_, Some(Error::Cancelled)) => 130,
        (Some(Failure::InLabels(Error::Input { doubt, .. })), _) => {
            tell_details(doubt, Subject::Labels);
            2
        }
        (_, Some(Error::Input { doubt, .. })) => {
            tell_details(doubt, Subject::Graph);
            2
        }
        (_, Some(Error::TooLarge { stream_may_fit: true, .. })) if could_stream => {
            tell("  --stream  helps if the edges take most of it: it holds only the vertices, and a batch of edges");
            2
        }
        _ => 2,
    }
}

/// Ends the process, once standard output is written.
pub fn now(code: u8) -> ! {
    _ = std::io::stdout().flush();
    at_once(code)
}

/// Ends the process, and runs no library's exit handlers. A GPU driver may be at work on another
/// thread, and would crash if its globals were torn down beneath it.
pub fn at_once(code: u8) -> ! {
    #[cfg(unix)]
    signal_hook::low_level::exit(code.into());
    #[cfg(not(unix))]
    std::process::exit(code.into())
}
