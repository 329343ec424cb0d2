//! Splitting a help text into its entries. These first lines show the styles that are read:
//!
//! ```text
//!   -s, --seed       Seed [nargs=0..1] [default: 0]     argparse: Ganak, CryptoMiniSat
//!   -r [ --random ] arg (=0)   Random seed              Boost
//!   -rfirst = <int32> [1 .. imax] (default: 100)        MiniSat
//!   --chrono=0..2    chronological backtracking [1]     CaDiCaL
//!   --enum-mode,-e <arg> : Configure enumeration        clasp
//!   -j, --jobs=N     run N jobs (default: 1)            getopt
//!   -j, --jobs <N>   Jobs [default: 1]                  clap
//!   -j,     --jobs INT:INT in [1 - 8] [1]   Jobs        CLI11: GPMC 1.2
//! ```

use once_cell::sync::Lazy;
use regex::Regex;

use crate::pattern::pattern;

/// One option, as the help has it.
#[derive(Debug, Default)]
pub(super) struct Entry {
    pub(super) flags: Vec<String>,
    /// What stands for its value, such as `<n>`, `bool` or `1..3`. It is empty if nothing does.
    pub(super) argument: String,
    /// Whether `=` joins the last long flag to its value.
    pub(super) is_joined: bool,
    /// The rest of its first line, and the lines that go on from it.
    pub(super) text: String,
}

/// Deeper lines belong to a description, even if they start with a flag, unless long flags are padded to a column there.
const DEEPEST_ENTRY: usize = 6;

static FLAG: Lazy<Regex> = Lazy::new(|| pattern(r"^--?(\[no-\])?[A-Za-z][\w-]*"));
static ARGUMENT: Lazy<Regex> = Lazy::new(|| {
    pattern(
        r"(?x) ^(?:
            (?<joined> \[?= | \s+=\ ) (?<a> \{[^}]*\} | \S*[^\s,:] )
          | \ ? (?<b> <[^>]+> )
          | \ (?<c> \{[^}]*\} | \[[^\]\s]*\] | arg\b )
          | \ (?<typed> (?: TEXT | U?INT | FLOAT | BOOLEAN | ENUM ) \b (?: :\S+ (?: \ in\ \[[^\]]*\] )? )? )
          | \ (?<d> [A-Z][A-Z_0-9]* ) (?: , | \s\s | $ )
        )",
    )
});
static SEPARATOR: Lazy<Regex> = Lazy::new(|| pattern(r"^(, *| ?| \| |/)-"));
static BEFORE_LONG_FLAG: Lazy<Regex> = Lazy::new(|| pattern(r"^( *-\w, {2,})--"));
static BOOST_FLAGS: Lazy<Regex> = Lazy::new(|| pattern(r"^(-\w) \[ (--[\w-]+) \]"));

pub(super) fn entries(help: &str) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    // How far the entry that is being read is indented.
    let mut open = None;
    let mut long_flags = None;
    for line in help.lines() {
        // Some solvers print even their help as DIMACS comments.
        let line = line.strip_prefix("c ").unwrap_or(line).replace('\t', "        ");
        let (words, indent) = (line.trim(), line.len() - line.trim_start().len());
        if words.is_empty() {
            continue;
        }
        let is_aligned = open.is_none_or(|it| it == indent) || long_flags == Some(indent);
        if FLAG.is_match(words) && (indent <= DEEPEST_ENTRY || is_aligned) {
            long_flags = BEFORE_LONG_FLAG.captures(&line).map(|it| it[1].len()).or(long_flags);
            entries.push(first_line(&BOOST_FLAGS.replace(words, "$1, $2")));
            open = Some(indent);
        } else if let Some(entry) =
            entries.last_mut().filter(|_| open.is_some_and(|it| it < indent))
        {
            entry.text = format!("{}\n{words}", entry.text);
        } else {
            open = None;
        }
    }
    entries
}

fn first_line(mut rest: &str) -> Entry {
    let mut entry = Entry::default();
    while let Some(flag) = FLAG.find(rest) {
        entry.flags.push(flag.as_str().to_owned());
        rest = rest[flag.end()..].trim_start_matches("{false}");
        if let Some(found) = ARGUMENT.captures(rest) {
            let argument =
                ["a", "b", "c", "typed", "d"].into_iter().find_map(|name| found.name(name));
            let argument = argument.expect("each alternative has a group");
            entry.argument = argument.as_str().to_owned();
            entry.is_joined = found.name("joined").is_some();
            rest = &rest[argument.end()..];
        }
        let Some(separator) = SEPARATOR.find(rest) else { break };
        rest = &rest[separator.end() - 1..];
    }
    Entry { text: rest.trim().to_owned(), ..entry }
}
