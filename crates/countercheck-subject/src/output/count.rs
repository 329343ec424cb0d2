//! Reading a count, with the precision that it claims.

use std::borrow::Cow;

use countercheck_cnf::number::{self, MAX_EXPONENT, int, power};
use countercheck_cnf::{Number, Task};
use num_traits::{Signed, ToPrimitive, Zero};

use super::status::{Status, lines_starting};
use crate::profile::Profile;
use crate::reply::{Answer, Contradiction, Rounding};

/// What thousands of operations on doubles may lose, with room to spare.
const DOUBLE_ERROR: f64 = 1e-9;
const SINGLE_ERROR: f64 = 1e-4;

/// A count as it was printed.
#[derive(Clone, Default)]
struct Printed<'a> {
    text: Cow<'a, str>,
    /// A power of two to multiply by.
    power: Option<&'a str>,
    approximate: bool,
    is_heuristic: bool,
    /// The competition's `arb`, `single`, `double` or `quadruple`.
    precision: &'a str,
    /// The competition's `int`, `frac`, `float`, `prec-sci` or `log10`.
    notation: &'a str,
}

impl Printed<'_> {
    /// Whether it claims every digit of its value.
    fn is_exact(&self, task: Task, value: &Number) -> bool {
        let says_exact = matches!(self.notation, "int" | "frac");
        let is_whole_task = !task.is_weighted() || task == Task::Modular;
        let spells_every_digit = match self.precision {
            "arb" if says_exact => return true,
            "arb" | "" => !self.text.contains(['e', 'E']) && value.is_integer(),
            _ => !self.text.contains(['.', 'e', 'E']),
        };
        spells_every_digit && (says_exact || is_whole_task)
    }

    fn rounding(&self, absolute: Number, relative: f64) -> Rounding {
        Rounding { absolute, relative, may_underflow: self.precision != "arb" }
    }
}

pub(super) fn read(profile: &Profile, task: Task, stdout: &str, status: &Status) -> Option<Answer> {
    let all = find(profile, stdout);
    let Some(last) = all.last() else {
        return (status.unsat && !status.sat).then(|| Answer::exact(int(0)));
    };
    let estimates = estimates(stdout);
    let read = |printed: &Printed| {
        let digits = profile.digits.get(&task).copied();
        let (value, rounding) = both_parts(printed.clone(), task, digits)?;
        // A logarithm has no sign of its own.
        let is_negated = printed.notation == "log10" && estimates.iter().any(|it| it.is_negative);
        let value = if is_negated { -&value } else { value };
        let Printed { approximate, is_heuristic, .. } = *printed;
        Some(Answer {
            rounding: rounding.map(Box::new),
            approximate,
            is_heuristic,
            ..Answer::exact(value)
        })
    };
    let mut answer = read(last)?;
    let mut disagreement = None;
    let is_rival = |it: &&Printed| it.approximate == last.approximate && !it.is_heuristic;
    for printed in all.iter().rev().skip(1).filter(is_rival) {
        match read(printed) {
            Some(other) if !agree(&answer, &other) => {
                let words = format!("it prints two counts, {} and {}", printed.text, last.text);
                disagreement = Some(Contradiction::Counts(words));
            }
            Some(other) if answer.rounding.is_some() && other.rounding.is_none() => answer = other,
            _ => {}
        }
    }
    let mut estimates = estimates.iter().filter(|_| task.is_ordered());
    answer.contradiction = (disagreement.or(status.contradiction()))
        .or_else(|| against_status(&answer, task, status).map(Contradiction::Status))
        .or_else(|| estimates.find_map(|it| it.against(&answer)).map(Contradiction::Logarithm))
        .or_else(|| against_task(profile, stdout, task).map(Contradiction::Type));
    Some(answer)
}

/// Whether two result lines can stand for one count.
fn agree(one: &Answer, other: &Answer) -> bool {
    let error = |it: &Answer| {
        it.rounding.as_ref().map_or(int(0), |rounding| {
            let relative = Number::from_float(rounding.relative).unwrap_or_default();
            &rounding.absolute + relative * it.value.abs()
        })
    };
    let allowed = error(one) + error(other);
    (&one.value - &other.value).parts().iter().all(|part| part.abs() <= allowed)
}

