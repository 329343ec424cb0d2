//! A circuit in negation normal form, as a knowledge compiler writes it.

use std::cmp::Ordering;
use std::ops::Range;

use crate::{Lit, Var};

/// An acyclic circuit. Nothing says yet that it is decomposable or deterministic.
///
/// A node is known by its place in the file, counted from 0.
#[derive(Clone, Debug, Default)]
pub struct Circuit {
    pub(crate) nodes: Vec<Node>,
    /// The arcs of each node stand together.
    pub(crate) links: Vec<Link>,
    pub(crate) literals: Vec<Lit>,
    /// The nodes that the root reaches, each after its children.
    pub(crate) order: Vec<u32>,
    /// The number of variables, if the file's header gives it.
    pub declared_vars: Option<Var>,
}

/// A gate. With no arcs, an AND is true and an OR is false.
#[derive(Clone, Debug)]
pub struct Node {
    /// What it makes of its arcs.
    pub gate: Gate,
    /// Its number in the file.
    pub name: u32,
    /// The line that declares it.
    pub line: u32,
    pub(crate) links: Range<u32>,
}

/// The kind of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gate {
    /// It holds if all of its arcs do.
    And,
    /// It holds if one of its arcs does.
    Or,
    /// A leaf.
    Literal(Lit),
}

/// An arc holds if its literals and its target do.
#[derive(Clone, Copy, Debug)]
pub struct Arc<'a> {
    /// The node that it leads to.
    pub target: usize,
    /// What d4's format writes on it.
    pub literals: &'a [Lit],
}

#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub(crate) target: u32,
    pub(crate) literals: Range<u32>,
}

impl Circuit {
    /// Every node of the file, whether the root reaches it or not.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The nodes that the root reaches, each after its children. The root is last.
    pub fn bottom_up(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        self.order.iter().map(|&node| node as usize)
    }

    /// The node that stands for the whole circuit.
    pub fn root(&self) -> usize {
        self.bottom_up().next_back().expect("a circuit has a root")
    }

    /// The arcs that leave a node.
    pub fn arcs(&self, node: usize) -> impl ExactSizeIterator<Item = Arc<'_>> + Clone {
        self.links[widen(&self.nodes[node].links)].iter().map(|link| Arc {
            target: link.target as usize,
            literals: &self.literals[widen(&link.literals)],
        })
    }

    /// The literals of a leaf, or those on a gate's arcs.
    pub fn literals_at(&self, node: usize) -> impl Iterator<Item = Lit> {
        let leaf = if let Gate::Literal(lit) = self.nodes[node].gate { Some(lit) } else { None };
        leaf.into_iter().chain(self.arcs(node).flat_map(|arc| arc.literals).copied())
    }

    /// The highest variable that the root reaches, or 0.
    pub fn highest_var(&self) -> Var {
        let literals = self.bottom_up().flat_map(|node| self.literals_at(node));
        literals.map(Lit::unsigned_abs).max().unwrap_or(0)
    }

    /// The number of nodes, arcs and literals together.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.links.len() + self.literals.len()
    }

    /// Orders what `root` reaches, or gives a node that lies on a cycle.
    pub(crate) fn hang_from(&mut self, root: u32) -> Result<(), &Node> {
        // Where the file's own order will do, passes over the circuit stay in the processor's cache.
        let all = 0..self.nodes.len();
        let all_arcs_lead =
            |side| all.clone().all(|node| self.arcs(node).all(|arc| arc.target.cmp(&node) == side));
        match [Ordering::Less, Ordering::Greater].into_iter().find(|&side| all_arcs_lead(side)) {
            Some(Ordering::Less) => self.sweep(root, all.rev()),
            Some(_) => self.sweep(root, all),
            None => return self.search(root),
        }
        Ok(())
    }

    fn sweep(&mut self, root: u32, top_down: impl Iterator<Item = usize>) {
        let mut is_reached = vec![false; self.nodes.len()];
        is_reached[root as usize] = true;
        for node in top_down {
            if is_reached[node] {
                self.arcs(node).for_each(|arc| is_reached[arc.target] = true);
                self.order.push(node as u32);
            }
        }
        self.order.reverse();
    }

    fn search(&mut self, root: u32) -> Result<(), &Node> {
        let (mut is_seen, mut is_done) =
            (vec![false; self.nodes.len()], vec![false; self.nodes.len()]);
        let mut path = vec![(root, self.nodes[root as usize].links.clone())];
        is_seen[root as usize] = true;
        while let Some((node, links)) = path.last_mut() {
            let Some(link) = links.next() else {
                is_done[*node as usize] = true;
                self.order.push(*node);
                path.pop();
                continue;
            };
            let target = self.links[link as usize].target as usize;
            if !std::mem::replace(&mut is_seen[target], true) {
                path.push((target as u32, self.nodes[target].links.clone()));
            } else if !is_done[target] {
                return Err(&self.nodes[target]);
            }
        }
        Ok(())
    }
}

fn widen(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}
