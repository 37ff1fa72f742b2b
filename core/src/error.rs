//! What went wrong, and where.

use std::fmt;

use serde::Serialize;

use crate::printable;

/// The result of anything that reads an asset.
pub type Result<T> = std::result::Result<T, Error>;

/// A problem with an asset: which one, where in it, why, and what to do. A warning has the same form.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Error {
    asset: String,
    offset: Option<usize>,
    line: Option<usize>,
    cause: String,
    advice: Option<&'static str>,
}

impl Error {
    /// A problem with the asset or file at this path as a whole.
    pub fn new(asset: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self { asset: asset.to_string(), offset: None, line: None, cause: cause.to_string(), advice: None }
    }

    /// Adds what the user can do about it.
    #[must_use]
    pub fn with_advice(self, advice: &'static str) -> Self {
        Self { advice: Some(advice), ..self }
    }

    /// The asset's path.
    pub fn asset(&self) -> &str {
        &self.asset
    }

    /// The byte at fault, counted in the unpacked asset.
    pub fn offset(&self) -> Option<usize> {
        self.offset
    }

    /// The line at fault in a text file, from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// Why, without the place.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", printable(&self.asset))?;
        match (self.line, self.offset) {
            (Some(line), Some(offset)) => write!(f, "line {line} (offset {offset:#x}): ")?,
            (_, Some(offset)) => write!(f, "offset {offset:#x}: ")?,
            _ => {}
        }
        f.write_str(&printable(&self.cause))?;
        self.advice.map_or(Ok(()), |advice| write!(f, ". {advice}"))
    }
}

impl std::error::Error for Error {}

/// A problem in some bytes, before it is known whose they are.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub offset: usize,
    pub line: Option<usize>,
    pub cause: Cause,
}

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error("truncated {what}: need {need} bytes, have {have}")]
    Truncated { what: &'static str, need: usize, have: usize },
    #[error("{what} is over the limit of {limit} {unit}")]
    OverLimit { what: &'static str, limit: u64, unit: &'static str },
    #[error("{0}")]
    Other(String),
}

/// What a parser gives.
pub(crate) type Parsed<T> = std::result::Result<T, Fault>;

/// Where a parser leaves what was odd but usable.
pub(crate) type Warnings = Vec<Fault>;

impl Fault {
    pub fn new(offset: usize, cause: impl fmt::Display) -> Self {
        Cause::Other(cause.to_string()).at(offset)
    }

    pub fn in_asset(self, asset: &str) -> Error {
        let advice = matches!(self.cause, Cause::Truncated { .. })
            .then_some("The file is cut short or damaged: copy it from the disc again");
        Error { offset: Some(self.offset), line: self.line, advice, ..Error::new(asset, self.cause) }
    }
}

impl Cause {
    pub fn at(self, offset: usize) -> Fault {
        Fault { offset, line: None, cause: self }
    }
}
