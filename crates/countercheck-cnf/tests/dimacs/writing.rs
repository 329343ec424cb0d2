//! What the writer writes, and that it reads back.

use countercheck_cnf::dimacs::ProjectionStyle::{Header, Ind, OpenHeader, Show};
use countercheck_cnf::dimacs::{self, Dialect, ProjectionStyle, WeightStyle};
use countercheck_cnf::{Block, Layout, Lit, Number, Problem, Quantifier, Quirk, Weight, number};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::RngSeed;
use proptest::{collection, option};
use strum::VariantArray;

use crate::weight;

fn numbers() -> impl Strategy<Value = Number> {
    let exponents = prop_oneof![Just(0), -4..4, -400..400];
    (-30..130, select(vec![1, 1, 2, 3, 8]), exponents).prop_map(|(above, below, exponent)| {
        number::int(above) / number::int(below) * number::power(10, exponent)
    })
}

fn problems() -> impl Strategy<Value = Problem> {
    prop_oneof![0..3u32, 0..25u32].prop_flat_map(|vars| {
        let some_vars = || subsequence((1..=vars).collect::<Vec<_>>(), 0..=vars as usize);
        let clause = collection::vec(-(vars as Lit)..=vars as Lit, 0..6)
            .prop_map(|lits| lits.into_iter().filter(|&lit| lit != 0).collect::<Vec<_>>());
        let values = collection::vec((numbers(), numbers()), vars as usize);
        let blocks = (select(vec![Quantifier::Exists, Quantifier::Forall]), 0..4usize);
        let prefix = (some_vars().prop_shuffle(), collection::vec(blocks, 1..5));
        let counting = (option::of(some_vars()), option::of((some_vars(), values)));
        (collection::vec(clause, 0..6), counting, option::weighted(0.2, prefix)).prop_map(
            move |(clauses, (shown, weights), prefix)| {
                let mut problem = Problem::new(vars, clauses);
                if let Some((unbound, blocks)) = prefix {
                    let mut unbound = unbound.into_iter();
                    for (quantifier, size) in blocks {
                        let vars = unbound.by_ref().take(size).collect();
                        problem.prefix.push(Block { quantifier, vars });
                    }
                    return problem;
                }
                problem.projection = shown.map(FromIterator::from_iter);
                problem.weights = weights.map(|(vars, values)| {
                    vars.into_iter()
                        .zip(values.into_iter().map(|(p, n)| Weight::new(p, n)))
                        .collect()
                });
                problem
            },
        )
    })
}

fn layouts() -> impl Strategy<Value = Layout> {
    subsequence(Quirk::VARIANTS, 0..=Quirk::VARIANTS.len()).prop_map(Layout::from_iter)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_problem_reads_back_from_every_layout(
        problem in problems(),
        layout in layouts(),
        type_line: bool,
        projection in select(vec![Show, Ind, Header, OpenHeader]),
    ) {
        let dialect = Dialect { type_line, projection, weights: WeightStyle::Lines };
        let document = dimacs::read(dimacs::write(&problem, &layout, &dialect).as_bytes())?;
        let shows_nothing = problem.vars > 0 && problem.shown().next().is_none();
        prop_assert_eq!(document.warnings.len(), usize::from(shows_nothing), "{:?}", document.warnings);
        prop_assert_eq!(document.problem, problem);
    }

    #[test]
    fn a_quirk_applies_exactly_when_it_changes_the_text(problem in problems()) {
        let plain = dimacs::plain(&problem);
        for &quirk in Quirk::VARIANTS {
            let text = dimacs::write(&problem, &[quirk].into(), &Dialect::default());
            prop_assert_eq!(quirk.applies_to(&problem), text != plain, "{}", quirk);
        }
    }
}

fn small() -> Problem {
    Problem::new(2, [[1, -2]]).and([2]).projected([1, 2]).weighted([(1, weight("0.3", "12300"))])
}

