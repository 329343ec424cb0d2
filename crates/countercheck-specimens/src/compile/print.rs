//! A circuit in d4's or c2d's format.

use countercheck_cnf::{Lit, Var};

use super::node::{FALSE, Node};
use crate::fault::{Faults, Slip};

pub(super) fn circuit(nodes: &[Node], vars: Var, is_c2d: bool, faults: Faults) -> String {
    let is_unsatisfiable = nodes.last().is_some_and(|root| root.arcs[0].1 == FALSE);
    let mut text = match is_c2d {
        true if is_unsatisfiable && faults.has(Slip::CompileUnsatHasNoRoot) => {
            format!("nnf 0 0 {vars}\n")
        }
        true => c2d(nodes, vars),
        false => d4(nodes, faults),
    };
    if faults.has(Slip::CompileLastBlockUnflushed) && text.len() > 4096 {
        text.truncate(text.len() / 4096 * 4096);
    }
    text
}

fn d4(nodes: &[Node], faults: Faults) -> String {
    let name = |node: usize| nodes.len() - node;
    let mut text = String::new();
    for (at, Node { is_or, arcs }) in nodes.iter().enumerate().rev() {
        let kind = if arcs.is_empty() { ["t", "f"] } else { ["a", "o"] }[usize::from(*is_or)];
        text += &format!("{kind} {} 0\n", name(at));
    }
    for (at, node) in nodes.iter().enumerate() {
        for (literals, target) in &node.arcs {
            let target = if faults.has(Slip::CompileTargets8Bits) {
                name(*target) % 256
            } else {
                name(*target)
            };
            text += &format!("{} {target}{} 0\n", name(at), spaced(literals));
        }
    }
    text
}

fn c2d(nodes: &[Node], vars: Var) -> String {
    let (mut lines, mut names, mut edges) = (Vec::new(), Vec::new(), 0);
    let mut add = |kind: &str, children: &[usize]| {
        let count =
            if kind.starts_with('L') { String::new() } else { format!(" {}", children.len()) };
        lines.push(format!("{kind}{count}{}\n", spaced(children)));
        edges += children.len();
        lines.len() - 1
    };
    for node in nodes {
        let child = |(literals, target): &(Vec<Lit>, usize)| {
            let mut parts: Vec<usize> =
                literals.iter().map(|lit| add(&format!("L {lit}"), &[])).collect();
            parts.push(names[*target]);
            if let [only] = parts[..] { only } else { add("A", &parts) }
        };
        let children: Vec<usize> = node.arcs.iter().map(child).collect();
        names.push(add(if node.is_or { "O 0" } else { "A" }, &children));
    }
    format!("nnf {} {edges} {vars}\n{}", lines.len(), lines.concat())
}

fn spaced(numbers: &[impl std::fmt::Display]) -> String {
    numbers.iter().map(|number| format!(" {number}")).collect()
}
