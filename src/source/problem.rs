//! What is wrong with a file, before its name is known.

use crate::error::Error;

pub(crate) type Parsed<T> = Result<T, Problem>;

#[derive(Debug)]
pub(crate) struct Problem {
    line: Option<u64>,
    cause: String,
    too_large: bool,
    io: Option<std::io::ErrorKind>,
}

impl Problem {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into(), too_large: false, io: None }
    }

    pub fn at(line: u64, cause: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    /// An error of the library, met at this line.
    pub fn met(line: u64, error: Error) -> Self {
        Self { line: Some(line), ..error.into() }
    }

    pub fn in_file(self, file: &str) -> Error {
        let error = Error::Input { file: file.into(), line: self.line, cause: self.cause, io: self.io };
        if self.too_large { Error::too_large(error.to_string()) } else { error }
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        Self { too_large: matches!(error, Error::TooLarge { .. }), ..Self::new(error.to_string()) }
    }
}

impl From<std::io::Error> for Problem {
    fn from(error: std::io::Error) -> Self {
        Self { io: error.raw_os_error().map(|_| error.kind()), ..Self::new(error.to_string()) }
    }
}

/// Bytes of a file, quoted, shortened and made safe for a terminal.
pub(crate) fn show(bytes: &[u8]) -> String {
    const MOST: usize = 60;
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(MOST)]);
    let text: String = text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{}{}`", text.trim(), if bytes.len() > MOST { "..." } else { "" })
}
