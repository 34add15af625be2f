//! Where each frequency lies in a picture.

/// A logarithmic axis over the audible frequencies that a sample rate holds.
#[derive(Clone, Copy)]
pub struct FrequencyAxis {
    highest: f64,
}

impl FrequencyAxis {
    const LOWEST: f64 = 30.0;

    /// The axis for a sample rate.
    pub fn new(sample_rate: f64) -> Self {
        Self { highest: (sample_rate / 2.0).min(20_000.0) }
    }

    /// The frequency a `share` of the way along.
    pub fn frequency(&self, share: f64) -> f64 {
        Self::LOWEST * (self.highest / Self::LOWEST).powf(share)
    }

    /// How far along a frequency lies.
    pub fn share(&self, frequency: f64) -> f64 {
        (frequency / Self::LOWEST).ln() / (self.highest / Self::LOWEST).ln()
    }

    /// Round frequencies, each as a share and a label.
    pub fn marks(self) -> impl Iterator<Item = (f64, String)> {
        [50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000]
            .into_iter()
            .filter(move |hz| f64::from(*hz) <= self.highest)
            .map(move |hz| {
                let label =
                    if hz < 1000 { format!("{hz} Hz") } else { format!("{} kHz", hz / 1000) };
                (self.share(hz.into()), label)
            })
    }
}
