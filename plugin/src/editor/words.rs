//! What the editor says about each control and setting.

/// The tooltip of the parameter with this name.
pub fn tooltip(name: &str) -> &'static str {
    match name {
        "Grain" => {
            "How long the chord rings: longer gives purer pitches, shorter keeps attacks crisp."
        }
        "Wet" => "The strength of the chord against the dry sound.",
        "Dry" => "The strength of the untouched sound against the chord.",
        "Compensation" => {
            "The balance of the octaves: Amplitude is dark, Energy even, Integral bright, and Critical band thins the bass."
        }
        "Low" => "The chord has no notes below this frequency.",
        "High" => "The chord has no notes above this frequency.",
        "Tuning" => "The frequency of A4, to match the rest of the music.",
        "Fade" => "How long one chord takes to turn into the next.",
        "Level" => {
            "Follow keeps the loudness of the input, Fixed uses one steady gain, and Raw leaves the level as it comes."
        }
        "Output" => "The gain before the limiter.",
        "Limiter" => "Keeps the output from going over 0 dBFS.",
        "Bypass" => "Fades to the untouched input.",
        "Source" => {
            "Where the chord comes from: the keys, MIDI notes, the Step knob, or the host's bars."
        }
        "Step" => "Which chord of the progression plays when Source is Steps.",
        "Hold" => "Keeps the last MIDI chord after its keys are let go.",
        "Transpose" => "Moves every chord by semitones, whatever its source.",
        _ => "",
    }
}

/// A half-cosine grain's peak is this many Hz wide at -3 dB, for a grain of one second.
const PEAK_WIDTH: f64 = 1.28;
/// Above this frequency, peaks are all equally wide in semitones.
const PIVOT_HZ: f64 = 440.0;

/// The width of the peaks from 440 Hz up, in semitones.
pub fn peak_semitones(grain: f64) -> f64 {
    let half = PEAK_WIDTH / grain / 2.0;
    12.0 * ((PIVOT_HZ + half) / (PIVOT_HZ - half)).log2()
}

/// The frequency below which a peak is as wide as a third, so that a chord's notes run together.
/// `None` if they do so in every octave.
pub fn blurred_below(grain: f64) -> Option<f64> {
    /// A peak is 3.4 semitones wide at this many times its own width in Hz.
    const WIDTHS: f64 = 5.156;
    Some(WIDTHS * PEAK_WIDTH / grain).filter(|&hz| hz <= PIVOT_HZ)
}

pub fn grain_reading(grain: f64) -> String {
    let blur = match blurred_below(grain) {
        None => "Blurred in every octave".into(),
        Some(..20.0) => "Clear in every octave".into(),
        Some(hz) => format!("Blurred below {hz:.0} Hz"),
    };
    format!("Peaks {:.2} semitones wide\n{blur}", peak_semitones(grain))
}

pub fn dry_reading(share: f32) -> String {
    match 100.0 * share {
        0.0 => "None of the energy is dry".into(),
        ..1.0 => "Under 1 % of the energy is dry".into(),
        percent => format!("{percent:.0} % of the energy is dry"),
    }
}
