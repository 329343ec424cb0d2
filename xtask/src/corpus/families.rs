//! Each family's encoding, beside the mathematics that gives its count.

use countercheck_cnf::number::{int, power};
use countercheck_cnf::{Number, Problem, Var, Weight};

use super::Formula;
use super::encode::{Encoding, column};

/// No formula is known for n queens, so this is the published value.
pub(super) fn six_queens() -> Formula {
    const SIDE: usize = 6;
    let mut cnf = Encoding::default();
    let board = cnf.grid(SIDE, SIDE);
    cnf.injection(&board);
    let mirrored: Vec<_> = board.iter().rev().cloned().collect();
    for board in [board, mirrored] {
        for sum in 0..2 * SIDE {
            let square = |row: usize| board[row].get(sum.checked_sub(row)?).copied();
            cnf.at_most_one(&(0..SIDE).filter_map(square).collect::<Vec<_>>());
        }
    }
    Formula {
        name: "queens-6".into(),
        problem: cnf.0,
        expected: int(4),
        reason: "the number of solutions of the 6-queens puzzle".into(),
    }
}

pub(super) fn latin_squares() -> Formula {
    const ORDER: usize = 3;
    let mut cnf = Encoding::default();
    let rows: Vec<_> = (0..ORDER).map(|_| cnf.grid(ORDER, ORDER)).collect();
    rows.iter().for_each(|symbols| cnf.injection(symbols));
    for place in 0..ORDER {
        let cells: Vec<_> = rows.iter().map(|row| row[place].clone()).collect();
        (0..ORDER).for_each(|symbol| cnf.exactly_one(&column(&cells, symbol)));
    }
    Formula {
        name: "latin-squares-3".into(),
        problem: cnf.0,
        expected: falling(ORDER, ORDER) * falling(ORDER - 1, ORDER - 1),
        reason: "Latin squares of order 3: 3! * 2! rearrangements of the only reduced one".into(),
    }
}

pub(super) fn cycle_colourings(n: usize, k: usize) -> Formula {
    let mut cnf = Encoding::default();
    let colours = cnf.grid(n, k);
    cnf.function(&colours);
    for (node, here) in colours.iter().enumerate() {
        here.iter().zip(&colours[(node + 1) % n]).for_each(|(a, b)| cnf.clause([-a, -b]));
    }
    Formula {
        name: format!("cycle-colourings-{n}-{k}"),
        problem: cnf.0,
        expected: int(k - 1).pow(n as i32) + int(-1).pow(n as i32) * int(k - 1),
        reason: format!(
            "a cycle's chromatic polynomial (k-1)^n + (-1)^n (k-1) at n = {n}, k = {k}"
        ),
    }
}

pub(super) fn placements(name: &str, pigeons: usize, holes: usize) -> Formula {
    let mut cnf = Encoding::default();
    let places = cnf.grid(pigeons, holes);
    cnf.injection(&places);
    Formula {
        name: format!("{name}-{pigeons}"),
        problem: cnf.0,
        expected: falling(holes, pigeons),
        reason: format!("injections from {pigeons} elements to {holes}, a falling factorial"),
    }
}

pub(super) fn derangements(n: usize) -> Formula {
    let mut cnf = Encoding::default();
    let places = cnf.grid(n, n);
    cnf.injection(&places);
    (0..n).for_each(|element| cnf.clause([-places[element][element]]));
    Formula {
        name: format!("derangements-{n}"),
        problem: cnf.0,
        expected: (1..=n as i32).fold(int(1), |before, n| before * int(n) + int(-1).pow(n)),
        reason: format!("derangements of {n} elements, by D(n) = n D(n-1) + (-1)^n"),
    }
}

/// A variable for each place that a domino can take on a board of 3 rows and an even width.
pub(super) fn domino_tilings(width: usize) -> Formula {
    let mut cnf = Encoding::default();
    let (across, down) = (cnf.grid(3, width - 1), cnf.grid(2, width));
    for (row, across) in across.iter().enumerate() {
        for place in 0..width {
            let touching =
                |all: &[_], at: usize| all[at.max(1) - 1..all.len().min(at + 1)].to_vec();
            cnf.exactly_one(
                &[touching(across, place), touching(&column(&down, place), row)].concat(),
            );
        }
    }
    Formula {
        name: format!("domino-tilings-3x{width}"),
        problem: cnf.0,
        expected: recurrence([int(1), int(3)], [int(4), int(-1)], width / 2),
        reason: format!("domino tilings of a 3 by {width} board, by T(n) = 4 T(n-2) - T(n-4)"),
    }
}

