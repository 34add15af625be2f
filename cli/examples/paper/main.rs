//! Reproduces Michael Gogins's paper "Evoking Harmony via Convolution".
//!
//! It writes the figures and tables of `docs/method.md`, and the sounds under `target/paper`.

mod baselines;
mod claims;
mod comparison;
mod figures;
mod measure;

use std::fs::{self, File};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use chord_convolver_cli::audio::{Encoding, Layout, WavWriter};
use chord_convolver_dsp::{PitchClassSet, Settings};

const RATE: f64 = 48_000.0;

/// C E G B on the paper's whole lattice, with no dry sound.
fn paper_settings(grain: f64) -> Settings {
    let mut settings = Settings::default().with_chord(PitchClassSet::of(&[0, 4, 7, 11]));
    (settings.grain, settings.wet, settings.dry, settings.low) = (grain, 1.0, 0.0, 20.0);
    settings
}

fn main() -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().context("no project folder")?;
    let (page, images, sounds) =
        (root.join("docs/method.md"), root.join("docs/images"), root.join("target/paper"));
    let text = fs::read_to_string(&page)
        .with_context(|| format!("{}: run this in a clone of the project", page.display()))?;

    let treatments = comparison::treatments()?;
    let mismatch = comparison::worst_mismatch(&treatments);
    ensure!(mismatch <= comparison::MATCH_DB, "the sounds are {mismatch:.1} dB apart");

    fs::create_dir_all(&images)?;
    figures::spectrograms(&treatments).write_png(File::create(images.join("comparison.png"))?)?;
    figures::responses(&treatments).write_png(File::create(images.join("responses.png"))?)?;
    figures::blend()?.write_png(File::create(images.join("blend.png"))?)?;

    fs::create_dir_all(&sounds)?;
    for treatment in &treatments {
        let name = treatment.name.to_lowercase().replace(' ', "-");
        for (source, sound) in [("click", &treatment.click), ("noise", &treatment.noise)] {
            let file = File::create(sounds.join(format!("{source}-{name}.wav")))?;
            let mut writer =
                WavWriter::new(file, Layout::mono(RATE as u32), Encoding::Float, false)?;
            writer.write(std::slice::from_ref(sound))?;
            writer.finish()?;
        }
    }

    let text = fill(&text, "levels", &comparison::table(&treatments))?;
    fs::write(&page, fill(&text, "claims", &claims::table())?)?;
    println!("Wrote {}, its figures, and the sounds in {}", page.display(), sounds.display());
    Ok(())
}

/// Replaces what stands between `<!-- name -->` and `<!-- /name -->`.
fn fill(page: &str, name: &str, table: &str) -> Result<String> {
    let (open, close) = (format!("<!-- {name} -->"), format!("<!-- /{name} -->"));
    let (before, rest) =
        page.split_once(&open).with_context(|| format!("the page lacks {open}"))?;
    let (_, after) = rest.split_once(&close).with_context(|| format!("the page lacks {close}"))?;
    Ok(format!("{before}{open}\n\n{table}\n{close}{after}"))
}
