//! Drawing less of what triggers a fault that is no news.

use std::io;

use super::Classified;
use crate::check::{Caller, Effort, Failure};
use crate::subject::{Needs, Subject};

/// For an old or accepted failure, which is probed only if its trigger is not known yet.
pub(crate) fn steer_away(caller: &mut Caller, failure: Failure, effort: Effort) -> io::Result<()> {
    let subject = caller.subject;
    if is_worth_probing(subject, &failure) {
        add_trigger(subject, &Classified::new(caller, effort.without_excuses(), failure)?);
    }
    Ok(())
}

/// For a failure that has been probed.
pub(crate) fn shun(subject: &Subject, found: &Classified) {
    if is_worth_probing(subject, &found.failure) {
        add_trigger(subject, found);
    }
}

fn is_worth_probing(subject: &Subject, failure: &Failure) -> bool {
    subject.options.adapts()
        && subject.shunned.count(&failure.symptom(), &failure.input.case, &subject.options)
}

fn add_trigger(subject: &Subject, Classified { failure, signature, .. }: &Classified) {
    let mut needs = signature.needs_of(&failure.input.case);
    // An assertion's signature has no needs, but its case has lost the options that it can do without.
    if signature.names_its_fault() {
        needs.options.clone_from(&failure.input.case.options);
    }
    let is_narrow = !needs.options.is_empty()
        || !needs.quirks.is_empty()
        || needs.features.iter().any(|it| Needs::is_narrow(*it));
    subject.shunned.add(failure.symptom(), is_narrow.then_some(needs));
}
