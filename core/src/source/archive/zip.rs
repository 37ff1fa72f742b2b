//! Zip, whose members are each packed alone.

use std::io::{BufReader, Read};

use encoding_rs::SHIFT_JIS;
use rawzip::extra_fields::ExtraFieldId;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipFileHeaderRecord, ZipLocator};

use super::{Compressor, Format, Index, Listed, Sink, Unpacker};
use crate::error::Parsed;
use crate::limits;
use crate::source::blob::Blob;

/// Bytes 80h to FFh in zip's own code page, 437.
const UPPER_HALF: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}";

struct Zip {
    archive: ZipArchive<Blob>,
    members: Vec<Packed>,
}

struct Packed {
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    is_encrypted: bool,
}

pub(super) fn index(blob: Blob) -> Parsed<Index> {
    // The list of members is at the end.
    let (end, mut buffer) = (blob.size(), vec![0; rawzip::MAX_CENTRAL_DIRECTORY_RECORD_SIZE]);
    let located = ZipLocator::new().locate_in_reader(blob, &mut buffer, end);
    let archive = located.map_err(|(_, error)| Format::Zip.damaged(end, error))?;
    let (mut listed, mut members, mut name_bytes, start) = (Vec::new(), Vec::new(), 0, archive.directory_offset());
    let mut records = archive.entries(&mut buffer);
    while let Some(record) = records.next_entry().map_err(|error| Format::Zip.damaged(start, error))? {
        let (path, stored_path) = (path_of(&record), record.file_path().as_bytes().to_vec());
        name_bytes = limits::ARCHIVE_INDEX.check(name_bytes + path.len() + stored_path.len(), start as usize)?;
        limits::MEMBERS.check(members.len() + 1, start as usize)?;
        let (is_folder, size) = (path.ends_with(['/', '\\']), Some(record.uncompressed_size_hint()));
        listed.push(Listed { path, stored_path, is_folder, size, offset: record.local_header_offset() });
        let (method, is_encrypted) = (record.compression_method(), record.flags().is_encrypted());
        members.push(Packed { place: record.wayfinder(), method, is_encrypted });
    }
    Ok(Index { unpacker: Box::new(Zip { archive, members }), members: listed })
}

fn path_of(record: &ZipFileHeaderRecord<'_>) -> String {
    // This field has a version and a checksum before the name.
    let unicode = record.extra_fields().find(|(id, _)| *id == ExtraFieldId::INFO_ZIP_UNICODE_PATH);
    let unicode = unicode.and_then(|(_, field)| field.get(5..)).filter(|name| !name.is_empty());
    decode(unicode.unwrap_or(record.file_path().as_bytes()))
}

fn decode(path: &[u8]) -> String {
    // A lone accented letter of code page 437 can pass for a kanji. Two together seldom do.
    let is_japanese = |text: &String| text.split(|c: char| c.is_ascii()).any(|run| run.chars().count() > 1);
    let japanese = || SHIFT_JIS.decode_without_bom_handling_and_without_replacement(path).map(String::from);
    let character =
        |&byte: &u8| byte.checked_sub(0x80).and_then(|n| UPPER_HALF.chars().nth(n.into())).unwrap_or(byte.into());
    let known = str::from_utf8(path).map(str::to_owned).ok().or_else(|| japanese().filter(is_japanese));
    known.unwrap_or_else(|| path.iter().map(character).collect())
}

/// The stream follows a version, the size of its properties, and those: one byte and the dictionary's size.
fn lzma<'a>(packed: impl Read + 'a, size: u64, offset: u64) -> Parsed<Box<dyn Read + 'a>> {
    let (mut packed, mut header) = (BufReader::new(packed), [0; 9]);
    packed.read_exact(&mut header).map_err(|error| Format::Zip.damaged(offset, error))?;
    let [.., properties, a, b, c, d] = header;
    let dictionary = limits::DICTIONARY.check(u32::from_le_bytes([a, b, c, d]) as usize, offset as usize)?;
    let decoder = lzma_rust2::LzmaReader::new_with_props(packed, size, properties, dictionary as u32, None);
    Ok(Box::new(decoder.map_err(|error| Format::Zip.damaged(offset, error))?))
}

impl Unpacker for Zip {
    fn unpack(&self, member: usize, offset: u64, sink: Sink<'_>) -> Parsed<()> {
        let Packed { place, method, is_encrypted } = self.members[member];
        let entry = self.archive.get_entry(place).map_err(|error| Format::Zip.damaged(offset, error))?;
        let packed = entry.reader();
        let decoder: Box<dyn Read> = match method {
            _ if is_encrypted => return Err(Format::Zip.unsupported(offset, "is encrypted")),
            _ if method == CompressionMethod::STORE || place.compressed_size_hint() == 0 => Box::new(packed),
            CompressionMethod::DEFLATE => Box::new(flate2::read::DeflateDecoder::new(packed)),
            CompressionMethod::DEFLATE64 => Box::new(deflate64::Deflate64Decoder::new(packed)),
            CompressionMethod::LZMA => lzma(packed, place.uncompressed_size_hint(), offset)?,
            CompressionMethod::XZ => Compressor::Xz.decoder(packed),
            CompressionMethod::ZSTD => Compressor::Zstandard.decoder(packed),
            _ => return Err(Format::Zip.unsupported(offset, format!("uses method {method}"))),
        };
        sink(member, &mut entry.verifying_reader(decoder)).map(drop).map_err(|error| Format::Zip.damaged(offset, error))
    }
}

#[test]
fn a_legacy_name_is_in_code_page_437_unless_it_reads_as_japanese() {
    let paths: [&[u8]; 3] = [b"Pok\x82mon", b"\x82\xA0\x82\xA2.bin", b"\xFE"];
    assert_eq!(paths.map(decode), ["Pokémon", "あい.bin", "■"]);
}
