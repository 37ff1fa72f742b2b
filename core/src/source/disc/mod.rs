//! Disc images, and the ISO 9660 volume on their data track.

mod chd;
mod ecm;
mod folders;
mod form;
mod image;
mod layout;
mod mds;
mod open;
mod pbp;
mod search;
mod sheets;
mod unlisted;

use std::io::Cursor;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use self::folders::PathTable;
pub(super) use self::image::fault_at;
use self::image::{Image, Plain};
use self::layout::Layout;
pub use self::open::may_be_disc;
pub(super) use self::open::{Contents, Identity, contents, identify, open, open_pbp_disc};
use super::{archive::Archive, entry::Entry};
use crate::error::{Fault, Parsed};
use crate::formats::psx::cue::Span;
use crate::formats::psx::iso9660::{self, Extent, FIRST_DESCRIPTOR, MOST_DESCRIPTORS, SECTOR, Volume};
use crate::formats::psx::xa;
use crate::limits;

static DEMO_IMAGE: &[u8] = include_bytes!("../../../demo.iso");

const READ_PIECE: usize = 8 << 20;

pub(super) struct Disc {
    track: Mutex<Box<dyn Image>>,
    layout: Layout,
    container: &'static str,
    path_table: PathTable,
    /// The archive that it came out of, which stays unpacked while it is held.
    archive: Option<Arc<Archive>>,
    pub volume: String,
    pub root: Extent,
    /// Every disc of the playlist or PBP that this one was opened as the first of.
    pub playlist: Vec<Entry>,
    /// The real path of the file that holds its sectors, with a number added if that can hold other discs too.
    pub file: PathBuf,
}

impl Disc {
    pub fn demo() -> Parsed<Self> {
        Self::probe(Box::new(Plain(Cursor::new(DEMO_IMAGE))), "built-in image", Span::default())?
            .ok_or_else(|| Fault::new(0, "no volume"))
    }

    /// Looks for the volume where its sheet says, and then in the usual places, since sheets are often wrong.
    fn probe(mut track: Box<dyn Image>, container: &'static str, span: Span) -> Parsed<Option<Self>> {
        for layout in Layout::within(span).chain(Layout::usual(true, true)) {
            for descriptor in FIRST_DESCRIPTOR..FIRST_DESCRIPTOR + MOST_DESCRIPTORS {
                let mut sector = [0; SECTOR];
                track.read_at(layout.start_of(descriptor) + layout.data_at as u64, &mut sector)?;
                if let Some(Volume { is_primary: true, name, root, path_table }) = iso9660::volume(&sector) {
                    let layout = layout.numbered_for(root, &mut *track);
                    let (track, path_table) = (Mutex::new(track), PathTable::at(path_table));
                    let (archive, playlist, file) = Default::default();
                    let volume = name;
                    return Ok(Some(Self {
                        track,
                        layout,
                        container,
                        path_table,
                        archive,
                        volume,
                        root,
                        playlist,
                        file,
                    }));
                } else if !iso9660::is_descriptor(&sector) {
                    break;
                }
            }
        }
        Ok(None)
    }

    pub fn description(&self) -> String {
        let archive = self.archive.as_ref().map(|archive| format!(" in {}", archive.format.name()));
        format!("{}{}, {}-byte sectors", self.container, archive.unwrap_or_default(), self.layout.sector_size)
    }

    /// The sectors that hold `extent`, whole as the track stores them. Fewer if the track ends first.
    fn read_sectors(&self, extent: Extent) -> Parsed<Vec<u8>> {
        let size = limits::FILE_SIZE.check(extent.size as usize, 0)?;
        let (start, wanted) = (self.layout.start_of(extent.sector), size.div_ceil(SECTOR) * self.layout.sector_size);
        let mut track = self.track.lock().unwrap_or_else(PoisonError::into_inner);
        let mut raw = Vec::new();
        // Memory is taken a piece at a time, since a damaged size claims far more than the image has.
        for at in (0..wanted).step_by(READ_PIECE) {
            let end = wanted.min(at + READ_PIECE);
            raw.reserve_exact(end - at);
            raw.resize(end, 0);
            let read = track.read_at(start + at as u64, &mut raw[at..]);
            raw.truncate(at + read.map_err(|fault| fault.prefixed("in its image"))?);
            if raw.len() < end {
                break;
            }
        }
        Ok(raw)
    }

    /// Keeps `size` bytes from `start` of each sector.
    fn strip(&self, mut raw: Vec<u8>, start: usize, size: usize) -> Vec<u8> {
        let mut kept = 0;
        for from in (start..raw.len()).step_by(self.layout.sector_size) {
            let end = raw.len().min(from + size);
            raw.copy_within(from..end, kept);
            kept += end - from;
        }
        raw.truncate(kept);
        raw
    }

    /// The 2048 bytes of each sector of `extent`. Fewer if the track ends first.
    fn read_data(&self, extent: Extent) -> Parsed<Vec<u8>> {
        Ok(self.strip(self.read_sectors(extent)?, self.layout.data_at, SECTOR))
    }

    /// A file's bytes. One that has Form 2 sectors comes as 2336 bytes a sector, since 2048 would lose its audio.
    pub fn read_file(&self, extent: Extent) -> Parsed<Vec<u8>> {
        let raw = self.read_sectors(extent)?;
        let Layout { sector_size, data_at, .. } = self.layout;
        let has_form_2 = self.layout.is_mode_2()
            && raw.chunks_exact(sector_size).any(|sector| xa::is_form_2(&sector[data_at - 8..]));
        let (mut bytes, size) = match has_form_2 {
            true => (self.strip(raw, data_at - 8, xa::SECTOR), (extent.size as usize).div_ceil(SECTOR) * xa::SECTOR),
            false => (self.strip(raw, data_at, SECTOR), extent.size as usize),
        };
        if bytes.len() < size {
            let (sector, there) = (extent.sector, bytes.len());
            let have = format!("which has {there} of its {size} bytes");
            let cause = format!("truncated: from sector {sector} it runs past the end of the image, {have}");
            return Err(Fault::new(there, cause));
        }
        bytes.truncate(size);
        Ok(bytes)
    }
}
