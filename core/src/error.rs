//! What went wrong, and where.

use std::cell::RefCell;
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
    #[serde(skip)]
    is_usage: bool,
}

impl Error {
    /// A problem with the asset or file at this path as a whole.
    pub fn new(asset: impl fmt::Display, cause: impl fmt::Display) -> Self {
        let (asset, cause) = (asset.to_string(), cause.to_string());
        Self { asset, offset: None, line: None, cause, advice: None, is_usage: false }
    }

    pub(crate) fn in_usage(self) -> Self {
        Self { is_usage: true, ..self }
    }

    /// Whether an option asked for too much of an asset that is sound.
    pub fn is_usage(&self) -> bool {
        self.is_usage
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

    /// What is wrong, without the asset's name, the offset or the advice.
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
pub struct Fault {
    pub offset: usize,
    pub line: Option<usize>,
    pub cause: Cause,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Cause {
    #[error("truncated {what}: need {need} bytes, have {have}")]
    Truncated { what: &'static str, need: usize, have: usize },
    #[error("{0}")]
    Other(String),
    /// It lies at no offset.
    #[error("{0}")]
    Whole(String),
    /// It already has its asset, which may be a companion.
    #[error(transparent)]
    Named(Box<Error>),
}

/// What a parser gives.
pub(crate) type Parsed<T> = std::result::Result<T, Fault>;

/// Where a parser leaves what was odd but usable.
pub trait Warnings {
    fn push(&self, fault: Fault);

    /// A warning about the whole of an asset.
    fn caution(&self, cause: String) {
        self.push(Cause::Whole(cause).at(0));
    }
}

/// For probing, where nobody has asked for the file yet.
pub(crate) struct Quiet;

impl Warnings for Quiet {
    fn push(&self, _: Fault) {}
}

impl Warnings for RefCell<Vec<Fault>> {
    fn push(&self, fault: Fault) {
        self.borrow_mut().push(fault);
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Cause::Named(Box::new(error)).at(0)
    }
}

impl Fault {
    pub fn new(offset: usize, cause: impl fmt::Display) -> Self {
        Cause::Other(cause.to_string()).at(offset)
    }

    /// The same, with words before its cause.
    pub fn prefixed(self, words: &str) -> Self {
        Self::new(self.offset, format!("{words}: {}", self.cause))
    }

    pub fn in_asset(self, asset: &str) -> Error {
        if let Cause::Named(error) = self.cause {
            return *error;
        }
        let advice = matches!(self.cause, Cause::Truncated { .. })
            .then_some("The file is cut short or damaged: copy it from the disc again");
        let offset = (!matches!(self.cause, Cause::Whole(_))).then_some(self.offset);
        Error { offset, line: self.line, advice, ..Error::new(asset, self.cause) }
    }
}

impl Cause {
    pub fn at(self, offset: usize) -> Fault {
        Fault { offset, line: None, cause: self }
    }
}
