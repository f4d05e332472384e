//! How the command ends: its last message, and its exit code.

use std::process::ExitCode;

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
pub fn report(error: &anyhow::Error, could_stream: bool) -> ExitCode {
    tell(format_args!("error: {error:#}"));
    ExitCode::from(match (error.downcast_ref(), error.downcast_ref()) {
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
            tell("  --stream  reads the graph in batches, in memory that follows the vertices and not the edges");
            2
        }
        _ => 2,
    })
}
