//! Complex weights, primes and XOR clauses in files.

use countercheck_cnf::{Field, dimacs};

use crate::read;

#[test]
fn each_spelling_of_a_complex_weight_is_written_as_the_competition_does() {
    for weight in ["0.5-2i 0", "1/2 - 2i 0", "5e-1 + -2i", "0.5 -2 0"] {
        let problem = read(&format!("p cnf 1 0 / c p weight 1 {weight} / c p weight -1 3 0"))
            .unwrap()
            .problem;
        let text = "p cnf 1 0\nc t amc-complex\nc p weight 1 0.5-2i 0\nc p weight -1 3+0i 0\n";
        assert_eq!(dimacs::plain(&problem), text, "{weight}");
    }
}

#[test]
fn xor_clauses_are_kept_as_written_and_count_in_the_header() {
    let document =
        read("p cnf 3 4 / x1 -2 3 0 / 1 0 / x -1 -1 0 / x 0 / c count modulo 7").unwrap();
    assert_eq!(document.problem.xors.to_vecs(), [vec![1, -2, 3], vec![-1, -1], vec![]]);
    assert_eq!((document.problem.field, document.warnings), (Field::Modulo(7), vec![]));
}

#[test]
fn what_cannot_be_counted_names_its_line_and_cause() {
    for (text, cause) in [
        ("p cnf 2 1 / x1 3 0", "variable 3"),
        ("p cnf 2 1 / x1 2", "no closing 0"),
        ("p cnf 1 0 / c p weight 1 0.5+2i 0", "needs one too"),
        ("p cnf 1 0 / c p weight 1 1+2+3i 0", "not a number"),
        ("p cnf 1 0 / c count modulo 9", "no prime"),
        ("p cnf 1 0 / c count modulo 5 / c p weight 1 0.2 0", "no value modulo"),
    ] {
        let error = read(text).unwrap_err().with_line();
        assert!(error.starts_with("line 2: ") && error.contains(cause), "{text}: {error}");
    }
}
