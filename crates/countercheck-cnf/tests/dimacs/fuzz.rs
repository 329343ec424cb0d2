//! Damaged files are refused or read as some sound problem, and never cause a panic.

use countercheck_cnf::{Problem, Var, dimacs};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::encodings::{gzip, utf16, xz};

const SEEDS: [&str; 7] = [
    "c t pwmc\np cnf 3 2\nc p show 1 2 0\nc p weight 1 0.3 0\nc p weight -1 3/7 0\n1 -2 0\n3 0\n",
    "c ind 1 3 0\r\np cnf 3 2\r\n1 -2\r\n0 3 0\r\n%\r\n0\r\n",
    "p pcnf 3 1 2\nvp 1 2 0\n1 -3 0",
    "p wcnf 2 1\nw 1 1.5e-3 0\nw -2 4 0\n-1 2 0\n",
    "p cnf 3 1\nw 1 0.25\nw 2 -1\n1 2 0\n",
    "c weights 1 2 0.5 -4\np cnf 2 1\n1 2 0\n",
    "p cnf 4 2\ne 1 2 0\na 3 0\n1 -3 4 0\n0\n",
];

const WORDS: [&str; 16] = [
    "0",
    "-",
    " ",
    "\n",
    "\r",
    "e",
    "/",
    ".",
    "%",
    "c ",
    "1",
    "9",
    "-2147483648",
    "4294967296",
    "\u{feff}",
    "\0",
];

fn damage(bytes: &mut Vec<u8>, rng: &mut Xoshiro256PlusPlus) {
    let start = rng.random_range(0..=bytes.len());
    let end = bytes.len().min(start + rng.random_range(0..3));
    let inserted = match rng.random_range(0..4) {
        0 => Vec::new(),
        1 => vec![rng.random()],
        2 => WORDS.choose(rng).unwrap().as_bytes().to_vec(),
        _ => {
            let lines: Vec<_> = SEEDS.choose(rng).unwrap().lines().collect();
            format!("\n{}\n", lines.choose(rng).unwrap()).into_bytes()
        }
    };
    bytes.splice(start..end, inserted);
}

fn mentioned(problem: &Problem) -> impl Iterator<Item = Var> {
    (problem.clauses.literals().iter().map(|lit| lit.unsigned_abs()))
        .chain(problem.projection.iter().flatten().copied())
        .chain(problem.weights.iter().flatten().map(|(&var, _)| var))
        .chain(problem.prefix.iter().flat_map(|block| block.vars.iter().copied()))
}

#[test]
fn a_damaged_file_is_refused_or_read_as_a_sound_problem() {
    const ROUNDS: usize = 60_000;
    let mut files: Vec<Vec<u8>> = SEEDS.map(Vec::from).into();
    files.extend([
        gzip(&files[0]),
        xz(&files[0]),
        utf16(&format!("\u{feff}{}", SEEDS[1]), u16::to_be_bytes),
    ]);
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut accepted = 0;
    for _ in 0..ROUNDS {
        let mut bytes = files.choose(&mut rng).unwrap().clone();
        for _ in 0..rng.random_range(1..4) {
            damage(&mut bytes, &mut rng);
        }
        let file = bytes.escape_ascii();
        match dimacs::read(&bytes[..]) {
            Err(error) => assert!(!error.to_string().contains(char::is_control), "{file}"),
            Ok(dimacs::Document { problem, .. }) => {
                accepted += 1;
                assert!(mentioned(&problem).all(|var| (1..=problem.vars).contains(&var)), "{file}");
                let again = dimacs::read(dimacs::plain(&problem).as_bytes());
                assert!(again.is_ok_and(|again| again.problem == problem), "{file}");
            }
        }
    }
    assert!(accepted > ROUNDS / 20, "only {accepted} files got past the reader");
}
