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
    /// The competition's `arb`, `single`, `double` or `quadruple`.
    precision: &'a str,
    /// The competition's `int`, `frac`, `float`, `prec-sci` or `log10`.
    notation: &'a str,
}

pub(super) fn read(profile: &Profile, task: Task, stdout: &str, status: &Status) -> Option<Answer> {
    let Some(printed) = find(profile, stdout) else {
        return (status.unsat && !status.sat).then(|| Answer::exact(int(0)));
    };
    let (value, rounding) = both_parts(printed.clone(), task, profile.digits.get(&task).copied())?;
    let mut answer = Answer::exact(value);
    answer.rounding = rounding.map(Box::new);
    answer.approximate = printed.approximate;
    answer.contradiction = (status.contradiction())
        .or_else(|| against_status(&answer, task, status).map(Contradiction::Status))
        .or_else(|| {
            against_log10(&answer, stdout)
                .filter(|_| task.is_ordered())
                .map(Contradiction::Logarithm)
        });
    Some(answer)
}

fn find<'a>(profile: &Profile, stdout: &'a str) -> Option<Printed<'a>> {
    if !profile.count_patterns.is_empty() {
        let mut patterns = profile.count_patterns.iter();
        let found = patterns.find_map(|pattern| pattern.0.captures_iter(stdout).last())?;
        let power = found.name("power").map(|power| power.as_str());
        return Some(Printed {
            text: found.name("count")?.as_str().into(),
            power,
            ..Printed::default()
        });
    }
    let current = lines_starting(stdout, "c s").filter_map(|words| match words[..] {
        ["exact", "modprime" | "parity", text, ..] => {
            Some(Printed { text: text.into(), notation: "int", ..Printed::default() })
        }
        [kind @ ("exact" | "approx"), precision, notation, ref rest @ ..] => {
            // A complex number may have spaces round its sign.
            let last = rest.iter().take(3).position(|word| word.ends_with('i')).unwrap_or(0);
            let text = rest.get(..=last)?.join(" ").into();
            Some(Printed { text, power: None, approximate: kind == "approx", precision, notation })
        }
        _ => None,
    });
    let older = lines_starting(stdout, "s").filter_map(|words| match words[..] {
        ["mc" | "pmc" | "wmc" | "pwmc" | "wpmc", text, ..] => {
            Some(Printed { text: text.into(), ..Printed::default() })
        }
        _ => None,
    });
    current.last().or_else(|| older.last())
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
        return from_log10(&printed.text);
    }
    if printed.text.contains('/') {
        return Some((number::parse(&printed.text).ok()?, None));
    }
    let (mut value, place) = number::parse_decimal(&printed.text).ok()?;
    if let Some(exponent) = printed.power {
        value *= power(2, exponent.parse().ok().filter(|e| (0..=MAX_EXPONENT).contains(e))?);
    }
    let whole = !printed.text.contains(['.', 'e', 'E']);
    let exact_digits = digits.map_or(usize::MAX, usize::from);
    let is_integer_task =
        !task.is_weighted() || task == Task::Modular || matches!(printed.notation, "int" | "frac");
    if whole && is_integer_task && printed.text.len() <= exact_digits {
        return Some((value, None));
    }
    // Many printers drop trailing zeros, so 0.5 stands for 0.500000. A format shows that it has fixed
    // places only by a zero at the end, or by having as many as `%f`.
    let mantissa = printed.text.split(['e', 'E']).next().unwrap_or_default();
    let places = mantissa.split_once('.').map_or("", |(_, places)| places);
    let is_fixed = places.len() >= 6 || places.len() > 1 && places.ends_with('0');
    // Zero in scientific notation is zero at any scale.
    let dropped_zeros = !is_fixed || mantissa != printed.text && value.is_zero();
    let rounding = match digits {
        Some(digits) => Rounding { absolute: int(0), relative: 10f64.powi(1 - i32::from(digits)) },
        None => Rounding {
            absolute: match power(10, place) / int(2) {
                half if dropped_zeros => half.min(value.abs() / int(200_000)),
                half => half,
            },
            relative: if printed.precision == "single" { SINGLE_ERROR } else { DOUBLE_ERROR },
        },
    };
    Some((value, Some(rounding)))
}

fn from_log10(text: &str) -> Option<(Number, Option<Rounding>)> {
    let (log, unit) = logarithm(text)?;
    if log == f64::NEG_INFINITY {
        return Some((int(0), Some(Rounding { absolute: int(0), relative: DOUBLE_ERROR })));
    }
    let decade = Some(log.floor()).filter(|decade| decade.abs() <= f64::from(MAX_EXPONENT))?;
    let value = Number::from_float(10f64.powf(log - decade))? * power(10, decade as i32);
    let relative = 10f64.powf(unit.min(0.1)) - 1.0 + DOUBLE_ERROR * log.abs().max(1.0);
    Some((value, Some(Rounding { absolute: int(0), relative })))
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

fn against_log10(answer: &Answer, stdout: &str) -> Option<String> {
    /// An estimate may be a little off: this is about 1% of the count.
    const LEEWAY: f64 = 0.005;
    let estimates = lines_starting(stdout, "c s").filter_map(|words| match words[..] {
        ["log10-estimate" | "neglog10-estimate", text, ..] => Some(text),
        _ => None,
    });
    let text = estimates.last()?;
    let (estimate, unit) = logarithm(text)?;
    let rounded_by = match &answer.rounding {
        Some(_) if !answer.is_positive() => return None,
        Some(rounding) => (&rounding.absolute / answer.value.abs()).to_f64()?,
        None => 0.0,
    };
    let right = number::log10(&answer.value);
    let agrees = estimate == right
        || estimate.is_nan() && answer.value <= int(0)
        || (estimate - right).abs() <= LEEWAY + unit.min(0.1) + rounded_by + 1e-5 * right.abs()
            && right.is_finite();
    (!agrees).then(|| format!("its log10 line says {text}, but log10 of its count is {right:.6}"))
}
