//! Main RAM as a PSF player fills it: `_lib`, then the file's own program, then `_lib2`, `_lib3` and so on, each over the
//! ones before. A program is `PS-X EXE`, the u32 load address at 18h and size at 1Ch, and the text from 800h.

use super::Psf;
use crate::Error;
use crate::formats::{prelude::*, psx::state::RAM_BYTES};
use crate::limits::Limit;

const TEXT: usize = 0x800;
pub const LARGEST_PROGRAM: usize = TEXT + RAM_BYTES;
const DEPTH: Limit =
    Limit { what: "the chain of libraries (_lib), which may name itself,", max: 10, ..limits::NESTING };
const LIBRARIES: Limit = Limit { what: "the number of libraries (_lib)", ..limits::SHEET_FILES };

pub struct Memory {
    pub ram: Bytes,
    /// What the file's own program filled.
    pub own: Range<usize>,
    /// An error for each library that is not there. A song can do without one if it is given a bank.
    pub missing: Vec<Error>,
}

impl Memory {
    pub fn load(rip: &Input) -> Parsed<Self> {
        let mut loader = Loader { ram: vec![0; RAM_BYTES], missing: Vec::new(), libraries: 0 };
        let own = loader.load(rip, 0)?;
        Ok(Self { ram: loader.ram.into(), own, missing: loader.missing })
    }
}

struct Loader {
    ram: Vec<u8>,
    missing: Vec<Error>,
    libraries: usize,
}

impl Loader {
    fn load(&mut self, file: &Input, depth: usize) -> Parsed<Range<usize>> {
        DEPTH.check(depth, 0)?;
        let psf = Psf::parse(file)?;
        psf.tags.library(1).map(|path| self.load_library(file, path, depth)).transpose()?;
        let own = place(&psf.program(file)?, &mut self.ram).map_err(|fault| fault.prefixed("in its program"))?;
        (2..).map_while(|number| psf.tags.library(number)).try_for_each(|path| self.load_library(file, path, depth))?;
        Ok(own)
    }

    fn load_library(&mut self, file: &Input, path: &str, depth: usize) -> Parsed<()> {
        self.libraries = LIBRARIES.check(self.libraries + 1, 0)?;
        limits::NESTING.check(path.matches(['/', '\\']).count(), 0).map_err(|it| it.prefixed("a library's path"))?;
        let Some(library) = file.file.find(Relative::Path(path))?.pop() else {
            self.missing.push(file.missing(path, "Copy that library from the same set, or name a bank with --bank"));
            return Ok(());
        };
        let library = library.input()?;
        if library.kind != Kind::Psf {
            return Err(file.error(format!("its library {path} is {}, not a PSF", library.kind.description())).into());
        }
        Ok(library.read(|library| self.load(library, depth + 1).map(drop))?)
    }
}

/// Some rippers store less text than they declare. What is there is loaded.
fn place(program: &[u8], ram: &mut [u8]) -> Parsed<Range<usize>> {
    if program.is_empty() {
        return Ok(0..0);
    } else if !program.starts_with(b"PS-X EXE") {
        return Err(Fault::new(0, "it should start with PS-X EXE"));
    }
    let mut reader = Reader::new(program);
    let header = reader.sizes(TEXT / 4, "PS-X EXE header")?;
    let (address, text) = (header[6], reader.limited_to(header[7]).rest());
    let range = address % RAM_BYTES..address % RAM_BYTES + text.len();
    let overflow = || Fault::new(0x18, format!("{} bytes at {address:#x} do not fit in 2 MiB of RAM", text.len()));
    ram.get_mut(range.clone()).ok_or_else(overflow)?.copy_from_slice(text);
    Ok(range)
}

#[test]
fn text_goes_to_the_low_21_bits_of_its_address_however_short_it_is() {
    let (program, mut ram) =
        ([&b"PS-X EXE"[..], &[0; 16], b"\x02\0\x20\x80\0\x80\0\0", &[0; 0x7E0], b"ab"].concat(), [7; 5]);
    assert_eq!((place(&program, &mut ram).unwrap(), ram), (2..4, [7, 7, b'a', b'b', 7]));
    assert_eq!(place(&program, &mut ram[..3]).unwrap_err().offset, 0x18);
}
