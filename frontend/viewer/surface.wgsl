// Decodes VRAM for the screen. It gives the colours of `Format::color`.

struct View {
    // Where the corner's top left edge is, and the size of a halfword, in physical pixels.
    origin: vec2<f32>,
    scale: vec2<f32>,
    // The rectangle shown, in halfwords.
    corner: vec2<u32>,
    size: vec2<u32>,
    // Bits 0-1: 4, 8, 15 or 24 bits. 2-11 and 12-20: the palette's x and y, or for 24 bits the first column.
    format: u32,
    flags: u32,
    padding: vec2<u32>,
}

const USE_FORMAT_MAP = 1u;
const SHOW_MASK = 2u;
const SHOW_ACCESS = 4u;

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var vram: texture_2d<u32>;
@group(0) @binding(2) var formats: texture_2d<u32>;
// Bit 0: read. Bit 1: written.
@group(0) @binding(3) var accesses: texture_2d<u32>;

@vertex
fn vertex(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4<f32> {
    return vec4(f32(corner & 1u) * 4.0 - 1.0, f32(corner >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

fn halfword(x: u32, y: u32) -> u32 {
    return textureLoad(vram, vec2(x & 1023u, y & 511u), 0).r;
}

fn widen(color: u32) -> vec3<u32> {
    let channels = vec3(color, color >> 5u, color >> 10u) & vec3(31u);
    return (channels << vec3(3u)) | (channels >> vec3(2u));
}

fn byte_of(first_column: u32, y: u32, n: u32) -> u32 {
    return (halfword(first_column + n / 2u, y) >> (8u * (n & 1u))) & 255u;
}

fn decode(at: vec2<u32>, quarter: u32, format: u32) -> vec3<u32> {
    let value = halfword(at.x, at.y);
    let x = (format >> 2u) & 1023u;
    let y = format >> 12u;
    switch format & 3u {
        case 0u: { return widen(halfword(x + ((value >> (4u * quarter)) & 15u), y)); }
        case 1u: { return widen(halfword(x + ((value >> (8u * (quarter / 2u))) & 255u), y)); }
        case 2u: { return widen(value); }
        default: {
            let red = (((at.x - x) & 1023u) * 2u + quarter / 2u) / 3u * 3u;
            return vec3(byte_of(x, at.y, red), byte_of(x, at.y, red + 1u), byte_of(x, at.y, red + 2u));
        }
    }
}

// egui clamps a callback's viewport to the window, so the place comes from the pixel and not from interpolation.
@fragment
fn fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    let place = (pixel.xy - view.origin) / view.scale;
    if any(place < vec2(0.0)) || any(place >= vec2<f32>(view.size)) {
        discard;
    }
    let at = (view.corner + vec2<u32>(place)) & vec2(1023u, 511u);
    let format = select(view.format, textureLoad(formats, at, 0).r, (view.flags & USE_FORMAT_MAP) != 0u);
    var color = vec3<f32>(decode(at, u32(fract(place.x) * 4.0), format)) / 255.0;

    if (view.flags & SHOW_MASK) != 0u {
        color = select(color * 0.3, mix(color, vec3(1.0, 0.3, 0.8), 0.55), halfword(at.x, at.y) >= 0x8000u);
    }
    if (view.flags & SHOW_ACCESS) != 0u {
        let access = textureLoad(accesses, at, 0).r;
        let tint = vec3(f32(access >> 1u), 0.6, f32(access & 1u));
        color = select(color * 0.3, mix(color, tint, 0.4), access != 0u);
    }
    return vec4(color, 1.0);
}
