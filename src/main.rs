fn main() -> std::process::ExitCode {
    beamtalk::cli::main()
}
