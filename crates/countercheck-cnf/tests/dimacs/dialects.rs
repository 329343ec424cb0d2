//! What each dialect and each habit of real files is read as.

use countercheck_cnf::{Block, Goal, Problem, Quantifier};

use crate::{read, weight};

/// Each warning is given by its line and a part of its text.
#[track_caller]
fn check(file: &str, expected: Problem, warnings: &[(usize, &str)]) {
    let document = read(file).unwrap();
    assert_eq!(document.problem, expected);
    assert_eq!(document.warnings.len(), warnings.len(), "{:?}", document.warnings);
    for (warning, &(line, text)) in document.warnings.iter().zip(warnings) {
        assert!(warning.line == Some(line) && warning.to_string().contains(text), "{warning:?}");
    }
}

fn pair() -> Problem {
    Problem::new(2, [[1, -2]])
}

#[test]
fn layout_does_not_change_the_clauses() {
    for file in [
        "p cnf 2 1 / 1 -2 0",
        "c p cnf 1 1 / c / comment /  p  cnf\t2   1  /  / \t1 / c inside / -2 / 0 / ",
        "p cnf 2 1 / p cnf 2 1 / 01 -2 0",
        "p cnf 2 1 / 1 -2 0 / % / 0 /  / ",
        "P CNF 2 1 / C T MC / 1 -2 0 / \x1a",
        "c weights are not given / p cnf 2 1 / 1 -2 0",
    ] {
        check(file, pair(), &[]);
    }
}

#[test]
fn nothing_is_tidied() {
    let clauses: [&[i32]; 5] = [&[2, 2, 1], &[], &[1, -1], &[2, 2, 1], &[-2]];
    check("p cnf 9 5 / 2 2 1 0 0 1 -1 0 / 2 2 1 0 -2 0", Problem::new(9, clauses), &[]);
}

#[test]
fn signs_of_a_damaged_file_get_a_warning() {
    check("p cnf 2 1 / 1 -2", pair(), &[(2, "no 0")]);
    check("c / p cnf 2 7 / 1 -2 0", pair(), &[(2, "declares 7 clauses, but the file has 1")]);
    check("p cnf 2 1 / 1 -2 0 / 0", pair().and([]), &[(1, "has 2"), (3, "empty clause")]);
}

#[test]
fn every_dialect_of_projection_adds_up() {
    for (file, declares_support) in [
        ("p cnf 2 1 / c t pmc / c p show 2 0 / 1 -2 0 / c p show 1 2", false),
        ("p pcnf 2 1 2 / vp 1 2 0 / 1 -2 0", false),
        ("c ind 2 0 / C IND 1 0 / p cnf 2 1 / 1 -2 0", true),
        ("c ind 1 2 0 / p cnf 2 1 / c p show 2 1 0 / 1 -2 0", false),
    ] {
        check(file, pair().projected([1, 2]), &[]);
        assert_eq!(read(file).unwrap().declares_support, declares_support, "{file}");
    }
}

#[test]
fn a_doubtful_projection_says_which_reading_was_taken() {
    let (none, first) = (|| pair().projected([]), || pair().projected([1]));
    check("p cnf 2 1 / c p show 0 / 1 -2 0", none(), &[(2, "count is 0 or 1")]);
    check("p cnf 2 1 / c t pmc / 1 -2 0", none(), &[(2, "empty projection")]);
    check("p pcnf 2 1 / 1 -2 0", none(), &[(1, "empty projection")]);
    check("p pcnf 2 1 2 / vp 1 0 / 1 -2 0", first(), &[(1, "the 1 listed are read")]);
    check("c t mc / p cnf 2 1 / c p show 1 0 / 1 -2 0", first(), &[(1, "projection is kept")]);
    check("c ind 2 0 / p cnf 2 1 / c p show 1 0 / 1 -2 0", first(), &[(1, "is ignored")]);
}

