//! Refuses code that asks more of the user's system than the manual says.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use goblin::elf::Elf;
use goblin::elf::sym::STB_WEAK;
use goblin::pe::PE;

const GLIBC_LIBRARIES: [&str; 7] =
    ["libc.so", "libm.so", "libdl.so", "libpthread.so", "librt.so", "libutil.so", "ld-linux"];
/// These come with Windows 10, as do the `api-ms-win-core` sets.
const WINDOWS_LIBRARIES: &str = "advapi32 bcryptprimitives combase dbghelp dwrite gdi32 kernel32 \
    msvcrt ntdll ole32 oleaut32 opengl32 rpcrt4 shell32 user32 userenv ws2_32";

/// Checks that a Linux program or library needs nothing but a glibc of this version.
pub fn glibc_at_most(path: &Path, newest: &str) -> Result<()> {
    let bytes = fs::read(path)?;
    let elf = Elf::parse(&bytes)?;
    let is_glibc = |library: &&str| GLIBC_LIBRARIES.iter().any(|name| library.starts_with(name));
    let mut beyond: Vec<&str> =
        elf.libraries.iter().copied().filter(|library| !is_glibc(library)).collect();
    for library in elf.verneed.iter().flatten() {
        let versions = library.iter().filter_map(|version| elf.dynstrtab.get_at(version.vna_name));
        beyond.extend(versions.filter(|version| !is_at_most(version, newest)));
    }
    // A library links even if the old glibc lacks one of its functions, which then has no version.
    let versions = elf.versym.as_ref().context("the code names no version of glibc")?;
    for (symbol, version) in elf.dynsyms.iter().zip(versions).skip(1) {
        if symbol.st_shndx == 0 && symbol.st_bind() != STB_WEAK && version.version() < 2 {
            beyond.extend(elf.dynstrtab.get_at(symbol.st_name));
        }
    }
    ensure!(
        beyond.is_empty(),
        "{} needs more than glibc {newest}: {}",
        path.display(),
        beyond.join(", ")
    );
    Ok(())
}

fn is_at_most(symbol_version: &str, newest: &str) -> bool {
    let numbers = |text: &str| text.split('.').map(|part| part.parse().ok()).collect();
    let needed: Option<Vec<u32>> = symbol_version.strip_prefix("GLIBC_").and_then(numbers);
    needed.is_some() && needed <= numbers(newest)
}

/// Checks that a Windows program or library needs no runtime to be installed.
pub fn only_windows(path: &Path) -> Result<()> {
    let bytes = fs::read(path)?;
    let mut beyond = PE::parse(&bytes)?.libraries;
    beyond.retain(|library| !comes_with_windows(library));
    ensure!(
        beyond.is_empty(),
        "{} needs more than Windows has: {}",
        path.display(),
        beyond.join(", ")
    );
    Ok(())
}

fn comes_with_windows(library: &str) -> bool {
    let library = library.to_lowercase();
    let name = library.trim_end_matches(".dll");
    name.starts_with("api-ms-win-core-") || WINDOWS_LIBRARIES.split(' ').any(|known| known == name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_compared_as_numbers() {
        for version in ["GLIBC_2.2.5", "GLIBC_2.9", "GLIBC_2.28"] {
            assert!(is_at_most(version, "2.28"), "{version}");
        }
        for version in ["GLIBC_2.29", "GLIBC_2.100", "GLIBC_ABI_DT_RELR", "GCC_3.0"] {
            assert!(!is_at_most(version, "2.28"), "{version}");
        }
    }

    #[test]
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    fn an_ordinary_build_is_refused_with_what_it_needs() {
        let error =
            glibc_at_most(&std::env::current_exe().unwrap(), "2.3").unwrap_err().to_string();
        assert!(error.contains("libgcc_s.so.1") && error.contains("GLIBC_2.1"), "{error}");
    }

    #[test]
    fn the_compilers_runtimes_do_not_come_with_windows() {
        assert!(comes_with_windows("KERNEL32.dll"));
        for runtime in ["VCRUNTIME140.dll", "libgcc_s_seh-1.dll", "libwinpthread-1.dll"] {
            assert!(!comes_with_windows(runtime), "{runtime}");
        }
    }
}
