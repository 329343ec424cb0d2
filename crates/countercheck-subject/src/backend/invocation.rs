//! Turning a case into files and arguments.

use std::path::Path;

use countercheck_cnf::{Case, Field, Goal, Lit, Number, Problem, dimacs, number};

use super::smtlib;
use crate::options::option_words;
use crate::process::CNF_FILE;
use crate::profile::{Profile, Promise};

pub(super) const RESULT_FILE: &str = "result.txt";
/// It is the name that c2d gives its circuit, which cannot be chosen.
pub(super) const CIRCUIT_FILE: &str = "case.cnf.nnf";
pub(super) const REDUCED_FILE: &str = "reduced.cnf";

/// Each placeholder that stands for a file, with the file's name.
const FILES: [(&str, &str); 7] = [
    ("{cnf}", CNF_FILE),
    ("{smtlib}", "case.smt2"),
    ("{projection-file}", "projection.txt"),
    ("{weights-file}", "weights.txt"),
    ("{result-file}", RESULT_FILE),
    ("{circuit}", CIRCUIT_FILE),
    ("{reduced}", REDUCED_FILE),
];

/// How many samples a sampler is asked for: enough for statistics where solutions are few.
pub fn samples_wanted(problem: &Problem) -> usize {
    if problem.vars <= 32 { 1000 } else { 20 }
}

/// The name and text of each file that the profile's arguments mention.
pub(super) fn files(profile: &Profile, case: &Case) -> Vec<(String, String)> {
    let (task, problem) = (case.task(), &case.problem);
    let mentioned = FILES.iter().filter(|(placeholder, _)| profile.uses(placeholder, task));
    let texts = mentioned.filter_map(|&(placeholder, name)| {
        let text = match placeholder {
            "{cnf}" => match &case.text {
                Some(own) => own.to_string(),
                None => dimacs::write(problem, &case.layout, &profile.dialect(task)),
            },
            "{smtlib}" => smtlib::write(problem),
            "{projection-file}" => {
                problem.shown().map(|var| var.to_string()).collect::<Vec<_>>().join(",")
            }
            "{weights-file}" => literal_weights(problem)
                .map(|(lit, weight)| format!("{lit} {}\n", number::spell(weight)))
                .collect(),
            _ => return None,
        };
        Some((name.to_owned(), text))
    });
    texts.collect()
}

/// The arguments with their placeholders filled in, for files that lie in `folder`; and the files
/// after a `<` and a `>`, which stand for standard input and output.
pub(super) fn arguments(
    profile: &Profile,
    case: &Case,
    folder: &Path,
) -> (Vec<String>, [Option<String>; 2]) {
    let mut words = filled(profile.args_for(case.task()), profile, case, folder);
    let is_file =
        |word: &String| FILES.iter().any(|(_, name)| folder.join(name) == Path::new(word));
    let streams = ["<", ">"].map(|sign| {
        let at = words.windows(2).position(|pair| pair[0] == sign && is_file(&pair[1]))?;
        words.drain(at..at + 2).next_back()
    });
    (words, streams)
}

/// The arguments that ask for help: `flag` in place of the options, and no file or its flag.
pub(super) fn help_arguments(profile: &Profile, flag: Option<&str>, folder: &Path) -> Vec<String> {
    let task = profile.tasks.iter().find(|&&task| profile.uses("{options}", task));
    let mut words: Vec<String> = Vec::new();
    for word in task.map_or(&[][..], |&task| profile.args_for(task)) {
        if FILES.iter().all(|(placeholder, _)| !word.contains(placeholder)) {
            words.push(word.clone());
        } else if !word.starts_with('-') {
            words.pop_if(|flag| flag.starts_with('-') || flag == "<" || flag == ">");
        }
    }
    let mut case = Case::new(Problem::default(), Goal::Count);
    case.options.extend(flag.map(|flag| (flag.into(), String::new())));
    filled(&words, profile, &case, folder)
}

fn filled(words: &[String], profile: &Profile, case: &Case, folder: &Path) -> Vec<String> {
    let promise = profile.approximate.unwrap_or(Promise::COMPETITION);
    let fill = |word: &str| {
        let mut word = word.to_owned();
        let mut put = |placeholder: &str, value: &dyn Fn() -> String| {
            if word.contains(placeholder) {
                word = word.replace(placeholder, &value());
            }
        };
        put("{seed}", &|| case.seed.to_string());
        put("{prime}", &|| match case.problem.field {
            Field::Modulo(prime) => prime.to_string(),
            _ => "2".into(),
        });
        put("{epsilon}", &|| promise.epsilon.to_string());
        put("{delta}", &|| promise.delta.to_string());
        put("{samples}", &|| samples_wanted(&case.problem).to_string());
        put("{dir}", &|| folder.display().to_string());
        for (placeholder, name) in FILES {
            put(placeholder, &|| folder.join(name).display().to_string());
        }
        word
    };
    let (mut words, mut options) = (words.to_vec(), profile.options_for(case));
    options.retain(|name, value| !replace_value(&mut words, name, value));
    let words = words.iter().flat_map(|word| match word.as_str() {
        "{options}" => option_words(&options),
        word => vec![fill(word)],
    });
    words.collect()
}

/// Gives an option another value, if the arguments have it. Few programs take one twice.
fn replace_value(words: &mut [String], name: &str, value: &str) -> bool {
    let (flag, joined) = (name.trim_end_matches('='), format!("{}=", name.trim_end_matches('=')));
    let (at, new) = match words.iter().position(|it| it.starts_with(&joined)) {
        Some(at) => (Some(at), joined + value),
        None => (words.iter().position(|it| it == flag).map(|it| it + 1), value.to_owned()),
    };
    let word = at.and_then(|at| words.get_mut(at)).filter(|_| !value.is_empty());
    word.map(|it| *it = new).is_some()
}

pub(super) fn literal_weights(problem: &Problem) -> impl Iterator<Item = (Lit, &Number)> {
    let weights = problem.weights.iter().flatten();
    weights.flat_map(|(&var, w)| [(var as Lit, &w.positive), (-(var as Lit), &w.negative)])
}