#[test]
fn comments_that_look_like_directives_get_a_warning() {
    for comment in ["c p shwo 1 0", "c t pcm", "c ind x1 x2"] {
        check(&format!("{comment} / p cnf 2 1 / 1 -2 0"), pair(), &[(1, "read as a comment")]);
    }
    assert!(read(&("c p x / ".repeat(1000) + "p cnf 0 0")).unwrap().warnings.len() <= 10);
}

#[test]
fn every_dialect_of_weights_is_read_exactly() {
    for file in [
        "p cnf 2 1 / c t wmc / c p weight 1 3/10 0 / c p weight -1 7e-1 / 1 -2 0 \
         / c p weight -2 1 0 / c p weight 2 1.0 0 / c p weight 1 0.3 0",
        "p wcnf 2 1 / w 1 0.3 0 / w -1 0.7 0 / w 2 1 / w -2 1 / 1 -2 0",
        "p cnf 2 1 / w 1 0.3 / w 2 -1 / 1 -2 0",
        "c weights 0.3 0.7 1 1 / p cnf 2 1 / 1 -2 0",
    ] {
        check(file, pair().weighted([(1, weight("0.3", "0.7")), (2, weight("1", "1"))]), &[]);
    }
    check(
        "c t wpmc / p cnf 2 1 / c p show 2 0 / c p weight 1 0 0 / c p weight -1 -2 0 / 1 -2 0",
        pair().projected([2]).weighted([(1, weight("0", "-2"))]),
        &[],
    );
    check("c t wmc / p cnf 2 1 / 1 -2 0", pair().weighted([]), &[]);
}

#[test]
fn a_missing_weight_follows_the_dialect_and_says_so() {
    let first = |positive, negative| pair().weighted([(1, weight(positive, negative))]);
    check("p cnf 2 1 / c p weight -1 0.3 0 / 1 -2 0", first("0.7", "0.3"), &[(2, "as 1-w")]);
    check("p wcnf 2 1 / w 1 0.3 0 / 1 -2 0", first("0.3", "1"), &[(2, "as 1,")]);
    check("p cnf 2 1 / w 1 3 / w -1 4 / 1 -2 0", first("3", "4"), &[(2, "not Cachet's")]);
    check(
        "p cnf 2 1 / w 1 0 / 1 -2 0",
        pair().weighted([(1, weight("0", "1")), (2, weight("0.5", "0.5"))]),
        &[(2, "weigh 0.5")],
    );
    check(
        "p cnf 2 1 / c t mc / c p weight 1 3 0 / c p weight -1 4 0 / 1 -2 0",
        first("3", "4"),
        &[(2, "weights are kept")],
    );
}

#[test]
fn a_prefix_is_kept_as_written() {
    let file = "p cnf 4 2 / e 3 1 0 / e 0 / A 2 0 / 4 -2 0 / 0";
    let mut expected = Problem::new(4, [[4, -2]]).and([]);
    expected.prefix = vec![
        Block { quantifier: Quantifier::Exists, vars: vec![3, 1] },
        Block { quantifier: Quantifier::Exists, vars: vec![] },
        Block { quantifier: Quantifier::Forall, vars: vec![2] },
    ];
    check(file, expected, &[]);
    assert_eq!(read(file).unwrap().goal, Goal::Qbf);
    assert_eq!(read("p cnf 0 0").unwrap().goal, Goal::Count);
}

#[test]
fn the_files_of_dpmc_and_gpmc_are_read_and_max_sat_is_refused_by_name() {
    let both = Problem::new(2, [[1, 2]]).projected([1]).weighted([(1, weight("0.5", "2"))]);
    check("p wpcnf 2 1 / vp 1 0 / w 1 0.5 / w -1 2 / 1 2 0", both, &[]);
    assert_eq!(read("p cnf 2 1 / c MUST SHIFT BY 3 0 / 1 2 0").unwrap().factor.to_string(), "8");
    let error = read("p cnf 2 1 / c max 1 0 / c ind 2 0 / 1 -2 0").unwrap_err();
    assert!(error.is_unsupported() && error.with_line().starts_with("line 2: `c max`"), "{error}");
    check("c max 3 literals a clause / c must be easy / p cnf 2 1 / 1 -2 0", pair(), &[]);
}
