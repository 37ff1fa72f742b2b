//! Disc images: finding the data track, and reading the ISO 9660 volume on it.

mod chd;
mod ecm;
mod sheets;

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::entry::{Entry, Storage};
use super::{Kind, host};
use crate::error::{Fault, Oddities, Parsed};
use crate::formats::iso9660::{self, Extent, FIRST_DESCRIPTOR, SECTOR};
use crate::formats::{cue, xa};
use crate::{Error, Result, limits};

static DEMO_IMAGE: &[u8] = include_bytes!("../../../demo.iso");

const READ_PIECE: usize = 8 << 20;

/// A track's sectors, one after another.
trait Track: Send {
    /// Fills as much of `buffer` as the track has, and says how much that was.
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize>;
}

struct Plain<R>(R);

impl<R: Read + Seek + Send> Track for Plain<R> {
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.seek(SeekFrom::Start(offset))?;
        read_up_to(&mut self.0, buffer)
    }
}

fn read_up_to(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while let count @ 1.. = reader.read(&mut buffer[filled..])? {
        filled += count;
    }
    Ok(filled)
}

#[derive(Clone, Copy)]
struct Layout {
    sector_size: usize,
    /// Where the 2048 user bytes start in a sector. In Mode 2, the 8 before them are the subheader.
    data_at: usize,
    /// Sectors before the volume: some images keep the two-second gap.
    lead_in: u64,
}

impl Layout {
    fn all() -> impl Iterator<Item = Self> {
        // A CHD's frames are 2448 bytes whatever they hold.
        let shapes = [(2352, 24), (2048, 0), (2336, 8), (2352, 16), (2448, 24), (2448, 16), (2448, 8), (2448, 0)];
        [0, 150]
            .into_iter()
            .flat_map(move |lead_in| shapes.map(|(sector_size, data_at)| Self { sector_size, data_at, lead_in }))
    }

    fn is_mode_2(self) -> bool {
        self.data_at % 16 == 8
    }

    fn start_of(self, sector: u32) -> u64 {
        (self.lead_in + u64::from(sector)) * self.sector_size as u64
    }
}

pub(super) struct Disc {
    track: Mutex<Box<dyn Track>>,
    layout: Layout,
    container: &'static str,
    pub volume: String,
    pub root: Extent,
    /// Every disc of the playlist that this one was opened as the first of.
    pub playlist: Vec<PathBuf>,
}

/// Opens `path` if it is a disc image, a cue sheet or a playlist. `note_read` hears of each file that this needs.
pub(super) fn open(path: &Path, note_read: &mut dyn FnMut(&Path)) -> Result<Option<Disc>> {
    let is_playlist = path
        .extension()
        .is_some_and(|extension| ["m3u", "m3u8"].iter().any(|known| extension.eq_ignore_ascii_case(known)));
    if !is_playlist {
        return open_disc(path, note_read);
    }
    note_read(path);
    let playlist = sheets::playlist(path)?;
    let first = open_disc(&playlist[0], note_read)?.ok_or_else(|| not_a_disc(&playlist[0]))?;
    Ok(Some(Disc { playlist, ..first }))
}

fn open_disc(path: &Path, note_read: &mut dyn FnMut(&Path)) -> Result<Option<Disc>> {
    let has_extension = |known: &str| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(known));
    let head = host::read_head(path, 1024).map_err(|error| Error::new(path.display(), error))?;
    if has_extension("cue") || cue::is_sheet(&head) {
        note_read(path);
        let track = sheets::data_track(path)?;
        return open_image(&track, note_read)?.ok_or_else(|| not_a_disc(&track)).map(Some);
    }
    match open_image(path, note_read)? {
        None if ["iso", "chd", "ecm", "mdf"].into_iter().any(has_extension) => Err(not_a_disc(path)),
        disc => Ok(disc),
    }
}

fn not_a_disc(path: &Path) -> Error {
    Error::new(path.display(), "no ISO 9660 volume: sector 16 should have CD001 at byte 1")
        .with_advice("It is truncated, or is not the data track of a disc")
}

