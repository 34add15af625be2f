//! One line of a score.

use chord_convolver_dsp::controls::Choice;
use chord_convolver_dsp::{Compensation, Patch, PitchClassSet};

/// The fields before the pitch classes.
const FIELDS: [&str; 8] =
    ["onset", "length", "fade-in", "fade-out", "grain", "wet", "dry", "compensation"];
const MOST_SECONDS: f64 = 1_000_000.0;

/// Times are in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    pub line: usize,
    pub onset: f64,
    pub length: f64,
    pub fade_in: f64,
    pub fade_out: f64,
    pub grain: f64,
    pub wet: f64,
    pub dry: f64,
    pub compensation: Compensation,
    pub chord: PitchClassSet,
}

/// The name of a field, counted from the onset.
pub fn field_name(index: usize) -> &'static str {
    FIELDS.get(index).unwrap_or(&"pitch class")
}

impl Event {
    pub(super) fn new(line: usize, fields: &[f64]) -> Result<Self, String> {
        let Some((&[onset, length, fade_in, fade_out, grain, wet, dry, mode], notes)) =
            fields.split_first_chunk()
        else {
            let (missing, all) = (field_name(fields.len()), FIELDS.join(", "));
            return Err(format!(
                "the event stops before its {missing}; it needs {all} and pitch classes"
            ));
        };
        for (name, time) in FIELDS.iter().zip([onset, length, fade_in, fade_out]) {
            if time < 0.0 {
                return Err(format!("{name}: a time cannot be negative"));
            }
            if time > MOST_SECONDS {
                return Err(format!("{name}: this is past the limit of {MOST_SECONDS} seconds"));
            }
        }
        let compensation =
            Compensation::OPTIONS.iter().find(|(option, _)| option.index() as f64 == mode);
        let (compensation, _) =
            *compensation.ok_or_else(|| format!("compensation: {mode} is not 0, 1, 2 or 3"))?;
        let chord = notes
            .iter()
            .filter(|note| **note >= 0.0)
            .map(|note| match note.fract() {
                0.0 => Ok((note % 12.0) as u8),
                _ => Err(format!("pitch class: {note} is not a whole number")),
            })
            .collect::<Result<_, _>>()?;
        Ok(Self { line, onset, length, fade_in, fade_out, grain, wet, dry, compensation, chord })
    }

    /// When its fade-out ends.
    pub fn end(&self) -> f64 {
        self.onset + self.length + self.fade_out
    }

    /// The `patch`, with all that a score sets.
    pub fn patch(&self, mut patch: Patch) -> Patch {
        let response = &mut patch.response;
        (response.grain, response.wet, response.dry) = (self.grain, self.wet, self.dry);
        (response.chord, response.compensation) = (self.chord, self.compensation);
        patch
    }
}
