//! VRAM on the host's GPU: an R16Uint texture that a shader decodes wherever a panel shows a part of it.

use std::sync::Arc;

use eframe::egui::{self, Pos2, Rect, Vec2};
use eframe::egui_wgpu::{
    self, CallbackResources, CallbackTrait, RenderState, ScreenDescriptor, WgpuConfiguration, WgpuSetup,
};
use psxscope_core::inspect::{Access, FormatMap};
use psxscope_core::scene::Format;
use psxscope_core::vram::{Depth, Gpu, Vram, VramRect};

/// The places that show VRAM. Every callback is prepared before any is painted, so each needs its own uniforms.
#[derive(Clone, Copy)]
pub enum Slot {
    Vram,
    Screen,
    Magnifier,
    Page,
}

const SLOTS: usize = 4;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Uniforms {
    origin: [f32; 2],
    scale: [f32; 2],
    corner: [u32; 2],
    size: [u32; 2],
    format: u32,
    flags: u32,
    padding: [u32; 2],
}

/// One view of a rectangle of VRAM.
#[derive(Clone)]
pub struct Surface {
    pub slot: Slot,
    pub gpu: Arc<Gpu>,
    pub rect: VramRect,
    /// Where its top left edge goes, and the size of a halfword, in points.
    pub origin: Pos2,
    pub scale: Vec2,
    pub format: Format,
    /// In place of `format`.
    pub formats: Option<Arc<FormatMap>>,
    pub shows_mask: bool,
    pub access: Option<Arc<Access>>,
}

impl Surface {
    /// `rect` stretched over `onto`.
    pub fn filling(slot: Slot, gpu: &Arc<Gpu>, rect: VramRect, format: Format, onto: Rect) -> Self {
        let scale = onto.size() / Vec2::new(rect.width.into(), rect.height.into());
        Self {
            slot,
            gpu: gpu.clone(),
            rect,
            origin: onto.min,
            scale,
            format,
            formats: None,
            shows_mask: false,
            access: None,
        }
    }

    pub fn paint(self, painter: &egui::Painter) {
        painter.add(egui_wgpu::Callback::new_paint_callback(painter.clip_rect(), self));
    }
}

fn pack(format: Format) -> u32 {
    match format {
        Format::Texels(depth, clut) => {
            let depth = [Depth::Four, Depth::Eight].iter().position(|&indexed| indexed == depth).unwrap_or(2) as u32;
            depth | u32::from(clut.x()) << 2 | u32::from(clut.y()) << 12
        }
        Format::Rgb24(first_column) => 3 | u32::from(first_column) << 2,
        _ => 2,
    }
}

/// A texture, and what it was last filled from.
struct Mirror<T> {
    texture: wgpu::Texture,
    source: Option<Arc<T>>,
}

impl<T> Mirror<T> {
    fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Self {
        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        Self { texture: texture(device, [Vram::WIDTH.into(), Vram::HEIGHT.into()], format, usage), source: None }
    }

    fn refresh<Texel: bytemuck::Pod>(
        &mut self,
        queue: &wgpu::Queue,
        source: Option<&Arc<T>>,
        texels: impl FnOnce(&T) -> Vec<Texel>,
    ) {
        let Some(source) = source.filter(|source| !self.source.as_ref().is_some_and(|held| Arc::ptr_eq(held, source)))
        else {
            return;
        };
        let bytes_per_row = Some(u32::from(Vram::WIDTH) * size_of::<Texel>() as u32);
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row, rows_per_image: None };
        queue.write_texture(
            self.texture.as_image_copy(),
            bytemuck::cast_slice(&texels(source)),
            layout,
            self.texture.size(),
        );
        self.source = Some(source.clone());
    }
}

struct Resources {
    pipeline: wgpu::RenderPipeline,
    vram: Mirror<Gpu>,
    formats: Mirror<FormatMap>,
    access: Mirror<Access>,
    views: [(wgpu::Buffer, wgpu::BindGroup); SLOTS],
}

pub fn texture(
    device: &wgpu::Device,
    [width, height]: [u32; 2],
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
) -> wgpu::Texture {
    let (size, dimension) = (wgpu::Extent3d { width, height, depth_or_array_layers: 1 }, wgpu::TextureDimension::D2);
    device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension,
        format,
        usage,
        view_formats: &[],
    })
}

