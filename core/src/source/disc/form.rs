//! Telling from a file's start which form of disc it is, if any.

use std::io::{self, Read};

use super::layout::{Layout, VCD_SIGNATURE};
use crate::Result;
use crate::formats::psx::{cue, xa::SYNC};
use crate::formats::text;
use crate::source::archive::{Compressor, Format};
use crate::source::place::Place;

/// How an image stores its sectors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::source) enum Container {
    Plain,
    Chd,
    Ecm,
    Pbp,
}

/// A file that names the files of one disc.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::source) enum SheetFormat {
    Cue,
    Cdrdao,
    CloneCd,
    Alcohol,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::source) enum Form {
    Image(Container),
    /// Only its name says that it is an image.
    NamedAsImage,
    Sheet(SheetFormat),
    Playlist,
    Archive(Format),
    Rar,
    Other,
}

const SIGNATURES: [(&[u8], Form); 12] = [
    (b"MComprHD", Form::Image(Container::Chd)),
    (super::ecm::MAGIC, Form::Image(Container::Ecm)),
    (b"\0PBP", Form::Image(Container::Pbp)),
    (b"MEDIA DESCRIPTOR", Form::Sheet(SheetFormat::Alcohol)),
    (b"PK\x03\x04", Form::Archive(Format::Zip)),
    (b"PK\x05\x06", Form::Archive(Format::Zip)),
    (b"PK\x07\x08PK", Form::Archive(Format::Zip)),
    (b"7z\xBC\xAF\x27\x1C", Form::Archive(Format::SevenZip)),
    (b"Rar!\x1A\x07", Form::Rar),
    (b"\x1F\x8B\x08", Form::Archive(Format::Compressed(Compressor::Gzip))),
    (b"\xFD7zXZ\0", Form::Archive(Format::Compressed(Compressor::Xz))),
    (b"\x28\xB5\x2F\xFD", Form::Archive(Format::Compressed(Compressor::Zstandard))),
];

/// For a file whose content says nothing.
const EXTENSIONS: [(&[&str], Form); 3] = [
    (&["m3u", "m3u8"], Form::Playlist),
    (&["cue"], Form::Sheet(SheetFormat::Cue)),
    (&["iso", "chd", "ecm", "mdf"], Form::NamedAsImage),
];

const HEAD: usize = 4096;
/// Further on, any prose would have lines that start with "file".
const CUE_HEAD: usize = 1024;
/// The address of a track's first sector, 00:02:00, as it follows the sync.
const FIRST_ADDRESS: [u8; 3] = [0, 2, 0];

impl Form {
    pub fn of(place: &Place) -> Result<Self> {
        let by_name = || EXTENSIONS.iter().find(|(known, _)| place.has_extension(known)).map(|(_, form)| *form);
        Ok(place.peek(Self::of_content)?.or_else(by_name).unwrap_or(Self::Other))
    }

    pub(super) fn of_content(reader: &mut dyn Read) -> io::Result<Option<Self>> {
        let mut head = Vec::new();
        Ok(match Self::of_head(&mut head, reader)? {
            // Anything else that is compressed is an ordinary file.
            Some(form @ Self::Archive(Format::Compressed(compressor))) => {
                let mut unpacked = compressor.decoder(head.as_slice().chain(reader));
                let inner = crate::source::guard::catching_panics(|| Self::of_head(&mut Vec::new(), &mut unpacked));
                matches!(inner, Ok(Ok(Some(Self::Image(_))))).then_some(form)
            }
            form => form,
        })
    }

    /// Reads into `head` no more than it needs.
    fn of_head(head: &mut Vec<u8>, reader: &mut dyn Read) -> io::Result<Option<Self>> {
        let mut read_to = |size: usize, head: &mut Vec<u8>| {
            head.reserve(size.saturating_sub(head.len()));
            (&mut *reader).take(size.saturating_sub(head.len()) as u64).read_to_end(head)
        };
        read_to(HEAD, head)?;
        if let Some((_, form)) = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature)) {
            return Ok(Some(*form));
        }
        if let Some(format) = SheetFormat::of_text(head) {
            return Ok(Some(Self::Sheet(format)));
        }
        // A gap before the volume is blank, but for its sectors' headers.
        let may_have_gap = head.starts_with(SYNC) || head.iter().skip(24).take(2000).all(|&byte| byte == 0);
        let is_vcd = head.get(VCD_SIGNATURE.0..).is_some_and(|rest| rest.starts_with(VCD_SIGNATURE.1));
        for layout in Layout::usual(may_have_gap, is_vcd) {
            read_to(layout.signature_range().end, head)?;
            if head.get(layout.signature_range()) == Some(b"CD001") {
                return Ok(Some(Self::Image(Container::Plain)));
            }
        }
        Ok(None)
    }
}

impl SheetFormat {
    fn of_text(head: &[u8]) -> Option<Self> {
        let is_clone_cd =
            text::decode(head).trim_start().get(..9).is_some_and(|it| it.eq_ignore_ascii_case("[CloneCD]"));
        let tests = [
            (is_clone_cd, Self::CloneCd),
            (cue::is_table_of_contents(head), Self::Cdrdao),
            (cue::is_cue_sheet(&head[..head.len().min(CUE_HEAD)]), Self::Cue),
        ];
        tests.into_iter().find(|(holds, _)| *holds).map(|(_, format)| format)
    }
}

/// Whether it is a data track from its first sector on, with a volume or without.
pub(super) fn starts_a_track(reader: &mut dyn Read) -> io::Result<bool> {
    let mut header = [0; 15];
    reader.read_exact(&mut header).map(|()| header.starts_with(SYNC) && header.ends_with(&FIRST_ADDRESS))
}
