//! The lines that say what a file holds: `p cnf 3 2` and `c t pmc`.

use super::limits::{MAX_CLAUSES, MAX_VARIABLES};
use super::message::quote;
use super::words::{Words, is, natural};
use super::{ReadError, Warning};
use crate::{Field, Problem, Task, Var};

pub(super) const NO_MAXSAT: &str = "weighted clauses (MaxSAT) are not supported";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Cnf,
    /// Projected, as in the competition of 2020.
    Pcnf,
    /// Weighted, as in the competition of 2020.
    Wcnf,
    /// Both, as DPMC has it.
    Wpcnf,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Header {
    pub(super) format: Format,
    pub(super) vars: Var,
    pub(super) clauses: usize,
    /// The number of shown variables, which projected files may give.
    shown: Option<u64>,
}

impl Header {
    /// Reads what follows `p`.
    pub(super) fn parse(mut words: Words) -> Result<Self, ReadError> {
        let malformed = words.error("the header should read `p cnf VARIABLES CLAUSES`");
        let name = words.next().ok_or_else(|| malformed.clone())?;
        let format = match &name.to_ascii_lowercase()[..] {
            b"cnf" => Format::Cnf,
            b"pcnf" => Format::Pcnf,
            b"wcnf" => Format::Wcnf,
            b"wpcnf" | b"pwcnf" => Format::Wpcnf,
            _ => {
                let name = quote(name);
                return Err(
                    words.error(format!("the format {name} is not cnf, pcnf, wcnf or wpcnf"))
                );
            }
        };
        let mut count = |what: &str, limit: u64| {
            let word = words.next().ok_or_else(|| malformed.clone())?;
            let problem = match natural(word) {
                Some(count) if count <= limit => return Ok(count),
                Some(_) => format!("is past the limit of {limit} {what}"),
                None => format!("is not a number of {what}"),
            };
            Err(words.error(format!("{} in the header {problem}", quote(word))))
        };
        let vars = count("variables", MAX_VARIABLES.into())? as Var;
        let clauses = count("clauses", MAX_CLAUSES as u64)? as usize;
        let shown = words.peek().and_then(natural);
        if shown.is_some() && words.next().is_some() && format == Format::Wcnf {
            return Err(words
                .error(format!("the header has a top weight: {NO_MAXSAT}"))
                .unsupported());
        }
        words.end("the header")?;
        Ok(Self { format, vars, clauses, shown })
    }

    /// Makes the problem projected or weighted if the format says so.
    pub(super) fn reconcile(self, line: usize, problem: &mut Problem, warnings: &mut Vec<Warning>) {
        match self.format {
            Format::Cnf => {}
            Format::Wcnf => _ = problem.weights.get_or_insert_default(),
            Format::Pcnf => require_projection("`p pcnf`", line, problem, warnings),
            Format::Wpcnf => {
                problem.weights.get_or_insert_default();
                require_projection("`p wpcnf`", line, problem, warnings);
            }
        }
        let cause = match (self.shown, problem.projection.as_ref().map(|shown| shown.len())) {
            (Some(declared), Some(found)) if declared != found as u64 => {
                format!(
                    "the header declares {declared} shown variables; the {found} listed are read"
                )
            }
            (Some(_), None) => {
                "the header's third number is ignored, as no variable is shown".into()
            }
            _ => return,
        };
        warnings.push(Warning::at(line, cause));
    }
}

/// Reads what follows `c t`; `None` if it names no task.
pub(super) fn parse_task(words: Words) -> Option<Task> {
    let name = words.peek().unwrap_or_default();
    if name.to_ascii_lowercase().ends_with(b"-complex") {
        return Some(Task::Complex);
    }
    let known = Task::COUNTING.into_iter().find(|task| is(name, &task.to_string()));
    known.or(is(name, "wpmc").then_some(Task::Pwmc))
}

/// Makes the problem projected or weighted if `c t` says so. What the file holds is never dropped.
pub(super) fn reconcile_task(
    task: Task,
    line: usize,
    problem: &mut Problem,
    warnings: &mut Vec<Warning>,
) {
    let claim = format!("`c t {task}`");
    if task == Task::Complex {
        problem.field = Field::Complex;
    } else if task.is_projected() {
        require_projection(&claim, line, problem, warnings);
    } else if problem.projection.is_some() {
        let cause = format!("{claim} denies the file's projection; the projection is kept");
        warnings.push(Warning::at(line, cause));
    }
    if task.is_weighted() {
        problem.weights.get_or_insert_default();
    } else if problem.weights.is_some() {
        let cause = format!("{claim} denies the file's weights; the weights are kept");
        warnings.push(Warning::at(line, cause));
    }
}

fn require_projection(
    claim: &str,
    line: usize,
    problem: &mut Problem,
    warnings: &mut Vec<Warning>,
) {
    if problem.projection.is_none() {
        problem.projection = Some([].into());
        let cause = format!(
            "{claim} shows no variable, which is read as an empty projection; \
             some tools would count all variables"
        );
        warnings.push(Warning::at(line, cause));
    }
}