pub(super) fn fibonacci_strings(length: usize) -> Formula {
    Formula {
        name: format!("fibonacci-strings-{length}"),
        problem: no_adjacent_ones(length),
        expected: recurrence([int(1), int(2)], [int(1), int(1)], length),
        reason: format!(
            "strings of {length} bits with no two adjacent ones, the Fibonacci number F({})",
            length + 2
        ),
    }
}

/// Each gate's variable is a function of the bits, so the gates add no solution.
pub(super) fn even_parity(length: usize) -> Formula {
    let mut cnf = Encoding::default();
    let (bits, gates) = (cnf.row(length), cnf.row(length - 1));
    let mut parity = bits[0];
    for (&bit, gate) in bits[1..].iter().zip(gates) {
        for [a, b] in [[1, 1], [1, -1], [-1, 1], [-1, -1]] {
            cnf.clause([a * parity, b * bit, -a * b * gate]);
        }
        parity = gate;
    }
    cnf.clause([-parity]);
    Formula {
        name: format!("even-parity-{length}"),
        problem: cnf.0,
        expected: power(2, length as i32 - 1),
        reason: format!("half of the strings of {length} bits have an even number of ones"),
    }
}

/// The image is shown and the function is hidden.
pub(super) fn images(sources: usize, targets: usize) -> Formula {
    let mut cnf = Encoding::default();
    let (image, function) = (cnf.row(targets), cnf.grid(sources, targets));
    cnf.function(&function);
    for (target, &is_hit) in image.iter().enumerate() {
        let hits = column(&function, target);
        hits.iter().for_each(|hit| cnf.clause([-hit, is_hit]));
        cnf.clause([hits, vec![-is_hit]].concat());
    }
    Formula {
        name: format!("projected-images-{sources}-{targets}"),
        problem: cnf.0.projected(1..=targets as Var),
        expected: (1..=sources).map(|size| falling(targets, size) / falling(size, size)).sum(),
        reason: format!(
            "images of functions from {sources} elements to {targets}, \
             the sum of C({targets}, k) for k from 1 to {sources}"
        ),
    }
}

pub(super) fn coin_flips(flips: usize) -> Formula {
    let coin = tenths(3);
    let factors = [coin.negative.clone(), &coin.positive * &coin.negative];
    Formula {
        name: format!("weighted-coin-flips-{flips}"),
        problem: no_adjacent_ones(flips)
            .weighted((1..=flips as Var).map(|var| (var, coin.clone()))),
        expected: recurrence([int(1), int(1)], factors, flips),
        reason: format!(
            "the chance of no two heads in a row in {flips} flips with p = 0.3, \
             by P(n) = (1-p) P(n-1) + p (1-p) P(n-2)"
        ),
    }
}

/// Which links work is shown and weighted; which of the working paths are used is hidden.
pub(super) fn parallel_paths(paths: usize, length: usize) -> Formula {
    let mut cnf = Encoding::default();
    let (works, used) = (cnf.grid(paths, length), cnf.row(paths));
    cnf.clause(&used);
    for (links, used) in works.iter().zip(used) {
        links.iter().for_each(|&link| cnf.clause([-used, link]));
    }
    let (links, link) = (1..=(paths * length) as Var, tenths(8));
    Formula {
        name: format!("projected-weighted-paths-{paths}x{length}"),
        problem: cnf.0.projected(links.clone()).weighted(links.map(|var| (var, link.clone()))),
        expected: int(1) - (int(1) - link.positive.pow(length as i32)).pow(paths as i32),
        reason: format!(
            "the reliability 1 - (1 - 0.8^{length})^{paths} of {paths} parallel paths of {length} links"
        ),
    }
}

fn no_adjacent_ones(length: usize) -> Problem {
    Problem::new(length as Var, (1..length as i32).map(|bit| [-bit, -(bit + 1)]))
}

/// The weights of an event with so many chances in ten.
fn tenths(chances: u32) -> Weight {
    Weight::new(int(chances) / int(10), int(10 - chances) / int(10))
}

/// n (n-1) ... (n-k+1).
fn falling(n: usize, k: usize) -> Number {
    (0..k).map(|taken| int(n) - int(taken)).product()
}

/// Term `n` of x(n) = a x(n-1) + b x(n-2), from terms 0 and 1.
fn recurrence(start: [Number; 2], [a, b]: [Number; 2], n: usize) -> Number {
    let [term, _] = (0..n).fold(start, |[older, old], _| [old.clone(), &a * old + &b * older]);
    term
}
