//! Bad arguments, and failures that must leave every file as it was.

use crate::support::*;

fn folder_with_old_output() -> Folder {
    let folder = Folder::with(&noise(1, 50_000), RATE);
    folder.put("out.wav", "an earlier take");
    folder
}

#[test]
fn bad_arguments_get_one_line_with_the_cause() {
    let folder = folder_with_old_output();
    for (flags, cause) in [
        ("--grain 2s", "Grain takes a number from 10.0 ms to 1.50 s"),
        ("--wet loud", "Wet takes a number"),
        ("--transpose 1.5", "a whole number"),
        ("--chord J7", "\"J7\" is not a chord"),
        ("--chord C½", "is not a chord"),
        ("--compensation 4", "amplitude, energy, integral, critical-band"),
        ("--progression C_X", "chord 2"),
        ("--progression C --bpm 0", "from 1 to 1000"),
        ("--bpm 90", "--progression"),
        ("--bpm 90 --midi a.mid", "--midi"),
        ("--bpm 90 --chord C", "--chord"),
        ("--score a.sco --midi a.mid", "cannot be used with"),
        ("--score a.sco --wet 0.2", "cannot be used with"),
        ("--score gone.sco", "gone.sco: "),
        ("--grian 50", "--grain"),
        ("--spectrogram gone/out.png", "the folder gone does not exist"),
        ("--spectrogram out.wav", "must end in .png"),
    ] {
        folder.refuses(&format!("render in.wav out.wav {flags}"), cause);
    }
    folder.refuses("render in.wav", "<OUT>");
    folder.refuses("render gone.wav out.wav", "gone.wav: ");
    folder.refuses("render in.wav out.mp3", "must end in .wav");
    folder.refuses("render in.wav .", "this is a folder");
}

#[test]
fn writing_over_an_input_is_refused_under_any_name() {
    let folder = folder_with_old_output();
    std::fs::hard_link(folder.path("in.wav"), folder.path("link.wav")).unwrap();
    for name in ["in.wav", "./in.wav", "link.wav"] {
        folder.refuses(&format!("render in.wav {name}"), "also an input");
    }
    folder.put("in.sco", "i \"evoke\" 0 1 0 0 0.1 0.1 0.6 1 0");
    folder.refuses("render in.wav in.sco --score in.sco", "also an input");
}

#[test]
fn success_replaces_the_old_file_and_leaves_nothing_else() {
    let folder = folder_with_old_output();
    assert_eq!(folder.render("")[0].len(), 50_000 + 5759);
    assert_eq!(folder.snapshot().len(), 2);
}

#[cfg(unix)]
mod unix {
    use std::io::Write;
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::{Command, Stdio};

    use super::*;
    use crate::containers::{wav, with_size};

    #[test]
    fn a_failed_write_leaves_the_old_file() {
        let folder = folder_with_old_output();
        let mut command = Command::new("sh");
        command.args(["-c", "ulimit -f 64 && exec \"$0\" render in.wav out.wav", BINARY]);
        folder.fails(command.current_dir(folder.path(".")), "out.wav: ");
    }

    #[test]
    fn ctrl_c_leaves_the_old_file() {
        let folder = folder_with_old_output();
        let before = folder.snapshot();
        let mut command = folder.command("render /dev/stdin out.wav");
        let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        let endless = with_size(wav(&noise(1, 1 << 20), 16, &[], &[]), b"data", &[0xff; 4]);
        // No pipe holds this much, so once it is written the render is under way.
        pipe.write_all(&with_size(endless, b"RIFF", &[0xff; 4])).unwrap();
        assert_eq!(folder.snapshot().len(), before.len() + 1, "there is a temporary file");

        let signal = format!("kill -INT {}", child.id());
        assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
        let stopped = (0..10_000).any(|_| pipe.write_all(&[0; 4096]).is_err());
        drop(pipe);
        assert_eq!(child.wait_with_output().unwrap().status.code(), Some(130));
        assert!(stopped && folder.snapshot() == before);
    }

    #[test]
    fn the_output_keeps_its_links_and_permissions() {
        let folder = folder_with_old_output();
        let mode = |name| folder.path(name).metadata().unwrap().permissions().mode() & 0o777;
        folder.run("render in.wav new.wav");
        assert_eq!(mode("new.wav"), mode("in.wav"));

        std::fs::set_permissions(folder.path("out.wav"), PermissionsExt::from_mode(0o640)).unwrap();
        symlink("out.wav", folder.path("link.wav")).unwrap();
        folder.run("render in.wav link.wav");
        assert!(folder.path("link.wav").is_symlink());
        assert!(folder.bytes("out.wav") == folder.bytes("new.wav"));
        assert_eq!(mode("out.wav"), 0o640);
    }
}
