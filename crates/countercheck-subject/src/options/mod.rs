//! From a program's `--help` to option values that are worth trying.

mod help;
mod values;
mod words;

pub use values::Described;
pub use words::{option_words, parse_options};

/// The options in a help text, each once.
pub fn describe(help: &str) -> Vec<Described> {
    let mut all: Vec<Described> = Vec::new();
    for option in help::entries(help).iter().flat_map(values::propose) {
        if all.iter().all(|earlier| earlier.name != option.name) {
            all.push(option);
        }
    }
    all
}

/// The flag that asks for all options, if this help shows only some and names one.
pub(crate) fn flag_for_more(help: &str) -> Option<&'static str> {
    const FLAGS: [&str; 7] = [
        "--hhelp",
        "--help-verb",
        "--help=3",
        "--help=2",
        "--help-all",
        "--helpfull",
        "--help-full",
    ];
    FLAGS.into_iter().find(|flag| help.contains(flag))
}
