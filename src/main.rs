//! The `beamtalk` binary. Everything is in the library.

fn main() -> std::process::ExitCode {
    beamtalk::main()
}
