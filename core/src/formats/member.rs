//! A part of a container, as its format lists it.

use std::ops::Range;

use super::{Bytes, Kind, reader::Reader};
use crate::error::{Parsed, Warnings};
use crate::limits::Limit;

#[derive(Clone, Copy)]
pub enum Packing {
    None,
    /// A file in its own right, which may be packed as any file may.
    AsFile,
    Packed(fn(Reader<'_>, Limit, &dyn Warnings) -> Parsed<Vec<u8>>),
}

#[derive(Clone)]
pub struct Member {
    pub name: String,
    pub label: String,
    /// None if its content has to say.
    pub kind: Option<Kind>,
    pub stored: Stored,
}

/// A range of a container's bytes. It may run past their end if the container is damaged.
#[derive(Clone)]
pub struct Stored {
    pub within: Bytes,
    pub range: Range<usize>,
    pub packing: Packing,
}

impl Member {
    pub fn new(name: impl ToString, within: &Bytes, range: Range<usize>, packing: Packing) -> Self {
        let stored = Stored { within: within.clone(), range, packing };
        Self { name: name.to_string(), label: String::new(), kind: None, stored }
    }

    /// One whose bytes had to be unpacked or put together.
    pub fn whole(name: impl ToString, bytes: impl Into<Bytes>) -> Self {
        let bytes = bytes.into();
        Self::new(name, &bytes, 0..bytes.len(), Packing::None)
    }

    pub fn of_kind(self, kind: Kind, label: impl ToString) -> Self {
        Self { kind: Some(kind), label: label.to_string(), ..self }
    }
}

impl Stored {
    pub fn read(&self, limit: Limit, warnings: &dyn Warnings) -> Parsed<Bytes> {
        let mut reader = Reader::within(&self.within, self.range.clone());
        match self.packing {
            Packing::Packed(unpack) => unpack(reader, limit, warnings).map(Bytes::from),
            _ => reader.take(self.range.len(), "member").map(|_| self.within.slice(self.range.clone())),
        }
    }
}

pub fn numbered<T>(items: impl IntoIterator<Item = T>, member: impl Fn(usize, T) -> Member) -> Parsed<Vec<Member>> {
    Ok(items.into_iter().enumerate().map(|(n, item)| member(n, item)).collect())
}
