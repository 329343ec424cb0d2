//! Complex weights, primes and XOR clauses against brute force, by way of their files.
//!
//! `COUNTERCHECK_FORMULAS=100000` sets how many formulas of each kind are tried.

use countercheck_cnf::number::int;
use countercheck_cnf::{Field, Goal, Lit, Number, Problem, Weight, dimacs};
use countercheck_oracle::{Budget, answer, second_opinion};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::AMPLE;

/// A real and an imaginary part.
type Pair = [i128; 2];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Complex,
    Modular,
    Xor,
}

/// A problem, and its count by trying every assignment in machine integers.
fn solved(kind: Kind, seed: u64) -> (Problem, Number) {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let vars = rng.random_range(1..=10);
    let lists = |most: u32, shortest: u32, longest: u32, rng: &mut Xoshiro256PlusPlus| {
        let list = |rng: &mut Xoshiro256PlusPlus| {
            let length =
                if rng.random_bool(0.01) { 0 } else { rng.random_range(shortest..=longest) };
            Vec::from_iter(
                (0..length)
                    .map(|_| rng.random_range(1..=vars as Lit) * [1, -1][rng.random_range(0..2)]),
            )
        };
        Vec::from_iter((0..rng.random_range(0..=most)).map(|_| list(rng)))
    };
    let mut problem = Problem::new(vars, lists(vars, 2, 4, rng));
    if kind == Kind::Xor || rng.random_bool(0.1) {
        problem.xors = lists(5, 1, 9, rng).into_iter().collect();
    }
    if rng.random() {
        problem = problem.projected((1..=vars).filter(|_| rng.random_bool(0.6)));
    }
    // In halves, unless they must be whole.
    let unit = if kind == Kind::Modular { 1 } else { 2 };
    let is_weighted = kind == Kind::Complex || rng.random();
    let mut weight = || match kind {
        _ if !is_weighted => [unit, 0],
        Kind::Complex => [rng.random_range(-2..=3), rng.random_range(-2..=2)],
        Kind::Modular => [rng.random_range(0..300), 0],
        Kind::Xor => [rng.random_range(-1..=2), 0],
    };
    let weights: Vec<[Pair; 2]> = (0..vars).map(|_| [weight(), weight()]).collect();
    let number = |[real, imaginary]: Pair| int(real) + int(imaginary) * Number::i();
    if is_weighted {
        let both =
            |[no, yes]: [Pair; 2]| Weight::new(number(yes) / int(unit), number(no) / int(unit));
        problem = problem.weighted((1..).zip(weights.iter().copied().map(both)));
    }

    let shown: u32 = problem.shown().map(|var| 1 << (var - 1)).sum();
    let (mut is_counted, mut sum) = (vec![false; 1 << vars], [0, 0]);
    for row in 0..1u32 << vars {
        let is_true = |lit: &&Lit| (row >> (lit.abs() - 1) & 1 == 1) == (**lit > 0);
        if problem.clauses.iter().all(|clause| clause.iter().any(|lit| is_true(&lit)))
            && problem.xors.iter().all(|xor| xor.iter().filter(is_true).count() % 2 == 1)
            && !std::mem::replace(&mut is_counted[(row & shown) as usize], true)
        {
            let factors = problem
                .shown()
                .map(|var| weights[var as usize - 1][(row >> (var - 1) & 1) as usize]);
            let [a, b] = factors.fold([1, 0], |[a, b], [c, d]| [a * c - b * d, a * d + b * c]);
            sum = [sum[0] + a, sum[1] + b];
        }
    }
    if kind == Kind::Modular {
        let prime = [2, 3, 7, 251, 65_521, 2_147_483_647][rng.random_range(0..6)];
        (problem.field, sum[0]) = (Field::Modulo(prime), sum[0] % i128::from(prime));
    } else if kind == Kind::Complex {
        problem.field = Field::Complex;
    }
    (problem, number(sum) / int(unit.pow(shown.count_ones())))
}

#[test]
fn each_kind_agrees_with_brute_force() {
    let formulas = std::env::var("COUNTERCHECK_FORMULAS").map_or(3000, |it| it.parse().unwrap());
    for kind in [Kind::Complex, Kind::Modular, Kind::Xor] {
        for seed in 0..formulas {
            let (problem, count) = solved(kind, seed);
            let text = dimacs::plain(&problem);
            assert_eq!(dimacs::read(text.as_bytes()).unwrap().problem, problem, "{text}");
            assert_eq!(answer(&problem, Goal::Count, AMPLE).as_ref(), Some(&count), "{text}");
            assert!(
                second_opinion(&problem, Budget::millis(2)).is_none_or(|it| it == count),
                "{text}"
            );
            let bare = problem.clone().unweighted().projected([]);
            assert_eq!(
                answer(&bare, Goal::Sat, AMPLE),
                answer(&bare, Goal::Count, AMPLE),
                "{text}"
            );
        }
    }
}

#[test]
fn long_xor_clauses_are_counted_by_their_rank() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let mut problem = Problem::new(400, [[399, 400]]);
    for own in 1..=150 {
        let shared = (151..=400).filter(|_| rng.random());
        problem.xors.push(Vec::from_iter(shared.chain([own])));
    }
    let count = answer(&problem, Goal::Count, Budget::millis(100));
    assert_eq!(count, Some(int(3) * int(2).pow(248)));
}
