//! LGP, the PC release's archive. Names repeat; a conflict table gives the folders that tell them apart.

use std::ops::Range;

use super::reader::{Reader, has_at, u32_at};
use crate::error::{Fault, Parsed, Warnings};
use crate::limits;

const NAME: usize = 20;
const LOOKUP_TABLE: usize = 900 * 4;

#[derive(Clone, Debug)]
pub struct Entry {
    /// The conflict folder, if any, then the name.
    pub path: String,
    /// It may run past the end of a damaged archive.
    pub data: Range<usize>,
}

pub fn is_lgp(bytes: &[u8]) -> bool {
    has_at(bytes, 0, b"\0\0SQUARESOFT") || has_at(bytes, 0, b"FICEDULA-LGP")
}

pub fn entries(bytes: &[u8], warnings: &mut Warnings) -> Parsed<Vec<Entry>> {
    let mut reader = Reader::new(bytes).ahead(12);
    let count = limits::MEMBERS.check(reader.size("LGP header")?, 12)?;
    let (mut entries, mut has_conflicts) = (Vec::new(), false);
    for _ in 0..count {
        let path = reader.name(NAME, "LGP directory")?;
        let header = reader.size("LGP directory")?;
        has_conflicts |= reader.take(3, "LGP directory")?[1..] != [0, 0];
        let size = u32_at(bytes, header + NAME).unwrap_or(0) as usize;
        entries.push(Entry { path, data: header + NAME + 4..header + NAME + 4 + size });
    }
    if has_conflicts && let Err(fault) = add_folders(reader.ahead(LOOKUP_TABLE), &mut entries) {
        warnings.push(Fault::new(fault.offset, format!("some folders are unknown: {}", fault.cause)));
    }
    Ok(entries)
}

fn add_folders(mut reader: Reader<'_>, entries: &mut [Entry]) -> Parsed<()> {
    const WHAT: &str = "LGP conflict table";
    for _ in 0..reader.u16(WHAT)? {
        for _ in 0..reader.u16(WHAT)? {
            let folder = reader.name(128, WHAT)?.replace('\\', "/");
            let folder = folder.trim_matches('/');
            let entry = entries.get_mut(usize::from(reader.u16(WHAT)?));
            if let Some(entry) = entry.filter(|entry| !folder.is_empty() && !entry.path.contains('/')) {
                entry.path = format!("{folder}/{}", entry.path);
            }
        }
    }
    Ok(())
}
