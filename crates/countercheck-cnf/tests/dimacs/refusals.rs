//! What is refused, on which line and in what words.

use std::io::{self, Read};

use countercheck_cnf::dimacs::{self, MAX_VARIABLES, MAX_WEIGHT_DIGITS};

use crate::read;

/// Each file, with the line that the error names (0 for none) and a part of its text.
#[track_caller]
fn check(table: &[(&str, usize, &str)]) {
    for &(file, line, text) in table {
        let error = read(file).expect_err(file);
        assert!(error.line.unwrap_or(0) == line && error.to_string().contains(text), "{error:?}");
    }
}

#[test]
fn a_bad_header_is_named() {
    check(&[
        ("", 0, "no header"),
        ("c p cnf 1 1", 0, "no header"),
        ("1 0 / p cnf 1 1", 1, "before the header"),
        ("p cnf 1", 1, "should read"),
        ("p cnf -1 1", 1, "`-1` in the header is not a number of variables"),
        ("p cnf 1 1 1 0", 1, "`0` follows the header"),
        ("p dnf 1 1", 1, "`dnf`"),
        ("p cnf 1 1 / p cnf 2 1", 2, "contradicts the one on line 1"),
        ("c t mc / p cnf 1 0 / c t pmc", 3, "contradicts the one on line 1"),
    ]);
}

#[test]
fn a_bad_clause_is_named() {
    check(&[
        ("p cnf 2 1 / 1 -3 0", 2, "variable 3 is past the 2"),
        ("p cnf 2 1 / 1 18446744073709551617 0", 2, "past the limit"),
        ("p cnf 2 1 / 1 -0", 2, "`-0` is not a literal"),
        ("p cnf 2 1 / 1 - 2 0", 2, "`-` is not"),
        ("p cnf 2 1 / 1-2 0", 2, "`1-2` is not"),
        ("p cnf 2 1 / 1,2,0", 2, "`1,2,0` is not"),
        ("p cnf 2 1 / 1 \u{2212}2 0", 2, "`\\u{2212}2` is not"),
        ("p cnf 1 0 / c MUST MULTIPLY BY x", 2, "the factor `x`"),
        ("p cnf 1 0 / c MUST MULTIPLY BY 2**999999", 2, "exponent"),
        ("c MUST MULTIPLY BY 2 / p cnf 1 0 / c MUST MULTIPLY BY 3", 3, "contradicts"),
        ("p cnf 1 0 / c p optshow 2 0", 2, "variable 2 is past"),
        ("p cnf 2 1 / # title", 2, "start it with `c`"),
        ("p cnf 2 2 / 1 0 / % / 2 0", 4, "follows the end mark"),
        ("p cnf 2 1 / % title / 1 0", 2, "follows the end mark"),
    ]);
}

#[test]
fn a_bad_projection_is_named() {
    check(&[
        ("c ind 1 0 / c ind 3 0 / p cnf 2 0", 2, "variable 3 is past"),
        ("p cnf 2 0 / c p show -1 0", 2, "negative"),
        ("p cnf 2 0 / c p show 1 0 2 0", 2, "follows the closing 0"),
        ("p cnf 2 0 / c p show all", 2, "`all` is not"),
    ]);
}

#[test]
fn a_bad_or_ambiguous_weight_is_named() {
    check(&[
        ("p cnf 1 0 / c p weight 1", 2, "needs a literal and then its weight"),
        ("p cnf 1 0 / c p weight 0 1 0", 2, "needs a literal"),
        ("p cnf 1 0 / c p weight 2 1 0", 2, "variable 2 is past"),
        ("p cnf 1 0 / c p weight 1 0,5 0", 2, "`0,5` is refused"),
        ("p cnf 1 0 / c p weight 1 1/0 0", 2, "divides by zero"),
        ("p cnf 1 0 / c p weight 1 0.5 7", 2, "`7` follows the weight"),
        ("p cnf 1 0 / c p weight 1 2 0", 2, "so -1 needs one too"),
        ("p cnf 1 0 / c p weight 1 0.1 0 / c p weight 1 0.2 0", 3, "another weight on line 2"),
        ("p cnf 1 0 / c p weight 1 0.1 0 / w 1 0.1", 3, "mixed with `c p weight` on line 2"),
        ("p cnf 1 0 / w 1 2", 2, "Cachet weight"),
        ("p cnf 1 0 / w 1 0.3 0", 2, "give both"),
        ("p cnf 2 0 / c weights 1 2 3", 2, "lists 3 weights, but the header needs 4"),
    ]);
}

