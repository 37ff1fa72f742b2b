//! The chunks that WAV and SoundFont files are made of.

/// Little-endian fields, added in order.
#[derive(Default)]
pub(super) struct Fields(pub Vec<u8>);

impl Fields {
    pub fn u16s(mut self, values: &[u16]) -> Self {
        self.0.extend(values.iter().flat_map(|value| value.to_le_bytes()));
        self
    }

    pub fn u32s(mut self, values: &[u32]) -> Self {
        self.0.extend(values.iter().flat_map(|value| value.to_le_bytes()));
        self
    }

    /// ASCII, padded with NULs to `size`, of which there is at least one.
    pub fn name(mut self, text: &str, size: usize) -> Self {
        let ascii = text.chars().map(|c| if c.is_ascii_graphic() { c as u8 } else { b' ' }).take(size - 1);
        self.0.extend(ascii.chain(std::iter::repeat(0)).take(size));
        self
    }
}

pub(super) fn chunk_header(id: &[u8; 4], size: usize) -> Vec<u8> {
    [*id, (size as u32).to_le_bytes()].concat()
}

/// `body` has an even length.
pub(super) fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [&chunk_header(id, body.len()), body].concat()
}

/// A `RIFF` or `LIST` of chunks.
pub(super) fn list(id: &[u8; 4], form: &[u8; 4], chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(id, &[form, &chunks.concat()[..]].concat())
}
