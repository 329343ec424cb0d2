//! Reading what subjects print.

mod formats;
mod fuzz;
mod precision;
mod transcripts;

use countercheck_cnf::{Number, Task, number};
use countercheck_subject::profile::{Catalog, Profile};
use countercheck_subject::{Answer, Outcome, output};
use once_cell::sync::Lazy;

static CATALOG: Lazy<Catalog> = Lazy::new(Catalog::built_in);

/// A built-in profile, or for `competition` the one that `--command` gets.
fn profile(name: &str) -> Profile {
    if name == "competition" { Profile::default() } else { CATALOG.get(name).unwrap() }
}

#[track_caller]
fn answer(profile: &Profile, task: Task, stdout: &str, code: i32) -> Answer {
    match output::read(profile, task, &output::decode(stdout.as_bytes()), code) {
        Outcome::Answered(answer) => answer,
        other => panic!("{other:?} for {}:\n{stdout}", profile.name),
    }
}

#[track_caller]
fn value(text: &str) -> Number {
    number::parse(text).unwrap()
}

/// Whether `right` lies within the error that the answer's printing allows.
fn allows(answer: &Answer, right: &Number) -> bool {
    let slack = answer.rounding.as_ref().map_or(number::int(0), |rounding| {
        &rounding.absolute + right.abs() * Number::from_float(rounding.relative).unwrap()
    });
    (&answer.value - right).abs() <= slack
}
