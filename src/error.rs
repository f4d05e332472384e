//! The library's error type.

use crate::input::Doubt;
use crate::report::Report;

/// The result of a fallible operation of this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation gave no result.
///
/// ```
/// use sscc::{Error, Graph};
///
/// let error = Graph::from_edges(2, [(0, 5)]).unwrap_err();
/// assert!(matches!(error, Error::Invalid { .. }));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read, or does not hold what it should.
    #[error("{file}{}: {cause}", line.map(|line| format!(", line {line}")).unwrap_or_default())]
    #[non_exhaustive]
    Input {
        /// The file's name.
        file: String,
        /// The line at fault, counted from 1, if there is one.
        line: Option<u64>,
        /// What is wrong.
        cause: String,
        /// The kind of failure, if it was the operating system that could not read the file.
        io: Option<std::io::ErrorKind>,
        /// The same as a value, with what was found and the settings that would settle it.
        doubt: Box<Doubt>,
    },
    /// An argument makes no sense, or a certificate's bytes are damaged.
    #[error("{cause}")]
    #[non_exhaustive]
    Invalid {
        /// What is wrong.
        cause: String,
    },
    /// The graph is past this crate's limits, or past this machine's memory.
    #[error("{cause}")]
    #[non_exhaustive]
    TooLarge {
        /// Which limit, and by how much.
        cause: String,
        /// Whether it is the memory or the number of edges, which a [`Stream`](crate::Stream) needs less of.
        stream_may_fit: bool,
    },
    /// There is no usable device, or the device failed.
    #[error("{cause}")]
    #[non_exhaustive]
    Device {
        /// What happened.
        cause: String,
    },
    /// The run reached its sweep cap, or its answer failed the check. The labels are withheld.
    #[error("no proven answer: {cause}")]
    #[non_exhaustive]
    Unproven {
        /// Why the answer cannot be trusted.
        cause: String,
        /// What the run did.
        report: Box<Report>,
    },
    /// A certificate does not prove the components of the graph.
    #[error("the certificate is refuted: {cause}")]
    #[non_exhaustive]
    Refuted {
        /// The vertex or edge at fault.
        cause: String,
    },
    /// Writing the output failed.
    #[error("{error}")]
    #[non_exhaustive]
    Output {
        /// The failure.
        error: std::io::Error,
    },
    /// A progress callback asked to stop.
    #[error("cancelled")]
    Cancelled,
}

// Only the `io::Error` of `Output` would keep these from being derived, and nothing changes it.
impl std::panic::UnwindSafe for Error {}
impl std::panic::RefUnwindSafe for Error {}

impl Error {
    pub(crate) fn invalid(cause: impl Into<String>) -> Self {
        Self::Invalid { cause: cause.into() }
    }

    pub(crate) fn too_large(cause: impl Into<String>) -> Self {
        Self::TooLarge { cause: cause.into(), stream_may_fit: false }
    }

    /// Too large to hold whole.
    pub(crate) fn too_large_to_hold(cause: impl Into<String>) -> Self {
        Self::TooLarge { cause: cause.into(), stream_may_fit: true }
    }

    pub(crate) fn device(cause: impl Into<String>) -> Self {
        Self::Device { cause: cause.into() }
    }
}
