//! The ports and the cost model, against figures from psx-spx and from console timings.

use psxscope_vram::{Decoder, Gpu, GpuTicks, VramRect};

#[test]
fn status_after_a_reset_is_the_documented_value() {
    let mut gpu = Gpu::new();
    gpu.write_gp0(&[0xE100_07FF, 0xE600_0003, 0x1F00_0000]);
    gpu.write_gp1(0x0800_0001);
    gpu.write_gp1(0x0300_0000);
    assert_eq!(gpu.status(), 0x1502_3FFF);
    assert_eq!(gpu.display().rect(), VramRect::new(0, 0, 320, 240));
    gpu.write_gp1(0);
    assert_eq!(gpu.status(), 0x1480_2000);
}

#[test]
fn an_upload_over_the_corner_reads_back_the_same() {
    let mut gpu = Gpu::new();
    let data = [0x0002_0001, 0x0004_0003, 0x0006_0005];
    gpu.write_gp0(&[0xA000_0000, 0x01FF_03FF, 0x0002_0003]);
    gpu.write_gp0(&data);
    assert_eq!((gpu.vram().row(511)[1023], &gpu.vram().row(0)[..2]), (1, &[5, 6][..]));
    gpu.write_gp0(&[0xC000_0000, 0x01FF_03FF, 0x0002_0003]);
    assert_ne!(gpu.status() & 1 << 27, 0);
    assert_eq!([gpu.read(), gpu.read(), gpu.read()], data);
    assert_eq!(gpu.status() & 1 << 27, 0);
}

#[test]
fn gp1_reads_back_settings_and_the_version() {
    let mut gpu = Gpu::new();
    gpu.write_gp0(&[0xE403_9D3F, 0xE53F_F801]);
    let mut register = |index: u32| {
        gpu.write_gp1(0x1000_0000 | index);
        gpu.read()
    };
    assert_eq!([register(4), register(5), register(7), register(0)], [0x03_9D3F, 0x3F_F801, 2, 2]);
}

/// Each figure is the hblanks that 400 repeats took on a console (ps1-tests by Jakub Czekański, gpu/bandwidth).
/// The model was fitted to these, and the first three are its constants: this catches regressions, and proves no accuracy.
#[test]
fn costs_do_not_regress_from_the_console_timings_they_were_fitted_to() {
    const SIZE: u32 = 240 << 16 | 320;
    let quad = |code: u32, x: i32| {
        let corner = |right: i32, down: u32| down << 16 | (x + right) as u32 & 0xFFFF;
        vec![code << 24, corner(0, 0), corner(320, 0), corner(0, 240), corner(320, 240)]
    };
    let textured_quad = |code: u32| vec![code << 24, 0, 0, 320, 0x0108_00FF, 240 << 16, 0xFF00, SIZE, 0xFFFF];
    let cases = [
        (15770, vec![0xC000_0000, 0, SIZE]),
        (12195, [vec![0xA000_0000, 0, SIZE], vec![0; 320 * 120]].concat()),
        (19132, vec![0x8000_0000, 0, 320, SIZE]),
        (1216, vec![0x0200_0000, 0, SIZE]),
        (7603, vec![0x6000_0000, 0, SIZE]),
        (11455, vec![0x6200_0000, 0, SIZE]),
        (15138, vec![0x6480_8080, 0, 0, SIZE]),
        (15139, vec![0x6680_8080, 0, 0, SIZE]),
        (7727, quad(0x28, 0)),
        (11648, quad(0x2A, 0)),
        (39938, textured_quad(0x2D)),
        (39938, textured_quad(0x2F)),
        (5845, quad(0x28, -80)),
        (3968, quad(0x28, -160)),
    ];
    for (hblanks, words) in cases {
        let mut gpu = Gpu::new();
        gpu.write_gp0(&[0xE100_0208, 0xE407_FFFF]);
        let mut cost = GpuTicks(0);
        Decoder::default().feed(&words.repeat(4), |decoded| cost += gpu.trace(&decoded.command, |_| {}));
        let ratio = (cost.0 as f64 / 4.0) / (f64::from(hblanks) * 4305.7 / 400.0);
        println!("{:08X}: {:+.1}%", words[0], 100.0 * (ratio - 1.0));
        assert!((ratio - 1.0).abs() < 0.05, "{:08X} costs {ratio} of the console's time", words[0]);
    }
}
