//! The keys of every `--json`, and the types of their values.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::facts::Facts;
use super::report;
use crate::specimens;
use crate::support::{ROOT, Scratch, fixture, le_words, read, text};

/// One of every kind, and more where a key has a value only for some.
const DESCRIBED: &str = "\
demo: demo:/FIELD game @quirks/disc/discs.m3u STUB.DAT @quirks/tim/archive.dat plain.bin kernel2.bin
@containers/INIT/KERNEL.BIN @containers/INIT/WINDOW.BIN FIELD.BIN @containers/BATTLE/SCENE.BIN
@containers/PC/magic.lgp @containers/PC/magic.lgp/a.tex demo:/MENU/GEM4.TIM vram.png md1stin
demo:/FIELD/QUAY.DAT @field/QUIRKS.DAT demo:/FIELD/QUAY.MIM demo:/FIELD/QUAY.BSX demo:/FIELD/FIELD.TDB
@containers/WORLD/WM0.TXZ @containers/WORLD/WM.PRE @containers/WORLD/WM0.BSZ @containers/WORLD/WM0.MAP.gz WM3.BOT
@containers/STAGE1/STAGE00.LZS @containers/ENEMY1/ENEMY019.LZS @containers/FF8/wmsetus.obj
@containers/FF8/wmsetus.obj/37 @containers/FF8/wmsetus.obj/42 @containers/FF8/wmsetus.obj/43
noted.psxgpu @packed/a.gputrace.zst vram.bin state.sav demo:/MINI/QUAY.SND @akao/INSTR.ALL @akao/INSTR.DAT
@akao/INSTR.ALL/0 @akao/EFFECT.ALL @akao/EFFECT.ALL/700 @quirks/vag/one_block_loop.vag a.vh a.vb a.vh/0 a.xa
@containers/FF8/wmsetus.obj/19/0/0 @spu/noise.sputrace";
/// All but `data`, which `info` refuses.
const KINDS: usize = 43;

const OTHER_REPORTS: &str = "\
ls demo:/MINI
ls -r @containers/PC/magic.lgp
ls --deep demo:/MENU
vram demo:/FIELD/QUAY.DAT
vram @packed/a.gputrace.zst -o out.bin
texel --tpage 0x86 --uv 21,9
texel demo:/FIELD/QUAY.MIM --tpage 0x86 --clut 0x7800 --uv 21,9
texel demo:/FIELD/QUAY.MIM --tpage 0x106 --uv 21,9
blame demo:/FIELD/QUAY.MIM --at 0,480
blame demo:/FIELD/QUAY.DAT --at 160,120
blame demo:/FIELD/QUAY.MIM copy.gputrace --at 0,0
blame demo:/MENU/PLANET8.TIM --disc demo:/MENU
extract demo:/MENU -o menu
extract cut.bin -o cut
export demo:/MENU/GEM4.TIM -o gem.png
export damaged -o converted
check game
check @quirks/disc/sampler.cue
check damaged
check bad.sputrace
check @quirks/tim/junk_flags.tim
check @quirks/tim/over_corner.tim";

fn lay_out_specimens(scratch: &Scratch) {
    let (tim, [vh, vb]) = (read(fixture("quirks/tim/junk_flags.tim")), specimens::vab());
    let [vram, state, ..] = specimens::save_states(&vec![0; 1 << 20]);
    let comment_and_vsync = [le_words(&[0x1200_0001]), b"note".to_vec(), le_words(&[2 << 24])].concat();
    for (name, bytes) in [
        ("game/SYSTEM.CNF", b"BOOT = cdrom:\\SCUS_941.63;1\n".to_vec()),
        ("STUB.DAT", vec![0; 2048]),
        ("damaged/CUT.TIM", read(fixture("quirks/tim/truncated.tim"))),
        ("plain.bin", [le_words(&[tim.len() as u32]), tim].concat()),
        ("kernel2.bin", psxscope_testdata::lzs(&specimens::kernel2())),
        ("FIELD.BIN", specimens::overlay()),
        ("vram.png", specimens::vram_png()),
        ("md1stin", psxscope_testdata::lzs(&specimens::pc_field())),
        ("WM3.BOT", read(fixture("containers/WORLD/WM3.MAP"))),
        ("noted.psxgpu", [specimens::dump(&[0x0200_00FF, 0, 0x0010_0010]), comment_and_vsync].concat()),
        ("vram.bin", vram),
        ("state.sav", state),
        ("a.vh", vh),
        ("a.vb", vb),
        ("a.xa", specimens::xa(1, 2)),
        ("copy.gputrace", b"80000000 01E00000 00000000 00010001".to_vec()),
        ("bad.sputrace", b"run soon".to_vec()),
        ("cut.bin", read(fixture("quirks/disc/alone/cut_short.bin"))),
    ] {
        scratch.write(name, bytes);
    }
}

