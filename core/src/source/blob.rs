//! A stretch of an open file, which any number of readers can share.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Each clone has a position of its own.
#[derive(Clone, Debug)]
pub(crate) struct Blob {
    file: Arc<Mutex<File>>,
    start: u64,
    size: u64,
    position: u64,
}

impl Blob {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        Ok(Self { size: file.metadata()?.len(), file: Arc::new(file.into()), start: 0, position: 0 })
    }

    /// An empty one in a file with no name, which the system removes however the program ends.
    pub(super) fn temporary() -> io::Result<Self> {
        Ok(Self { file: Arc::new(tempfile::tempfile()?.into()), start: 0, size: 0, position: 0 })
    }

    pub(super) fn size(&self) -> u64 {
        self.size
    }

    /// What follows its first `skipped` bytes.
    pub(super) fn after(&self, skipped: u64) -> Self {
        Self { file: self.file.clone(), start: self.start + skipped, size: self.size - skipped, position: 0 }
    }

    pub(super) fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file_at(self.size)?.write_all(bytes)?;
        self.size += bytes.len() as u64;
        Ok(())
    }

    fn file_at(&self, position: u64) -> io::Result<MutexGuard<'_, File>> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.start + position)).map(|_| file)
    }
}

impl Read for Blob {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = rawzip::ReaderAt::read_at(self, buffer, self.position)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl rawzip::ReaderAt for Blob {
    fn read_at(&self, buffer: &mut [u8], position: u64) -> io::Result<usize> {
        match self.size.saturating_sub(position).min(buffer.len() as u64) {
            0 => Ok(0),
            wanted => self.file_at(position)?.read(&mut buffer[..wanted as usize]),
        }
    }
}

impl Seek for Blob {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(distance) => self.size.checked_add_signed(distance),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
