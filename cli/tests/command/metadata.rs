//! What an editor needs to find in the output.

use crate::containers::*;
use crate::support::*;

fn contents<'a>(file: &'a [u8], id: &[u8]) -> &'a [u8] {
    let at = file.windows(4).position(|bytes| bytes == id).unwrap() + 8;
    &file[at..][..u32::from_le_bytes(file[at - 4..at].try_into().unwrap()) as usize]
}

/// The output's format chunk and sound, for a file that is passed through.
fn passed(file: &[u8]) -> (Vec<u8>, Sound) {
    let folder = Folder::new();
    folder.put("in", file);
    assert_eq!(folder.run(&format!("render in out.wav {UNCHANGED}")).warnings, "");
    (contents(&folder.bytes("out.wav"), b"fmt ").to_vec(), resized(&folder.read("out.wav"), 100))
}

#[test]
fn the_broadcast_time_and_description_are_carried_over_from_before_or_after_the_sound() {
    let mut bext = vec![0; 610];
    bext[..15].copy_from_slice(b"Harbour, take 3");
    bext[338..346].copy_from_slice(&5_000_000_123u64.to_le_bytes());
    // The version, and the original's loudness.
    (bext[346], bext[412]) = (2, 77);
    let (chunk, sound, folder) = (riff_chunk(b"bext", &bext), noise(2, 1000), Folder::new());
    for file in [wav(&sound, 24, &chunk, &[]), wav(&sound, 24, &[], &chunk)] {
        folder.put("in.wav", file);
        folder.render("");
        assert_eq!(contents(&folder.bytes("out.wav"), b"bext"), [&bext[..346], &[0; 256]].concat());
        folder.run("render in.wav out.flac");
        let flac = String::from_utf8_lossy(&folder.bytes("out.flac")).into_owned();
        assert!(
            flac.contains("TIME_REFERENCE=5000000123")
                && flac.contains("DESCRIPTION=Harbour, take 3")
        );
    }
}

#[test]
fn caf_and_aiff_layouts_become_a_channel_mask_with_the_channels_in_its_order() {
    let layout =
        |words: &[u32]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<u8>>();
    let described = [0, 0, 3, 9, 0, 0, 0, 0, 1, 0, 0, 0, 0, 2, 0, 0, 0, 0];
    for (chunk, mask, order) in [
        (layout(&[121 << 16 | 6, 0, 0]), 0x3fu32, &[0, 1, 2, 3, 4, 5][..]),
        (layout(&[124 << 16 | 6, 0, 0]), 0x3f, &[1, 2, 0, 5, 3, 4]),
        (layout(&[128 << 16 | 8, 0, 0]), 0x63f, &[0, 1, 2, 3, 6, 7, 4, 5]),
        (layout(&[1 << 16, 0x603, 0]), 0x603, &[0, 1, 2, 3]),
        (layout(&described), 0x103, &[1, 2, 0]),
        (layout(&[147 << 16 | 3, 0, 0]), 0, &[0, 1, 2]),
        (layout(&[121 << 16 | 6, 0, 0]), 0, &[0, 1, 2]),
    ] {
        let sound = noise(order.len(), 100);
        let ordered: Sound = order.iter().map(|&from| sound[from].clone()).collect();
        for file in [caf_with(&sound, &chunk), aiff_with(&sound, &chunk)] {
            let (format, output) = passed(&file);
            assert_eq!(format[20..24], mask.to_le_bytes(), "{order:?}");
            assert_same(&output, &ordered, &format!("{mask:x}"));
        }
    }
}

#[test]
fn ambisonics_stay_marked() {
    const GUID: [u8; 14] = [0, 0, 0x21, 7, 0xd3, 0x11, 0x86, 0x44, 0xc8, 0xc1, 0xca, 0, 0, 0];
    let (folder, sound) = (Folder::with(&noise(4, 100), RATE), noise(4, 100));
    let mut amb = folder.bytes("in.wav");
    let at = amb.windows(4).position(|id| id == b"fmt ").unwrap() + 34;
    amb[at..at + 14].copy_from_slice(&GUID);
    for file in [amb, caf_with(&sound, &[0, 107, 0, 4, 0, 0, 0, 0, 0, 0, 0, 0])] {
        folder.put("in.amb", file);
        folder.run("render in.amb out.amb");
        assert_eq!(contents(&folder.bytes("out.amb"), b"fmt ")[26..], GUID);
        assert!(folder.run("render in.amb out.flac").warnings.contains("no mark for ambisonics"));
    }
}

#[test]
fn a_time_reference_after_piped_sound_is_kept_if_announced_and_else_warned_of() {
    let mut bext = vec![0; 602];
    bext[338..346].copy_from_slice(&5_000_000_123u64.to_le_bytes());
    let (sound, folder) = (noise(2, 30_000), Folder::new());
    let trailer = [riff_chunk(b"iXML", &[b' '; 999]), riff_chunk(b"bext", &bext)].concat();
    let file = wav(&sound, 16, &[], &trailer);
    for file in [&file, &rf64(&sound, &trailer)] {
        let output = folder.piped(&format!("render - - -q {UNCHANGED}"), file);
        assert_eq!((contents(&output.stdout, b"bext"), &output.stderr[..]), (&bext[..], &[][..]));
    }
    let output = folder
        .piped(&format!("render - out.wav {UNCHANGED}"), &with_size(file, b"RIFF", &[0xff; 4]));
    assert!(String::from_utf8(output.stderr).unwrap().contains("time reference follows the sound"));
    assert_same(&folder.read("out.wav"), &resized(&sound, 30_479), "unannounced");
}

#[test]
fn a_flacs_channel_mask_is_kept_in_wav_and_flac() {
    // 2.1, 4.0, no speakers at all, the side pair, and the subwoofer.
    for (channels, mask) in [(3, 0xbu32), (4, 0x107), (4, 0), (2, 0x600), (1, 0x8)] {
        let comment = format!("WaveFormatExtensible_Channel_Mask=0x{mask:x}");
        let counts = [0, 1, comment.len() as u32].map(u32::to_le_bytes);
        let block =
            [&[0x84, 0, 0, 12 + comment.len() as u8], counts.as_flattened(), comment.as_bytes()];
        let (folder, mut file) = (Folder::new(), flac(&noise(channels, 256)));
        file[4] = 0;
        file.splice(42..42, block.concat());
        folder.put("in.flac", &file);
        folder.run(&format!("render in.flac out.flac {UNCHANGED} --dither off"));
        for file in [file, folder.bytes("out.flac")] {
            let (format, output) = passed(&file);
            assert_eq!(format[20..24], mask.to_le_bytes());
            assert_same(&output, &resized(&noise(channels, 256), 100), &comment);
        }
    }
    for channels in [1, 2] {
        assert!(
            passed(&flac(&noise(channels, 256))).0.len() < 20,
            "plain, as the layout is the usual one"
        );
    }
}
