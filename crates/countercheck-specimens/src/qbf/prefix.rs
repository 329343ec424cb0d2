//! The quantifier prefix, as a depth for each variable.

use countercheck_cnf::{Problem, Quantifier};

use crate::crash::{assertion, segfault};
use crate::fault::{Faults, Slip};

pub(super) struct Prefix {
    /// Even for an existential variable, odd for a universal one. Entry 0 is unused.
    pub(super) depths: Vec<u32>,
    /// The variables before the first alternation, free ones included.
    pub(super) outermost: Vec<usize>,
}

impl Prefix {
    pub(super) fn new(problem: &Problem, faults: Faults) -> Self {
        let occurs = problem.occurs();
        let mut bound = vec![None; occurs.len()];
        let mut depth = 0;
        for block in problem.prefix.iter().filter(|block| !block.vars.is_empty()) {
            if (block.quantifier == Quantifier::Forall) != (depth % 2 == 1) {
                depth += 1;
            }
            for &var in &block.vars {
                if faults.has(Slip::QbfSegfaultUnusedVariable) && !occurs[var as usize] {
                    segfault();
                }
                bound[var as usize] = Some(depth);
            }
        }
        if faults.has(Slip::QbfDeepPrefixAbort) && depth > 6 {
            assertion("open_scope", "nesting < MAX_SCOPES");
        }
        let free = if faults.has(Slip::QbfFreeVariablesInnermost) { depth + depth % 2 } else { 0 };
        let depths: Vec<u32> = bound.iter().map(|depth| depth.unwrap_or(free)).collect();
        let present = (1..occurs.len()).filter(|&var| occurs[var] || bound[var].is_some());
        let least = present.clone().map(|var| depths[var]).min();
        let outermost = present.filter(|&var| Some(depths[var]) == least).collect();
        Self { depths, outermost }
    }

    #[inline]
    pub(super) fn is_universal(&self, var: usize) -> bool {
        self.depths[var] % 2 == 1
    }

    pub(super) fn starts_universal(&self) -> bool {
        self.outermost.first().is_some_and(|&var| self.is_universal(var))
    }
}
