//! TIM: u32 0x10, u32 flags (bits 0-1 depth, bit 3 CLUT), then a CLUT block if flagged, and an image block.

use psxscope_vram::{Color, Depth, Vram};

use crate::formats::prelude::*;

pub const MAGIC: &[u8] = &[0x10, 0, 0, 0];
const HAS_CLUT: u32 = 8;

pub const SPEC: Spec = Spec {
    names: &["*.tim"],
    probe,
    describe: Some(describe),
    uploads: Some(|input, _, out| Tim::of(input)?.upload(input, out)),
    picture: Some(Picture::Image(image)),
    // An untextured model's TIM has no pixels, which is no damage.
    is_blank: |input| Tim::of(input).is_ok_and(|tim| tim.size().0 * tim.size().1 == 0),
    ..Spec::NONE
};

/// Programs and tables of 16 sections start as a TIM does, so its first block has to be believable too.
fn probe(file: &Candidate<'_>) -> Fit {
    if !file.starts_with(MAGIC) || u32_at(file, 4) == Some(4 + 4 * 16) {
        return Fit::Signed.when(file.starts_with(b"TIM2"));
    }
    let tim = Tim::parse(Reader::new(file), Trust::Rectangle, &Quiet).ok();
    let first = Block::read_header(&mut Reader::new(file).ahead(8), "").ok().filter(Block::is_inside_vram);
    match (tim.filter(|tim| tim.has_content() || tim.range.end == file.len()), first) {
        (Some(tim), _) if tim.range.end == file.len() => Fit::Certain,
        // With more after it, the file is an archive.
        (Some(_), _) => Fit::Signed.when(file.scan() <= 1),
        (None, first) => Fit::Signed.when(first.is_some_and(|block| block.has_true_length()) && file.scan() == 0),
    }
}

fn describe(input: &Input, report: &mut Report) -> Parsed<()> {
    let tim = Tim::of(input)?;
    report.field("flags", tim.flags);
    report.field("bits", tim.bits());
    report.field("width", tim.size().0);
    report.field("height", tim.size().1);
    report.field("palettes", tim.palette_bytes().len());
    report.field("trailing_bytes", input.len() - tim.range.end);
    Ok(())
}

fn image(input: &Input, palette: usize) -> Parsed<Image> {
    let tim = Tim::of(input)?;
    let (pixels, depth) = (tim.size().0 * tim.size().1, tim.depth());
    let block = tim.image.filter(|_| pixels > 0).ok_or_else(|| input.error("the TIM has no pixels"))?;
    limits::PICTURE_SIZE.check(pixels, block.header_offset)?;
    let chosen = tim.palette_bytes().nth(palette).or(tim.palette_bytes().next());
    let palette = match (chosen, depth.map_or(0, Depth::clut_entries)) {
        (None, entries @ 1..) => {
            input.caution("the TIM has no CLUT of its own, so its indices are shown as shades of grey".into());
            let grey = |entry: u16| Color::from_channels([(entry * 31 / (entries - 1)) as u8; 3]).with_mask_bit(true);
            (0..entries).map(grey).collect()
        }
        (bytes, _) => block.with_data(bytes.unwrap_or_default()).halfwords().map(Color).collect(),
    };
    let (width, data) = (block.width.into(), input.bytes.slice(block.data_offset..tim.range.end));
    Ok(Image { pixels: Pixels::Halfwords { width, data, depth, palette }, palettes: tim.palette_bytes().len() })
}

#[derive(Clone, Debug)]
pub struct Tim<'a> {
    pub flags: u32,
    pub clut: Option<Block<'a>>,
    pub image: Option<Block<'a>>,
    pub range: Range<usize>,
}

/// What locates the image block when the CLUT block's length and its rectangle disagree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    Rectangle,
    /// FF8's wmset.
    Length,
}

impl<'a> Tim<'a> {
    /// By the rule of the file that it is in.
    fn of(input: &'a Input) -> Parsed<Self> {
        let trust = if input.is_part_of(Kind::TimList) { Trust::Length } else { Trust::Rectangle };
        Self::parse(input.reader(), trust, input)
    }

    pub fn parse(mut reader: Reader<'a>, trust: Trust, warnings: &dyn Warnings) -> Parsed<Self> {
        let start = reader.offset();
        match reader.take(4, "TIM header")? {
            MAGIC => {}
            b"TIM2" => return Err(Fault::new(start, "this is a TIM2, a PlayStation 2 texture, not a TIM")),
            _ => return Err(Fault::new(start, "not a TIM: it should start with 10 00 00 00")),
        }
        let flags = reader.u32("TIM header")?;
        if flags & !0b1011 != 0 {
            warnings.push(Fault::new(start + 4, format!("TIM flags {flags:#x} have stray bits, which are ignored")));
        }
        let clut = (flags & HAS_CLUT != 0).then(|| read_block(&mut reader, "TIM CLUT", trust, warnings)).transpose()?;
        let image = if reader.rest().is_empty() {
            warnings.push(Fault::new(reader.offset(), "the TIM ends before its image block"));
            None
        } else {
            Some(read_block(&mut reader, "TIM image", Trust::Rectangle, warnings)?)
        };
        Ok(Self { flags, clut, image, range: start..reader.offset() })
    }

