//! The chip as the CPU sees it: two write ports, two read ports, and the state behind them.

use crate::canvas::Canvas;
use crate::cost::{self, TextureCache};
use crate::geometry::Bounds;
use crate::texture::ClutCache;
use crate::{
    Command, Cost, Decoder, Display, DrawState, Engine, Event, GpuTicks, Position, Vram, VramRect, fast, reference,
    words,
};

/// The later GPU (CXD8561) with 1 MiB of VRAM.
#[derive(Clone, Debug)]
pub struct Gpu {
    canvas: Canvas,
    texture_cache: TextureCache,
    decoder: Decoder,
    display: Display,
    dma_direction: u32,
    interrupt_requested: bool,
    /// The rectangle on offer at GPUREAD, and how many of its halfwords have been taken.
    reading: Option<(VramRect, usize)>,
    read_latch: u32,
    engine: Engine,
    batch: Box<fast::Batch>,
}

impl Gpu {
    /// A reset GPU with zeroed VRAM.
    pub fn new() -> Self {
        Self::with_engine(Engine::fastest())
    }

    /// A reset GPU that draws with `engine`, whatever `PSXSCOPE_SIMD` says.
    pub fn with_engine(engine: Engine) -> Self {
        Self {
            canvas: Canvas { vram: Vram::new(), state: DrawState::default(), clut: ClutCache::EMPTY },
            texture_cache: TextureCache::EMPTY,
            decoder: Decoder::default(),
            display: Display::default(),
            dma_direction: 0,
            interrupt_requested: false,
            reading: None,
            read_latch: 0,
            engine,
            batch: Box::default(),
        }
    }

    /// VRAM as the commands so far have left it. Nothing is ever queued.
    pub fn vram(&self) -> &Vram {
        &self.canvas.vram
    }

    /// The settings of GP0(E1h..E6h).
    pub fn draw_state(&self) -> &DrawState {
        &self.canvas.state
    }

    /// The settings of GP1.
    pub fn display(&self) -> &Display {
        &self.display
    }

    /// Writes words to GP0. A command may be spread over any number of calls.
    pub fn write_gp0(&mut self, words: &[u32]) {
        let mut decoder = std::mem::take(&mut self.decoder);
        decoder.feed(words, |decoded| self.execute(&decoded.command));
        self.decoder = decoder;
    }

    /// Runs one decoded command, without working out its cost.
    // Inline, both rasterisers would be compiled again in every caller, once for each instruction set.
    #[inline(never)]
    pub fn execute(&mut self, command: &Command<'_>) {
        self.update_registers(command);
        if !self.engine.0.is_some_and(|level| fast::run(level, &mut self.canvas, &mut self.batch, command)) {
            reference::run(&mut self.canvas, command, |_| {});
        }
    }

    /// Runs one command as [`Gpu::execute`] does, and returns its cost on the console.
    ///
    /// The cost depends on the texture cache, which `execute` does not keep warm: time a stream by timing all of it.
    pub fn time(&mut self, command: &Command<'_>) -> Cost {
        let cost = self.cost_of(command);
        self.execute(command);
        cost
    }

    /// The same on the plain model, which also reports each access to VRAM.
    pub fn trace(&mut self, command: &Command<'_>, observer: impl FnMut(&Event)) -> GpuTicks {
        let cost = self.cost_of(command);
        reference::run(&mut self.canvas, command, observer);
        cost.ticks
    }

    /// Runs one command, and reports at least its writes inside `watched`, and what was read for them. For a small
    /// rectangle this is much quicker than [`Gpu::trace`].
    pub fn watch(&mut self, command: &Command<'_>, watched: VramRect, mut observer: impl FnMut(&Event)) {
        self.update_registers(command);
        let state = self.canvas.state;
        let is_divisible = |bounds: Bounds| {
            !watched.wraps()
                && fast::is_order_free(&state, command.texturing().is_some(), bounds.clipped_to(state.clip()))
        };
        match command {
            Command::Fill(rect, rgb) => {
                for part in rect.intersections(watched) {
                    reference::run(&mut self.canvas, &Command::Fill(part, *rgb), &mut observer);
                }
                self.execute(command);
            }
            Command::Polygon(polygon) if is_divisible(state.polygon_bounds(polygon)) => {
                self.draw_divided(command, watched, observer)
            }
            Command::Rectangle(shape) if is_divisible(state.rectangle_bounds(shape)) => {
                self.draw_divided(command, watched, observer)
            }
            _ => reference::run(&mut self.canvas, command, observer),
        }
    }

