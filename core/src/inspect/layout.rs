//! What is wrong with a VRAM layout, and what it leaves free.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};

use psxscope_vram::{Command, Vram, VramPoint, VramRect};

use super::areas;
use super::usage::rows;
use crate::limits;
use crate::scene::{Action, Format, Module, Origin, Role, Scene, Upload};

/// Something about a layout that is usually a mistake.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Which mistake it is.
    pub problem: Problem,
    /// The halfwords concerned.
    pub rect: VramRect,
    /// The upload or tile that causes it.
    pub origin: Origin,
    /// How many more it stands for. A file of many TIMs gets one finding, since they are seldom loaded together.
    pub more: usize,
}

/// The kinds of [`Finding`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problem {
    /// An upload overwrites the earlier one from here.
    Overwrites(Origin),
    /// An upload lies where the game draws.
    InFrameBuffer,
    /// No CLUT word can name a palette that does not start on a multiple of 16.
    ClutOffGrid,
    /// An upload runs over an edge.
    Wraps,
    /// Tiles or triangles read texels or palettes that nothing loaded; this many of them, the first being given.
    Unloaded(usize),
}

impl Problem {
    /// One word for it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Overwrites(_) => "overlap",
            Self::InFrameBuffer => "frame-buffer",
            Self::ClutOffGrid => "clut-alignment",
            Self::Wraps => "wrap",
            Self::Unloaded(_) => "unloaded",
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rect, origin, problem, more } = self;
        match problem {
            Problem::Overwrites(earlier) => write!(f, "{origin} overlaps and overwrites {rect} of {earlier}"),
            Problem::InFrameBuffer => write!(f, "{origin} overlaps a frame buffer in {rect}"),
            Problem::ClutOffGrid => {
                write!(f, "{origin}: the CLUT of {rect} is off a 16-halfword boundary, so no CLUT word reaches it")
            }
            Problem::Wraps => write!(f, "{origin}: {rect} wraps at the edge of VRAM"),
            Problem::Unloaded(n) => write!(f, "{origin} samples {rect}, which nothing loaded ({n} in all do so)"),
        }?;
        if *more > 0 { write!(f, " (and {more} more; a file's TIMs are seldom loaded together)") } else { Ok(()) }
    }
}

struct Coverage(Vec<bool>);

impl Coverage {
    fn of(rects: impl Iterator<Item = VramRect>) -> Self {
        let mut covered = vec![false; VramRect::ALL.area()];
        rects.flat_map(rows).for_each(|row| covered[row].fill(true));
        Self(covered)
    }

    fn has(&self, rect: VramRect) -> bool {
        rows(rect).all(|row| !self.0[row].contains(&false))
    }
}

