//! What the reader tells the user.

/// Why a file was refused. It displays the cause alone: the caller adds the file and the line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct ReadError {
    /// The line at fault, from 1, unless the fault is the whole file's.
    pub line: Option<usize>,
    cause: String,
    is_unsupported: bool,
}

/// Something doubtful, and how it was read. It displays without the file and the line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct Warning {
    /// The line in doubt, from 1.
    pub line: Option<usize>,
    cause: String,
}

impl ReadError {
    /// Whether the file is sound, but of a kind that we do not read, such as one with polynomial weights.
    pub fn is_unsupported(&self) -> bool {
        self.is_unsupported
    }

    /// The cause after its line, for a file that has no name to give.
    pub fn with_line(&self) -> String {
        self.line.map_or(self.cause.clone(), |line| format!("line {line}: {}", self.cause))
    }

    pub(super) fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::of_file(cause) }
    }

    pub(super) fn of_file(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into(), is_unsupported: false }
    }

    pub(super) fn unsupported(self) -> Self {
        Self { is_unsupported: true, ..self }
    }
}

impl Warning {
    pub(super) fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), cause: cause.into() }
    }
}

/// A file's text, cut short and in printable ASCII, so that look-alike characters show.
pub(super) fn quote(text: &[u8]) -> String {
    const LONGEST: usize = 40;
    let mut quoted = String::from('`');
    for chunk in text[..text.len().min(LONGEST)].utf8_chunks() {
        quoted.extend(chunk.valid().escape_default());
        quoted.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    quoted + if text.len() > LONGEST { "...`" } else { "`" }
}