#[test]
fn all_quirks_show_together_in_a_small_formula() {
    let all: Layout = Quirk::VARIANTS.iter().copied().collect();
    let text = dimacs::write(&small(), &all, &Dialect::default());
    let expected = [
        "c a comment before the header",
        "p cnf 2 2",
        "c t pwmc",
        "c not a clause: -1 0",
        "",
        "  1 ",
        "  -2    0    2 ",
        "  0 ",
        "c p show 2 1 0",
        "c p show 2 0",
        "c p weight -1 1.23000e+4 0",
        "c p weight 1 3/10 0",
        "c p weight -1 1.23000e+4 0",
    ];
    assert_eq!(text.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn the_type_line_describes_what_the_dialect_writes() {
    use ProjectionStyle::{Ind, Omit, Show};
    let weights = "c p weight 1 0.3 0 / c p weight -1 12300 0";
    for (type_line, projection, style, start) in [
        (
            false,
            Show,
            WeightStyle::Lines,
            format!("p cnf 2 2 / c t pwmc / c p show 1 2 0 / {weights}"),
        ),
        (false, Omit, WeightStyle::Lines, format!("p cnf 2 2 / c t wmc / {weights}")),
        (false, Ind, WeightStyle::Omit, "c ind 1 2 0 / p cnf 2 2".into()),
        (true, Ind, WeightStyle::Omit, "c ind 1 2 0 / p cnf 2 2 / c t pmc".into()),
        (false, Omit, WeightStyle::Omit, "p cnf 2 2".into()),
        (true, Omit, WeightStyle::Omit, "p cnf 2 2 / c t mc".into()),
    ] {
        let dialect = Dialect { type_line, projection, weights: style };
        let text = dimacs::write(&small(), &Layout::new(), &dialect);
        assert_eq!(text.replace('\n', " / "), format!("{start} / 1 -2 0 / 2 0 / "));
    }
}

#[test]
fn a_weight_too_long_to_read_as_a_decimal_gets_an_exponent() {
    let problem = small().weighted([(1, weight("2.5e-12000", "-1e12000"))]);
    assert!(dimacs::read(dimacs::plain(&problem).as_bytes()).unwrap().problem == problem);
}

#[test]
fn weights_are_written_in_each_dialect_that_is_read() {
    let problem =
        Problem::new(2, [[1, -2]]).weighted([(1, weight("0.3", "0.7")), (2, weight("1", "1"))]);
    for (weights, expected) in [
        (WeightStyle::List, "p cnf 2 1 / c weights 0.3 0.7 1 1 / 1 -2 0 / "),
        (WeightStyle::Cachet, "p cnf 2 1 / w 1 0.3 / w 2 -1 / 1 -2 0 / "),
        (WeightStyle::Bare, "p wcnf 2 1 / w 1 0.3 0 / w -1 0.7 0 / w 2 1 0 / w -2 1 0 / 1 -2 0 / "),
    ] {
        let text =
            dimacs::write(&problem, &Layout::new(), &Dialect { weights, ..Dialect::default() });
        assert_eq!(text.replace('\n', " / "), expected);
        assert_eq!(dimacs::read(text.as_bytes()).unwrap().problem, problem);
    }
}

#[test]
fn a_header_may_count_the_shown_variables() {
    let problem = Problem::new(3, [[1, 2]]).projected([1, 3]);
    for (projection, text) in [
        (Header, "p cnf 3 1 2\nc t pmc\nc p show 1 3 0\n1 2 0\n"),
        (OpenHeader, "p cnf 3 1 2\nc p show 1 3\n1 2 0\n"),
    ] {
        let dialect = Dialect { projection, ..Dialect::default() };
        assert_eq!(dimacs::write(&problem, &Layout::new(), &dialect), text);
        assert!(!dialect.reads(&text.replace("1 2\nc", "1\nc"), &problem));
    }
}
