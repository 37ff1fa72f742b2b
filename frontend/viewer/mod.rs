use psxscope_core::*;
#[allow(dead_code)]
pub struct Start {
    pub assets: Vec<Asset>,
    pub options: scene::SceneOptions,
    pub bank: Option<Asset>,
    pub pick: Option<vram::VramPoint>,
    pub lesson: Option<usize>,
    pub size: Option<[u16; 2]>,
}
pub fn run(_: Start) -> std::result::Result<(), String> {
    Err("x".into())
}
pub fn screenshot(_: Start) -> std::result::Result<(export::Picture, Vec<Error>), String> {
    Err("x".into())
}
