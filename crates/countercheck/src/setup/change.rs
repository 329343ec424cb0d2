//! Getting ready to say which changed lines run, and to search for them.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};
use countercheck_cnf::Task;
use countercheck_subject::pattern;

use crate::check::textbook;
use crate::subject::Lab;

/// Gives a subject whose baseline is a commit a build that measures, or the reason why it has none.
pub(crate) fn measure(lab: &mut Lab, tasks: &[Task]) -> Result<()> {
    for subject in &mut lab.subjects {
        let Some((since, info)) = &mut subject.change else { continue };
        let case = textbook::cases(tasks[0]).swap_remove(0).case;
        match since.measure(&since.diff()?, &case, lab.limits) {
            Ok((measured, lines)) => (subject.measured, info.lines) = (Some(measured), lines),
            Err(why) => {
                ensure!(!countercheck_subject::interrupted(), why);
                info.unmeasured = Some(summary(&why.to_string()));
            }
        }
    }
    Ok(())
}

/// Of a failed build's many lines, the first and the one that is most likely its cause.
fn summary(error: &str) -> String {
    let mut lines = error.lines();
    let (first, cause) =
        (lines.next(), lines.clone().find(|it| pattern("(?i)error|undefined").is_match(it)));
    Vec::from_iter(first.into_iter().chain(cause.or(lines.last()))).join(" ")
}

/// Notes the options that the changed functions mention, once the subject has its options.
pub(crate) fn find_mentions(lab: &mut Lab) -> Result<()> {
    for subject in lab.subjects.iter_mut().filter(|it| it.measured.is_some()) {
        let Some((since, _)) = &subject.change else { continue };
        let (source, functions) = (since.checkout.source_text()?, since.diff()?.functions);
        subject.options.mentioned = mentioned(subject.options.values.keys(), &source, &functions);
    }
    Ok(())
}

/// The options whose name, or whose variable's, is in some `functions`. The variable stands on the
/// line of the `source` that declares the option, or is assigned from one that does.
fn mentioned<'a>(
    options: impl Iterator<Item = &'a String>,
    source: &str,
    functions: &str,
) -> Vec<String> {
    let (word, quoted) = (pattern(r"[A-Za-z]\w+"), pattern(r#""-*([^"]*)""#));
    let plain = |word: &str| word.replace(['_', '-', '='], "").to_lowercase();
    let words = |text: &str| Vec::from_iter(word.find_iter(text).map(|it| plain(it.as_str())));
    let options = BTreeMap::from_iter(options.map(|it| (plain(it), it)));
    let mut owners = BTreeMap::from_iter(
        options.iter().map(|(word, &name)| (word.clone(), BTreeSet::from([name]))),
    );
    for line in source.lines() {
        for name in quoted.captures_iter(line).filter_map(|it| options.get(&plain(&it[1]))) {
            for word in words(&quoted.replace_all(line, "")) {
                owners.entry(word).or_default().insert(name);
            }
        }
    }
    // A type or a helper stands on the lines of many options.
    owners.retain(|word, names| names.len() == 1 && word.len() > 4);
    let assigned = pattern(r"(\w+) = (\w+);");
    let copies = assigned
        .captures_iter(source)
        .filter_map(|it| Some((plain(&it[1]), owners.get(&plain(&it[2]))?.clone())));
    let (copies, text) =
        (Vec::from_iter(copies.filter(|it| it.0.len() > 4)), words(functions).join(" "));
    let found = owners.into_iter().chain(copies).filter(|it| text.contains(&it.0));
    Vec::from_iter(BTreeSet::from_iter(found.flat_map(|it| it.1).cloned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_option_is_mentioned_by_its_name_or_through_its_variable() {
        let source = r#"
            static IntOption opt_cachesize(group, "cs", "the size", 4000);
            static IntOption opt_restarts(group, "rst", "how often", 10);
            add_arg(group, "--tdlook", conf.td_lookahead);
            add_arg(group, "--luby-unit", conf.unit);
            config.cachesize = opt_cachesize;"#;
        let options = ["--luby-unit", "--tdlook", "-cs=", "-rst="].map(String::from);
        let of = |functions| mentioned(options.iter(), source, functions);
        assert_eq!(of("if (used >= maximum_cache_size_bytes) group++;"), ["-cs="]);
        assert_eq!(of("depth < conf.td_lookahead * luby_unit"), ["--luby-unit", "--tdlook"]);
    }
}
