//! d4's format: nodes such as `o 1 0`, and arcs `FROM TO LITERAL... 0`, in any order.
//!
//! A certified circuit has more numbers, which refer to its proof: `o 1 BRANCHES CLAUSE... 0`, and
//! `FROM TO FLAG LITERAL... 0`. They are passed over.

use std::collections::HashMap;
use std::mem::{replace, take};

use super::number::number;
use crate::Circuit;
use crate::circuit::{Gate, Link, Node};
use crate::dimacs::ReadError;
use crate::dimacs::message::quote;
use crate::dimacs::words::Words;

#[derive(Default)]
pub(super) struct Reader {
    circuit: Circuit,
    /// Whether its first node has numbers after its name.
    is_certified: bool,
    /// For each node, whether it is `t` or `f`.
    is_constant: Vec<bool>,
    /// The places of those nodes that are not numbered from 1 in the order of their lines.
    places: HashMap<u32, u32>,
    /// One for each of the circuit's links, whose targets are still names.
    sources: Vec<Source>,
}

/// Where an arc was written, and the node that it leaves.
struct Source {
    line: u32,
    from: u32,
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
        self.is_certified |= place == 0 && words.peek().is_some_and(|it| it != b"0");
        while self.is_certified && words.peek().is_some_and(|it| it != b"0") {
            number(&mut words, "a number of the certificate")?;
        }
        if let Some(word) = words.peek().filter(|it| *it != b"0") {
            return Err(words.error(format!("{} stands where the closing 0 should", quote(word))));
        }
        if words.eat("0") { words.end("the node") } else { Err(unclosed(words)) }
    }

    fn arc(&mut self, mut words: Words) -> Result<(), ReadError> {
        let from = number(&mut words, "`a`, `o`, `t`, `f` or a node's number")?;
        let target = number(&mut words, "the arc's target")?;
        if self.is_certified && !words.eat("1") && !words.eat("2") {
            return Err(words.error("an arc of a certified circuit needs 1 or 2 after its target"));
        }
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
        self.circuit.links.push(link);
        self.sources.push(Source { line: words.line as u32, from });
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
        let (mut sources, mut links) = (take(&mut self.sources), take(&mut self.circuit.links));
        for (Source { line, from }, link) in sources.iter_mut().zip(&mut links) {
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
            let count = replace(&mut node.links, start..start).end;
            start += count;
        }
        let place_for = |Source { from, .. }| {
            let end = &mut self.circuit.nodes[from as usize].links.end;
            replace(end, *end + 1)
        };
        let mut places: Vec<u32> = sources.into_iter().map(place_for).collect();
        // Each swap brings one arc to its place, so no second copy of them is needed.
        for at in 0..links.len() {
            while places[at] as usize != at {
                let place = places[at] as usize;
                links.swap(at, place);
                places.swap(at, place);
            }
        }
        self.circuit.links = links;
        Ok(())
    }
}

fn unclosed(words: Words) -> ReadError {
    words.error("the line has no closing 0; the file may be cut short")
}
