//! Disc images, and the ISO 9660 volume on their data track.

mod chd;
mod ecm;
mod image;
mod open;
mod sheets;

use std::io::Cursor;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

pub use self::chd::is_catching_panics;
use self::image::{Image, Plain};
pub(super) use self::open::open;
use crate::error::{Fault, Parsed, Warnings};
use crate::formats::psx::iso9660::{self, Extent, FIRST_DESCRIPTOR, Record, SECTOR};
use crate::formats::psx::xa;
use crate::limits;

static DEMO_IMAGE: &[u8] = include_bytes!("../../../demo.iso");

const READ_PIECE: usize = 8 << 20;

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
        let with_gap = move |lead_in| shapes.map(|(sector_size, data_at)| Self { sector_size, data_at, lead_in });
        [0, 150].into_iter().flat_map(with_gap)
    }

    fn is_mode_2(self) -> bool {
        self.data_at % 16 == 8
    }

    fn start_of(self, sector: u32) -> u64 {
        (self.lead_in + u64::from(sector)) * self.sector_size as u64
    }
}

pub(super) struct Disc {
    track: Mutex<Box<dyn Image>>,
    layout: Layout,
    container: &'static str,
    pub volume: String,
    pub root: Extent,
    /// Every disc of the playlist that this one was opened as the first of.
    pub playlist: Vec<PathBuf>,
    /// The real path of the file that holds its sectors.
    pub file: PathBuf,
}

impl Disc {
    pub fn demo() -> Parsed<Self> {
        Self::probe(Box::new(Plain(Cursor::new(DEMO_IMAGE))), "built-in image")?
            .ok_or_else(|| Fault::new(0, "no volume"))
    }

    fn probe(mut track: Box<dyn Image>, container: &'static str) -> Parsed<Option<Self>> {
        for layout in Layout::all() {
            for descriptor in FIRST_DESCRIPTOR..FIRST_DESCRIPTOR + 8 {
                let mut sector = [0; SECTOR];
                track.read_at(layout.start_of(descriptor) + layout.data_at as u64, &mut sector)?;
                if let Some((volume, root)) = iso9660::primary_volume(&sector) {
                    let (track, (playlist, file)) = (Mutex::new(track), Default::default());
                    return Ok(Some(Self { track, layout, container, volume, root, playlist, file }));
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

    pub fn list(&self, folder: Extent, warnings: &dyn Warnings) -> Parsed<Vec<Record>> {
        let size = limits::MEMBER_SIZE.check(folder.size as usize, 0)?;
        let raw = self.read_sectors(folder)?;
        let sectors = self.strip(raw, self.layout.data_at, SECTOR);
        if sectors.len() < size {
            let fault = Fault::new(sectors.len(), "truncated: the folder runs past the end of the image");
            if sectors.is_empty() {
                return Err(fault);
            }
            warnings.push(fault);
        }
        Ok(sectors.chunks(SECTOR).flat_map(|sector| iso9660::records(sector, warnings)).collect())
    }
}
