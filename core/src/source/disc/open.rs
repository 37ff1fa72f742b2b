//! From a file to the disc that it is, names or holds.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use psxscope_vram::Vram;

use super::form::{Container, Form, starts_a_track};
use super::image::{Image, Plain};
use super::{Disc, chd, ecm, pbp, sheets};
use crate::error::Fault;
use crate::formats::psx::cue::Span;
use crate::source::archive::{Archive, Format, NodeId};
use crate::source::entry::{Entry, Storage};
use crate::source::place::{Finder, Place};
use crate::{Error, Result};

/// What a file is, as far as its start and an archive's index tell.
#[derive(Clone)]
pub(in crate::source) enum Identity {
    /// An image, a sheet or a playlist.
    Disc(Form),
    Archive(Arc<Archive>),
    /// An archive that is not opened, and what to do about it.
    Closed(Error),
    Other,
}

/// What an archive's files amount to.
pub(in crate::source) struct Contents {
    /// The sheet or image of its disc, if it has exactly one.
    pub only_disc: Option<NodeId>,
    /// The first file that could not be looked at, which may be a disc.
    pub unreadable: Option<Error>,
}

pub(in crate::source) fn identify(place: &Place, finder: &Finder) -> Result<Identity> {
    let closed = |cause: String| {
        Identity::Closed(
            place.error(cause).with_advice("Unpack it with 7-Zip or another archiver, and open what is in it"),
        )
    };
    Ok(match (Form::of(place)?, place) {
        (Form::Other, _) => Identity::Other,
        (Form::Rar, _) => closed("this is a RAR archive, which is not opened".into()),
        (Form::Archive(format), Place::Archived(..)) => {
            closed(format!("this {} file is inside an archive, where it is not opened", format.name()))
        }
        (Form::Archive(format), Place::Host(path)) => match Archive::open(path, format) {
            // Pixels can spell any signature.
            Err(_)
                if path.metadata().is_ok_and(|it| it.len() == Vram::BYTES as u64)
                    && !place.has_extension(&["zip", "7z"]) =>
            {
                Identity::Other
            }
            opened => Identity::Archive(opened.inspect(|_| finder.note_input(place))?),
        },
        (form, _) => Identity::Disc(form),
    })
}

pub(in crate::source) fn contents(archive: &Arc<Archive>) -> &Contents {
    archive.contents.get_or_init(|| {
        // Each data track, and the file to open it by.
        let (mut discs, mut unreadable, finder) = (BTreeMap::new(), None, Finder::default());
        for node in archive.files() {
            let place = Place::Archived(archive.clone(), node);
            match Form::of(&place) {
                Ok(Form::Image(_)) => _ = discs.entry(place.identity()).or_insert(node),
                Ok(Form::Sheet(format)) => {
                    let track = sheets::data_track(&place, format, &finder).ok().filter(|track| track.is_marked);
                    discs.extend(track.map(|track| (track.file.identity(), node)));
                }
                Ok(_) => {}
                Err(error) => unreadable = unreadable.or(Some(error)),
            }
            if discs.len() > 1 {
                break;
            }
        }
        Contents { only_disc: discs.values().next().copied().filter(|_| discs.len() == 1), unreadable }
    })
}

/// None if it is no disc. Every file that it names is noted as an input.
pub(in crate::source) fn open(place: &Place, identity: &Identity, finder: &Finder) -> Result<Option<Disc>> {
    let disc = match identity {
        Identity::Other | Identity::Closed(_) => return Ok(None),
        Identity::Archive(archive) => {
            let Some(node) = contents(archive).only_disc else { return Ok(None) };
            open_named(&Place::Archived(archive.clone(), node), finder)?
        }
        Identity::Disc(Form::Playlist) => {
            let (first, playlist) = sheets::playlist(place, finder)?;
            Disc { playlist, ..open_named(&first, finder)? }
        }
        Identity::Disc(Form::Sheet(format)) => {
            let track = sheets::data_track(place, *format, finder)?;
            match Form::of(&track.file)? {
                Form::Archive(_) | Form::Rar => open_named(&track.file, finder)?,
                Form::Image(container) => open_image(&track.file, container, track.span)?,
                // The usual places have been looked at, so unpacking all of it would find no more.
                _ if matches!(track.file, Place::Archived(..))
                    && (track.span.bytes_before, track.span.gap) == (0, 0) =>
                {
                    return Err(not_a_disc(&track.file));
                }
                _ => open_image(&track.file, Container::Plain, track.span)?,
            }
        }
        Identity::Disc(Form::Image(container)) => open_image(place, *container, Span::default())?,
        Identity::Disc(_) => open_image(place, Container::Plain, Span::default())?,
    };
    finder.note_input(place);
    Ok(Some(disc))
}

