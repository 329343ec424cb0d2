//! The `countercheck` program.

/// With a quick subject, the system's allocator took a fifth of our own time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    countercheck::internal::main(std::env::args_os().skip(1).collect())
}
