//! Branching priorities from a tree decomposition, so that the search cuts the formula apart.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::trail::Trail;
use crate::budget::Meter;

/// A longer clause becomes a vertex of its own, because its clique would swamp the graph.
const MAX_CLIQUE: usize = 16;

/// Bags wider than this tell the search nothing, and cost the most to find.
const MAX_DEGREE: usize = 100;

/// Bounds the memory that the graph takes.
const MAX_EDGES: usize = 10_000_000;

type Graph = Vec<FxHashSet<u32>>;

/// For each variable, a priority that is higher the sooner the search should branch on it.
pub(super) fn priorities(trail: &Trail, shown: &[bool], meter: &mut Meter) -> Option<Vec<u64>> {
    let graph = graph(trail, meter)?;
    let size = graph.iter().filter(|neighbours| !neighbours.is_empty()).count();
    let tree = Tree::new(graph, shown, size, meter)?;
    let levels = tree.levels(meter)?;
    // The narrower the tree, the more it outweighs the occurrences that the search counts.
    let width = tree.bags.iter().map(Vec::len).max().unwrap_or(1);
    let deepest = levels.iter().copied().max().unwrap_or(0);
    let weight = (8 << (3 * size / width / 2).min(36)) / u64::from(deepest + 1);
    Some(levels[..shown.len()].iter().map(|&level| u64::from(deepest - level) * weight).collect())
}

/// Joins the open variables that share an unsatisfied clause.
fn graph(trail: &Trail, meter: &mut Meter) -> Option<Graph> {
    let mut graph = vec![FxHashSet::default(); trail.formula.vars()];
    let mut edges = 0;
    for clause in 0..trail.formula.clauses.len() as u32 {
        let Some(width) = trail.width(clause) else { continue };
        let added = width * width.min(MAX_CLIQUE);
        edges += added;
        meter.spend(4 * added).filter(|()| edges <= MAX_EDGES)?;
        let vars = trail.open_literals(clause).map(|lit| lit / 2);
        let own_vertex = graph.len() as u32;
        for var in vars.clone() {
            if width > MAX_CLIQUE {
                graph[var as usize].insert(own_vertex);
            } else {
                graph[var as usize].extend(vars.clone().filter(|&other| other != var));
            }
        }
        if width > MAX_CLIQUE {
            graph.push(vars.collect());
        }
    }
    Some(graph)
}

/// A tree decomposition (a forest, if the graph is not connected), with a node for each vertex.
struct Tree {
    bags: Vec<Vec<u32>>,
    links: Vec<Vec<u32>>,
}

impl Tree {
    /// Eliminates the vertex with the fewest neighbours, again and again. Hidden variables go
    /// first, because the search takes them last.
    fn new(mut graph: Graph, shown: &[bool], size: usize, meter: &mut Meter) -> Option<Self> {
        let max_degree = (size / 2).clamp(8, MAX_DEGREE);
        let rank = |graph: &Graph, vertex: u32| {
            let degree = graph[vertex as usize].len();
            let late = shown.get(vertex as usize).is_none_or(|&shown| shown);
            Reverse((degree > max_degree, late, degree, vertex))
        };
        let vertices = 0..graph.len() as u32;
        let mut queue: BinaryHeap<_> = vertices.clone().map(|v| rank(&graph, v)).collect();
        let mut bags = vec![Vec::new(); graph.len()];
        let mut times = vec![usize::MAX; graph.len()];
        let (mut time, mut fill) = (0, 0);
        while let Some(entry @ Reverse((too_dense, _, degree, vertex))) = queue.pop() {
            if times[vertex as usize] != usize::MAX || entry != rank(&graph, vertex) {
                continue;
            }
            if too_dense || fill > MAX_EDGES {
                // All that is left shares one bag.
                let core: Vec<u32> = vertices.filter(|&v| bags[v as usize].is_empty()).collect();
                let mut tree = Self::linked(bags, &times, vertex);
                tree.bags[vertex as usize] = core;
                return Some(tree);
            }
            meter.spend(60 + degree * (30 + 2 * degree))?;
            let mut bag: Vec<u32> =
                std::mem::take(&mut graph[vertex as usize]).into_iter().collect();
            for &neighbour in &bag {
                let others = &mut graph[neighbour as usize];
                others.remove(&vertex);
                fill += bag.iter().filter(|&&v| v != neighbour && others.insert(v)).count();
                queue.push(rank(&graph, neighbour));
            }
            bag.push(vertex);
            bags[vertex as usize] = bag;
            times[vertex as usize] = time;
            time += 1;
        }
        Some(Self::linked(bags, &times, 0))
    }

    /// Links each bag to that of its next vertex to be eliminated, or to `core` if none was.
    fn linked(bags: Vec<Vec<u32>>, times: &[usize], core: u32) -> Self {
        let mut links = vec![Vec::new(); bags.len()];
        for (node, bag) in (0..).zip(&bags) {
            let others = bag.iter().filter(|&&vertex| vertex != node);
            if let Some(&next) = others.min_by_key(|&&vertex| times[vertex as usize]) {
                let parent = if times[next as usize] == usize::MAX { core } else { next };
                links[node as usize].push(parent);
                links[parent as usize].push(node);
            }
        }
        Self { bags, links }
    }

    /// For each vertex, how far its first bag is from the tree's centre.
    ///
    /// A long, thin piece is cut at its own centre in turn: eating a chain from one end would
    /// take quadratic time.
    fn levels(&self, meter: &mut Meter) -> Option<Vec<u32>> {
        let nodes = self.bags.len();
        let mut levels = vec![u32::MAX; nodes];
        let mut done = vec![false; nodes];
        let mut sizes = vec![0; nodes];
        for start in 0..nodes as u32 {
            let mut stack = vec![(start, 0, true)];
            while let Some((mut node, level, mut recentre)) = stack.pop() {
                if done[node as usize] {
                    continue;
                }
                if recentre {
                    let size;
                    (node, size) = self.centre(node, &done, &mut sizes);
                    meter.spend(6 * size)?;
                    recentre = size.ilog2() as usize >= 2 * self.bags[node as usize].len();
                }
                done[node as usize] = true;
                for &vertex in &self.bags[node as usize] {
                    levels[vertex as usize] = levels[vertex as usize].min(level);
                }
                stack.extend(self.links[node as usize].iter().map(|&n| (n, level + 1, recentre)));
            }
        }
        Some(levels)
    }

    /// The node that cuts the piece around `start` most evenly, and the piece's size.
    fn centre(&self, start: u32, done: &[bool], sizes: &mut [usize]) -> (u32, usize) {
        let mut piece = vec![(start, start)];
        let mut visited = 0;
        while let Some(&(node, parent)) = piece.get(visited) {
            visited += 1;
            sizes[node as usize] = 1;
            let links = self.links[node as usize].iter();
            piece.extend(links.filter(|&&n| n != parent && !done[n as usize]).map(|&n| (n, node)));
        }
        for &(node, parent) in piece[1..].iter().rev() {
            if 2 * sizes[node as usize] > piece.len() {
                return (node, piece.len());
            }
            sizes[parent as usize] += sizes[node as usize];
        }
        (start, piece.len())
    }
}
