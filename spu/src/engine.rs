//! The choice of renderer, and of the vector instructions that it uses.

use std::sync::OnceLock;

use fearless_simd::Level;

/// Which renderer [`Spu::render`](crate::Spu::render) uses. All give the same samples.
#[derive(Clone, Copy, Debug)]
pub struct Engine(pub(crate) Option<Level>);

impl Engine {
    /// The plain model, one frame at a time.
    pub const REFERENCE: Self = Self(None);

    /// The renderer with the widest instructions that this processor has and `PSXSCOPE_SIMD` allows. The variable is
    /// read once. A value that is not known sets no limit here: [`Engine::from_env`] reports it.
    pub fn fastest() -> Self {
        static CHOSEN: OnceLock<Engine> = OnceLock::new();
        *CHOSEN.get_or_init(|| Self::from_env().unwrap_or_else(Self::widest))
    }

    /// What `PSXSCOPE_SIMD` asks for, or `None` if it is not `none`, `sse`, `avx2`, `avx512`, empty or unset.
    ///
    /// `none` is the reference. A level that the processor lacks gives the widest that it has.
    pub fn from_env() -> Option<Self> {
        match std::env::var_os("PSXSCOPE_SIMD").unwrap_or_default().to_ascii_lowercase().to_str()? {
            name @ ("none" | "sse" | "avx2" | "avx512" | "") => {
                Some(Self::available().into_iter().find(|engine| engine.name() == name).unwrap_or_else(Self::widest))
            }
            _ => None,
        }
    }

    /// The reference, then the vectorised renderer at every instruction set this processor has, widest first.
    /// `PSXSCOPE_SIMD` does not shorten the list.
    pub fn available() -> Vec<Self> {
        let mut engines = vec![Self::REFERENCE, Self::widest()];
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        {
            let best = Level::new();
            let older = [best.as_avx2().map(Level::Avx2), best.as_sse4_2().map(Level::Sse4_2)];
            engines.extend(older.into_iter().flatten().chain([Level::baseline()]).map(|level| Self(Some(level))));
        }
        engines
    }

    /// Its vector instructions, as `PSXSCOPE_SIMD` names them; `neon` on ARM.
    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Some(Level::Avx512(_)) => "avx512",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Some(Level::Avx2(_)) => "avx2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Some(Level::Sse4_2(_) | Level::Sse2(_)) => "sse",
            #[cfg(target_arch = "aarch64")]
            Some(Level::Neon(_)) => "neon",
            _ => "none",
        }
    }

    fn widest() -> Self {
        // The vectorised renderer reads pairs of samples as single words.
        Self(cfg!(target_endian = "little").then(Level::new))
    }
}
