//! A scratch folder to run the command in, and the sounds to compare its output with.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use chord_convolver_dsp::{Engine, Format, Patch};
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

pub const BINARY: &str = env!("CARGO_BIN_EXE_chord-convolver");
/// Flags that pass the sound through, with 479 frames of silence after it at this rate.
pub const UNCHANGED: &str = "--chord N.C. --paper --grain 10";
pub const RATE: u32 = 48_000;

/// The samples of each channel.
pub type Sound = Vec<Vec<f32>>;

pub struct Folder(tempfile::TempDir);

pub struct Printed {
    pub out: String,
    pub warnings: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with `sound` in `in.wav`.
    pub fn with(sound: &Sound, rate: u32) -> Self {
        let folder = Self::new();
        let spec = WavSpec {
            channels: sound.len() as u16,
            sample_rate: rate,
            bits_per_sample: 32,
            sample_format: SampleFormat::Float,
        };
        let mut writer = WavWriter::create(folder.path("in.wav"), spec).unwrap();
        interleaved(sound).for_each(|sample| writer.write_sample(sample).unwrap());
        writer.finalize().unwrap();
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Each file's name and contents.
    pub fn snapshot(&self) -> Vec<(PathBuf, Vec<u8>)> {
        let paths = fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().path());
        let mut files: Vec<_> = paths.map(|path| (path.clone(), fs::read(path).unwrap())).collect();
        files.sort();
        files
    }

    /// Arguments are split at spaces, and `_` stands for a space within one.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(self.0.path()).env("CHORD_CONVOLVER_PRESETS", self.path("presets"));
        // With no ffmpeg to be found, the tests are the same on every machine.
        command.current_dir(self.0.path()).env("PATH", self.0.path());
        command.args(arguments.split_whitespace().map(|word| word.replace('_', " ")));
        command
    }

    pub fn run(&self, arguments: &str) -> Printed {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        let [out, warnings] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(status.success(), "{arguments}: {warnings}");
        Printed { out, warnings }
    }

    /// Runs it with `input` coming down a pipe.
    pub fn piped(&self, arguments: &str, input: &[u8]) -> Output {
        let mut command = self.command(arguments);
        let pipes = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = pipes.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input).unwrap());
            child.wait_with_output().unwrap()
        })
    }

    pub fn render(&self, flags: &str) -> Sound {
        self.run(&format!("render in.wav out.wav {flags}"));
        self.read("out.wav")
    }

    /// Checks for a failure, one line that holds `cause`, and no change to any file.
    pub fn refuses(&self, arguments: &str, cause: &str) {
        self.fails(&mut self.command(arguments), cause);
    }

    pub fn fails(&self, command: &mut Command, cause: &str) {
        let before = self.snapshot();
        let output = command.output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(matches!(output.status.code(), Some(1 | 2)), "{command:?}: {message}");
        assert!(
            message.starts_with("error: ") && message.contains(cause),
            "{command:?}: {message}"
        );
        assert_eq!(message.lines().count(), 1, "{message}");
        assert!(self.snapshot() == before, "{command:?} changed a file");
    }

    pub fn spec(&self, name: &str) -> WavSpec {
        WavReader::open(self.path(name)).unwrap().spec()
    }

    pub fn read(&self, name: &str) -> Sound {
        let mut reader = WavReader::open(self.path(name)).unwrap();
        let spec = reader.spec();
        let full_scale = 2f32.powi(i32::from(spec.bits_per_sample) - 1);
        let samples: Vec<f32> = match spec.sample_format {
            SampleFormat::Float => reader.samples().map(Result::unwrap).collect(),
            SampleFormat::Int => {
                reader.samples::<i32>().map(|s| s.unwrap() as f32 / full_scale).collect()
            }
        };
        let channels = usize::from(spec.channels);
        (0..channels)
            .map(|first| samples[first..].iter().step_by(channels).copied().collect())
            .collect()
    }
}

pub fn interleaved(sound: &Sound) -> impl Iterator<Item = f32> {
    (0..sound[0].len()).flat_map(move |frame| sound.iter().map(move |channel| channel[frame]))
}

/// White noise that even 8 bits hold exactly.
pub fn noise(channels: usize, frames: usize) -> Sound {
    let mut random = fastrand::Rng::with_seed(1);
    (0..channels)
        .map(|_| (0..frames).map(|_| f32::from(random.i8(-16..=16)) / 128.0).collect())
        .collect()
}

pub fn resized(sound: &Sound, frames: usize) -> Sound {
    let mut sound = sound.clone();
    sound.iter_mut().for_each(|channel| channel.resize(frames, 0.0));
    sound
}

pub fn peak(sound: &Sound) -> f32 {
    sound.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// Checks that two sounds are the same to -100 dB of the peak.
#[track_caller]
pub fn assert_same(actual: &Sound, expected: &Sound, what: &str) {
    assert_eq!((actual.len(), actual[0].len()), (expected.len(), expected[0].len()), "{what}");
    let tolerance = 1e-5 * peak(expected);
    let mut pairs = interleaved(actual).zip(interleaved(expected));
    let differs = pairs.position(|(a, b)| !(-tolerance..=tolerance).contains(&(a - b)));
    assert_eq!(
        differs.map(|sample| sample / actual.len()),
        None,
        "{what}: the first frame that differs"
    );
}

/// What the plugin's engine makes of `input` and its tail, with each chord from its frame on.
pub fn engine(input: &Sound, rate: u32, mut patch: Patch, chords: &[(usize, &str)]) -> Sound {
    let mut sound = resized(input, input[0].len() + patch.response.response_len(rate.into()) - 1);
    let mut engine = Engine::new(Format::new(rate.into(), input.len())).unwrap();
    engine.set_offline(true);
    let ends = chords.iter().skip(1).map(|(frame, _)| *frame).chain([usize::MAX]);
    for ((start, chord), end) in chords.iter().zip(ends) {
        patch.response.chord = chord.parse().unwrap();
        engine.process_frames(&patch, &mut sound, *start..end);
    }
    sound
}