/// Every result line. The last is the answer, and the competition's own lines come last.
fn find<'a>(profile: &Profile, stdout: &'a str) -> Vec<Printed<'a>> {
    if !profile.count_patterns.is_empty() {
        let mut patterns = profile.count_patterns.iter();
        let found = patterns.find_map(|pattern| pattern.0.captures_iter(stdout).last());
        return Vec::from_iter(found.and_then(|found| {
            let power = found.name("power").map(|power| power.as_str());
            Some(Printed {
                text: found.name("count")?.as_str().into(),
                power,
                ..Printed::default()
            })
        }));
    }
    let current = lines_starting(stdout, "c s").filter_map(|words| match words[..] {
        ["exact", "modprime" | "parity", text, ..] => {
            Some(Printed { text: text.into(), notation: "int", ..Printed::default() })
        }
        [kind @ ("exact" | "approx" | "heuristic"), precision, notation, ref rest @ ..] => {
            // A complex number may have spaces round its sign.
            let last = rest.iter().take(3).position(|word| word.ends_with('i')).unwrap_or(0);
            let text = rest.get(..=last)?.join(" ").into();
            let (approximate, is_heuristic) = (kind == "approx", kind == "heuristic");
            Some(Printed { text, power: None, approximate, is_heuristic, precision, notation })
        }
        _ => None,
    });
    let older = lines_starting(stdout, "s").filter_map(|words| match words[..] {
        ["mc" | "pmc" | "wmc" | "pwmc" | "wpmc", text, ..] => {
            Some(Printed { text: text.into(), ..Printed::default() })
        }
        _ => None,
    });
    let mut all = Vec::from_iter(older.chain(current));
    // Guesses may come on the way to a count.
    all.sort_by_key(|it| !it.is_heuristic);
    all
}

/// The value of a real or complex count. Each part may be off by the larger of their roundings.
fn both_parts(
    printed: Printed,
    task: Task,
    digits: Option<u8>,
) -> Option<(Number, Option<Rounding>)> {
    let (real, Some(imaginary)) = number::split_complex(&printed.text) else {
        return value(&printed, task, digits);
    };
    let part = |text: String| value(&Printed { text: text.into(), ..printed }, task, digits);
    let ((real, one), (imaginary, other)) = (part(real)?, part(imaginary)?);
    let rounding = one.into_iter().chain(other).max_by(|a, b| a.absolute.cmp(&b.absolute));
    Some((real + imaginary * Number::i(), rounding))
}

fn value(printed: &Printed, task: Task, digits: Option<u8>) -> Option<(Number, Option<Rounding>)> {
    if printed.notation == "log10" {
        return from_log10(printed);
    }
    if printed.text.contains('/') {
        return Some((number::parse(&printed.text).ok()?, None));
    }
    let (mut value, place) = number::parse_decimal(&printed.text).ok()?;
    if let Some(exponent) = printed.power {
        value *= power(2, exponent.parse().ok().filter(|e| (0..=MAX_EXPONENT).contains(e))?);
    }
    let exact_digits = digits.map_or(usize::MAX, usize::from);
    if printed.is_exact(task, &value) && printed.text.len() <= exact_digits {
        return Some((value, None));
    }
    // Many printers drop trailing zeros, so 0.5 stands for 0.500000. A format shows that it has fixed
    // places only by a zero at the end, or by having as many as `%f`.
    let mantissa = printed.text.split(['e', 'E']).next().unwrap_or_default();
    let places = mantissa.split_once('.').map_or("", |(_, places)| places);
    let is_fixed = places.len() >= 6 || places.len() > 1 && places.ends_with('0');
    // Zero in scientific notation is zero at any scale.
    let dropped_zeros = !is_fixed || mantissa != printed.text && value.is_zero();
    let (absolute, relative) = match digits {
        Some(digits) => (int(0), 10f64.powi(1 - i32::from(digits))),
        None => (
            match power(10, place) / int(2) {
                half if dropped_zeros => half.min(value.abs() / int(200_000)),
                half => half,
            },
            if printed.precision == "single" { SINGLE_ERROR } else { DOUBLE_ERROR },
        ),
    };
    Some((value, Some(printed.rounding(absolute, relative))))
}

