//! Plays a sound through the CLAP bundle, and writes the before and after.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use chord_convolver_bundler::{bundles, target_dir};
use chord_convolver_host::{Host, Playback, Setup, Song};
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

use crate::road;

/// The chords that are played.
pub const PROGRESSION: &str = "Dm9 | G13 | Cmaj9 | Am7 A7 | Fmaj7 | Em7 | Dm7 G7sus4 | C6/9";
/// In quarter notes a minute.
pub const TEMPO: f64 = 120.0;

/// Plays a WAV file, or else the road.
pub fn run(recording: Option<&Path>) -> Result<()> {
    let (mut before, rate) = match recording {
        Some(path) => read(path).with_context(|| format!("cannot play {}", path.display()))?,
        None => (road::walk(16), road::RATE),
    };
    let mut host = Host::load()?;
    host.set(&[("Source", "Timeline"), ("Grain", "250 ms")]);
    host.set_progression(PROGRESSION);
    let setup =
        Setup { rate: rate.into(), channels: (before.len(), before.len()), ..Setup::EXPORT };
    host.activate(setup)
        .with_context(|| format!("cannot play {} channels at {rate} Hz", before.len()))?;

    let folder = target_dir()?.join("demo");
    let (before_path, after_path) = (folder.join("before.wav"), folder.join("after.wav"));
    let recording = recording.and_then(|path| path.canonicalize().ok());
    if [&before_path, &after_path]
        .iter()
        .any(|path| recording.is_some() && path.canonicalize().ok() == recording)
    {
        bail!(
            "the demo would write over this recording: copy it out of {} first",
            folder.display()
        );
    }
    fs::create_dir_all(&folder)?;
    write(&before_path, &before, rate)?;
    let with_tail = before[0].len() + rate as usize / 4;
    before.iter_mut().for_each(|channel| channel.resize(with_tail, 0.0));
    let song =
        |frame: usize| Song::at(frame as f64 / f64::from(rate) * TEMPO / 60.0, TEMPO, (4, 4));
    write(
        &after_path,
        &Playback::in_blocks(&[1024]).with_song(song).play(&mut host, &before),
        rate,
    )?;

    println!("Played {PROGRESSION} at {TEMPO} bpm.");
    for (name, path) in [
        ("Before", &before_path),
        ("After", &after_path),
        ("CLAP", &bundles()?.clap),
        ("VST3", &bundles()?.vst3),
    ] {
        println!("{name:>6}: {}", path.display());
    }
    Ok(())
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
