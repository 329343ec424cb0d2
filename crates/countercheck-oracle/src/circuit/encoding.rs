//! A circuit as clauses in a SAT solver.

use countercheck_cnf::circuit::{Arc, Gate};
use countercheck_cnf::{Circuit, Lit, Problem};

use crate::budget::Meter;
use crate::formula::{Code, code, literal};
use crate::sat::Solver;

/// The solver's variable 0 is true, and the next are the problem's. The gates' come after them.
pub(super) struct Encoding<'a> {
    problem: &'a Problem,
    pub(super) solver: Solver,
    /// The literal that says whether each node holds.
    pub(super) nodes: Vec<Code>,
}

const TRUE: Code = 0;

pub(super) fn of_literal(lit: Lit) -> Code {
    code(lit.unsigned_abs() as usize, lit > 0)
}

impl<'a> Encoding<'a> {
    pub(super) fn new(circuit: &Circuit, problem: &'a Problem, meter: &mut Meter) -> Option<Self> {
        meter.spend(25 * (circuit.size() + problem.vars as usize))?;
        let mut solver = Solver::with_vars(problem.vars as usize + 1);
        solver.add([TRUE]);
        let mut it = Self { problem, solver, nodes: vec![TRUE; circuit.nodes().len()] };
        for node in circuit.bottom_up() {
            let arcs: Vec<Code> = circuit.arcs(node).map(|arc| it.arc(arc)).collect();
            it.nodes[node] = match circuit.nodes()[node].gate {
                Gate::Literal(lit) => it.literal(lit),
                Gate::And => it.all(arcs),
                Gate::Or => it.all(arcs.iter().map(|arc| arc ^ 1).collect()) ^ 1,
            };
        }
        Some(it)
    }

    /// The literals that all hold if the arc does.
    pub(super) fn parts(&self, arc: Arc) -> Vec<Code> {
        arc.literals.iter().map(|&lit| self.literal(lit)).chain([self.nodes[arc.target]]).collect()
    }

    /// The shown variables, as the solver's last solution has them.
    pub(super) fn assignment(&self) -> Vec<Lit> {
        self.problem.shown().map(|var| literal(var, self.solver.value(var as usize))).collect()
    }

    fn literal(&self, lit: Lit) -> Code {
        if self.problem.is_shown(lit.unsigned_abs()) { of_literal(lit) } else { TRUE }
    }

    fn arc(&mut self, arc: Arc) -> Code {
        self.all(self.parts(arc))
    }

    /// A literal that is equivalent to the conjunction.
    fn all(&mut self, mut parts: Vec<Code>) -> Code {
        parts.retain(|&part| part != TRUE);
        if parts.len() < 2 {
            return parts.pop().unwrap_or(TRUE);
        }
        let gate = code(self.solver.add_var(None), true);
        parts.iter().for_each(|&part| self.solver.add([gate ^ 1, part]));
        self.solver.add(parts.iter().map(|part| part ^ 1).chain([gate]));
        gate
    }
}
