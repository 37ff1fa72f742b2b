//! Writes the demo disc's image where `psxscope-core` builds it in from.

fn main() -> std::io::Result<()> {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("core").join("demo.iso");
    let image = psxscope_testdata::demo_image();
    std::fs::write(&path, &image)?;
    println!("wrote {} ({} bytes)", path.display(), image.len());
    Ok(())
}
