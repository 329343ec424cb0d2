//! The nodes of a compiled circuit.

use countercheck_cnf::Lit;

/// Children come before their parents. The first two nodes are [`FALSE`] and [`TRUE`].
pub(super) struct Node {
    pub(super) is_or: bool,
    pub(super) arcs: Vec<Arc>,
}

/// Literals, and the node that holds beside them.
pub(super) type Arc = (Vec<Lit>, usize);

pub(super) const FALSE: usize = 0;
pub(super) const TRUE: usize = 1;
