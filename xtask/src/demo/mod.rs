//! Plays a sound through the CLAP bundle, and writes the before and after.

pub mod source_sound;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use chord_convolver_host::{Host, Playback, Setup, Song};
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

use crate::bundle;
use crate::workspace::{target_dir, workspace_root};

/// The chords that are played.
pub const PROGRESSION: &str = "Dm9 | G13 | Cmaj9 | Am7 A7 | Fmaj7 | Em7 | Dm7 G7sus4 | C6/9";
/// In quarter notes a minute.
pub const TEMPO: f64 = 120.0;

const NO_TONE: &[(&str, &str)] = &[("Keep Tone", "0")];
const NO_PITCH: &[(&str, &str)] = &[("Keep Pitch", "0")];

/// Plays a WAV file, or else the built-in sounds.
pub fn run(recording: Option<&Path>) -> Result<()> {
    let (before, rate) = match recording {
        Some(path) => read(path).with_context(|| format!("cannot play {}", path.display()))?,
        None => (source_sound::walk(16, 48_000), 48_000),
    };
    let (bundles, folder) = (bundle::release()?, target_dir()?.join("demo"));
    let mut sounds = vec![
        ("Before", "before.wav", before.clone()),
        ("After", "after.wav", play(&bundles.clap, &before, rate, &[])?),
        ("Keep Tone 0", "keep-tone-0.wav", play(&bundles.clap, &before, rate, NO_TONE)?),
    ];
    let mut pitched = before;
    if recording.is_none() {
        pitched = source_sound::guitar(16, rate);
        sounds.push(("A guitar", "guitar.wav", pitched.clone()));
    }
    sounds.push((
        "Keep Pitch 0",
        "keep-pitch-0.wav",
        play(&bundles.clap, &pitched, rate, NO_PITCH)?,
    ));

    let recording = recording.and_then(|path| path.canonicalize().ok());
    ensure!(
        recording.is_none()
            || sounds.iter().all(|(_, file, _)| folder.join(file).canonicalize().ok() != recording),
        "the demo would write over this recording: copy it out of {} first",
        folder.display()
    );
    fs::create_dir_all(&folder)?;
    println!("Played {PROGRESSION} at {TEMPO} bpm, with the default sound.");
    for (name, file, sound) in sounds {
        let path = folder.join(file);
        write(&path, &sound, rate)?;
        println!("{name:>12}: {}", path.display());
    }
    for (name, path) in ["CLAP", "VST3"].into_iter().zip(bundles.both()) {
        println!("{name:>12}: {}", path.display());
    }
    Ok(())
}

/// Writes the README's examples: 2 s of a built-in sound as it is, and then 5 s through the plugin.
///
/// They are in mono at 16 bits, which any browser plays, and at a rate that keeps both under 500 kB.
pub fn write_examples() -> Result<()> {
    const RATE: u32 = 16_000;
    let spec = WavSpec {
        channels: 1,
        sample_rate: RATE,
        bits_per_sample: 16,
        sample_format: SampleFormat::Int,
    };
    for (file, [before, source], settings) in [
        ("before-and-after.wav", [2, 5].map(|seconds| source_sound::walk(seconds, RATE)), &[][..]),
        ("keep-pitch.wav", [2, 5].map(|seconds| source_sound::guitar(seconds, RATE)), NO_PITCH),
    ] {
        let path = workspace_root().join("docs").join(file);
        let after = play(&bundle::release()?.clap, &source[..1], RATE, settings)?;
        let mut writer = WavWriter::create(&path, spec)?;
        for sample in before[0].iter().chain(&after[0][..source[0].len()]) {
            writer.write_sample((sample * f32::from(i16::MAX)).round() as i16)?;
        }
        writer.finalize()?;
        println!("Wrote {}", path.display());
    }
    Ok(())
}

/// The sound and its tail through a new instance, with `settings` typed in.
fn play(
    bundle: &Path,
    sound: &[Vec<f32>],
    rate: u32,
    settings: &[(&str, &str)],
) -> Result<Vec<Vec<f32>>> {
    let mut host = Host::load(bundle)?;
    host.set(&[&[("Source", "Timeline")], settings].concat());
    host.set_progression(PROGRESSION);
    let setup = Setup { rate: rate.into(), channels: (sound.len(), sound.len()), ..Setup::EXPORT };
    host.activate(setup)
        .with_context(|| format!("cannot play {} channels at {rate} Hz", sound.len()))?;

    let from = |start: usize| {
        let beats = move |frame| (start + frame) as f64 / f64::from(rate) * TEMPO / 60.0;
        Playback::in_blocks(&[1024]).with_song(move |frame| Song::at(beats(frame), TEMPO, (4, 4)))
    };
    let output = from(0).play(&mut host, sound);
    let silence = vec![vec![0.0; host.tail()]; sound.len()];
    let tail = from(sound[0].len()).play(&mut host, &silence);
    Ok(output.into_iter().zip(tail).map(|(output, tail)| [output, tail].concat()).collect())
}

/// A WAV file's channels and sample rate.
pub fn read(path: &Path) -> Result<(Vec<Vec<f32>>, u32)> {
    let mut reader = WavReader::new(std::io::BufReader::new(fs::File::open(path)?))
        .context("it is not a plain WAV file (the command-line tool reads more formats)")?;
    let spec = reader.spec();
    let full_scale = 2f32.powi(i32::from(spec.bits_per_sample) - 1);
    let samples: Vec<f32> = match spec.sample_format {
        SampleFormat::Float => reader.samples().collect::<Result<_, _>>()?,
        SampleFormat::Int => reader
            .samples::<i32>()
            .map(|sample| sample.map(|value| value as f32 / full_scale))
            .collect::<Result<_, _>>()?,
    };
    ensure!(!samples.is_empty(), "it holds no sound");
    let count = usize::from(spec.channels);
    Ok((
        (0..count)
            .map(|channel| samples.chunks_exact(count).map(|frame| frame[channel]).collect())
            .collect(),
        spec.sample_rate,
    ))
}

/// Writes a WAV file of floats.
pub fn write(path: &Path, channels: &[Vec<f32>], sample_rate: u32) -> Result<()> {
    let spec = WavSpec {
        channels: channels.len() as u16,
        sample_rate,
        bits_per_sample: 32,
        sample_format: SampleFormat::Float,
    };
    let mut writer = WavWriter::create(path, spec)
        .with_context(|| format!("cannot write {}", path.display()))?;
    for frame in 0..channels[0].len() {
        channels.iter().try_for_each(|channel| writer.write_sample(channel[frame]))?;
    }
    Ok(writer.finalize()?)
}
