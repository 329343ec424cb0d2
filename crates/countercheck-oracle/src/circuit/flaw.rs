//! What can be wrong with a circuit.

use countercheck_cnf::{Lit, Var};

/// Why a circuit is no d-DNNF of a formula. Nodes are given by their place in the circuit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each variant describes its fields")]
pub enum Flaw {
    /// The header has `declared` variables, and the formula another number.
    Header { declared: Var, vars: Var },
    /// The node has a variable that the formula lacks.
    Undeclared { node: usize, var: Var },
    /// Two parts of a conjunction at the node both have the variable.
    Shared { node: usize, var: Var },
    /// One branch of the OR has the variable, and another lacks it.
    Rough { node: usize, var: Var },
    /// The assignment satisfies two branches of the OR.
    Overlap { node: usize, assignment: Vec<Lit> },
    /// The assignment satisfies the circuit but not the formula, or the other way round.
    Differs { assignment: Vec<Lit>, in_circuit: bool },
}

impl Flaw {
    /// The node that is at fault, if one is.
    pub fn node(&self) -> Option<usize> {
        match *self {
            Self::Undeclared { node, .. }
            | Self::Shared { node, .. }
            | Self::Rough { node, .. }
            | Self::Overlap { node, .. } => Some(node),
            Self::Header { .. } | Self::Differs { .. } => None,
        }
    }
}
