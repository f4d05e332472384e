//! What is wrong with a file, before its name is known.

use crate::error::Error;

pub(super) type Parsed<T> = Result<T, Problem>;

#[derive(Debug)]
pub(super) struct Problem {
    line: Option<u64>,
    cause: String,
}

impl Problem {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into() }
    }

    pub fn at(line: u64, cause: impl ToString) -> Self {
        Self { line: Some(line), cause: cause.to_string() }
    }

    pub fn in_file(self, file: &str) -> Error {
        Error::Input { file: file.into(), line: self.line, cause: self.cause }
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        Self::new(error.to_string())
    }
}

impl From<std::io::Error> for Problem {
    fn from(error: std::io::Error) -> Self {
        Self::new(error.to_string())
    }
}

/// Bytes of a file, quoted, shortened and made safe for a terminal.
pub(super) fn show(bytes: &[u8]) -> String {
    const MOST: usize = 60;
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(MOST)]);
    let text: String = text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{}{}`", text.trim(), if bytes.len() > MOST { "..." } else { "" })
}