/// A file that another says is a disc.
fn open_named(place: &Place, finder: &Finder) -> Result<Disc> {
    match identify(place, finder)? {
        Identity::Closed(error) => Err(error),
        Identity::Disc(Form::Playlist) => Err(not_a_disc(place)),
        identity @ Identity::Archive(_) => open(place, &identity, finder)?.ok_or_else(|| {
            place.error("the archive does not hold exactly one disc").with_advice("`psxscope ls` lists what is there")
        }),
        identity => open(place, &identity, finder)?.ok_or_else(|| not_a_disc(place)),
    }
}

fn not_a_disc(place: &Place) -> Error {
    Fault::new(0, "no ISO 9660 volume: sector 16 should have CD001 at byte 1")
        .in_asset(&place.to_string())
        .with_advice("It is truncated, or is not the data track of a disc")
}

fn open_image(place: &Place, container: Container, span: Span) -> Result<Disc> {
    match container {
        Container::Plain => mount(place, Box::new(Plain(place.open()?)), "image", span),
        Container::Ecm => mount(place, Box::new(ecm::EcmImage::new(place.open()?)), "ECM", span),
        Container::Chd => {
            let (image, span) =
                chd::ChdImage::open(place.open()?).map_err(|fault| fault.in_asset(&place.to_string()))?;
            mount(place, Box::new(image), "CHD", span)
        }
        Container::Pbp => {
            let starts = pbp::disc_starts(place.open()?).map_err(|fault| fault.in_asset(&place.to_string()))?;
            let entry = |&start: &u64| Entry::new(place.name(), 0, Storage::PbpDisc(place.clone(), start));
            let playlist = starts.iter().filter(|_| starts.len() > 1).map(entry).collect();
            Ok(Disc { playlist, ..open_pbp_disc(place, starts[0])? })
        }
    }
}

pub(in crate::source) fn open_pbp_disc(place: &Place, start: u64) -> Result<Disc> {
    let image = pbp::PbpImage::open(place.open()?, start).map_err(|fault| fault.in_asset(&place.to_string()))?;
    let disc = mount(place, Box::new(image), "PBP", Span::default())?;
    Ok(Disc { file: disc.file.join(start.to_string()), ..disc })
}

fn mount(place: &Place, track: Box<dyn Image>, container: &'static str, span: Span) -> Result<Disc> {
    let disc = Disc::probe(track, container, span).map_err(|fault| fault.in_asset(&place.to_string()))?;
    let archive = if let Place::Archived(archive, _) = place { Some(archive.clone()) } else { None };
    Ok(Disc { file: place.identity(), archive, ..disc.ok_or_else(|| not_a_disc(place))? })
}

/// Whether this file of the machine is a disc in any form, or an archive that may hold one. Little of it is read.
pub fn may_be_disc(path: &Path) -> bool {
    let place = Place::Host(path.into());
    let holds_image = |archive: Arc<Archive>| {
        let form = |node| archive.peek(node, Form::of_content);
        archive.files().any(|node| matches!(form(node), Ok(Some(Form::Image(_))) | Err(_)))
    };
    match place.peek(Form::of_content) {
        Ok(Some(Form::Archive(Format::Zip))) => Archive::open(path, Format::Zip).is_ok_and(holds_image),
        Ok(Some(_)) => true,
        _ => place.peek(starts_a_track).unwrap_or(false),
    }
}
