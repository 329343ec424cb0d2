//! A count is held to the digits that it prints, or to those that its profile states.

use countercheck_cnf::Task::{self, Mc, Wmc};

use crate::{allows, answer, profile, value};

/// The profile, the task, its line, a count that the line may stand for, and one that it may not.
const CASES: &[(&str, Task, &str, &str, &str)] = &[
    ("competition", Mc, "c s exact arb int 7", "7", "7.000000000000001"),
    (
        "competition",
        Mc,
        "s mc 18446744073709551617",
        "18446744073709551617",
        "18446744073709551616",
    ),
    ("competition", Mc, "c s exact double int 12", "12", "12.000000000001"),
    (
        "competition",
        Mc,
        "c s exact double int 9007199254740992",
        "9007199254740992",
        "9007199254740993",
    ),
    ("competition", Mc, "c s exact double prec-sci 1.23457e+20", "1.234567e20", "1.23458e20"),
    ("competition", Mc, "c s exact arb log10 0.301030", "2", "2.0001"),
    ("competition", Mc, "c s exact arb log10 -inf", "0", "1e-300"),
    ("competition", Wmc, "c s exact arb frac 1/3", "1/3", "0.33333333333333333333"),
    ("competition", Wmc, "c s exact arb frac 30", "30", "30.00000000000001"),
    ("competition", Wmc, "c s exact double float 0.333333", "1/3", "0.333334"),
    ("competition", Wmc, "c s exact double float -0.333333", "-1/3", "1/3"),
    ("competition", Wmc, "c s exact double float 0.30000000000000004", "0.3", "0.30000001"),
    ("competition", Wmc, "c s exact single float 0.100000001490", "0.1", "0.101"),
    ("competition", Wmc, "c s exact double prec-sci 2", "2.000001", "2.1"),
    ("competition", Wmc, "c s exact double prec-sci 2.5e-400", "2.500001e-400", "2.51e-400"),
    ("competition", Wmc, "c s exact quadruple float 0.00000000e+00", "0", "1e-30"),
    ("d4", Wmc, "s 0.000000", "1e-7", "1e-6"),
    ("d4v2", Wmc, "c s exact double float 0.123457", "0.1234567", "0.12346"),
    ("dsharp", Mc, "#SAT (full): 99999999999999", "99999999999999", "99999999999998"),
    ("dsharp", Mc, "#SAT (full): 99999999999999991611392", "99999999999999991611392", "1e23"),
    ("gpmc", Wmc, "c s exact double prec-sci 0.5", "0.5000001", "0.54"),
    ("competition", Wmc, "c s exact double float 0.500", "0.5004", "0.501"),
];

#[test]
fn a_printed_count_stands_for_what_rounds_to_it_and_no_more() {
    for &(name, task, line, within, beyond) in CASES {
        let answer = answer(&profile(name), task, line, 0);
        assert!(allows(&answer, &value(within)), "`{line}` should allow {within}: {answer:?}");
        assert!(!allows(&answer, &value(beyond)), "`{line}` should exclude {beyond}: {answer:?}");
    }
}
