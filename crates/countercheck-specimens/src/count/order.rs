//! Which variables to decide first, so that the formula falls into halves.
//!
//! Eliminating variables of least degree gives a tree of bags. The bag at a tree's centre cuts it
//! in two, so a chain of n variables is counted at depth log n.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::formula::{Formula, WIDE};
use crate::literal::var;

/// With fewer variables, ordering costs more than it saves.
const MIN_VARS: usize = 16;
/// Variables with more neighbours form a core, which is decided first.
const MAX_BAG: usize = 24;

/// For each variable, the round of halving that cuts it; lower goes first.
pub(super) fn levels(formula: &Formula) -> Vec<u32> {
    if formula.vars() < MIN_VARS {
        return vec![0; formula.vars() + 1];
    }
    let bags = bags(formula);
    let mut levels: Vec<u32> =
        bags.iter().map(|bag| bag.as_ref().map_or(0, |_| u32::MAX)).collect();
    let mut tree = tree(&bags);
    let mut seen = vec![false; bags.len()];
    let mut parts = Vec::new();
    for root in (1..bags.len()).filter(|&root| bags[root].is_some()) {
        if !seen[root] {
            walk(&tree, root).iter().for_each(|&(node, _)| seen[node] = true);
            parts.push((root, 1));
        }
    }
    while let Some((root, level)) = parts.pop() {
        let centre = centre(&tree, root);
        for &cut in bags[centre].iter().flat_map(|bag| &bag.neighbours).chain([&centre]) {
            levels[cut] = levels[cut].min(level);
        }
        for next in std::mem::take(&mut tree[centre]) {
            tree[next].retain(|&node| node != centre);
            parts.push((next, level + 1));
        }
    }
    levels
}

struct Bag {
    turn: usize,
    neighbours: Vec<usize>,
}

/// Each variable's neighbours when it is eliminated, hidden ones first; `None` in the core.
fn bags(formula: &Formula) -> Vec<Option<Bag>> {
    let mut graph = vec![FxHashSet::default(); formula.vars() + 1];
    for clause in formula.clauses.iter().filter(|clause| clause.len() <= WIDE) {
        for &a in clause {
            graph[var(a)].extend(clause.iter().filter(|&&b| b != a).map(|&b| var(b)));
        }
    }
    let entry = |v: usize, degree: usize| Reverse((formula.variables[v].shown, degree, v));
    let mut heap: BinaryHeap<_> = (1..graph.len()).map(|v| entry(v, graph[v].len())).collect();
    let mut bags: Vec<Option<Bag>> = graph.iter().map(|_| None).collect();
    let mut turn = 0;
    while let Some(Reverse((_, degree, v))) = heap.pop() {
        if bags[v].is_some() || degree != graph[v].len() || degree > MAX_BAG {
            continue;
        }
        let neighbours: Vec<usize> = graph[v].drain().collect();
        for &a in &neighbours {
            graph[a].remove(&v);
            graph[a].extend(neighbours.iter().filter(|&&b| b != a));
            heap.push(entry(a, graph[a].len()));
        }
        bags[v] = Some(Bag { turn, neighbours });
        turn += 1;
    }
    bags
}

/// Joins each bag to that of its neighbour eliminated next.
fn tree(bags: &[Option<Bag>]) -> Vec<Vec<usize>> {
    let mut tree = vec![Vec::new(); bags.len()];
    for (child, bag) in bags.iter().enumerate() {
        let neighbours = bag.iter().flat_map(|bag| &bag.neighbours);
        let turns = neighbours.filter_map(|&v| Some((bags[v].as_ref()?.turn, v)));
        if let Some((_, parent)) = turns.min() {
            tree[child].push(parent);
            tree[parent].push(child);
        }
    }
    tree
}

/// The nodes of the root's tree, breadth first, each with its parent's place in the list.
fn walk(tree: &[Vec<usize>], root: usize) -> Vec<(usize, usize)> {
    let mut nodes = vec![(root, 0)];
    let mut place = 0;
    while let Some(&(node, above)) = nodes.get(place) {
        let parent = nodes[above].0;
        nodes.extend(tree[node].iter().filter(|&&next| next != parent).map(|&next| (next, place)));
        place += 1;
    }
    nodes
}

/// The lowest node with more than half of the tree at or under it.
fn centre(tree: &[Vec<usize>], root: usize) -> usize {
    let nodes = walk(tree, root);
    let mut sizes = vec![1; nodes.len()];
    for (place, &(node, above)) in nodes.iter().enumerate().rev() {
        if 2 * sizes[place] > nodes.len() {
            return node;
        }
        sizes[above] += sizes[place];
    }
    root
}
