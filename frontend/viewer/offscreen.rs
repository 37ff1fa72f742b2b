//! The window rendered without a display.

use std::sync::Arc;

use eframe::egui;
use eframe::egui_wgpu::{RenderState, RendererOptions, ScreenDescriptor};
use egui_system_font_provider::SystemFontProvider;
use psxscope_core::Error;
use psxscope_core::export::Picture;

use super::settings::Settings;
use super::{App, Start, surface};

pub const NO_ADAPTER: &str = "no graphics adapter was found (on Debian, mesa-vulkan-drivers has a software one)";
/// Passes after the last job, in which panels find their sizes.
const SETTLING_PASSES: usize = 4;

pub fn render_state() -> Result<RenderState, String> {
    let configuration = surface::configuration();
    let instance = pollster::block_on(configuration.wgpu_setup.new_instance());
    let state = pollster::block_on(RenderState::create(&configuration, &instance, None, RendererOptions::PREDICTABLE));
    state.inspect(surface::install).inspect_err(|error| log::debug!("{error}")).map_err(|_| NO_ADAPTER.into())
}

/// The window once everything has loaded, and the errors that it shows. Saved settings are neither read nor written.
pub fn screenshot(start: Start) -> Result<(Picture, Vec<Error>), String> {
    let (state, context, settings) = (render_state()?, egui::Context::default(), Settings::default());
    let size = start.size.map_or(settings.window, |size| size.map(f32::from));
    context.add_font_provider(Arc::new(SystemFontProvider::new()));
    let mut app = App::new(&context, start, settings, false);
    let (mut shapes, mut quiet_passes) = (Vec::new(), 0);
    while quiet_passes < SETTLING_PASSES {
        let input = egui::RawInput {
            screen_rect: Some(egui::Rect::from_min_size(egui::Pos2::ZERO, size.into())),
            ..Default::default()
        };
        let mut output = context.run_ui(input, |ui| app.frame(ui));
        for (id, deltas) in std::mem::take(&mut output.textures_delta.set) {
            deltas
                .iter()
                .for_each(|delta| state.renderer.write().update_texture(&state.device, &state.queue, id, delta));
        }
        shapes = output.shapes;
        quiet_passes = if app.finish_jobs() { 0 } else { quiet_passes + 1 };
    }
    let picture = render(&state, &context.tessellate(shapes, 1.0), size.map(|side| side as u32))?;
    Ok((picture, app.model.errors().cloned().collect()))
}

fn render(
    state: &RenderState,
    primitives: &[egui::ClippedPrimitive],
    [width, height]: [u32; 2],
) -> Result<Picture, String> {
    let RenderState { device, queue, target_format, .. } = state;
    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
    let target = surface::texture(device, [width, height], *target_format, usage);
    let row_bytes = (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let buffer = surface::buffer(device, (row_bytes * height).into(), wgpu::BufferUsages::MAP_READ);

    let screen = ScreenDescriptor { size_in_pixels: [width, height], pixels_per_point: 1.0 };
    let (mut encoder, mut renderer) = (device.create_command_encoder(&Default::default()), state.renderer.write());
    let prepared = renderer.update_buffers(device, queue, &mut encoder, primitives, &screen);
    let view = target.create_view(&Default::default());
    let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store: wgpu::StoreOp::Store };
    let color_attachments =
        &[Some(wgpu::RenderPassColorAttachment { view: &view, depth_slice: None, resolve_target: None, ops })];
    let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments, ..Default::default() });
    renderer.render(&mut pass.forget_lifetime(), primitives, &screen);
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(row_bytes), rows_per_image: None };
    encoder.copy_texture_to_buffer(
        target.as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
        target.size(),
    );
    queue.submit(prepared.into_iter().chain([encoder.finish()]));

    buffer.map_async(wgpu::MapMode::Read, .., drop);
    device.poll(wgpu::PollType::wait_indefinitely()).map_err(|error| error.to_string())?;
    let rows = buffer.get_mapped_range(..).map_err(|error| error.to_string())?;
    let red = if *target_format == wgpu::TextureFormat::Bgra8Unorm { 2 } else { 0 };
    let pixels = rows.chunks(row_bytes as usize).flat_map(|row| &row.as_chunks::<4>().0[..width as usize]);
    Ok(Picture::from_rgba(width as usize, pixels.map(|pixel| [pixel[red], pixel[1], pixel[2 - red], 255]).collect()))
}
