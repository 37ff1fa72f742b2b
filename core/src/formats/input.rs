//! A file as its format sees it: bytes, somewhere to leave warnings, and a way to its companions.

use std::fmt;
use std::ops::{Deref, Range};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::member::{Member, Packing};
use super::{Bytes, Kind, reader::Reader};
use crate::error::{Fault, Parsed, Warnings};
use crate::{Error, Result};

/// Where to look for other files.
#[derive(Clone, Copy)]
pub enum Relative<'a> {
    /// The file that this is a part of.
    Container,
    Members,
    /// The file in the same folder that differs only in its extension.
    Companion(&'a str),
    Sibling(&'a str),
    /// A path from this file's folder, with either kind of slash.
    Path(&'a str),
    /// The file that a disc keeps in this folder, under this name.
    OnDisc(&'a str, &'a str),
}

/// A place in the tree of assets, which `source` provides.
pub trait File: Warnings + fmt::Debug + Send + Sync + RefUnwindSafe {
    fn source(&self) -> &Arc<str>;
    fn file_name(&self) -> &str;
    fn stem(&self) -> &str;
    fn find(&self, relative: Relative<'_>) -> Result<Vec<Arc<dyn File>>>;
    fn input(&self) -> Result<Input>;
}

#[derive(Clone, Debug)]
pub struct Input {
    pub kind: Kind,
    pub bytes: Bytes,
    pub file: Arc<dyn File>,
}

impl Deref for Input {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes
    }
}

impl Warnings for Input {
    fn push(&self, fault: Fault) {
        self.file.push(fault);
    }
}

impl Input {
    pub(super) fn reader(&self) -> Reader<'_> {
        Reader::new(self)
    }

    /// A problem with the whole of it.
    pub fn error(&self, cause: impl fmt::Display) -> Error {
        Error::new(self.file.source(), cause)
    }

    /// Puts this file's name to a fault in `work`.
    pub fn read<'a, T>(&'a self, work: impl FnOnce(&'a Self) -> Parsed<T>) -> Result<T> {
        work(self).map_err(|fault| fault.in_asset(self.file.source()))
    }

    /// Damage in a part that the rest can do without costs only that part, and a warning.
    pub fn optional<T>(&self, part: std::result::Result<T, impl Into<Fault>>) -> Option<T> {
        part.map_err(|fault| self.push(fault.into())).ok()
    }

    /// None if there is no such file, or with a warning, if it cannot be read.
    pub fn find(&self, relative: Relative<'_>) -> Option<Self> {
        self.optional(self.file.find(relative).ok()?.first()?.input())
    }

    /// The file beside it with this extension, which it cannot do without.
    pub fn companion(&self, extension: &str) -> Result<Self> {
        let missing =
            || self.missing(&format!("{}.{extension}", self.file.stem()), "Copy it from the same folder of the disc");
        self.file.find(Relative::Companion(extension)).unwrap_or_default().first().ok_or_else(missing)?.input()
    }

    pub fn missing(&self, name: &str, advice: &'static str) -> Error {
        self.error(format!("it needs {name}, which is not beside it")).with_advice(advice)
    }

    pub fn is_part_of(&self, container: Kind) -> bool {
        self.find(Relative::Container).is_some_and(|found| found.kind == container)
    }

    /// A member that is stored as it is.
    pub fn part(&self, name: impl ToString, range: Range<usize>) -> Member {
        Member::new(name, &self.bytes, range, Packing::None)
    }

    pub fn named_sections(&self, names: &[&str], sections: Vec<Range<usize>>) -> Vec<Member> {
        names.iter().zip(sections).map(|(name, range)| self.part(name, range).of_kind(Kind::Data, "")).collect()
    }
}
