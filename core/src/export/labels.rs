//! Drawing the layout onto a picture of VRAM.

use font8x8::legacy::BASIC_LEGACY;
use psxscope_vram::{Vram, VramRect};

use super::Picture;
use crate::scene::Upload;

const GLYPH: usize = 8;
const COLORS: [[u8; 4]; 6] = [
    [255, 196, 87, 255],
    [110, 203, 255, 255],
    [148, 230, 140, 255],
    [255, 143, 171, 255],
    [196, 167, 255, 255],
    [120, 232, 214, 255],
];
const BACKING: [u8; 4] = [12, 14, 20, 255];

impl Picture {
    /// Outlines each upload on a picture of all of VRAM, and names it where the name fits without hiding another.
    #[must_use]
    pub fn with_labels(self, uploads: &[Upload]) -> Self {
        let (width, height) = (self.width(), self.height());
        let zoom = (width / usize::from(Vram::WIDTH)).max(1);
        let mut pixels = self.into_rgba();
        let mut put = |x: usize, y: usize, color: [u8; 4]| {
            if x < width && y < height {
                pixels[y * width + x] = color;
            }
        };
        let boxes = uploads.iter().zip(COLORS.iter().cycle()).flat_map(|(upload, &color)| {
            let scaled = move |rect: VramRect| {
                [rect.corner.x(), rect.corner.y(), rect.width, rect.height].map(|n| zoom * usize::from(n))
            };
            upload.rect.pieces().map(move |piece| (upload, color, scaled(piece)))
        });
        let boxes: Vec<_> = boxes.collect();
        for &(_, color, [x, y, w, h]) in &boxes {
            let (right, bottom) = (x + w - 1, y + h - 1);
            for column in x..=right {
                put(column, y, color);
                put(column, bottom, color);
            }
            for row in y..=bottom {
                put(x, row, color);
                put(right, row, color);
            }
        }

        let mut taken: Vec<[usize; 3]> = Vec::new();
        for (upload, color, [x, y, w, h]) in boxes {
            let file = upload.origin.source.rsplit(['/', '\\']).find(|name| name.parse::<usize>().is_err());
            let name = format!("{} {}", file.unwrap_or_default(), upload.role);
            let text: Vec<u8> = name.bytes().take((w.max(14 * GLYPH) - 2) / GLYPH).collect();
            // A thin upload is named above itself, so that it can still be seen.
            let (top, length) = (if h < 3 * GLYPH { y.saturating_sub(GLYPH + 2) } else { y + 1 }, GLYPH * text.len());
            let left = (x + 1).min(width.saturating_sub(length));
            if taken.iter().any(|&[from, to, row]| from < left + length && left < to && row.abs_diff(top) <= GLYPH) {
                continue;
            }
            taken.push([left, left + length, top]);
            for (across, down) in (0..length).flat_map(|across| (0..=GLYPH).map(move |down| (across, down))) {
                let glyph = BASIC_LEGACY[usize::from(text[across / GLYPH] & 0x7F)];
                let is_ink = down > 0 && glyph[down - 1] >> (across % GLYPH) & 1 != 0;
                put(left + across, top + down, if is_ink { color } else { BACKING });
            }
        }
        Self::from_rgba(width, pixels)
    }
}
