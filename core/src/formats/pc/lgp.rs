//! LGP, the PC release's archive. Names repeat; a conflict table gives the folders that tell them apart.

use crate::formats::prelude::*;

const NAME: usize = 20;
const LOOKUP_TABLE: usize = 900 * 4;

pub const SPEC: Spec = Spec {
    names: &["*.lgp"],
    probe: |file| Fit::Certain.when(file.starts_with(b"\0\0SQUARESOFT") || file.starts_with(b"FICEDULA-LGP")),
    members: Some(|input| members(&input.bytes, input)),
    holds_files: true,
    ..Spec::NONE
};

/// Each is named by its conflict folder, if any, then its own name.
fn members(bytes: &Bytes, warnings: &dyn Warnings) -> Parsed<Vec<Member>> {
    let mut reader = Reader::new(bytes).ahead(12);
    let count = limits::MEMBERS.check(reader.count(NAME + 7, "LGP directory")?, 12)?;
    let (mut entries, mut has_conflicts) = (Vec::new(), false);
    for _ in 0..count {
        let path = reader.name(NAME, "LGP directory")?;
        let header = reader.size("LGP directory")?;
        has_conflicts |= reader.take(3, "LGP directory")?[1..] != [0, 0];
        let size = u32_at(bytes, header + NAME).unwrap_or(0) as usize;
        entries.push(Member::new(path, bytes, header + NAME + 4..header + NAME + 4 + size, Packing::AsFile));
    }
    if has_conflicts && let Err(fault) = add_folders(reader.ahead(LOOKUP_TABLE), &mut entries) {
        warnings.push(fault.prefixed("some folders are unknown"));
    }
    Ok(entries)
}

fn add_folders(mut reader: Reader<'_>, entries: &mut [Member]) -> Parsed<()> {
    const WHAT: &str = "LGP conflict table";
    for _ in 0..reader.u16(WHAT)? {
        for _ in 0..reader.u16(WHAT)? {
            let folder = reader.name(128, WHAT)?.replace('\\', "/");
            let folder = folder.trim_matches('/');
            let entry = entries.get_mut(usize::from(reader.u16(WHAT)?));
            if let Some(entry) = entry.filter(|entry| !folder.is_empty() && !entry.name.contains('/')) {
                entry.name = format!("{folder}/{}", entry.name);
            }
        }
    }
    Ok(())
}

#[test]
fn an_entry_points_at_a_second_name_and_a_size() {
    let file =
        input("a", &[b"\0\0SQUARESOFT\x01\0\0\0a", &[0; 19], &[43, 0, 0, 0, 14, 0, 0], &[0; 20], b"\x02\0\0\0hi"]);
    let found = &members(&file.bytes, &Quiet).unwrap()[0];
    assert_eq!((&*found.name, found.stored.range.clone()), ("a", 67..69));
}
