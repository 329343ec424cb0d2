//! The `countercheck` program.

fn main() -> std::process::ExitCode {
    countercheck::internal::main(std::env::args_os().skip(1).collect())
}