fn from_log10(printed: &Printed) -> Option<(Number, Option<Rounding>)> {
    let (log, unit) = logarithm(&printed.text)?;
    if log == f64::NEG_INFINITY {
        return Some((int(0), Some(printed.rounding(int(0), DOUBLE_ERROR))));
    }
    let decade = Some(log.floor()).filter(|decade| decade.abs() <= f64::from(MAX_EXPONENT))?;
    let value = Number::from_float(10f64.powf(log - decade))? * power(10, decade as i32);
    let relative = 10f64.powf(unit.min(0.1)) - 1.0 + DOUBLE_ERROR * log.abs().max(1.0);
    Some((value, Some(printed.rounding(int(0), relative))))
}

/// A printed logarithm, and what its last digit stands for.
fn logarithm(text: &str) -> Option<(f64, f64)> {
    let unit = number::parse_decimal(text).map_or(0.0, |(_, place)| 10f64.powi(place));
    Some((text.parse().ok()?, unit))
}

fn against_status(answer: &Answer, task: Task, status: &Status) -> Option<String> {
    // Weights can sum to zero over solutions that exist, and tools then print either status.
    if status.sat && !answer.is_positive() && !task.is_weighted() {
        return Some("its status line says satisfiable, but its count is 0".into());
    }
    (status.unsat && answer.is_positive())
        .then(|| "its status line says unsatisfiable, but its count is not 0".into())
}

/// How a line `c s type` contradicts the task, if it does. Only the competition's four have agreed
/// names, and a program may go by the `c t` line.
fn against_task(profile: &Profile, stdout: &str, task: Task) -> Option<String> {
    let is_right = |name: &str| {
        name.eq_ignore_ascii_case(&task.to_string()) || task == Task::Pwmc && name == "wpmc"
    };
    let mut names = lines_starting(stdout, "c s type").filter_map(|words| words.first().copied());
    let wrong = names.find(|it| profile.names_task(task) && !is_right(it))?;
    Some(format!("its `c s type` line says {wrong}, but the task is {task}"))
}

/// A line `c s log10-estimate`, or `neglog10-estimate` for a negative count.
struct Estimate<'a> {
    text: &'a str,
    is_negative: bool,
}

fn estimates(stdout: &str) -> Vec<Estimate<'_>> {
    let estimate = |words: Vec<_>| match words[..] {
        [name @ ("log10-estimate" | "neglog10-estimate"), text, ..] => {
            Some(Estimate { text, is_negative: name != "log10-estimate" })
        }
        _ => None,
    };
    lines_starting(stdout, "c s").filter_map(estimate).collect()
}

impl Estimate<'_> {
    /// How it contradicts the count, if it does.
    fn against(&self, answer: &Answer) -> Option<String> {
        /// An estimate may be a little off: this is about 1% of the count.
        const LEEWAY: f64 = 0.005;
        if self.is_negative && answer.value > int(0) {
            return Some("its neglog10 line says that the count is negative, but it is not".into());
        }
        let (estimate, unit) = logarithm(self.text)?;
        let rounded_by = match &answer.rounding {
            Some(_) if !answer.is_positive() => return None,
            Some(rounding) => (&rounding.absolute / answer.value.abs()).to_f64()?,
            None => 0.0,
        };
        let (text, right) = (self.text, number::log10(&answer.value));
        let agrees = estimate == right
            || estimate.is_nan() && answer.value <= int(0)
            || (estimate - right).abs() <= LEEWAY + unit.min(0.1) + rounded_by + 1e-5 * right.abs()
                && right.is_finite();
        (!agrees)
            .then(|| format!("its log10 line says {text}, but log10 of its count is {right:.6}"))
    }
}
