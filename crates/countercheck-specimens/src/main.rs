//! The `specimen` program: a species with switchable faults and bad habits.

mod cli;

use std::io::Write;
use std::process::ExitCode;
use std::{env, fs, io, panic, process};

use countercheck_specimens::{FAULTS, SEGFAULT, Specimen};
use rustix::process::{Resource, Rlimit, setrlimit};
use signal_hook::consts::SIGSEGV;
use signal_hook::low_level::emulate_default_handler;

use cli::arguments::{Arguments, COUNTER_OPTIONS, USAGE};
use cli::{Failure, misbehave};

fn main() -> ExitCode {
    panic::set_hook(Box::new(die));
    let words: Vec<_> = env::args_os().skip(1).collect();
    let outcome = match words.first().and_then(|word| word.to_str()) {
        Some("--help") => print(USAGE),
        Some(species) if words.iter().any(|word| word == "--help") => {
            print(&[USAGE, if species == "count" { COUNTER_OPTIONS } else { "" }].concat())
        }
        Some("--version") => print(concat!("specimen ", env!("CARGO_PKG_VERSION"), "\n")),
        Some("faults") => print(&list_faults()),
        Some(misbehave::SLEEPER) => misbehave::be_sleeper(),
        _ => Arguments::parse(words).and_then(run),
    };
    ExitCode::from(outcome.unwrap_or_else(|failure| {
        eprintln!("specimen: {failure}");
        1
    }))
}

fn run(arguments: Arguments) -> Result<u8, Failure> {
    let faults: Vec<&str> = arguments.faults.iter().map(String::as_str).collect();
    let specimen = Specimen::new(arguments.species, &faults, arguments.options)?;
    let file = &arguments.file;
    let bytes =
        fs::read(file).map_err(|error| format!("cannot read {}: {error}", file.display()))?;
    let text = String::from_utf8_lossy(&bytes);
    if arguments.habits.indulge(&specimen, &text)?.is_break() {
        return Ok(0);
    }
    let reply = specimen.reply(&text)?;
    print(&reply.output)?;
    match &arguments.out {
        Some(out) => fs::write(out, &reply.file)?,
        None => drop(print(&reply.file)?),
    }
    Ok(reply.code)
}

fn print(text: &str) -> Result<u8, Failure> {
    io::stdout().write_all(text.as_bytes())?;
    Ok(0)
}

fn list_faults() -> String {
    let line = |fault: &countercheck_specimens::Fault| {
        format!("{:30} {:7} {:6} {}\n", fault.name, fault.species, fault.task, fault.about)
    };
    FAULTS.iter().map(line).collect()
}

/// Ends the process with the signal that the panic stands for, and no core file.
fn die(panic: &panic::PanicHookInfo) {
    let _ = setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
    match panic.payload().downcast_ref::<String>() {
        Some(message) if message == SEGFAULT => drop(emulate_default_handler(SIGSEGV)),
        Some(message) => eprintln!("{message}"),
        None => eprintln!("{panic}"),
    }
    process::abort();
}
