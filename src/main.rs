//! The `mtsp` program.

fn main() -> std::process::ExitCode {
    mtsp::cli::main()
}
