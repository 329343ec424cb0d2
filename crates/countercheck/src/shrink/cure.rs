//! Which parts of the subject can be switched off to make a failure go away.
//!
//! That points its author to the faulty part.

use std::collections::BTreeSet;
use std::io;

use countercheck_subject::options::option_words;

use crate::check::{self, Caller, Effort, Failure, Stop};
use crate::text;

/// The options, such as `--cache 0`, with each of which the failing case passes.
pub(super) fn cures(
    caller: &mut Caller,
    effort: Effort,
    failure: &Failure,
) -> io::Result<BTreeSet<String>> {
    let (subject, case) = (caller.subject, &failure.input.case);
    let mut cures = BTreeSet::new();
    for (name, value) in subject.options.ways_to_switch_off() {
        if case.options.contains_key(name) || !subject.profile().takes_options(case.task()) {
            continue;
        }
        let mut input = failure.solved_input();
        input.case.options.insert(name.clone(), value.clone());

        match caller.aside(|it| check::run(it, &failure.check, &input, effort)) {
            Ok(()) => {
                let option = [(name.clone(), value.clone())].into();
                cures.insert(text::command_line(&option_words(&option)));
            }
            Err(Stop::Halted(error)) => return Err(error),
            Err(_) => {}
        }
    }
    Ok(cures)
}
