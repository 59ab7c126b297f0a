//! The `betamill` program.

fn main() -> std::process::ExitCode {
    betamill::cli::main()
}
