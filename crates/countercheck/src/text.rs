//! Keeping what others wrote as text, and numbers short enough to read.

use countercheck_cnf::{Lit, Number, number};
use countercheck_subject::{Frame, Reproduction};

/// Text that can neither drive a terminal nor, after a prefix, give GitHub's runner a command.
pub(crate) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        let reorders = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        let breaks = matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}');
        if c.is_control() && !matches!(c, '\n' | '\t') || reorders || breaks {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    // `##[` is a command anywhere in a line, and `::` at its start.
    let lines = safe.split_inclusive('\n').map(|line| match line.trim_start().starts_with("::") {
        true => line.replacen("::", "\\::", 1),
        false => line.to_owned(),
    });
    lines.collect::<String>().replace("##[", "##\\[")
}

/// [`printable`] text on one line.
pub(crate) fn one_line(text: &str) -> String {
    printable(text).replace('\n', "\\n")
}

/// At most `lines` lines of moderate length, with a word on what was cut.
pub(crate) fn excerpt(text: &str, lines: usize) -> String {
    let mut kept: Vec<String> = text.lines().take(lines).map(both_ends).collect();
    match text.lines().count().saturating_sub(lines) {
        0 => {}
        more => kept.push(format!("... and {} more", plural(more as u64, "line"))),
    }
    printable(&kept.join("\n"))
}

/// An [`excerpt`] of a DIMACS file. In a long one, weights of 1 make room for the clauses.
pub(crate) fn formula(file: &str, lines: usize) -> String {
    let is_plain = |line: &&str| line.starts_with("c p weight ") && line.ends_with(" 1 0");
    let (plain, rest): (Vec<_>, Vec<_>) = file.lines().partition(is_plain);
    match plain.len() < 2 || file.lines().count() <= lines {
        true => excerpt(file, lines),
        false => excerpt(&rest.join("\n"), lines) + "\n(weights of 1 are not shown)",
    }
}

/// A long line without its middle. A failed assertion has its place first, and its condition last.
fn both_ends(line: &str) -> String {
    const KEPT: usize = 100;
    match line.char_indices().rev().nth(KEPT - 1) {
        Some((end, _)) if line.chars().count() > 2 * KEPT + 3 => clip(line, KEPT) + &line[end..],
        _ => line.to_owned(),
    }
}

pub(crate) fn clip(text: &str, chars: usize) -> String {
    match text.char_indices().nth(chars) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

pub(crate) fn indent(text: &str, prefix: &str) -> String {
    text.lines().map(|line| format!("{prefix}{line}\n")).collect()
}

/// A command that a shell splits into exactly these words.
pub(crate) fn command_line(words: &[impl AsRef<str>]) -> String {
    let quote = |word: &str| {
        // Within an option, a shell makes nothing of `=`.
        let rest = word.replace('=', "");
        if word.starts_with('-') && shell_words::quote(&rest) == rest && one_line(word) == word {
            return word.into();
        }
        if one_line(word) == word {
            return shell_words::quote(word).into_owned();
        }
        let escape = |byte: u8| match byte.is_ascii_alphanumeric() || b"/._- ".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("\\x{byte:02x}"),
        };
        format!("$'{}'", word.bytes().map(escape).collect::<String>())
    };
    words.iter().map(|word| quote(word.as_ref())).collect::<Vec<_>>().join(" ")
}

/// The command of a call, for a shell.
pub(crate) fn call_line(call: &Reproduction) -> String {
    let input = call.input.iter().map(|file| format!(" < {}", command_line(&[file])));
    let output = call.output.iter().map(|file| format!(" > {}", command_line(&[file])));
    command_line(&call.command) + &input.chain(output).collect::<String>()
}

/// A frame of a stack, with its file as `shown`.
pub(crate) fn frame(frame: &Frame, shown: impl Fn(&str) -> &str) -> String {
    let (function, at) = (&frame.function, if frame.is_near { "near" } else { "at" });
    match (&frame.file, frame.line) {
        (Some(file), Some(line)) => format!("{function} {at} {}:{line}", shown(file)),
        _ => function.clone(),
    }
}

/// A name with nothing in it that a file system, a shell or a markup language would act on.
pub(crate) fn slug(name: &str) -> String {
    name.replace(|c: char| !c.is_alphanumeric() && !"-_.@".contains(c), "_")
}

/// A number in full, or both its ends: the low digits of a huge count are often the wrong ones.
pub(crate) fn number(value: &Number) -> String {
    let full = number::spell(value);
    match full.len() {
        ..=80 => full,
        length => {
            let (first, last) = (&full[..24], &full[length - 24..]);
            format!("{first}...{last} (about 10^{:.1})", number::log10(value))
        }
    }
}

/// `1 case`, `12,345 cases`.
pub(crate) fn plural(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// A whole number with its digits in threes.
pub fn grouped(count: impl std::fmt::Display) -> String {
    thousands::Separable::separate_with_commas(&count)
}

/// Literals as DIMACS writes them, with the closing 0.
pub(crate) fn literals(literals: &[Lit]) -> String {
    literals.iter().map(|lit| format!("{lit} ")).collect::<String>() + "0"
}

/// `name`, `name-2`, `name-3` ...
pub(crate) fn numberings(name: &str) -> impl Iterator<Item = String> {
    [name.to_owned()].into_iter().chain((2..).map(move |number| format!("{name}-{number}")))
}

/// The first of those that is free.
pub(crate) fn numbered(name: &str, is_free: impl FnMut(&String) -> bool) -> String {
    numberings(name).find(is_free).unwrap_or_default()
}

pub(crate) fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_runner_commands_become_plain_text() {
        let hostile = "\x1b[2Jok\r::error::x\n  ::stop-commands::y ##[error]z\0";
        assert_eq!(
            printable(hostile),
            "\\u{1b}[2Jok\\r::error::x\n  \\::stop-commands::y ##\\[error]z\\u{0}"
        );
    }

    #[test]
    fn a_shell_reads_a_command_line_back_as_its_words() {
        let words = ["a b", "it's", "$(x)", "new\nline", "\x1b[0m", "##[x]"];
        let script = format!("printf '%s|' {}", command_line(&words));
        assert_eq!(duct::cmd!("bash", "-c", script).read().unwrap(), words.join("|") + "|");
    }

    #[test]
    fn a_long_line_keeps_both_its_ends() {
        let short = excerpt(&format!("a.cpp:7: {}: Assertion `x' failed.", "é".repeat(500)), 1);
        assert!(short.starts_with("a.cpp:7") && short.ends_with("`x' failed."), "{short}");
        assert_eq!(short.chars().count(), 203);
    }

    #[test]
    fn weights_of_1_give_way_to_clauses() {
        let file = "p cnf 2 1\nc p weight 1 1 0\nc p weight -1 0.1 0\nc p weight 2 1 0\n1 2 0";
        assert_eq!(formula(file, 5), file);
        assert_eq!(
            formula(file, 4),
            "p cnf 2 1\nc p weight -1 0.1 0\n1 2 0\n(weights of 1 are not shown)"
        );
    }
}