/// Checks a scene's uploads against each other, against `module`'s frame buffers, and against what its tiles sample.
pub fn findings(scene: &Scene, module: Option<Module>) -> Vec<Finding> {
    let mut uploads = with_contents(scene);
    let coverage = Coverage::of(uploads.iter().map(|(upload, _)| upload.rect));
    uploads.truncate(limits::LAYOUT_UPLOADS.max);
    uploads.retain(|(upload, _)| !matches!(upload.role, Role::Animation | Role::Computed | Role::Snapshot));

    let mut found: Vec<Finding> = Vec::new();
    for (n, (upload, content)) in uploads.iter().enumerate() {
        let is_same_file = |origin: &Origin| origin.source == upload.origin.source;
        let mut images = uploads.iter().filter(|(other, _)| other.role == Role::Image && is_same_file(&other.origin));
        let is_one_of_many = module.is_none() && images.nth(1).is_some();
        let mut add = |problem: Problem, rect: VramRect| match found.last_mut() {
            Some(first) if is_one_of_many && is_same_file(&first.origin) => first.more += 1,
            _ => found.push(Finding { problem, rect, origin: upload.origin.clone(), more: 0 }),
        };
        // A dump reuses its space from frame to frame, and that is no mistake.
        let is_reuse = |earlier: &Upload| upload.role == Role::Data && is_same_file(&earlier.origin);
        for (earlier, _) in uploads[..n].iter().filter(|(earlier, same)| !is_reuse(earlier) && same != content) {
            for shared in upload.rect.intersections(in_use(earlier)) {
                add(Problem::Overwrites(earlier.origin.clone()), shared);
            }
        }
        for shared in frame_buffers(module).flat_map(|buffer| upload.rect.intersections(buffer)) {
            add(Problem::InFrameBuffer, shared);
        }
        if upload.role == Role::Clut && !upload.rect.corner.x().is_multiple_of(16) {
            add(Problem::ClutOffGrid, upload.rect);
        }
        if upload.rect.wraps() {
            add(Problem::Wraps, upload.rect);
        }
        if found.len() >= limits::FINDINGS.max {
            break;
        }
    }
    found.truncate(limits::FINDINGS.max);

    let mut unloaded = scene.readings().filter_map(|reading| {
        let palette = match reading.format {
            Format::Texels(depth, corner) if depth.clut_entries() > 0 => VramRect { corner, width: 1, height: 1 },
            _ => VramRect::default(),
        };
        Some((reading, [reading.rect, palette].into_iter().find(|&rect| !coverage.has(rect))?))
    });
    if let Some((first, rect)) = unloaded.next() {
        let problem = Problem::Unloaded(1 + unloaded.count());
        found.push(Finding { problem, rect, origin: first.origin.clone(), more: 0 });
    }
    found
}

/// Each upload with a hash of its place and halfwords. To upload the same again overwrites nothing.
fn with_contents(scene: &Scene) -> Vec<(Upload, u64)> {
    let mut uploads: Vec<(Upload, DefaultHasher)> = Vec::new();
    scene.for_each_step(|step| {
        uploads.extend(step.upload().map(|upload| (upload, DefaultHasher::new())));
        let is_checked = uploads.len() <= limits::LAYOUT_UPLOADS.max;
        if let (Action::Gp0(Command::UploadData { rect, words, .. }), Some((_, hasher)), true) =
            (step.action, uploads.last_mut(), is_checked)
        {
            (rect.corner, rect.width, rect.height, words).hash(hasher);
        }
    });
    uploads.into_iter().map(|(upload, hasher)| (upload, hasher.finish())).collect()
}

fn frame_buffers(module: Option<Module>) -> impl Iterator<Item = VramRect> {
    module.map(areas).unwrap_or_default().iter().filter(|area| area.is_frame_buffer).map(|area| area.rect)
}

/// An upload's rectangle without a MIM's rows of spill, which the game goes on to use for other palettes.
fn in_use(upload: &Upload) -> VramRect {
    match upload.role {
        Role::FieldPalettes(rows) => VramRect { height: rows.into(), ..upload.rect },
        _ => upload.rect,
    }
}

/// Rectangles that together make up what neither an upload nor one of `module`'s frame buffers covers.
pub fn free_space(uploads: &[Upload], module: Option<Module>) -> Vec<VramRect> {
    let coverage = Coverage::of(uploads.iter().map(|upload| upload.rect).chain(frame_buffers(module)));
    let mut free: Vec<VramRect> = Vec::new();
    // For each column, the last rectangle to start there.
    let mut latest = [None; Vram::WIDTH as usize];
    for (row, y) in coverage.0.chunks(Vram::WIDTH.into()).zip(0..) {
        let mut x = 0;
        for run in row.chunk_by(|a, b| a == b) {
            let (corner, width) = (VramPoint::new(x, y), run.len() as u16);
            let latest: &mut Option<usize> = &mut latest[usize::from(x)];
            x += width;
            match latest.map(|n| &mut free[n]) {
                _ if run[0] => {}
                Some(last) if last.width == width && last.corner.offset(0, last.height) == corner => last.height += 1,
                _ => {
                    *latest = Some(free.len());
                    free.push(VramRect { corner, width, height: 1 });
                }
            }
        }
    }
    free
}
