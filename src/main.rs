//! The `insectarium` program.

fn main() -> std::process::ExitCode {
    insectarium::main()
}
