//! The search whose trace is the circuit.

use std::collections::{BTreeSet, HashMap};

use countercheck_cnf::{Lit, Problem, Var};
use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::node::{Arc, FALSE, Node, TRUE};
use crate::clauses::{Clause, assume, propagate, tidied};
use crate::fault::{Faults, Slip};

struct Search<'a> {
    problem: &'a Problem,
    faults: Faults,
    nodes: Vec<Node>,
    cache: Option<HashMap<Vec<Clause>, (usize, BigUint)>>,
    depth: usize,
}

/// The nodes, of which the root is the last, and the unweighted count.
pub(super) fn compile(problem: &Problem, caches: bool, faults: Faults) -> (Vec<Node>, BigUint) {
    let nodes = [true, false].map(|is_or| Node { is_or, arcs: Vec::new() }).into();
    let mut search = Search { problem, faults, nodes, cache: caches.then(HashMap::new), depth: 0 };
    let (arc, count) = search.branch(tidied(problem), (1..=problem.vars).collect());
    search.add(true, vec![arc]);
    (search.nodes, count)
}

impl Search<'_> {
    fn add(&mut self, is_or: bool, arcs: Vec<Arc>) -> usize {
        self.nodes.push(Node { is_or, arcs });
        self.nodes.len() - 1
    }

    /// The arc for what the clauses say of the variables in `scope`, and its count.
    fn branch(&mut self, mut clauses: Vec<Clause>, mut scope: BTreeSet<Var>) -> (Arc, BigUint) {
        let (faults, refuted) = (self.faults, ((Vec::new(), FALSE), BigUint::zero()));
        let Some(mut implied) = propagate(&mut clauses) else { return refuted };
        for lit in implied.iter().chain(clauses.iter().flatten()) {
            scope.remove(&lit.unsigned_abs());
        }
        implied.retain(|lit| self.problem.is_shown(lit.unsigned_abs()));
        let (mut parts, mut count) = (Vec::new(), BigUint::one());
        for component in components(clauses) {
            let (node, factor) = self.component(component);
            if factor.is_zero() {
                return refuted;
            }
            parts.push((Vec::new(), node));
            count *= factor;
        }
        if faults.has(Slip::CompileImpliedRepeated) && parts.len() > 1 {
            parts.extend(implied.get(1).map(|&lit| (vec![lit], TRUE)));
        }
        scope.retain(|&var| self.problem.is_shown(var));
        if !(faults.has(Slip::CompileCountOmitsFree) && self.depth == 0) {
            count <<= scope.len();
        }
        let unsmoothed = usize::from(faults.has(Slip::CompileSmoothsAllButOne) && scope.len() > 2);
        for var in scope.into_iter().skip(unsmoothed) {
            let either = [var as Lit, -(var as Lit)].map(|lit| (vec![lit], TRUE));
            parts.push((Vec::new(), self.add(true, either.into())));
        }
        if faults.has(Slip::CompileArcHoldsFour) && self.depth > 0 {
            implied.truncate(4);
        }
        ((implied, if parts.is_empty() { TRUE } else { self.add(false, parts) }), count)
    }

    fn component(&mut self, mut clauses: Vec<Clause>) -> (usize, BigUint) {
        clauses.sort_unstable();
        let key = self.key(&clauses);
        if let Some(known) = self.cache.as_ref().and_then(|cache| cache.get(&key)) {
            return known.clone();
        }
        self.depth += 1;
        let result = self.decide(clauses);
        self.depth -= 1;
        self.cache.as_mut().map(|cache| cache.insert(key, result.clone()));
        result
    }

    fn key(&self, clauses: &[Clause]) -> Vec<Clause> {
        // Counters do well to identify a lone clause with its signs flipped. Compilers must not.
        match clauses {
            [only] if self.faults.has(Slip::CompileCacheIgnoresSigns) => {
                vec![only.iter().map(|lit| lit.abs()).collect()]
            }
            _ => clauses.to_vec(),
        }
    }

    fn decide(&mut self, clauses: Vec<Clause>) -> (usize, BigUint) {
        let scope: BTreeSet<Var> = clauses.iter().flatten().map(|lit| lit.unsigned_abs()).collect();
        let holders =
            |var: Var| clauses.iter().flatten().filter(move |lit| lit.unsigned_abs() == var);
        let best = scope
            .iter()
            .copied()
            .max_by_key(|&var| (self.problem.is_shown(var), holders(var).count()));
        let var = best.expect("a component has a variable");
        let is_pure = holders(var).all(|&lit| lit > 0);
        let (mut arcs, mut sum) = (Vec::new(), BigUint::zero());
        for lit in [var as Lit, -(var as Lit)] {
            let (mut rest, mut open) = (clauses.clone(), scope.clone());
            assume(&mut rest, lit);
            open.remove(&var);
            let ((implied, node), count) = self.branch(rest, open);
            if count.is_zero() {
                continue;
            }
            if !self.problem.is_shown(var) {
                // Only hidden variables are left, so one solution is as good as many.
                return (TRUE, count);
            }
            let is_swapped = self.faults.has(Slip::CompileDeepSignsSwapped) && self.depth >= 5;
            let mut arc = ([&[if is_swapped { -lit } else { lit }], &implied[..]].concat(), node);
            if self.faults.has(Slip::CompilePureBranchUnguarded) && is_pure && lit < 0 {
                let either = self.add(true, [lit, -lit].map(|lit| (vec![lit], TRUE)).into());
                arc = (implied, self.add(false, vec![(Vec::new(), either), (Vec::new(), node)]));
            }
            arcs.push(arc);
            sum += count;
        }
        (if arcs.is_empty() { FALSE } else { self.add(true, arcs) }, sum)
    }
}

/// The clauses in groups that share no variable.
fn components(mut clauses: Vec<Clause>) -> Vec<Vec<Clause>> {
    let mut groups = Vec::new();
    while let Some(first) = clauses.pop() {
        let (mut group, mut vars, mut explored) = (vec![first], BTreeSet::new(), 0);
        while explored < group.len() {
            vars.extend(group[explored..].iter().flatten().map(|lit| lit.abs()));
            explored = group.len();
            group.extend(
                clauses.extract_if(.., |clause| clause.iter().any(|lit| vars.contains(&lit.abs()))),
            );
        }
        groups.push(group);
    }
    groups
}