    /// Draws the part of a primitive that is in `watched` on the plain model, and the parts round it as usual.
    fn draw_divided(&mut self, command: &Command<'_>, watched: VramRect, observer: impl FnMut(&Event)) {
        let state = self.canvas.state;
        let (inside, outside) = state.clip().divided_by(watched);
        self.canvas.state.set_clip(inside);
        reference::run(&mut self.canvas, command, observer);
        for part in outside {
            self.canvas.state.set_clip(part);
            self.execute(command);
        }
        self.canvas.state = state;
    }

    fn cost_of(&mut self, command: &Command<'_>) -> Cost {
        self.update_registers(command);
        cost::of(command, &self.canvas.state, &self.canvas.clut, &mut self.texture_cache)
    }

    #[inline]
    fn update_registers(&mut self, command: &Command<'_>) {
        self.canvas.state.update(command);
        match *command {
            Command::ClearCache => self.canvas.clut.invalidate(),
            Command::RequestInterrupt => self.interrupt_requested = true,
            Command::BeginRead(rect) => self.reading = Some((rect, 0)),
            _ => {}
        }
    }

    /// Whether this GP1 word drops a half-received GP0 command. Whoever decodes for the GPU must then start afresh.
    pub const fn gp1_resets_decoder(word: u32) -> bool {
        matches!(words::gp1_command(word), words::RESET | words::RESET_BUFFER)
    }

    /// Writes a word to GP1.
    pub fn write_gp1(&mut self, word: u32) {
        if Self::gp1_resets_decoder(word) {
            (self.decoder, self.reading) = (Decoder::default(), None);
        }
        match words::gp1_command(word) {
            words::RESET => {
                (self.canvas.state, self.display) = Default::default();
                (self.dma_direction, self.interrupt_requested) = (0, false);
                self.canvas.clut.invalidate();
                self.texture_cache.invalidate();
            }
            words::ACKNOWLEDGE => self.interrupt_requested = false,
            words::DMA_DIRECTION => self.dma_direction = word & 3,
            words::READ_REGISTER => self.latch_register(word & 15),
            command => self.display.write(command, word),
        }
    }

    fn latch_register(&mut self, index: u32) {
        let state = &self.canvas.state;
        let pack = |at: Position, bits: u32| (at.x as u32 % (1 << bits)) | (at.y as u32 % (1 << bits)) << bits;
        self.read_latch = match index {
            2 => state.window.0,
            3 => pack(state.area_top_left, 10),
            4 => pack(state.area_bottom_right, 10),
            5 => pack(state.offset, 11),
            7 => 2, // the chip's version
            8 => 0,
            _ => self.read_latch,
        };
    }

    /// Reads GPUREAD: the next two halfwords of a GP0(C0h) rectangle, or else the last value latched.
    pub fn read(&mut self) -> u32 {
        if let Some((rect, taken)) = self.reading {
            let halfword = |n: usize| if n < rect.area() { self.canvas.vram.get(rect.point(n)).0 } else { 0 };
            self.read_latch = u32::from(halfword(taken)) | u32::from(halfword(taken + 1)) << 16;
            self.reading = (taken + 2 < rect.area()).then_some((rect, taken + 2));
        }
        self.read_latch
    }

    /// Reads GPUSTAT. Commands finish at once, so the GPU is never busy.
    pub fn status(&self) -> u32 {
        let state = &self.canvas.state;
        let has_data = self.reading.is_some();
        let dma_request = [false, true, true, has_data][self.dma_direction as usize];
        let flags = [
            (11, state.mask.set),
            (12, state.mask.check),
            (15, state.mode & 0x800 != 0),
            (24, self.interrupt_requested),
            (25, dma_request),
            (26, self.decoder.is_idle()),
            (27, has_data),
            (28, true),
        ];
        let fields = u32::from(state.mode & 0x7FF) | self.display.status_bits() | self.dma_direction << 29;
        flags.iter().fold(fields, |status, &(bit, set)| status | u32::from(set) << bit)
    }
}

impl Default for Gpu {
    fn default() -> Self {
        Self::new()
    }
}
