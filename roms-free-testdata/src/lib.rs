//! Makes psxscope's demo disc: original pictures and music in Final Fantasy VII's retail layouts.
//!
//! Everything is computed, with `libm` in place of the platform's maths, so every machine makes the same bytes.

mod art;
mod formats;
mod music;
mod paint;

use std::collections::BTreeMap;

pub use formats::iso::master;
pub use formats::lzs::pack as lzs;

/// Files by their path on the disc.
pub type Files = BTreeMap<String, Vec<u8>>;

/// The files of the demo disc.
pub fn demo_files() -> Files {
    let (quay_song, isles_song) = (music::songs::lantern_quay(), music::songs::over_the_isles());
    let (samples, table) = music::bank::bank();
    let (quay_dat, quay_mim) = art::quay::field().build(&[&quay_song, &isles_song]);
    let (grotto_dat, grotto_mim) = art::grotto::field().build(&[&isles_song]);
    let (txz, map) = art::isles::world(&isles_song);
    let mut files = vec![
        ("README.TXT", b"psxscope's demo disc. All of it is original, and free under MIT OR Apache-2.0.\r\n".to_vec()),
        ("INIT/WINDOW.BIN", art::interface::window_bin()),
        ("FIELD/QUAY.DAT", quay_dat),
        ("FIELD/QUAY.MIM", quay_mim),
        ("FIELD/QUAY.BSX", art::interface::model_textures()),
        ("FIELD/GROTTO.DAT", grotto_dat),
        ("FIELD/GROTTO.MIM", grotto_mim),
        ("FIELD/FIELD.TDB", art::interface::faces()),
        ("WORLD/WM0.TXZ", txz),
        ("WORLD/WM0.MAP", map),
        ("SOUND/INSTR.ALL", samples),
        ("SOUND/INSTR.DAT", table),
        ("SOUND/EFFECT.ALL", music::songs::effects()),
        ("SOUND/TITLES.TXT", b"201 Lantern Quay\r\n202 Over the Isles\r\n".to_vec()),
        ("MINI/QUAY.SND", quay_song),
        ("MINI/ISLES.SND", isles_song),
    ];
    files.extend(art::interface::tims());
    files.into_iter().map(|(path, bytes)| (path.to_owned(), bytes)).collect()
}

/// The demo disc as an ISO 9660 image.
pub fn demo_image() -> Vec<u8> {
    master("PSXSCOPE_DEMO", &demo_files())
}

/// The DAT and MIM of a field of the retail game's median size. It is not on the demo disc.
pub fn retail_sized_field() -> (Vec<u8>, Vec<u8>) {
    art::crowded::field().build(&[&music::songs::lantern_quay()])
}
