//! c2d's format: `nnf NODES EDGES VARIABLES`, and then a node a line, each after its children.

use super::number::number;
use crate::Circuit;
use crate::circuit::{Gate, Link, Node};
use crate::dimacs::ReadError;
use crate::dimacs::limits::MAX_VARIABLES;
use crate::dimacs::message::quote;
use crate::dimacs::words::Words;

pub(super) struct Reader {
    circuit: Circuit,
    declared_nodes: u32,
    header_line: usize,
}

impl Reader {
    /// Reads what follows `nnf`.
    pub(super) fn new(mut words: Words) -> Result<Self, ReadError> {
        let declared_nodes = number(&mut words, "the number of nodes")?;
        // Tools count edges in different ways, and no reader needs the number.
        number(&mut words, "the number of edges")?;
        let vars = number(&mut words, "the number of variables")?;
        if vars > MAX_VARIABLES {
            return Err(
                words.error(format!("{vars} is past the limit of {MAX_VARIABLES} variables"))
            );
        }
        words.end("the header")?;
        let circuit = Circuit { declared_vars: Some(vars), ..Circuit::default() };
        Ok(Self { circuit, declared_nodes, header_line: words.line })
    }

    pub(super) fn line(&mut self, mut words: Words) -> Result<(), ReadError> {
        let (name, first) = (self.circuit.nodes.len() as u32, self.circuit.links.len() as u32);
        let gate = match words.next().unwrap_or_default() {
            b"L" => self.leaf(&mut words)?,
            b"A" => self.children(&mut words).map(|()| Gate::And)?,
            b"O" => {
                number(&mut words, "the deciding variable")?;
                self.children(&mut words).map(|()| Gate::Or)?
            }
            word => return Err(words.error(format!("{} is none of `L`, `A` and `O`", quote(word)))),
        };
        let links = first..self.circuit.links.len() as u32;
        self.circuit.nodes.push(Node { gate, name, line: words.line as u32, links });
        words.end("the node")
    }

    fn leaf(&self, words: &mut Words) -> Result<Gate, ReadError> {
        let (word, vars) = (words.next(), self.circuit.declared_vars.unwrap_or(0));
        match word.map(|word| words.literal(word)).transpose()? {
            None | Some(0) => Err(words.error("`L` needs a literal")),
            Some(lit) if lit.unsigned_abs() > vars => {
                Err(words
                    .error(format!("{lit} is past the {vars} variables that the header declares")))
            }
            Some(lit) => Ok(Gate::Literal(lit)),
        }
    }

    fn children(&mut self, words: &mut Words) -> Result<(), ReadError> {
        let name = self.circuit.nodes.len();
        for _ in 0..number(words, "the number of children")? {
            let target = number(words, "a child")?;
            if target as usize >= name {
                return Err(words.error(format!(
                    "node {name} has the child {target}, which does not come before it"
                )));
            }
            self.circuit.links.push(Link { target, literals: 0..0 });
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Circuit, ReadError> {
        let (found, declared) = (self.circuit.nodes.len() as u32, self.declared_nodes);
        let cause = match found {
            // The root is the last node, so a part of a file would read as another circuit.
            _ if found != declared => {
                format!("the header declares {declared} nodes, but the file has {found}")
            }
            0 => "the circuit has no node".into(),
            _ => {
                self.circuit.hang_from(found - 1).expect("children come first");
                return Ok(self.circuit);
            }
        };
        Err(ReadError::at(self.header_line, cause))
    }
}