#[test]
fn an_ill_formed_prefix_names_its_line() {
    check(&[
        ("p cnf 2 0 / e 1 0 / a 2 1 0", 3, "variable 1 is already bound on line 2"),
        ("p cnf 2 0 / e 1 1 0", 2, "already bound"),
        ("p cnf 2 0 / a 3 0", 2, "variable 3 is past"),
        ("p cnf 2 0 / a -1 0", 2, "negative"),
        ("p cnf 2 0 / e 1 / 2 0", 2, "no closing 0"),
        ("p cnf 2 1 / 1 0 / e 1 0", 3, "between the header and the clauses"),
        ("e 0 / p cnf 2 0", 1, "between the header and the clauses"),
        ("p cnf 2 0 / e 1 0 / c p show 1 0", 0, "cannot go with a projection"),
    ]);
}

#[test]
fn other_kinds_of_problem_are_refused_by_name() {
    check(&[
        ("p cnf 1 0 / c p weight 1 1/2*x0+x1 0", 2, "polynomial"),
        ("p wcnf 2 1 9 / 9 1 0", 1, "MaxSAT"),
        ("p wcnf 2 1 / 9 1 0", 2, "MaxSAT"),
        ("p wcnf 2 1 / 2 -1 0", 1, "MaxSAT"),
        ("h 1 2 0", 1, "MaxSAT"),
        ("p cnf 2 0 / d 2 1 0", 2, "DQBF"),
        ("p cnf 2 0 / r 0.5 1 0", 2, "SSAT"),
        ("* #variable= 2 #constraint= 1 / +1 x1 +1 x2 >= 1 ;", 1, "(OPB)"),
        ("* a comment / * and more / +1 x1 >= 1 ;", 1, "(OPB)"),
        ("* a comment / p cnf 1 0", 1, "`c`"),
        ("min: 1 x1 ; / +1 x1 >= 1 ;", 1, "(OPB)"),
        ("-1 x1 +2 ~x2 = 1;", 1, "(OPB)"),
    ]);
}

#[test]
fn a_small_file_cannot_claim_much_time_or_memory() {
    let long_weight = format!("p cnf 1 0 / w 1 {}", "1".repeat(MAX_WEIGHT_DIGITS + 1));
    check(&[
        ("p cnf 4000000000 1", 1, "limit of 100000000 variables"),
        ("p cnf 1 4000000000", 1, "limit of 200000000 clauses"),
        ("p cnf 100000000 0 / w 1 0.5", 2, "default weight, which is past the limit"),
        ("p cnf 1 0 / w 1 1e-100001", 2, "exponent is past the limit"),
        (&long_weight, 2, "limit of 10000 digits"),
    ]);
    let exponents = read(&("p cnf 1 0".to_owned() + &" / w 1 1e-5000".repeat(3000)));
    assert!(exponents.unwrap_err().to_string().contains("exponents add up"));
    assert_eq!(read("p cnf 100000000 200000000").unwrap().problem.vars, MAX_VARIABLES);
}

#[test]
fn an_endless_line_is_refused() {
    let error = dimacs::read(b"c ".chain(io::repeat(b'x'))).unwrap_err();
    assert!(error.to_string().contains("a line is past the limit"), "{error}");
}

#[test]
fn quoted_text_is_short_and_cannot_drive_a_terminal() {
    let message = read(&"\x1b[2J\u{202e}".repeat(1000)).unwrap_err().to_string();
    assert!(
        message.len() < 250 && message.bytes().all(|b| (b' '..=b'~').contains(&b)),
        "{message}"
    );
}
