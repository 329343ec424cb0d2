//! The knowledge compiler: it records a search with components and a cache as a smooth d-DNNF.

mod node;
mod print;
mod search;

use countercheck_cnf::{Lit, Problem};

use crate::crash::with_stack;
use crate::fault::Faults;
use crate::{Options, Reply};
use node::Node;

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

/// Numbers that a smooth circuit can be evaluated in.
pub(crate) trait Algebra {
    type Value: Clone;

    fn constant(&self, value: bool) -> Self::Value;
    fn literal(&self, lit: Lit) -> Self::Value;
    fn plus(&self, one: Self::Value, other: Self::Value) -> Self::Value;
    fn times(&self, one: Self::Value, other: Self::Value) -> Self::Value;
}

/// The problem's count in this algebra.
pub(crate) fn evaluate<A: Algebra>(problem: &Problem, algebra: &A) -> A::Value {
    let (nodes, _) =
        with_stack(problem.vars as usize, || search::compile(problem, true, Faults::default()));
    let mut values: Vec<A::Value> = Vec::new();
    for Node { is_or, arcs } in nodes {
        let terms = arcs.iter().map(|(literals, target)| {
            literals.iter().fold(values[*target].clone(), |product, &lit| {
                algebra.times(product, algebra.literal(lit))
            })
        });
        let value =
            terms.reduce(
                |one, other| {
                    if is_or { algebra.plus(one, other) } else { algebra.times(one, other) }
                },
            );
        values.push(value.unwrap_or_else(|| algebra.constant(!is_or)));
    }
    values.pop().expect("there is a root")
}
