//! Decomposability and smoothness, from the variables under each node.

use countercheck_cnf::circuit::{Arc, Gate};
use countercheck_cnf::{Circuit, Problem, Var};

use super::Flaw;
use super::fold::{Values, fold};
use super::var_set::VarSet;

pub(super) fn check(
    circuit: &Circuit,
    problem: &Problem,
    must_be_smooth: bool,
) -> Result<(), Flaw> {
    let highest = circuit.highest_var();
    let height = VarSet::height(highest);
    let first = |test: &dyn Fn(Var) -> bool| (1..=highest).find(|&var| test(var));
    let mut own = Vec::new();
    let scope = |node: usize, scopes: &mut Values<VarSet>| {
        let (is_and, mut all) = (circuit.nodes()[node].gate == Gate::And, VarSet::default());
        for arc in circuit.arcs(node) {
            let below = &scopes[arc.target];
            own.clear();
            own.extend(arc.literals.iter().map(|lit| lit.unsigned_abs()));
            own.sort_unstable();
            let twice = own.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| &pair[0]);
            if let Some(&var) =
                twice.or_else(|| own.iter().find(|&&var| below.contains(var, height)))
            {
                return Err(Flaw::Shared { node, var });
            }
            let joined = all.union(below);
            if is_and && joined.len() < all.len() + below.len() {
                let var = first(&|var| all.contains(var, height) && below.contains(var, height));
                return Err(Flaw::Shared { node, var: var.expect("their sizes show it") });
            }
            all = joined;
        }
        if !must_be_smooth {
            // A set that no child shares any more grows in place, with no copy.
            scopes.release_children(circuit, node);
        }
        for var in circuit.literals_at(node).map(|lit| lit.unsigned_abs()) {
            match all.contains(var, height) {
                true if is_and => return Err(Flaw::Shared { node, var }),
                true => {}
                false => all.insert(var, height),
            }
        }
        if must_be_smooth && !is_and {
            let has = |arc: &Arc, var| {
                scopes[arc.target].contains(var, height)
                    || arc.literals.iter().any(|lit| lit.unsigned_abs() == var)
            };
            let branches = circuit.arcs(node).filter(|arc| !is_false(circuit, arc.target));
            let is_short = |arc: &Arc| {
                scopes[arc.target].len() as usize + arc.literals.len() < all.len() as usize
            };
            for short in branches.clone().filter(is_short) {
                let is_missing = |var| {
                    problem.is_shown(var)
                        && !has(&short, var)
                        && branches.clone().any(|arc| has(&arc, var))
                };
                first(&is_missing).map_or(Ok(()), |var| Err(Flaw::Rough { node, var }))?;
            }
        }
        Ok(all)
    };
    fold(circuit, scope).map(drop)
}

fn is_false(circuit: &Circuit, node: usize) -> bool {
    circuit.nodes()[node].gate == Gate::Or && circuit.arcs(node).len() == 0
}
