//! Right answers, from a source that shares no code with the subject.

use countercheck_cnf::{Goal, Number, Problem};
use countercheck_gen::Input;
use countercheck_oracle::{self as oracle, Budget};

use crate::subject::{Standing, Subject};

#[derive(Clone, Copy)]
pub(crate) struct Reference {
    /// Whether the subject is the oracle's usual engine, so that the other must count.
    is_second_opinion: bool,
    budget: Budget,
}

impl Reference {
    pub(crate) fn new(subject: &Subject, budget: Budget) -> Self {
        Self { is_second_opinion: subject.standing == Standing::Oracle, budget }
    }

    /// The answer that the generator built in, else the oracle's.
    pub(crate) fn answer(self, input: &Input) -> Option<Number> {
        input.known.clone().or_else(|| self.solve(&input.case.problem, input.case.goal))
    }

    pub(crate) fn solve(self, problem: &Problem, goal: Goal) -> Option<Number> {
        match self.is_second_opinion {
            true => oracle::second_opinion(problem, self.budget),
            false => oracle::answer(problem, goal, self.budget),
        }
    }
}
