//! Writing zips, with any bytes for names.

use super::{gzip, le_bytes, le_words};

/// Each member is deflated.
pub fn zip(members: &[(&[u8], &[u8])]) -> Vec<u8> {
    let (mut file, mut directory) = (Vec::new(), Vec::new());
    for (name, bytes) in members {
        // A gzip file has 10 bytes before its Deflate stream, and the checksum and size after it.
        let packed = gzip(bytes);
        let (stream, end) = packed[10..].split_at(packed.len() - 18);
        let sizes = le_words(&[stream.len() as u32, bytes.len() as u32]);
        let fields = [&le_bytes([20, 0, 8, 0, 33]), &end[..4], &sizes, &le_bytes([name.len() as u16, 0])].concat();
        directory.extend([b"PK\x01\x02\x14\0", &fields[..], &[0; 10], &le_words(&[file.len() as u32]), name].concat());
        file.extend([b"PK\x03\x04", &fields[..], name, stream].concat());
    }
    let (count, place) = (members.len() as u16, le_words(&[directory.len() as u32, file.len() as u32]));
    [file, directory, b"PK\x05\x06".into(), le_bytes([0, 0, count, count]), place, vec![0; 2]].concat()
}

/// The same zip, with its last member said to unpack to `size`.
pub fn with_stated_size(mut zip: Vec<u8>, size: u32) -> Vec<u8> {
    let record = zip.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    zip[record + 24..][..4].copy_from_slice(&size.to_le_bytes());
    zip
}
