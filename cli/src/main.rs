//! The `chord-convolver` command.

fn main() -> std::process::ExitCode {
    chord_convolver_cli::run()
}