    /// A TIM among other data, where only blocks that add up tell it from chance.
    pub fn recognise(bytes: &'a [u8], offset: usize) -> Option<Self> {
        u32_at(bytes, offset + 4).filter(|flags| flags & 4 == 0)?;
        let reader = Reader::new(bytes).ahead(offset);
        let is_halved = |block: &Block<'_>| 2 * block.stated_length == block::HEADER + block.data_size();
        let is_sound = |block: &Block<'_>| block.is_inside_vram() && (has_usual_length(block) || is_halved(block));
        Block::read_header(&mut reader.ahead(8), "").ok().filter(is_sound)?;
        Self::parse(reader, Trust::Rectangle, &Quiet).ok().filter(|tim| tim.image.as_ref().is_some_and(is_sound))
    }

    /// None for 24 bits, which the GPU can display but not draw with.
    pub fn depth(&self) -> Option<Depth> {
        [Some(Depth::Four), Some(Depth::Eight), Some(Depth::Fifteen), None][self.flags as usize & 3]
    }

    pub fn bits(&self) -> u16 {
        [4, 8, 16, 24][self.flags as usize & 3]
    }

    /// Width and height in pixels.
    pub fn size(&self) -> (usize, usize) {
        let pixels = |image: Block<'_>| (usize::from(image.width) * 16 / usize::from(self.bits()), image.height.into());
        self.image.map_or((0, 0), pixels)
    }

    /// The CLUT block read row by row and cut into palettes; the last may be short.
    fn palette_bytes(&self) -> impl ExactSizeIterator<Item = &'a [u8]> {
        match (self.clut, self.depth().map_or(0, Depth::clut_entries)) {
            (Some(clut), entries @ 1..) => clut.data.chunks(2 * usize::from(entries)),
            _ => [].chunks(1),
        }
    }

    pub fn has_content(&self) -> bool {
        self.clut.iter().chain(&self.image).any(|block| !block.is_empty())
    }

    /// The CLUT, then the image.
    pub fn upload(&self, input: &Input, out: &mut Uploads) -> Parsed<()> {
        self.clut.iter().try_for_each(|clut| out.add(input, clut, Role::Clut))?;
        let Some(image) = self.image.filter(|image| !image.is_empty()) else { return Ok(()) };
        let format = match (self.depth(), self.clut.filter(|clut| !clut.is_empty())) {
            (None, _) => Format::Rgb24(image.x % Vram::WIDTH),
            (Some(depth @ (Depth::Four | Depth::Eight)), Some(clut)) => Format::Texels(depth, clut.rect().corner),
            _ => Format::DIRECT,
        };
        out.read_as(input, image.rect(), format, self.range.start);
        out.add(input, &image, Role::Image)
    }
}

/// The retail fonts count their pixels in halfwords.
fn has_usual_length(block: &Block<'_>) -> bool {
    block.has_true_length() || block.stated_length == block::HEADER + block.data_size() / 2
}

fn read_block<'a>(reader: &mut Reader<'a>, what: &'static str, trust: Trust, odd: &dyn Warnings) -> Parsed<Block<'a>> {
    let mut block = Block::read_header(reader, what)?;
    if !has_usual_length(&block) && !block.is_empty() {
        let (stated, actual) = (block.stated_length, block::HEADER + block.data_size());
        let cause = format!("the {what} block gives its length as {stated}, but its rectangle needs {actual}");
        odd.push(Fault::new(block.header_offset, cause));
    }
    if trust == Trust::Length {
        let data = reader.take(block.stated_length.saturating_sub(block::HEADER), what)?;
        let halfwords = data.len() / 2;
        block.width = usize::from(block.width).min(halfwords) as u16;
        block.height = usize::from(block.height).min(halfwords / usize::from(block.width.max(1))) as u16;
        return Ok(Block { data: &data[..block.data_size()], ..block });
    }
    Ok(Block { data: reader.take(block.data_size(), what)?, ..block })
}

#[test]
fn a_halfword_of_4_bits_is_four_pixels() {
    let file = input("a", &[b"\x10\0\0\0\0\0\0\0", b"\x10\0\0\0\x40\x01\0\0\x01\0\x02\0abcd"]);
    let tim = Tim::of(&file).unwrap();
    assert_eq!((file.kind, tim.size(), tim.image.unwrap().x), (Kind::Tim, (4, 2), 320));
}
