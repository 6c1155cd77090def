//! The command `cfgenum`: lists, counts and samples the trees of a grammar in a file.

fn main() -> std::process::ExitCode {
    cfgenum::__private::run_command()
}
