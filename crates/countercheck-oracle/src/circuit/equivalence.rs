//! Whether a d-DNNF has the same solutions as a formula, with no truth table.
//!
//! One of the two must imply the other, and then either their counts agree or the converse holds too.

use std::collections::BTreeSet;

use countercheck_cnf::circuit::Gate;
use countercheck_cnf::{Circuit, Field, Lit, Number, Problem};

use super::conjuncts::{Conjuncts, Place};
use super::encoding::{Encoding, of_literal};
use super::{Flaw, Form, count};
use crate::budget::{Budget, Meter};
use crate::formula::literal;

/// An assignment on which a circuit without a [`flaw`](super::flaw) differs from the problem, or from
/// its projection. `known` is the problem's count, if it is known. `Some(None)` means that there is none.
pub fn difference(
    circuit: &Circuit,
    problem: &Problem,
    form: Form,
    known: Option<&Number>,
    budget: Budget,
) -> Option<Option<Flaw>> {
    let meter = &mut Meter::new(budget.plus(200 * circuit.size()));
    let known =
        known.filter(|_| problem.weights.is_none() && problem.field == Field::Rational).cloned();
    let problem = &problem.with_xors_hidden().unweighted();
    let truth = |meter: &mut Meter| {
        known.or_else(|| meter.within(meter.share(2), |it| crate::count::count(problem, it)))
    };
    let own =
        || if form == Form::Loose { count::count_paths(circuit) } else { count(circuit, problem) };
    let differs = |in_circuit| move |assignment| Flaw::Differs { assignment, in_circuit };

    if problem.shown().count() == problem.vars as usize {
        if let Some(assignment) = against_a_clause(circuit, problem, form, meter)? {
            return Some(Some(differs(true)(assignment)));
        }
        if form != Form::Loose && truth(meter) == Some(own()) {
            return Some(None);
        }
        return Some(missing_solution(circuit, problem, meter)?.map(differs(false)));
    }
    if let Some(assignment) = missing_solution(circuit, problem, meter)? {
        return Some(Some(differs(false)(assignment)));
    }
    match truth(meter)? == own() {
        true => Some(None),
        false if form == Form::Loose => None,
        false => Some(Some(differs(true)(extra_solution(circuit, problem, meter)?))),
    }
}

/// A solution of the circuit that falsifies a clause.
fn against_a_clause(
    circuit: &Circuit,
    problem: &Problem,
    form: Form,
    meter: &mut Meter,
) -> Option<Option<Vec<Lit>>> {
    let clauses: Vec<&[Lit]> = problem.clauses.iter().collect();
    let mut encoding = None;
    // Each bit stands for a clause, and says whether a literal or node can hold while that is false.
    let mut literals = vec![u128::MAX; 2 * problem.vars as usize + 2];
    let mut nodes = vec![0; circuit.nodes().len()];
    let evaluate = |node: usize, nodes: &mut [u128], literals: &[u128]| {
        let of = |lit: Lit| literals[of_literal(lit) as usize];
        let arcs = circuit
            .arcs(node)
            .map(|arc| arc.literals.iter().fold(nodes[arc.target], |bits, &lit| bits & of(lit)));
        nodes[node] = match circuit.nodes()[node].gate {
            Gate::Literal(lit) => of(lit),
            Gate::And => arcs.fold(u128::MAX, |all, bits| all & bits),
            Gate::Or => arcs.fold(0, |any, bits| any | bits),
        };
    };
    circuit.bottom_up().for_each(|node| evaluate(node, &mut nodes, &literals));
    let (is_satisfiable, conjuncts) =
        (nodes[circuit.root()], Conjuncts::new(circuit, problem.vars, form != Form::Loose));
    for batch in clauses.chunks(128) {
        let places = || {
            batch.iter().enumerate().flat_map(|(bit, clause)| {
                clause.iter().map(move |&lit| (bit, of_literal(lit) as usize))
            })
        };
        places().for_each(|(bit, lit)| literals[lit] &= !(1 << bit));
        let (mut suspects, mut parts) = (is_satisfiable, BTreeSet::new());
        for lit in batch.iter().copied().flatten() {
            match conjuncts.places[lit.unsigned_abs() as usize] {
                Place::Unit(unit) => suspects &= literals[of_literal(unit) as usize],
                Place::Part(part) => _ = parts.insert(part),
                Place::Nowhere => {}
            }
        }
        for part in parts.into_iter().map(|part| &conjuncts.parts[part]) {
            meter.spend(part.len() * circuit.size() / circuit.nodes().len())?;
            part.iter().for_each(|&node| evaluate(node, &mut nodes, &literals));
            suspects &= nodes[part[part.len() - 1]];
        }
        // A tautology cannot be false.
        places().for_each(|(bit, lit)| suspects &= literals[lit ^ 1] | !(1 << bit));
        places().for_each(|(_, lit)| literals[lit] = u128::MAX);
        // In a decomposable circuit every suspect is guilty, and the solver only finds the witness.
        for (_, clause) in batch.iter().enumerate().filter(|(bit, _)| suspects >> bit & 1 == 1) {
            let encoding = match &mut encoding {
                None => encoding.insert(Encoding::new(circuit, problem, meter)?),
                Some(encoding) => encoding,
            };
            let falsified = clause.iter().map(|&lit| of_literal(-lit));
            let assumptions: Vec<_> = falsified.chain([encoding.nodes[circuit.root()]]).collect();
            if encoding.solver.solve(&assumptions, meter)? {
                return Some(Some(encoding.assignment()));
            }
        }
    }
    Some(None)
}

/// A solution of the formula that the circuit lacks.
fn missing_solution(
    circuit: &Circuit,
    problem: &Problem,
    meter: &mut Meter,
) -> Option<Option<Vec<Lit>>> {
    let mut encoding = Encoding::new(circuit, problem, meter)?;
    for clause in problem.clauses.iter() {
        encoding.solver.add(clause.iter().map(|&lit| of_literal(lit)));
    }
    let is_missing = encoding.solver.solve(&[encoding.nodes[circuit.root()] ^ 1], meter)?;
    Some(is_missing.then(|| encoding.assignment()))
}

/// A solution of a circuit that has more than the projection. One half of it has more too, and so on.
fn extra_solution(circuit: &Circuit, problem: &Problem, meter: &mut Meter) -> Option<Vec<Lit>> {
    let (mut values, mut rest) = (vec![None; problem.vars as usize + 1], problem.clone());
    let mut assignment = Vec::new();
    for var in problem.shown() {
        meter.spend(10 * circuit.size())?;
        values[var as usize] = Some(false);
        let own = count::count_with(circuit, problem, |var| values[var as usize]);
        let value = own == crate::count::count(&rest.clone().and([literal(var, false)]), meter)?;
        values[var as usize] = Some(value);
        rest = rest.and([literal(var, value)]);
        assignment.push(literal(var, value));
    }
    Some(assignment)
}
