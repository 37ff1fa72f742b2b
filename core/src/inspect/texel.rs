//! One texture look-up, worked step by step with the numbers filled in.

use psxscope_vram::{Clut, Color, Depth, TexPage, TexWindow, TexelLookup, Uv, Vram};

/// A look-up and its working.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Working {
    /// The results. Without VRAM, only the addresses in it mean anything.
    pub lookup: TexelLookup,
    /// Each step's name and its arithmetic.
    pub steps: Vec<(&'static str, String)>,
}

/// Works a look-up in `vram`, or with none, as far as the addresses go.
pub fn work_texel(vram: Option<&Vram>, page: TexPage, clut: Clut, window: TexWindow, uv: Uv) -> Working {
    let lookup = TexelLookup::new(vram.unwrap_or(&Vram::new()), page, clut, window, uv);
    let (corner, depth, Uv { u, v }) = (page.corner(), page.depth(), lookup.uv);
    let (per_halfword, first_entry, at) = (depth.texels_per_halfword(), clut.entry(0), lookup.at);
    let mut steps = vec![
        ("page x", format!("bits 0-3 of {:#06x} = {1}, and {1} x 64 = {2}", page.0, page.0 & 15, corner.x())),
        ("page y", format!("bit 4 = {0}, and {0} x 256 = {1}", page.0 >> 4 & 1, corner.y())),
        ("blend", format!("bits 5-6 = {}: {}", page.0 >> 5 & 3, page.blend().formula())),
        ("depth", format!("bits 7-8 = {}: {} bits, {per_halfword} to a halfword", page.0 >> 7 & 3, depth.bits())),
    ];
    if depth != Depth::Fifteen {
        let column = format!("bits 0-5 of {:#06x} = {1}, and {1} x 16 = {2}", clut.0, clut.0 & 63, first_entry.x());
        steps.push(("CLUT x", column));
        steps.push(("CLUT y", format!("bits 6-14 = {}", first_entry.y())));
    }
    let (mask, offset) = (window.mask(), window.offset());
    if mask == Uv::default() {
        steps.push(("window", format!("none: u = {u}, v = {v}")));
    } else {
        steps.push(("window u", format!("({} AND NOT {:#04x}) OR {:#04x} = {u}", uv.u, mask.u, offset.u)));
        steps.push(("window v", format!("({} AND NOT {:#04x}) OR {:#04x} = {v}", uv.v, mask.v, offset.v)));
    }
    steps.push(("x", format!("({} + {u} / {per_halfword}) mod 1024 = {}", corner.x(), at.x())));
    steps.push(("y", format!("{} + {v} = {}", corner.y(), at.y())));
    let address = 2 * (u32::from(at.y()) * 1024 + u32::from(at.x()));
    steps.push(("address", format!("2 x ({} x 1024 + {}) = {address:#07x}", at.y(), at.x())));

    let (place, bits) = (u16::from(u) % per_halfword, 16 / per_halfword);
    let which_bits = format!("{u} mod {per_halfword} = {place}, so bits {}-{}", place * bits, place * bits + bits - 1);
    match (vram, lookup.index.zip(lookup.clut_entry())) {
        (None, None) => {}
        (None, Some(_)) => {
            steps.push(("index", which_bits));
            steps.push(("entry", format!("({} + index) mod 1024, {}", first_entry.x(), first_entry.y())));
        }
        (Some(_), indexed) => {
            steps.push(("halfword", format!("VRAM {at} = {:#06x}", lookup.halfword)));
            if let Some((index, entry)) = indexed {
                steps.push(("index", format!("{which_bits} = {index}")));
                steps
                    .push(("entry", format!("({} + {index}) mod 1024 = {}; VRAM {entry}", first_entry.x(), entry.x())));
            }
            steps.push(("colour", describe_color(lookup.color)));
        }
    }
    Working { lookup, steps }
}

fn describe_color(color: Color) -> String {
    let [r, g, b] = color.channels();
    match color {
        Color::TRANSPARENT => "0x0000: transparent, never drawn".into(),
        Color(bits) => format!("{bits:#06x}: R {r} G {g} B {b}, mask bit {} ({})", bits >> 15, color.to_rgb()),
    }
}
