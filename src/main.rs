//! The `amphidrome` program.

fn main() -> std::process::ExitCode {
    amphidrome::cli::main()
}
