//! Reading recordings, whole and damaged.

use chord_convolver_tests::signals::tone;

use crate::containers::*;
use crate::support::*;

const FRAMES: usize = 10_240;
const TAIL: usize = 479;

/// Passes a file through unchanged, checks that it holds `expected`, and returns the warnings.
#[track_caller]
fn read_as(file: &[u8], expected: &Sound, what: &str) -> String {
    let folder = Folder::new();
    folder.put("in", file);
    let warnings = folder.run(&format!("render in out.wav {UNCHANGED}")).warnings;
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
        (
            "MP3, cut from a stream",
            variable_rate_mp3(20, 80)[500..].to_vec(),
            &vec![vec![0.0; 114_048]],
        ),
        (
            "FLAC, tag in front",
            [b"ID3\x03\0\0\0\0\0\x05\0\0\0\0\0".to_vec(), flac(&mono)].concat(),
            &mono,
        ),
        ("MP3", variable_rate_mp3(20, 80), &vec![vec![0.0; 115_200]]),
    ] {
        assert_eq!(read_as(&file, sound, what), "", "{what}");
    }
}

/// The files were written by libsndfile and, for `.m4a`, ffmpeg. Channel `k` holds `440 k` Hz at a
/// quarter of full scale.
#[test]
fn vorbis_and_alac_keep_their_channels_and_their_timing() {
    let files: [(&[u8], usize, usize, f32); 5] = [
        (include_bytes!("fixtures/tones-7.m4a"), 7, 200, 1e-4),
        (include_bytes!("fixtures/tones-8.m4a"), 8, 200, 1e-4),
        (include_bytes!("fixtures/tones-1.caf"), 1, 9000, 1e-4),
        (include_bytes!("fixtures/tones-2.ogg"), 2, 5000, 0.02),
        (include_bytes!("fixtures/tones-4.ogg"), 4, 5000, 0.02),
    ];
    for (file, channels, frames, tolerance) in files {
        let folder = Folder::new();
        folder.put("in", file);
        assert_eq!(folder.run(&format!("render in out.wav {UNCHANGED}")).warnings, "");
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
    let in_the_last_block_but_four = file.len() - 4 * 522 - 100;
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

const AAC: &[u8] = include_bytes!("fixtures/tones-2.m4a");
const MOVIE: &[u8] = include_bytes!("fixtures/tones-2.mp4");
const ALAC: &[u8] = include_bytes!("fixtures/tones-1.m4a");

/// [`AAC`] as Apple's encoders mark it: with a tag, and no list of edits.
fn with_gapless_tag() -> Vec<u8> {
    let find = |file: &[u8], id: &[u8]| file.windows(4).position(|bytes| bytes == id).unwrap();
    let mut file = AAC.to_vec();
    file[find(AAC, b"edts")..][..4].copy_from_slice(b"free");
    let tag = b"\0\0\0\x56freeiTunSMPB\0\0\0\x46data\0\0\0\x01\0\0\0\0 00000000 00000400 00000077 0000000000001389 00000000 ";
    // The tags are the last box of the last box.
    for id in [b"moov", b"udta"] {
        let size = &mut file[find(AAC, id) - 4..][..4];
        let grown = u32::from_be_bytes(size.try_into().unwrap()) + tag.len() as u32;
        size.copy_from_slice(&grown.to_be_bytes());
    }
    [&file, &tag[..]].concat()
}

/// The files were written by ffmpeg, from 5,001 frames of the same tones as above.
#[test]
fn mp4_lines_up_with_the_original() {
    for (file, channels) in [(AAC, 2), (MOVIE, 2), (&with_gapless_tag()[..], 2), (ALAC, 1)] {
        let folder = Folder::new();
        folder.put("in", file);
        assert_eq!(folder.run(&format!("render in out.wav {UNCHANGED}")).warnings, "");
        let sound = folder.read("out.wav");
        assert_eq!((sound.len(), sound[0].len()), (channels, 5001 + TAIL));
        for (harmonic, channel) in (1..).zip(&sound) {
            let original = tone(440.0 * f64::from(harmonic), 48_000.0, 5001);
            // AAC is lossy, and blurs the tones' sudden ends most.
            let error = |from: usize| -> f32 {
                let pairs = channel[from..].iter().zip(&original[1000..4000]);
                pairs.map(|(sample, it)| (sample - 2.5 * it).powi(2)).sum()
            };
            let [early, on_time, late] = [999, 1000, 1001].map(error);
            let is_in_line = on_time < early.min(late) && on_time < 0.01 * 3000.0 / 32.0;
            assert!(is_in_line, "{early}, {on_time}, {late} on channel {harmonic} of {channels}");
        }
    }
}

#[test]
fn a_format_that_is_not_built_in_is_named_and_never_taken_for_mp3() {
    // Quiet PCM is full of MP3's sync bits. These are two whole frames.
    let body = [vec![7; 100], variable_rate_mp3(2, 0), vec![7; 5000]].concat();
    let mut adpcm = wav(&noise(1, 1000), 16, &[], &[]);
    adpcm[20] = 0x31;
    let folder = Folder::new();
    for (start, cause) in [
        (&b"riff\x2e\x91\xcf\x11"[..], "this is Wave64"),
        (b"\0\0\0\x14ftypqt  ", "this is QuickTime"),
        (&[&b"OggS"[..], &[0; 24], b"OpusHead"].concat(), "this is Opus"),
        (b"no known start", "this is not an MP4, WAV"),
        (&adpcm, "not built in"),
    ] {
        folder.put("my take", [start, &body].concat());
        folder.refuses("render my_take out.wav", cause);
        folder.refuses("render my_take out.wav", "convert it with: ffmpeg -i ");
    }
    folder.put("in", "#EXTM3U\nother.wav");
    folder.refuses("render in out.wav", "this is a playlist");
}

#[test]
fn a_flac_that_changes_format_is_refused_with_the_place() {
    let [mono, stereo] = [1, 2].map(|channels| flac(&noise(channels, FRAMES)));
    let (header, mono_block, stereo_block) = (42, 522, 1035);
    // The first 20 blocks of one and the rest of the other, with no length stated.
    let mut spliced =
        [&mono[..header + 20 * mono_block], &stereo[header + 20 * stereo_block..]].concat();
    spliced[22..26].fill(0);
    let folder = Folder::new();
    for (file, cause) in [
        (spliced, "channels changes from 1 to 2 at 0:00.107"),
        (
            [&stereo[..header], &mono[header..]].concat(),
            "its header is wrong: its number of channels",
        ),
        (mono.repeat(2), "another recording begins at 0:00.213"),
        ([stereo, mono].concat(), "channels changes from 2 to 1 at 0:00.213"),
    ] {
        folder.put("in", file);
        folder.refuses("render in out.wav", cause);
    }
}

/// flac 1.4 wrote it: the 440 Hz tone at three quarters of full scale, with the right side inverted.
const FLAC_32: &[u8] = include_bytes!("fixtures/opposed-32.flac");

fn opposed_tones() -> Sound {
    let left = tone(440.0, 48_000.0, 600);
    [7.5, -7.5].iter().map(|gain| left.iter().map(|sample| gain * sample).collect()).collect()
}

#[test]
fn a_32_bit_flac_is_read_though_the_difference_of_its_channels_takes_33() {
    assert_eq!(read_as(FLAC_32, &opposed_tones(), "32 bits"), "");
}

#[test]
fn sound_that_fails_a_flacs_checksum_gets_a_warning() {
    let folder = Folder::with(&noise(2, 5000), RATE);
    folder.run(&format!("render in.wav out.flac {UNCHANGED} --dither off --bits 16"));
    let sound = resized(&noise(2, 5000), 5000 + TAIL);
    for (mut file, sound) in
        [(folder.bytes("out.flac"), sound), (FLAC_32.to_vec(), opposed_tones())]
    {
        assert_eq!(read_as(&file, &sound, "whole"), "");
        file[30] ^= 1;
        assert!(read_as(&file, &sound, "changed").contains("does not match its MD5 checksum"));
    }
}

#[test]
fn flac_blocks_of_varied_sizes_are_read_in_either_form_and_damage_stays_in_time() {
    let sound = noise(1, 1000);
    let blocks = [(0, 256), (256, 64), (320, 200), (520, 256), (776, 224)];
    // The old form has no flag. The last has one, but a header that says that the size is fixed.
    for (sync, least_size) in [(0xf9, [0, 64]), (0xf8, [0, 64]), (0xf9, [1, 0])] {
        let mut file = flac_of_blocks(&sound, sync, blocks.into_iter());
        file[8..10].copy_from_slice(&least_size);
        assert_eq!(read_as(&file, &sound, "whole"), "");

        let mut damaged = sound.clone();
        damaged[0][320..520].fill(0.0);
        file[900] ^= 1;
        assert!(read_as(&file, &damaged, "damaged").contains("0:00.004 of it is damaged"));
    }
}

#[test]
fn random_damage_to_a_header_gives_a_rendering_or_an_error() {
    let sound = noise(3, 512);
    let layout = [0, 114, 0, 3, 0, 0, 0, 0, 0, 0, 0, 0];
    let files = [
        wav(&sound, 24, &riff_chunk(b"bext", &[0; 602]), &[]),
        Folder::with(&sound, RATE).bytes("in.wav"),
        rf64(&sound, &[]),
        aiff_with(&sound, &layout),
        caf_with(&sound, &layout),
        flac(&sound),
        FLAC_32.to_vec(),
        variable_rate_mp3(1, 9),
        include_bytes!("fixtures/tones-1.caf").to_vec(),
        with_gapless_tag(),
        MOVIE.to_vec(),
        ALAC.to_vec(),
    ];
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1));
    for round in 0..60 * files.len() {
        let mut file = files[round % files.len()].clone();
        let movie = file.windows(4).position(|id| id == b"moov");
        let header = movie.map_or(0..110, |at| at..file.len().min(at + 1300) - 4);
        for _ in 0..random.usize(1..4) {
            let byte = [0, 0xff, 0x7f, random.u8(..)][random.usize(..4)];
            file[random.usize(header.clone())..][..random.usize(1..=4)].fill(byte);
        }
        if random.u8(..8) == 0 {
            file.truncate(random.usize(1..file.len()));
        }
        folder.put("in", &file);
        // The limits turn a runaway of memory, output or time into a failure.
        let limited = "ulimit -v 1500000; ulimit -f 100000; ulimit -t 20; exec \"$0\" \"$@\"";
        let mut command = folder.command(&format!("render in out.wav {UNCHANGED}"));
        if cfg!(target_os = "linux") {
            let mut shell = std::process::Command::new("/bin/sh");
            shell.args(["-c", limited, BINARY]).args(command.get_args());
            shell.current_dir(folder.path(".")).env("PATH", folder.path("."));
            command = shell;
        }
        let output = command.output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        let is_clean = matches!(output.status.code(), Some(0 | 1))
            && !message.contains("out.wav: File too large");
        assert!(
            is_clean && !message.contains("panicked"),
            "round {round}: {:?}: {message}",
            output.status
        );
    }
}

/// ffmpeg wrote it from the same mono tone, in fragments of one packet.
#[test]
fn an_mp4_in_fragments_is_read_to_its_end_and_a_cut_one_says_so() {
    let folder = Folder::new();
    folder.put("in", include_bytes!("fixtures/tones-1-fragments.m4a"));
    assert_eq!(folder.run(&format!("render in out.wav {UNCHANGED}")).warnings, "");
    assert_eq!(folder.read("out.wav")[0].len(), 5001 + TAIL);
    folder.put("in", &MOVIE[..MOVIE.len() - 500]);
    folder.refuses("render in out.wav", "the file is cut short");
}
