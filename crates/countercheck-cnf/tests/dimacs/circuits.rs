//! Circuits in d4's and c2d's formats.

use countercheck_cnf::Circuit;
use countercheck_cnf::dimacs::{self, ReadError};

fn read(lines: &str) -> Result<Circuit, ReadError> {
    dimacs::read_circuit(lines.replace(" / ", "\n").as_bytes())
}

const D4: &str = "o 1 0 / o 2 0 / t 3 0 / 2 3 2 0 / 2 3 -2 3 0 / 1 2 -1 0 / 1 3 1 2 3 0";
const C2D: &str = "nnf 5 9 2 / L 1 / L -1 / L 2 / A 2 1 2 / O 1 2 0 3";

#[test]
fn the_root_is_found_in_each_format() {
    let ganak = "a 7 0 / f 0 0 / t 1 0 / o 2 0 / 2 1 1 0 / 7 1 -1 0";
    let late_root = "t 2 0 / a 1 0 / 1 2 1 0";
    for (text, root, reached) in
        [(D4, 1, 3), (C2D, 4, 5), (ganak, 7, 2), (late_root, 1, 2), ("c note / f 1 0", 1, 1)]
    {
        let circuit = read(text).unwrap();
        assert_eq!(
            (circuit.nodes()[circuit.root()].name, circuit.bottom_up().len()),
            (root, reached),
            "{text}"
        );
    }
}

#[test]
fn a_damaged_circuit_names_its_line_and_cause() {
    for (text, message) in [
        ("o 1 0 / a 2 0 / 1 2 0 / 2 1 0", "line 1: node 1 lies on a cycle"),
        ("o 1 0 / 1 1 0", "line 1: node 1 lies on a cycle"),
        ("o 1 0 / 1 2 0", "line 2: node 2 is not declared"),
        ("t 1 0 / f 1 0", "line 2: node 1 is already declared on line 1"),
        ("t 1 0 / t 2 0 / 1 2 0", "line 3: node 1 is a constant"),
        ("o 1 0 / t 2 0", "line 1: node 1 has no arc"),
        ("o 1 0 / t 2 0 / 1 2 -1", "line 3: the line has no closing 0"),
        ("o 1 0 / o 2 1 0", "line 2: `1` stands where the closing 0 should"),
        ("o 1 1 0 / t 2 0 / 1 2 -1 0", "line 3: an arc of a certified circuit needs 1 or 2"),
        ("o 99999999999 0", "line 1: `99999999999` is past the limit"),
        (
            "nnf 4000000000 0 1 / L 1",
            "line 1: the header declares 4000000000 nodes, but the file has 1",
        ),
        (
            "nnf 1 0 1 / A 4000000000 0",
            "line 2: node 0 has the child 0, which does not come before it",
        ),
        ("nnf 2 0 1 / L 1 / A 2 0", "line 3: the line ends before a child"),
        ("nnf 1 0 1 / L 2", "line 2: 2 is past the 1 variables"),
        ("p cnf 1 0", "line 1: `p cnf 1 0` starts no circuit"),
        ("", "the file has no node"),
    ] {
        let error = read(text).unwrap_err().with_line();
        assert!(error.starts_with(message), "{text}: {error}");
    }
}

#[test]
fn a_file_that_is_cut_within_a_line_is_refused() {
    for whole in [D4, C2D].map(|text| text.replace(" / ", "\n")) {
        for cut in (0..whole.len())
            .filter(|&cut| !whole[..=cut].contains('\n') || !whole[cut - 1..=cut].contains('\n'))
        {
            assert!(read(&whole[..cut]).is_err(), "{}", &whole[..cut]);
        }
    }
}
