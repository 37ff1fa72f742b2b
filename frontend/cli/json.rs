//! What `--json` says of uploads, findings and blame. The keys are a promise.

use psxscope_core::inspect::{Blame, Contribution, Finding, Match};
use psxscope_core::scene::{Origin, Upload};
use psxscope_core::vram::{GpuTicks, VramRect};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

/// An array that is written item by item, so that a million of them need no more memory than one.
pub struct Streamed<Items>(pub Items);

impl<Items: Iterator<Item: Serialize> + Clone> Serialize for Streamed<Items> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

#[derive(Serialize)]
struct Located<'a> {
    x: u16,
    y: u16,
    w: u16,
    h: u16,
    source: &'a str,
    offset: usize,
    #[serde(flatten)]
    more: Value,
}

fn located(rect: VramRect, origin: &Origin, more: Value) -> Located<'_> {
    let (x, y) = (rect.corner.x(), rect.corner.y());
    Located { x, y, w: rect.width, h: rect.height, source: &origin.source, offset: origin.offset, more }
}

pub fn vram(uploads: &[Upload], frames: &[GpuTicks]) -> impl Serialize {
    #[derive(Serialize)]
    struct Vram<Uploads, Frames> {
        uploads: Uploads,
        cycles: u64,
        frames: Frames,
    }
    let uploads = uploads.iter().map(|each| located(each.rect, &each.origin, json!({"what": each.role.to_string()})));
    let cycles = frames.iter().copied().sum::<GpuTicks>().cpu_cycles().0;
    let frames = frames.iter().map(|cost| json!({"cycles": cost.cpu_cycles().0, "share": cost.share_of_frame()}));
    Vram { uploads: Streamed(uploads), cycles, frames: Streamed(frames) }
}

pub fn finding(finding: &Finding) -> Value {
    let more = json!({"problem": finding.problem.name(), "text": finding.to_string()});
    json!(located(finding.rect, &finding.origin, more))
}

pub fn found(found: &Match, origin: &Origin) -> Value {
    let more = json!({"kind": "match", "what": found.role.to_string(), "share": found.share, "moved": found.is_moved});
    json!(located(found.rect, origin, more))
}

pub fn blame(blame: &Blame) -> Value {
    let mut object = json!({
        "kind": blame.kind,
        "source": &*blame.origin.source,
        "offset": blame.origin.offset,
        "before": blame.write.before.0,
        "after": blame.write.after.0,
        "arithmetic": blame.arithmetic(),
    });
    for (name, Contribution { at, origin, .. }) in blame.contributions() {
        let (source, offset) = origin.as_ref().map(|origin| (&*origin.source, origin.offset)).unzip();
        object[name.to_lowercase()] = json!({"x": at.x(), "y": at.y(), "source": source, "offset": offset});
    }
    object
}