fn open_image(path: &Path, note_read: &mut dyn FnMut(&Path)) -> Result<Option<Disc>> {
    let failed = |error: io::Error| Error::new(path.display(), error);
    let head = host::read_head(path, 64).map_err(failed)?;
    let file = File::open(path).map_err(failed)?;
    let (track, container): (Box<dyn Track>, _) = if head.starts_with(chd::MAGIC) {
        (Box::new(chd::ChdTrack::open(file, &head).map_err(failed)?), "CHD")
    } else if head.starts_with(ecm::MAGIC) {
        (Box::new(ecm::EcmTrack::new(file)), "ECM")
    } else if head.starts_with(b"\0PBP") {
        return Err(Error::new(path.display(), "PBP images, made for the PSP, are not supported")
            .with_advice("Unpack it to a .cue and .bin with PSXPackager or pop-fe, and open the .cue"));
    } else {
        (Box::new(Plain(file)), "image")
    };
    let disc = Disc::probe(track, container).map_err(failed)?;
    match (&disc, container) {
        (None, "image") => {}
        (None, _) => return Err(not_a_disc(path)),
        (Some(_), _) => note_read(path),
    }
    Ok(disc)
}

impl Disc {
    pub fn demo() -> io::Result<Self> {
        Self::probe(Box::new(Plain(io::Cursor::new(DEMO_IMAGE))), "built-in image")?
            .ok_or_else(|| io::Error::other("no volume"))
    }

    fn probe(mut track: Box<dyn Track>, container: &'static str) -> io::Result<Option<Self>> {
        for layout in Layout::all() {
            for descriptor in FIRST_DESCRIPTOR..FIRST_DESCRIPTOR + 8 {
                let mut sector = [0; SECTOR];
                track.read_at(layout.start_of(descriptor) + layout.data_at as u64, &mut sector)?;
                if let Some((volume, root)) = iso9660::primary_volume(&sector) {
                    return Ok(Some(Self {
                        track: Mutex::new(track),
                        layout,
                        container,
                        volume,
                        root,
                        playlist: Vec::new(),
                    }));
                } else if !iso9660::is_descriptor(&sector) {
                    break;
                }
            }
        }
        Ok(None)
    }

    pub fn description(&self) -> String {
        format!("{}, {}-byte sectors", self.container, self.layout.sector_size)
    }

    /// The sectors that hold `extent`, whole as the track stores them. Fewer if the track ends first.
    fn read_sectors(&self, extent: Extent) -> std::result::Result<Vec<u8>, String> {
        let size = limits::FILE_SIZE.check(extent.size as usize, 0).map_err(|fault| fault.cause.to_string())?;
        let (start, wanted) = (self.layout.start_of(extent.sector), size.div_ceil(SECTOR) * self.layout.sector_size);
        let mut track = self.track.lock().unwrap_or_else(PoisonError::into_inner);
        let mut raw = Vec::new();
        // Memory is taken a piece at a time, since a damaged size claims far more than the image has.
        for at in (0..wanted).step_by(READ_PIECE) {
            let end = wanted.min(at + READ_PIECE);
            raw.reserve_exact(end - at);
            raw.resize(end, 0);
            let read = track.read_at(start + at as u64, &mut raw[at..]);
            raw.truncate(at + read.map_err(|error| format!("sector {}: {error}", extent.sector))?);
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

    /// A file's bytes. One that has Form 2 sectors comes as 2336 bytes a sector, since 2048 would lose its audio.
    pub fn read_file(&self, extent: Extent) -> std::result::Result<Vec<u8>, String> {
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
            return Err(format!(
                "truncated: from sector {sector} it runs past the end of the image, which has {there} of its {size} bytes"
            ));
        }
        bytes.truncate(size);
        Ok(bytes)
    }

    pub fn list(self: &Arc<Self>, folder: Extent, oddities: &mut Oddities) -> Parsed<Vec<Entry>> {
        let size = limits::MEMBER_SIZE.check(folder.size as usize, 0)?;
        let raw = self.read_sectors(folder).map_err(|cause| Fault::new(0, cause))?;
        let sectors = self.strip(raw, self.layout.data_at, SECTOR);
        if sectors.len() < size {
            let fault = Fault::new(sectors.len(), "truncated: the folder runs past the end of the image");
            if sectors.is_empty() {
                return Err(fault);
            }
            oddities.push(fault);
        }
        let records = sectors.chunks(SECTOR).flat_map(|sector| iso9660::records(sector, oddities));
        let entries = records.map(|record| match record.is_folder {
            true => Entry::new(record.name, 0, Storage::DiscFolder(self.clone(), record.extent)),
            // Its sectors are in another track, and hold no file.
            false if record.is_audio_track => Entry {
                label: "CD audio track".into(),
                ..Entry::new(record.name, 0, Storage::DiscFile(self.clone(), Extent { size: 0, ..record.extent }))
            },
            false => Entry {
                kind: record.is_stream.then_some(Kind::Xa),
                ..Entry::new(record.name, record.extent.size.into(), Storage::DiscFile(self.clone(), record.extent))
            },
        });
        Ok(entries.collect())
    }
}
