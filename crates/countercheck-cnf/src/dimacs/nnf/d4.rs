//! d4's format: nodes such as `o 1 0`, and arcs `FROM TO LITERAL... 0`, in any order.

use std::collections::HashMap;

use super::number::number;
use crate::Circuit;
use crate::circuit::{Gate, Link, Node};
use crate::dimacs::ReadError;
use crate::dimacs::words::Words;

#[derive(Default)]
pub(super) struct Reader {
    circuit: Circuit,
    /// For each node, whether it is `t` or `f`.
    is_constant: Vec<bool>,
    /// The places of those nodes that are not numbered from 1 in the order of their lines.
    places: HashMap<u32, u32>,
    arcs: Vec<Written>,
}

/// An arc whose ends are still names.
struct Written {
    line: u32,
    from: u32,
    link: Link,
}

impl Reader {
    pub(super) fn line(&mut self, mut words: Words) -> Result<(), ReadError> {
        let (gate, is_constant) = match words.peek() {
            Some(b"a") => (Gate::And, false),
            Some(b"o") => (Gate::Or, false),
            Some(b"t") => (Gate::And, true),
            Some(b"f") => (Gate::Or, true),
            _ => return self.arc(words),
        };
        words.next();
        let (name, place) =
            (number(&mut words, "the node's number")?, self.circuit.nodes.len() as u32);
        if let Some(earlier) = self.place(name) {
            let line = self.circuit.nodes[earlier].line;
            return Err(words.error(format!("node {name} is already declared on line {line}")));
        }
        if name != place + 1 {
            self.places.insert(name, place);
        }
        self.circuit.nodes.push(Node { gate, name, line: words.line as u32, links: 0..0 });
        self.is_constant.push(is_constant);
        if words.eat("0") { words.end("the node") } else { Err(unclosed(words)) }
    }

    fn arc(&mut self, mut words: Words) -> Result<(), ReadError> {
        let from = number(&mut words, "`a`, `o`, `t`, `f` or a node's number")?;
        let target = number(&mut words, "the arc's target")?;
        let literals = &mut self.circuit.literals;
        let start = literals.len() as u32;
        loop {
            let word = words.next().ok_or_else(|| unclosed(words))?;
            match words.literal(word)? {
                0 => break,
                lit => literals.push(lit),
            }
        }
        let link = Link { target, literals: start..literals.len() as u32 };
        self.arcs.push(Written { line: words.line as u32, from, link });
        // The fork of d4 in aspmc closes an arc twice.
        words.eat("0");
        words.end("the closing 0")
    }

    fn place(&self, name: u32) -> Option<usize> {
        let usual = (name as usize).wrapping_sub(1);
        match self.circuit.nodes.get(usual) {
            Some(node) if node.name == name => Some(usual),
            _ => self.places.get(&name).map(|&place| place as usize),
        }
    }

    pub(super) fn finish(mut self) -> Result<Circuit, ReadError> {
        self.connect()?;
        let mut gates = self.circuit.nodes.iter().zip(&self.is_constant);
        if let Some((node, _)) =
            gates.find(|(node, is_constant)| !**is_constant && node.links.is_empty())
        {
            let cause = format!("node {} has no arc; the file may be cut short", node.name);
            return Err(ReadError::at(node.line as usize, cause));
        }
        // d4 declares its root first and calls it 1. Ganak only declares it first.
        let is_top =
            |&place: &usize| self.circuit.links.iter().all(|link| link.target as usize != place);
        let root = [Some(0), self.place(1)].into_iter().flatten().find(is_top).unwrap_or(0);
        self.circuit.hang_from(root as u32).map_err(|node| {
            ReadError::at(node.line as usize, format!("node {} lies on a cycle", node.name))
        })?;
        Ok(self.circuit)
    }

    /// Gives each node its arcs, by a counting sort.
    fn connect(&mut self) -> Result<(), ReadError> {
        let mut arcs = std::mem::take(&mut self.arcs);
        for Written { line, from, link } in &mut arcs {
            let error = |cause| ReadError::at(*line as usize, cause);
            let place = |name| {
                self.place(name).ok_or_else(|| error(format!("node {name} is not declared")))
            };
            let (source, target) = (place(*from)?, place(link.target)?);
            if self.is_constant[source] {
                return Err(error(format!("node {from} is a constant, and can have no arc")));
            }
            (*from, link.target) = (source as u32, target as u32);
            self.circuit.nodes[source].links.end += 1;
        }
        let mut start = 0;
        for node in &mut self.circuit.nodes {
            let count = std::mem::replace(&mut node.links, start..start).end;
            start += count;
        }
        self.circuit.links = vec![Link::default(); arcs.len()];
        for Written { from, link, .. } in arcs {
            let end = &mut self.circuit.nodes[from as usize].links.end;
            self.circuit.links[*end as usize] = link;
            *end += 1;
        }
        Ok(())
    }
}

fn unclosed(words: Words) -> ReadError {
    words.error("the line has no closing 0; the file may be cut short")
}
