//! Models of four kinds. Each grows until its builder has no more room.

use countercheck_cnf::Lit;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::builder::Builder;

/// A part reads only this many of the latest variables, which keeps the treewidth small.
const NEAR: usize = 14;

fn near(vars: &[Lit]) -> &[Lit] {
    &vars[vars.len().saturating_sub(NEAR)..]
}

/// Gates of every kind, some of them twice, and clauses on their outputs.
pub(super) fn circuit(builder: &mut Builder) {
    let mut nodes = builder.inputs(4);
    let [free, constrained] = [0.1..0.5, 0.0..0.6].map(|range| builder.rng.random_range(range));
    let (mut operands, mut kind) = (Vec::new(), 0);
    while builder.room() > 0 {
        if builder.rng.random_bool(free) {
            nodes.extend(builder.inputs(1));
            continue;
        }
        if operands.is_empty() || builder.rng.random_bool(0.85) {
            (operands, kind) = (builder.some_of(near(&nodes), 7), builder.rng.random_range(0..8));
        }
        let wide = &operands[..builder.rng.random_range(2..=operands.len())];
        let (narrow, table) = (&wide[..wide.len().min(4)], builder.rng.random::<u32>());
        nodes.extend(match kind {
            0 => builder.and(wide),
            1 => builder.or(wide),
            2 => builder.and(&wide[..2]),
            3 => builder.and(&wide[..1]),
            4 => builder.table(narrow, |row| row.count_ones() % 2 == 1),
            5 => builder.table(narrow, |row| table >> row & 1 == 1),
            _ => builder.if_then_else([operands[0], operands[1], operands[2]]),
        });
        if builder.rng.random_bool(constrained) {
            let width = builder.rng.random_range(2..=4);
            let clause = builder.some_of(near(&nodes), width);
            builder.clauses.push(clause);
        }
    }
}

/// Overlapping bounds on how many variables are true.
pub(super) fn cardinality(builder: &mut Builder) {
    let mut vars = builder.inputs(3);
    loop {
        vars.extend(builder.inputs(2));
        let count = builder.rng.random_range(3..=7);
        let literals = builder.some_of(near(&vars), count);
        let bound = builder.rng.random_range(1..literals.len().max(2));
        match builder.rng.random_range(0..4) {
            0 => builder.at_most_one(&literals),
            1 => builder.exactly_one(&literals),
            2 => _ = builder.at_most(bound, &literals),
            _ => {
                let sum = builder.totalizer(&literals).and_then(|sums| sums.get(bound).copied());
                builder.clauses.extend(sum.map(|sum| vec![-sum]));
            }
        }
        if builder.room() == 0 {
            break;
        }
    }
}

/// Darwiche's encoding: an indicator for each value of a node, and a variable for each entry of its
/// table. An entry of 0 becomes a clause, and evidence a unit clause.
pub(super) fn network(builder: &mut Builder) {
    let mut nodes: Vec<Vec<Lit>> = Vec::new();
    while builder.room() > 0 {
        let (values, parents) = (builder.rng.random_range(2..=3), builder.rng.random_range(0..=2));
        let own = builder.inputs(values);
        builder.exactly_one(&own);
        let mut rows = vec![Vec::new()];
        for parent in nodes[nodes.len().saturating_sub(3)..].sample(builder.rng, parents) {
            rows = rows
                .iter()
                .flat_map(|row| parent.iter().map(move |&it| [row, &[it][..]].concat()))
                .collect();
        }
        for (row, at) in rows.iter().flat_map(|row| (0..own.len()).map(move |at| (row, at))) {
            let entry = [row, &own[at..=at]].concat();
            match builder.rng.random_range(0..6) {
                0 if at > 0 => builder.clauses.push(entry.iter().map(|lit| -lit).collect()),
                // An entry of 1 needs no variable.
                0..3 => {}
                _ => _ = builder.and(&entry),
            }
        }
        if builder.rng.random_bool(0.1) {
            builder.clauses.push(vec![own[0]]);
        }
        nodes.push(own);
    }
}

/// A tree of mandatory and optional features and of groups, with constraints across it.
pub(super) fn features(builder: &mut Builder) {
    let mut all = builder.inputs(1);
    builder.clauses.push(all.clone());
    while builder.room() > 0 {
        let (parent, count) =
            (all[builder.rng.random_range(0..all.len())], builder.rng.random_range(1..=5));
        let children = builder.inputs(count);
        builder.clauses.extend(children.iter().map(|&child| vec![-child, parent]));
        let kind = builder.rng.random_range(0..4);
        match kind {
            0 => {}
            1 => builder.clauses.push(vec![-parent, children[0]]),
            _ => builder.clauses.push([&[-parent], &children[..]].concat()),
        }
        if kind == 3 {
            builder.at_most_one(&children);
        }
        all.extend(&children);
        if builder.rng.random_bool(0.6) {
            let width = builder.rng.random_range(1..=2);
            let rest = builder.some_of(&all[..all.len() - children.len()], width);
            builder.clauses.push([vec![-children[0]], rest].concat());
        }
    }
}
