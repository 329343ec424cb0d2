//! Reading a solver's verdict and model, and a sampler's samples.

use countercheck_cnf::Lit;
use countercheck_cnf::number::int;

use super::status::Status;
use crate::profile::Profile;
use crate::reply::{Answer, Contradiction};

pub(super) fn read_solver(
    profile: &Profile,
    stdout: &str,
    status: &Status,
    code: i32,
) -> Option<Answer> {
    let mut answer = verdict(status.sat, status)?;
    let (said, codes) = match status.sat {
        true => ("satisfiable", &profile.sat_exit_codes),
        false => ("unsatisfiable", &profile.unsat_exit_codes),
    };
    if !codes.contains(&code) {
        let words = format!("it says {said}, but its exit code is {code}");
        answer.contradiction = Some(Contradiction::Status(words));
    }
    let mut lines = stdout.lines().filter_map(literals).peekable();
    if lines.peek().is_some() {
        answer.assignments.push(lines.flatten().filter(|&lit| lit != 0).collect());
    }
    Some(answer)
}

pub(super) fn read_samples(stdout: &str, status: &Status) -> Option<Answer> {
    let all: Vec<Lit> = stdout.lines().filter_map(literals).flatten().collect();
    let samples = all.split_inclusive(|&lit| lit == 0);
    let samples = samples.map(|sample| sample.strip_suffix(&[0]).unwrap_or(sample).to_vec());
    let mut answer = verdict(status.sat || !all.is_empty(), status)?;
    answer.assignments = samples.collect();
    Some(answer)
}

fn verdict(satisfiable: bool, status: &Status) -> Option<Answer> {
    (satisfiable || status.unsat).then(|| Answer {
        contradiction: status.contradiction(),
        ..Answer::exact(int(u8::from(satisfiable)))
    })
}

/// The numbers on a `v` or `V` line, or on a bare line of literals that ends in 0.
fn literals(line: &str) -> Option<Vec<Lit>> {
    let mut words = line.split_ascii_whitespace().peekable();
    let marked = words.next_if(|word| word.eq_ignore_ascii_case("v")).is_some();
    let numbers: Vec<Lit> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
    (marked || numbers.last() == Some(&0)).then_some(numbers)
}
