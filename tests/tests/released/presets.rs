//! `chord-convolver-presets`.

use std::fmt::Debug;
use std::io;
use std::path::{Path, PathBuf};

use chord_convolver_dsp::{Parameter, PitchClassSet};
use chord_convolver_presets::{Entry, Error, Folder, Preset};

use crate::Plain;

fields!(Preset { group: String, name: String, about: String, progression: Option<String>, .. });
items!(Preset {
    FORMAT: u32,
    factory: fn() -> Vec<This>,
    named: fn(&str) -> Option<This>,
    read: fn(&Path) -> Result<This, Error>,
    from_json: fn(&str, &str) -> Result<This, Error>,
    to_json: fn(&This) -> String,
    chord: fn(&This) -> PitchClassSet,
    stated: fn(&This, Parameter) -> Option<f64>,
});
implements!(Preset: Plain + Clone + Debug + PartialEq);

fn any_preset(name: &str, text: Option<&str>, value_of: impl Fn(Parameter) -> f64) -> Preset {
    Preset::new(name, text, value_of)
}

fn values(preset: &Preset) -> impl Iterator<Item = (Parameter, f64)> + Plain {
    preset.values()
}

items!(Folder {
    VARIABLE: &str,
    usual: fn() -> Option<This>,
    path: fn(&This) -> &Path,
    list: fn(&This) -> io::Result<Vec<Entry>>,
    find: fn(&This, &str) -> io::Result<Option<Entry>>,
    save: fn(&This, &Preset, bool) -> Result<(), Error>,
    rename: fn(&This, &Path, &str, bool) -> Result<(), Error>,
    delete: fn(&This, &Path) -> Result<(), Error>,
});
implements!(Folder: Plain + Clone + Debug);

fn any_folder(path: impl Into<PathBuf>) -> Folder {
    Folder::at(path)
}

fields!(Entry { name: String, path: PathBuf, preset: Result<Preset, Error>, .. });
fields!(Entry { group: String, .. });
items!(Entry { full_name: fn(&This) -> String, });
implements!(Entry: Send + Sync + Unpin + Debug);

items!(Error {
    System: fn(io::Error) -> This,
    Unreadable: fn(String) -> This,
    Newer: fn(u32) -> This,
    NoName: This,
    LongName: This,
    Taken: fn(String) -> This,
    Protected: fn(String) -> This,
});
implements!(Error: Send + Sync + Unpin + std::error::Error + From<io::Error>);
