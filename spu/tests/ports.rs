//! Register reads, the transfer port and the CD input, against psx-spx.

use psxscope_spu::{RamAddress, Register, Spu, VoiceRegister};

#[test]
fn a_manual_write_waits_in_the_fifo_until_the_mode_is_set() {
    let mut spu = Spu::new();
    spu.write(Register::TRANSFER_ADDRESS, 0x0200);
    [0x1111, 0x2222].into_iter().for_each(|value| spu.write(Register::TRANSFER_DATA, value));
    assert_eq!(spu.ram()[0x800], 0);
    spu.write(Register::CONTROL, 0x8010);
    spu.dma_write(&[0x3333]);
    assert_eq!((spu.read(Register::TRANSFER_ADDRESS), spu.read(Register::STATUS)), (0x0200, 0x0010));

    let mut back = [0; 3];
    spu.write(Register::TRANSFER_ADDRESS, 0x0200);
    spu.dma_read(&mut back);
    assert_eq!(back, [0x1111, 0x2222, 0x3333]);
}

#[test]
fn endx_is_set_by_an_end_flag_and_cleared_by_a_key_on() {
    let mut spu = Spu::new();
    spu.store(RamAddress(0x1010), &[0, 7]);
    spu.write(Register::CONTROL, 0xC000);
    spu.write(Register::voice(17, VoiceRegister::Start), 0x0200);
    spu.write(Register::voice(17, VoiceRegister::Pitch), 0x1000);
    spu.write(Register::voice(17, VoiceRegister::Adsr1), 0x000F);
    spu.write(Register::voice(17, VoiceRegister::Adsr2), 0x1FC0);
    for _ in 0..2 {
        spu.write(Register::KEY_ON[1], 2);
        spu.render(&mut [[0; 2]; 30]);
        assert_eq!(spu.read(Register::ENDED[1]), 0);
        spu.render(&mut [[0; 2]; 40]);
        assert_eq!(spu.read(Register::ENDED[1]), 2);
    }
    assert_eq!(spu.read(Register::voice(17, VoiceRegister::Repeat)), 0x0202);
    assert_eq!(spu.read(Register::voice(17, VoiceRegister::Level)), 0x3FFF);
}

#[test]
fn the_cd_input_is_scaled_mixed_and_captured() {
    let mut spu = Spu::new();
    spu.write(Register::CONTROL, 0xC001);
    spu.write(Register::MAIN_VOLUME[0], 0x2000);
    spu.write(Register::CD_VOLUME[0], 0x4000);
    let mut frames = [[4000, -8]; 2];
    spu.render_over_cd(&mut frames);
    assert_eq!(frames[1], [1000, 0]);
    assert_eq!((spu.ram()[1], spu.ram()[0x201]), (4000, 0xFFF8));
}
