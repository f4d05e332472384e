//! What is wrong with a file, before its name is known.

use std::io;

use crate::error::Error;
use crate::input::{Doubt, DoubtKind};

pub(crate) type Parsed<T> = Result<T, Problem>;

#[derive(Debug)]
pub(crate) enum Problem {
    /// The file is refused. The kind is that of the operating system's failure, if it was one.
    Refused(Box<Doubt>, Option<io::ErrorKind>),
    /// Something else failed while the file was read, perhaps at a known line.
    Failed(Box<Error>, Option<u64>),
}

impl Problem {
    /// Damage.
    pub fn new(cause: impl Into<String>) -> Self {
        Doubt::new(DoubtKind::Damage, cause).into()
    }

    /// Damage at a line.
    pub fn at(line: u64, cause: impl Into<String>) -> Self {
        Doubt::new(DoubtKind::Damage, cause).at(line).into()
    }

    /// An error of the library, met at this line.
    pub fn met(line: u64, error: Error) -> Self {
        Self::Failed(Box::new(error), Some(line))
    }

    /// The same problem, at this line.
    #[cfg(feature = "arrow")]
    pub fn at_line(mut self, line: u64) -> Self {
        if let Self::Refused(doubt, _) = &mut self {
            doubt.line = Some(line);
        }
        self
    }

    /// The same problem, in this member of an archive.
    pub fn in_member(mut self, member: &str) -> Self {
        if let Self::Refused(doubt, _) = &mut self {
            doubt.file = member.into();
        }
        self
    }

    /// The error, which names `file` unless it names another already.
    pub fn in_file(self, file: &str) -> Error {
        match self {
            Self::Refused(mut doubt, io) => {
                if doubt.file.is_empty() {
                    doubt.file = file.into();
                }
                Error::Input { file: doubt.file.clone(), line: doubt.line, cause: doubt.cause.clone(), io, doubt }
            }
            Self::Failed(error, line) => match *error {
                Error::TooLarge { cause, stream_may_fit } if !cause.starts_with(file) => {
                    let line = line.map(|line| format!(", line {line}")).unwrap_or_default();
                    Error::TooLarge { cause: format!("{file}{line}: {cause}"), stream_may_fit }
                }
                other => other,
            },
        }
    }
}

impl From<Doubt> for Problem {
    fn from(doubt: Doubt) -> Self {
        Self::Refused(Box::new(doubt), None)
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        Self::Failed(Box::new(error), None)
    }
}

impl From<io::Error> for Problem {
    fn from(error: io::Error) -> Self {
        let doubt = Doubt::new(DoubtKind::Damage, crate::printable::printable(&error.to_string()));
        Self::Refused(Box::new(doubt), error.raw_os_error().map(|_| error.kind()))
    }
}
