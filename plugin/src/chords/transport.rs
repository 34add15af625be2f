//! What a host says of its song at one frame.

/// A host may leave out any of it. A beat is a quarter note, whatever the time signature.
#[derive(Clone, Copy, Default)]
pub struct Transport {
    pub is_playing: bool,
    /// In beats a minute.
    pub tempo: Option<f64>,
    /// The time signature's upper and lower number.
    pub signature: Option<(i32, i32)>,
    /// The position from the top of the song, in each unit that the host gives.
    pub beats: Option<f64>,
    pub seconds: Option<f64>,
    pub frames: Option<i64>,
    /// The beat on which the current bar began.
    pub bar_start: Option<f64>,
    /// The current bar, from 0. Only CLAP has this.
    pub bar_number: Option<i32>,
    /// The beats on which an active loop starts and ends.
    pub cycle: Option<(f64, f64)>,
}
