use std::collections::HashSet;

use countercheck_cnf::{Lit, Problem};
use countercheck_gen::{Bound, BoundError, Input};
use num_traits::ToPrimitive;

use crate::assert_sound;

/// Variables, clauses, formulas, unsatisfiable ones, the sum of all counts, and classes. The
/// formulas of the first and last row are TestMC's figures; the rest are from brute force.
const TABLE: [(u32, u32, u128, u64, u64, u128); 3] = [
    (2, 3, 181, 43, 182, 48),
    (3, 3, 8_758, 274, 20_794, 636),
    (4, 4, 6_649_854, 65_946, 27_965_038, 80_382),
];

fn all(bound: &Bound, seed: u64) -> impl Iterator<Item = Input> {
    (0..bound.chunks()).flat_map(move |index| bound.chunk(index, seed))
}

fn has_opposite_units(problem: &Problem) -> bool {
    let units = problem.clauses.iter().filter(|clause| clause.len() == 1);
    units.clone().any(|unit| units.clone().any(|other| other[0] == -unit[0]))
}

/// The least image under every symmetry, of a formula with at most three variables.
fn class(problem: &Problem) -> (u32, usize, Vec<Vec<Lit>>) {
    let shown = problem.shown().count();
    let orders = [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]];
    let keeps =
        |order: &[Lit; 3], first: usize| order[..first].iter().all(|&it| it as usize <= first);
    let orders = orders.iter().filter(|it| keeps(it, shown) && keeps(it, problem.vars as usize));
    let images =
        orders.flat_map(|order| (0..8).map(move |flips| (order, flips))).map(|(order, flips)| {
            let image = |lit: Lit| {
                let index = lit.unsigned_abs() as usize - 1;
                lit.signum() * order[index] * (1 - 2 * (flips >> index & 1))
            };
            let mut clauses = problem.clauses.map_literals(image).to_vecs();
            clauses.iter_mut().for_each(|clause| clause.sort_unstable());
            clauses.sort_unstable();
            clauses
        });
    (problem.vars, shown, images.min().unwrap())
}

#[test]
fn the_space_has_the_published_figures() {
    for (vars, clauses, formulas, unsatisfiable, sum, _) in TABLE {
        let bound = Bound::new(vars, clauses, false).unwrap();
        let (mut seen, mut opposite_units) = ((0, 0, 0), 0);
        for input in all(&bound, 0) {
            let count = input.known.unwrap().numer().to_u64().unwrap();
            seen = (seen.0 + 1, seen.1 + u64::from(count == 0), seen.2 + count);
            opposite_units += u32::from(count == 0 && has_opposite_units(&input.case.problem));
        }
        assert_eq!((bound.formulas(), seen), (formulas, (formulas, unsatisfiable, sum)));
        match vars {
            3 => assert_eq!(opposite_units, 210),
            4 => assert_eq!(opposite_units, 48_344),
            _ => {}
        }
    }
}

#[test]
fn burnsides_lemma_and_the_enumeration_agree_on_the_classes() {
    for (vars, clauses, .., classes) in TABLE {
        assert_eq!(Bound::new(vars, clauses, true).unwrap().formulas(), classes);
    }
    for (vars, clauses) in [(1, 9), (2, 8), (3, 5), (4, 4), (6, 2), (9, 1)] {
        let bound = Bound::new(vars, clauses, true).unwrap();
        assert_eq!(all(&bound, 1).count() as u128, bound.formulas());
    }
}

#[test]
fn the_seed_picks_one_member_of_every_class() {
    let space: HashSet<Problem> =
        all(&Bound::new(3, 3, false).unwrap(), 0).map(|input| input.case.problem).collect();
    assert_eq!(space.len(), 8_758);
    let bound = Bound::new(3, 3, true).unwrap();
    let [first, again, second] = [1, 1, 2].map(|seed| {
        let inputs = all(&bound, seed).inspect(assert_sound);
        let members: Vec<Problem> = inputs.map(|input| input.case.problem).collect();
        assert!(members.iter().all(|member| space.contains(member)));
        assert_eq!(members.iter().map(class).collect::<HashSet<_>>().len(), 636);
        members
    });
    assert!(first == again && first != second);
}

#[test]
fn smaller_formulas_come_first() {
    let bound = Bound::new(3, 3, false).unwrap();
    assert!(
        all(&bound, 0).map(|it| (it.case.problem.vars, it.case.problem.clauses.len())).is_sorted()
    );
}

#[test]
fn any_chunk_of_a_large_bound_is_at_hand() {
    for (vars, clauses) in [(5, 4), (4, 6), (6, 3), (8, 2), (3, 99), (30, 1)] {
        let [full, classes] = [false, true].map(|it| Bound::new(vars, clauses, it).unwrap());
        assert!(classes.formulas() < full.formulas());
        for index in [full.chunks() / 3, full.chunks() - 1] {
            assert!((1..=256).contains(&full.chunk(index, 0).inspect(assert_sound).count()));
            classes.chunk(index, 0).for_each(|input| assert_sound(&input));
        }
        assert_eq!(full.chunk(full.chunks(), 0).count(), 0);
    }
}

#[test]
fn a_bound_that_is_empty_or_cannot_be_numbered_is_refused() {
    assert_eq!(Bound::new(0, 3, false).unwrap_err(), BoundError::Empty);
    for (max_vars, max_clauses) in [(10, 10), (41, 1), (4, 80), (u32::MAX, u32::MAX)] {
        let error = Bound::new(max_vars, max_clauses, true).unwrap_err();
        assert_eq!(error, BoundError::TooLarge { max_vars, max_clauses });
    }
}
