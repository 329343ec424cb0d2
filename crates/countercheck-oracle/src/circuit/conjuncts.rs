//! The parts that the ANDs at the top of a circuit join. A clause depends only on those that have its variables.

use countercheck_cnf::circuit::Gate;
use countercheck_cnf::{Circuit, Lit, Var};

pub(super) struct Conjuncts {
    /// The nodes of each part, bottom up, so that its root is last.
    pub(super) parts: Vec<Vec<usize>>,
    /// For each variable, where it stands.
    pub(super) places: Vec<Place>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Nowhere,
    /// It is a part of its own, as this literal.
    Unit(Lit),
    Part(usize),
}

impl Conjuncts {
    /// A circuit that need not be decomposable is one part.
    pub(super) fn new(circuit: &Circuit, vars: Var, is_decomposable: bool) -> Self {
        let mut this = Self { parts: Vec::new(), places: vec![Place::Nowhere; vars as usize + 1] };
        let mut owners: Vec<Option<usize>> = vec![None; circuit.nodes().len()];
        for node in circuit.bottom_up().rev() {
            let is_at_top =
                is_decomposable && owners[node].is_none() && circuit.nodes()[node].gate != Gate::Or;
            let owner = (!is_at_top).then(|| {
                let part = owners[node].unwrap_or(this.parts.len());
                this.parts.resize(this.parts.len().max(part + 1), Vec::new());
                this.parts[part].push(node);
                part
            });
            for lit in circuit.literals_at(node) {
                this.places[lit.unsigned_abs() as usize] =
                    owner.map_or(Place::Unit(lit), Place::Part);
            }
            circuit.arcs(node).for_each(|arc| owners[arc.target] = owners[arc.target].or(owner));
        }
        this.parts.iter_mut().for_each(|part| part.reverse());
        this
    }
}
