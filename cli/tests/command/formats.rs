//! Reading recordings, whole and damaged.

use crate::containers::*;
use crate::support::*;

const FRAMES: usize = 10_240;
const TAIL: usize = 479;

/// Passes a file through unchanged, checks that it holds `expected`, and returns the warnings.
#[track_caller]
fn read_as(file: &[u8], expected: &Sound, what: &str) -> String {
    let folder = Folder::new();
    folder.put("in", file);
    let warnings = folder.run("render in out.wav --chord N.C. --paper --grain 10").warnings;
    assert_same(&folder.read("out.wav"), &resized(expected, expected[0].len() + TAIL), what);
    warnings
}

#[test]
fn whole_files_are_read_exactly_and_without_a_warning() {
    let [mono, stereo, sixteen] = [1, 2, 16].map(|channels| noise(channels, FRAMES));
    let odd = noise(1, 1001);
    let tags = riff_chunk(b"LIST", b"INFOINAM\xff\0\0\0broken");
    let id3 = [wav(&mono, 16, &[], &[]), b"TAG".to_vec(), vec![b'x'; 125]].concat();
    let mut twenty_bits = wav(&stereo, 24, &[], &[]);
    twenty_bits[34] = 20;
    for (what, file, sound) in [
        ("8 bits", wav(&odd, 8, &[], &tags), &odd),
        ("16 bits", wav(&sixteen, 16, &tags, &[]), &sixteen),
        (
            "24 bits, broadcast",
            wav(&stereo, 24, &riff_chunk(b"bext", &[b' '; 603]), &tags),
            &stereo,
        ),
        ("32 bits", wav(&stereo, 32, &[], &[]), &stereo),
        ("float, extensible", Folder::with(&sixteen, RATE).bytes("in.wav"), &sixteen),
        ("streamed", with_size(wav(&mono, 16, &[], &[]), b"data", &[0xff; 4]), &mono),
        ("tag at the end", id3, &mono),
        ("FLAC, tag at the end", [flac(&mono), b"TAG".to_vec(), vec![b'x'; 125]].concat(), &mono),
        ("20 bits", twenty_bits, &stereo),
        ("CAF, padded", [caf(&stereo), vec![0]].concat(), &stereo),
        ("RF64", rf64(&stereo, &tags), &stereo),
        ("AIFF", aiff(&stereo), &stereo),
        ("CAF", caf(&stereo), &stereo),
        ("CAF, streamed", with_size(caf(&stereo), b"data", &[0xff; 8]), &stereo),
        ("FLAC", flac(&stereo), &stereo),
        ("MP3", variable_rate_mp3(20, 80), &vec![vec![0.0; 115_200]]),
    ] {
        assert_eq!(read_as(&file, sound, what), "", "{what}");
    }
}

/// The files were written by libsndfile. Channel `k` holds `440 k` Hz at a quarter of full scale.
#[test]
fn vorbis_and_alac_keep_their_channels_and_their_timing() {
    let files: [(&[u8], usize, usize, f32); 3] = [
        (include_bytes!("fixtures/tones-1.caf"), 1, 9000, 1e-4),
        (include_bytes!("fixtures/tones-2.ogg"), 2, 5000, 0.02),
        (include_bytes!("fixtures/tones-4.ogg"), 4, 5000, 0.02),
    ];
    for (file, channels, frames, tolerance) in files {
        let folder = Folder::new();
        folder.put("in", file);
        assert_eq!(folder.run("render in out.wav --chord N.C. --paper --grain 10").warnings, "");
        let sound = folder.read("out.wav");
        assert_eq!((sound.len(), sound[0].len()), (channels, frames + TAIL));
        for (harmonic, channel) in (1..).zip(&sound) {
            for (frame, sample) in channel[..frames].iter().enumerate() {
                let cycles = (440 * harmonic * frame % 48_000) as f32 / 48_000.0;
                let error = sample - 0.25 * (std::f32::consts::TAU * cycles).sin();
                assert!(error.abs() < tolerance, "{error} on channel {harmonic} of {channels}");
            }
        }
    }
}

#[test]
fn a_recording_cut_short_renders_what_is_there_with_a_warning() {
    let sound = noise(2, FRAMES);
    let cut = |file: Vec<u8>| file[..file.len() - 401].to_vec();
    let plain = || wav(&sound, 16, &[], &[]);
    for (what, file, frames) in [
        ("WAV", cut(plain()), FRAMES - 101),
        (
            "WAV, no sizes",
            with_size(with_size(plain(), b"data", &[0; 4]), b"RIFF", &[0; 4]),
            FRAMES,
        ),
        ("WAV, old sizes", with_size(plain(), b"data", &[0, 4, 0, 0]), FRAMES),
        ("RF64", cut(rf64(&sound, &[])), FRAMES - 101),
        ("AIFF", cut(aiff(&sound)), FRAMES - 101),
        ("AIFF, no size", with_size(aiff(&sound), b"SSND", &[0; 4]), FRAMES),
        ("CAF", cut(caf(&sound)), FRAMES - 101),
        ("FLAC", cut(flac(&sound)), FRAMES - 256),
    ] {
        let warnings = read_as(&file, &resized(&sound, frames), what);
        assert!(
            warnings.starts_with("warning: in: the recording is cut short"),
            "{what}: {warnings}"
        );
    }
}

#[test]
fn damage_becomes_silence_and_what_follows_stays_in_time() {
    let mut sound = noise(1, FRAMES);
    let mut file = flac(&sound);
    let in_the_last_block_but_four = file.len() - 4 * 521 - 100;
    file[in_the_last_block_but_four] ^= 1;
    sound[0][FRAMES - 5 * 256..][..256].fill(0.0);
    assert!(read_as(&file, &sound, "FLAC").contains("0:00.005 of it is damaged"));

    let file = Folder::with(&vec![vec![0.5, f32::NAN, f32::INFINITY, 0.5]], RATE).bytes("in.wav");
    assert!(read_as(&file, &vec![vec![0.5, 0.0, 0.0, 0.5]], "NaN").contains("silence: 2"));
}

#[test]
fn the_output_names_the_same_speakers_as_the_input() {
    let folder = Folder::with(&noise(4, 10), RATE);
    let mask_at = |file: &[u8]| file.windows(4).position(|id| id == b"fmt ").unwrap() + 28;
    for mask in [0x603u32, 0].map(u32::to_le_bytes) {
        let mut input = folder.bytes("in.wav");
        let at = mask_at(&input);
        input[at..at + 4].copy_from_slice(&mask);
        folder.put("in.wav", input);
        folder.render("");
        let output = folder.bytes("out.wav");
        assert_eq!(output[mask_at(&output)..][..4], mask);
    }
}

#[test]
fn what_is_not_a_usable_recording_is_refused() {
    let folder = Folder::new();
    let whole = wav(&noise(1, 10), 16, &[], &[]);
    for (file, cause) in [
        (&b""[..], "in: the file is empty"),
        (b"a shopping list, and no recording", "WAV, AIFF, CAF, FLAC, Ogg Vorbis or MP3"),
        (&whole[..30], "in: it ends before any sound begins"),
        (&whole[..44], "in: it holds no sound"),
        (&wav(&noise(17, 10), 16, &[], &[]), "in: it has 17 channels"),
        (&Folder::with(&noise(1, 10), 500).bytes("in.wav"), "in: a sample rate of 500 Hz"),
    ] {
        folder.put("in", file);
        folder.refuses("render in out.wav", cause);
    }
}
