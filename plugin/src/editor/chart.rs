//! Edits to the progression that keep the user's own spelling of the other chords.

use crate::progression_store::{ProgressionStore, Written};

/// The chords as they were spelt, each with its bar.
pub struct Chart(pub Vec<(String, usize)>);

impl Chart {
    pub fn of(written: &Written) -> Self {
        Self(
            written
                .progression
                .steps()
                .iter()
                .map(|step| (written.spelling(step).into(), step.bar))
                .collect(),
        )
    }

    pub fn text(&self) -> String {
        let bars = self.0.chunk_by(|a, b| a.1 == b.1);
        let bars: Vec<String> = bars
            .map(|bar| bar.iter().map(|(word, _)| word.as_str()).collect::<Vec<_>>().join(" "))
            .collect();
        // Without a bar line, each chord would be read as a bar of its own.
        bars.join(" | ") + if bars.len() == 1 && self.0.len() > 1 { " |" } else { "" }
    }

    /// Repeats a chord within its bar, and returns the copy's place.
    pub fn split(&mut self, index: usize) -> usize {
        self.0.insert(index + 1, self.0[index].clone());
        index + 1
    }

    /// Repeats a chord in a new bar after its own, and returns the copy's place.
    pub fn add_bar(&mut self, index: usize) -> usize {
        let (word, bar) = self.0[index].clone();
        let place = self.0.partition_point(|step| step.1 <= bar);
        self.0[place..].iter_mut().for_each(|step| step.1 += 1);
        self.0.insert(place, (word, bar + 1));
        place
    }

    pub fn remove(&mut self, index: usize) -> usize {
        self.0.remove(index);
        index.min(self.0.len() - 1)
    }

    /// Moves a chord to another place. The bars keep their rhythm.
    pub fn reorder(&mut self, from: usize, to: usize) -> usize {
        let bars: Vec<usize> = self.0.iter().map(|step| step.1).collect();
        let step = self.0.remove(from);
        self.0.insert(to, step);
        self.0.iter_mut().zip(bars).for_each(|(step, bar)| step.1 = bar);
        to
    }
}

/// Replaces one chord, and leaves the others as they were spelt.
pub fn replace_chord(store: &ProgressionStore, index: usize, name: String) {
    let mut chart = Chart::of(&store.get());
    if let Some(step) = chart.0.get_mut(index) {
        step.0 = name;
        store.set(&chart.text());
    }
}