fn type_of(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "bool",
        Value::Number(number) if number.is_f64() => "float",
        Value::Number(_) => "int",
        Value::String(_) => "text",
        Value::Array(_) => "array",
        Value::Object(_) => "object",
    }
}

/// `values` are all that stand at `path`. A type ends in `?` if some of them are null or left out.
fn add_shape(facts: &mut Facts, line: &str, path: &str, values: &[&Value]) {
    let mut types: BTreeSet<&str> = values.iter().copied().map(type_of).collect();
    let is_optional = types.remove("null");
    let types = Vec::from_iter(types).join("/");
    facts.add(line, format!("{path} {types}{}", if is_optional { "?" } else { "" }));
    // What was sometimes or always null may come to have a value.
    facts.imply(line, format!("{path} {types}?"));
    facts.imply(line, format!("{path} ?"));

    let elements: Vec<&Value> = values.iter().filter_map(|value| value.as_array()).flatten().collect();
    if !elements.is_empty() {
        add_shape(facts, line, &format!("{path}[]"), &elements);
    }
    let objects: Vec<_> = values.iter().filter_map(|value| value.as_object()).collect();
    let mut children = BTreeMap::<&str, Vec<&Value>>::new();
    for key in objects.iter().flat_map(|object| object.keys()).collect::<BTreeSet<_>>() {
        // These keys are the kinds that were met, and more of a disc may come to be known.
        let name = if path == ".counts" { "*" } else { key };
        children.entry(name).or_default().extend(objects.iter().map(|object| object.get(key).unwrap_or(&Value::Null)));
    }
    children.iter().for_each(|(key, values)| add_shape(facts, line, &format!("{path}.{key}"), values));
}

#[test]
fn every_released_json_key_is_there_with_its_type() {
    let (scratch, mut facts, mut kinds) = (Scratch::new(), Facts::default(), BTreeSet::new());
    lay_out_specimens(&scratch);
    let described = DESCRIBED.split_whitespace().map(|asset| format!("info {asset}"));
    for line in described.chain(OTHER_REPORTS.lines().map(String::from)) {
        let report = report(&scratch, &line.split(' ').collect::<Vec<_>>());
        assert!(!report.is_null(), "{line} reports nothing");
        add_shape(&mut facts, &line, "", &[&report]);
        if let Some(kind) = report.get("kind").map(text) {
            facts.add(&line, format!("is {kind}"));
            kinds.insert(kind.to_owned());
        }
    }
    facts.assert_keep(ROOT, "json.txt");
    assert!(kinds.len() >= KINDS, "{kinds:?}");
}

#[test]
fn a_key_that_goes_or_changes_type_is_caught_and_a_new_one_is_not() {
    let facts = |rows: Value| {
        let mut facts = Facts::default();
        add_shape(&mut facts, "ls", "", &[&rows]);
        facts
    };
    let released = facts(json!([{"size": 1, "label": null}, {"size": 2, "label": null}])).to_string();
    for (rows, lost) in [
        (json!([{"bytes": 1, "label": null}]), "ls: [].size int"),
        (json!([{"size": 1.5, "label": null}]), "ls: [].size int"),
        (json!([{"size": 1, "label": null}, {"size": "2", "label": null}]), "ls: [].size int"),
        (json!([{"size": 1, "label": null}, {"label": null}]), "ls: [].size int"),
        (json!([{"size": 1}]), "ls: [].label ?"),
    ] {
        assert_eq!(facts(rows).broken(&released), [lost]);
    }
    assert_eq!(facts(json!([{"size": 1, "label": "a", "new": 0}])).broken(&released), [""; 0]);
}
