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
    let scope = |node: usize, scopes: &Values<VarSet>| {
        let of_arc = |arc: Arc| {
            let mut scope = scopes[arc.target].clone();
            for var in arc.literals.iter().map(|lit| lit.unsigned_abs()) {
                if scope.contains(var, height) {
                    return Err(Flaw::Shared { node, var });
                }
                scope.insert(var, height);
            }
            Ok(scope)
        };
        let (gate, mut all) = (circuit.nodes()[node].gate, VarSet::default());
        if let Gate::Literal(lit) = gate {
            all.insert(lit.unsigned_abs(), height);
        }
        let mut last_branch: Option<VarSet> = None;
        for arc in circuit.arcs(node) {
            let part = of_arc(arc)?;
            let joined = all.union(&part);
            if gate == Gate::And && joined.len() < all.len() + part.len() {
                let var = first(&|var| all.contains(var, height) && part.contains(var, height));
                return Err(Flaw::Shared { node, var: var.expect("their sizes show it") });
            }
            if must_be_smooth && gate == Gate::Or && !is_false(circuit, arc.target) {
                let differ = |other: &VarSet| {
                    other.len() != part.len() || other.union(&part).len() != part.len()
                };
                if let Some(other) = last_branch.replace(part.clone()).filter(differ)
                    && let Some(var) = first(&|var| {
                        problem.is_shown(var)
                            && other.contains(var, height) != part.contains(var, height)
                    })
                {
                    return Err(Flaw::Rough { node, var });
                }
            }
            all = joined;
        }
        Ok(all)
    };
    fold(circuit, scope).map(drop)
}

fn is_false(circuit: &Circuit, node: usize) -> bool {
    circuit.nodes()[node].gate == Gate::Or && circuit.arcs(node).len() == 0
}
