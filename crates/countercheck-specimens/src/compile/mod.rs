//! The knowledge compiler: it records a search with components and a cache as a smooth d-DNNF.

mod print;
mod search;

use countercheck_cnf::{Lit, Problem};

use crate::crash::with_stack;
use crate::fault::Faults;
use crate::{Options, Reply};

/// Children come before their parents. The first two nodes are [`FALSE`] and [`TRUE`].
struct Node {
    is_or: bool,
    arcs: Vec<Arc>,
}

/// Literals, and the node that holds beside them.
type Arc = (Vec<Lit>, usize);

const FALSE: usize = 0;
const TRUE: usize = 1;

pub(crate) fn reply(problem: &Problem, options: Options, faults: Faults) -> Reply {
    let (nodes, count) =
        with_stack(problem.vars as usize, || search::compile(problem, options.cache, faults));
    // The circuit serves any weights, so it is left to others to apply them.
    let output = if problem.weights.is_none() { format!("s mc {count}\n") } else { String::new() };
    Reply {
        output,
        file: print::circuit(&nodes, problem.vars, options.c2d_format, faults),
        code: 0,
    }
}
