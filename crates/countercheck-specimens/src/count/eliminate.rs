//! Removes hidden variables by resolution, where that adds few clauses.
//!
//! The search decides shown variables first, so a hidden one left in keeps components joined.

use std::collections::VecDeque;

use countercheck_cnf::{Clauses, Lit};

use super::formula::Refuted;
use super::formula::{Formula, WIDE};
use crate::fault::{Faults, Slip};
use crate::literal::{is_tautology, literal, slot, slots, tidy, var};

const MAX_PAIRS: usize = 400;
const MAX_GROWTH: usize = 8;

pub(super) fn eliminate_hidden(formula: &Formula, faults: Faults) -> Result<Clauses, Refuted> {
    let mut store = Store { clauses: Vec::new(), holders: vec![Vec::new(); slots(formula.vars())] };
    formula.clauses.iter().for_each(|clause| store.add(clause.to_vec()));
    let mut queue: VecDeque<usize> = (1..=formula.vars()).collect();
    let mut queued = vec![true; formula.vars() + 1];
    while let Some(pivot) = queue.pop_front() {
        queued[pivot] = false;
        let sides = [true, false].map(|value| store.holding(literal(pivot, value)));
        let is_pure = sides.iter().any(Vec::is_empty);
        if formula.variables[pivot].shown && !(faults.has(Slip::PureShownEliminated) && is_pure) {
            continue;
        }
        let Some(resolvents) = store.resolvents(pivot, &sides, faults) else { continue };
        for id in sides.concat() {
            for lit in store.clauses[id].take().into_iter().flatten() {
                if !std::mem::replace(&mut queued[var(lit)], true) {
                    queue.push_back(var(lit));
                }
            }
        }
        for resolvent in resolvents {
            if resolvent.is_empty() {
                return Err(Refuted::EmptyClause);
            }
            store.add(resolvent);
        }
    }
    Ok(store.clauses.into_iter().flatten().collect())
}

struct Store {
    /// `None` once removed.
    clauses: Vec<Option<Vec<Lit>>>,
    /// For each literal, the clauses that hold it, some of them removed.
    holders: Vec<Vec<usize>>,
}

impl Store {
    fn add(&mut self, clause: Vec<Lit>) {
        clause.iter().for_each(|&lit| self.holders[slot(lit)].push(self.clauses.len()));
        self.clauses.push(Some(clause));
    }

    fn holding(&mut self, lit: Lit) -> Vec<usize> {
        self.holders[slot(lit)].retain(|&id| self.clauses[id].is_some());
        self.holders[slot(lit)].clone()
    }

    fn clause(&self, id: usize) -> &[Lit] {
        self.clauses[id].as_deref().unwrap_or_default()
    }

    /// The clauses that replace those on the pivot, unless they are too many or too long.
    fn resolvents(
        &self,
        pivot: usize,
        [positive, negative]: &[Vec<usize>; 2],
        faults: Faults,
    ) -> Option<Vec<Vec<Lit>>> {
        if positive.len() * negative.len() > MAX_PAIRS {
            return None;
        }
        let mut resolvents: Vec<Vec<Lit>> = Vec::new();
        for (&a, &b) in positive.iter().flat_map(|a| negative.iter().map(move |b| (a, b))) {
            if self.clause(a).len().max(self.clause(b).len()) > WIDE {
                return None;
            }
            let mut resolvent = [self.clause(a), self.clause(b)].concat();
            resolvent.retain(|&lit| var(lit) != pivot);
            let length = resolvent.len();
            tidy(&mut resolvent);
            if is_tautology(&resolvent)
                || (faults.has(Slip::MergingResolventDropped) && resolvent.len() < length)
                || resolvents.iter().any(|other| subsumes(other, &resolvent))
                || self.subsumes(&resolvent)
            {
                continue;
            }
            resolvents.retain(|other| !subsumes(&resolvent, other));
            let room = positive.len() + negative.len() + MAX_GROWTH;
            if resolvent.len() > WIDE || resolvents.len() == room {
                return None;
            }
            resolvents.push(resolvent);
        }
        Some(resolvents)
    }

    /// Tries only each literal's newest clauses, so that a busy variable costs no more.
    fn subsumes(&self, clause: &[Lit]) -> bool {
        let newest = |&lit: &Lit| self.holders[slot(lit)].iter().rev().take(32);
        let mut stored = clause.iter().flat_map(newest).flat_map(|&id| &self.clauses[id]);
        stored.any(|other| subsumes(other, clause))
    }
}

fn subsumes(short: &[Lit], long: &[Lit]) -> bool {
    short.len() <= long.len() && short.iter().all(|lit| long.contains(lit))
}
