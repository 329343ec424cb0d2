//! The lines that project: `c p show`, `c p optshow`, `vp` and `c ind`.

use std::collections::BTreeSet;

use super::words::Words;
use super::{ReadError, Warning};
use crate::{Problem, Var};

/// The variables that all lines of one kind list together.
#[derive(Default)]
pub(super) struct Listed {
    /// The first line of the kind.
    line: Option<usize>,
    vars: Vec<Var>,
    /// The highest variable, and its line. The header may come later, so its check has to wait.
    highest: (Var, usize),
}

impl Listed {
    pub(super) fn add(&mut self, words: Words) -> Result<(), ReadError> {
        self.line.get_or_insert(words.line);
        for var in words.variables()?.0 {
            self.vars.push(var);
            if var > self.highest.0 {
                self.highest = (var, words.line);
            }
        }
        Ok(())
    }

    fn finish(self, declared: Var) -> Result<Option<(usize, BTreeSet<Var>)>, ReadError> {
        let (highest, line) = self.highest;
        if highest > declared {
            return Err(undeclared(line, highest, declared));
        }
        Ok(self.line.map(|line| (line, self.vars.into_iter().collect())))
    }
}

/// The error for a variable above the header's count.
pub(super) fn undeclared(line: usize, var: Var, declared: Var) -> ReadError {
    ReadError::at(line, format!("variable {var} is past the {declared} that the header declares"))
}

#[derive(Default)]
pub(super) struct ProjectionLines {
    /// `c p show` and `vp`.
    pub(super) show: Listed,
    /// `c ind`.
    pub(super) support: Listed,
    /// `c p optshow`: variables that the shown ones determine.
    pub(super) optional: Listed,
}

impl ProjectionLines {
    pub(super) fn is_empty(&self) -> bool {
        self.show.line.is_none() && self.support.line.is_none()
    }

    /// Gives the problem its projection, and says whether that came from `c ind` lines.
    pub(super) fn finish(
        self,
        problem: &mut Problem,
        warnings: &mut Vec<Warning>,
    ) -> Result<bool, ReadError> {
        let declared = problem.vars;
        // Showing a determined variable changes nothing, but that its weights then count.
        let optional = self.optional.finish(declared)?.into_iter().flat_map(|(_, vars)| vars);
        let weighted = optional.filter(|var| problem.weights.iter().any(|it| it.contains_key(var)));
        let (show, support) = (self.show.finish(declared)?, self.support.finish(declared)?);
        if let (Some((_, shown)), Some((line, support))) = (&show, &support)
            && shown != support
        {
            let cause = "`c ind` lists other variables than `c p show` or `vp`, and is ignored";
            warnings.push(Warning::at(*line, cause));
        }
        let is_support = show.is_none() && support.is_some();
        problem.projection = show.or(support).map(|(line, mut shown)| {
            shown.extend(weighted);
            if shown.is_empty() && declared > 0 {
                let cause = "the projection is empty, so the count is 0 or 1; \
                             some tools would count all variables";
                warnings.push(Warning::at(line, cause));
            }
            shown
        });
        Ok(is_support)
    }
}