/// A buffer that can be copied into.
pub fn buffer(device: &wgpu::Device, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size,
        usage: usage | wgpu::BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
}

/// egui asks for textures of exactly 8,192 pixels, which is less than a window across several screens, and more than some
/// adapters have.
pub fn configuration() -> WgpuConfiguration {
    let mut configuration = WgpuConfiguration::default();
    if let WgpuSetup::CreateNew(setup) = &mut configuration.wgpu_setup {
        let usual = setup.device_descriptor.clone();
        setup.device_descriptor = Arc::new(move |adapter| {
            let device = usual(adapter);
            wgpu::DeviceDescriptor {
                required_limits: device.required_limits.using_resolution(adapter.limits()),
                ..device
            }
        });
    }
    configuration
}

pub fn install(state: &RenderState) {
    let device = &state.device;
    let module = &device.create_shader_module(wgpu::include_wgsl!("surface.wgsl"));
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("VRAM"),
        layout: None,
        vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers: &[] },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(state.target_format.into())],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });
    let vram = Mirror::new(device, wgpu::TextureFormat::R16Uint);
    let (formats, access) =
        (Mirror::new(device, wgpu::TextureFormat::R32Uint), Mirror::new(device, wgpu::TextureFormat::R8Uint));
    let textures =
        [&vram.texture, &formats.texture, &access.texture].map(|texture| texture.create_view(&Default::default()));
    let views = std::array::from_fn(|_| {
        let uniforms = buffer(device, size_of::<Uniforms>() as u64, wgpu::BufferUsages::UNIFORM);
        let resources =
            [uniforms.as_entire_binding()].into_iter().chain(textures.iter().map(wgpu::BindingResource::TextureView));
        let entries = &resources
            .zip(0..)
            .map(|(resource, binding)| wgpu::BindGroupEntry { binding, resource })
            .collect::<Vec<_>>();
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries,
        });
        (uniforms, group)
    });
    state.renderer.write().callback_resources.insert(Resources { pipeline, vram, formats, access, views });
}

impl CallbackTrait for Surface {
    fn prepare(
        &self,
        _: &wgpu::Device,
        queue: &wgpu::Queue,
        screen: &ScreenDescriptor,
        _: &mut wgpu::CommandEncoder,
        resources: &mut CallbackResources,
    ) -> Vec<wgpu::CommandBuffer> {
        let Some(Resources { vram, formats, access, views, .. }) = resources.get_mut() else { return Vec::new() };
        vram.refresh(queue, Some(&self.gpu), |gpu| {
            (0..Vram::HEIGHT).map(|y| gpu.vram().row(y)).collect::<Vec<_>>().concat()
        });
        formats
            .refresh(queue, self.formats.as_ref(), |map| VramRect::ALL.points().map(|at| pack(map.get(at))).collect());
        access.refresh(queue, self.access.as_ref(), |access| {
            VramRect::ALL
                .points()
                .map(|at| u8::from(access.was_read(at)) | u8::from(access.writer(at).is_some()) << 1)
                .collect()
        });
        let uniforms = Uniforms {
            origin: (self.origin * screen.pixels_per_point).round().into(),
            scale: (self.scale * screen.pixels_per_point).into(),
            corner: [self.rect.corner.x().into(), self.rect.corner.y().into()],
            size: [self.rect.width.into(), self.rect.height.into()],
            format: pack(self.format),
            flags: u32::from(self.formats.is_some())
                | u32::from(self.shows_mask) << 1
                | u32::from(self.access.is_some()) << 2,
            padding: [0; 2],
        };
        queue.write_buffer(&views[self.slot as usize].0, 0, bytemuck::bytes_of(&uniforms));
        Vec::new()
    }

    fn paint(&self, _: egui::PaintCallbackInfo, pass: &mut wgpu::RenderPass<'static>, resources: &CallbackResources) {
        let Some(Resources { pipeline, views, .. }) = resources.get() else { return };
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &views[self.slot as usize].1, &[]);
        pass.draw(0..3, 0..1);
    }
}
