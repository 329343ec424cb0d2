//! Formats for which there is no transcript, and output that is no plain answer.

use countercheck_cnf::Task::{Mc, Pmc, Qbf, Sample, Sat, Wmc};
use countercheck_subject::output;

use crate::{answer, profile, value};

#[test]
fn counts_are_read_in_each_tools_own_words() {
    for (name, stdout, code, count) in [
        ("approxmc-3", "[appmc] Number of solutions is: 56 x 2^3\n", 10, "448"),
        ("approxmc-3", "Number of solutions is: 3*2**70\n", 0, "3541774862152233910272"),
        ("approxmc-3", "[appmc] The input formula is unsatisfiable.\n", 10, "0"),
        ("projmc", "c Final time: 0.01\ns 12\n", 0, "12"),
        ("projmc", "c \x1b[31mdone\x1b[0m\r\ns 0\r\n", 0, "0"),
        ("picosat-all", "s SOLUTIONS 3\n", 20, "3"),
        ("clasp-all", "s SATISFIABLE\nc Models         : 3\n", 30, "3"),
        ("competition", "s UNSATISFIABLE\n", 20, "0"),
        ("competition", "c o s mc 5\ns pmc 4\n", 0, "4"),
    ] {
        let answer = answer(&profile(name), Pmc, stdout, code);
        assert_eq!((answer.value, answer.rounding), (value(count), None), "{stdout}");
    }
}

#[test]
fn what_is_no_answer_is_never_read_as_one() {
    for (name, stdout, code, outcome) in [
        ("competition", "", 0, "NoAnswer"),
        ("competition", "s SATISFIABLE\n", 0, "NoAnswer"),
        ("competition", "c s exact double float nan\n", 0, "NoAnswer"),
        ("competition", "s mc 12abc\n", 0, "NoAnswer"),
        ("competition", "s mc 1e999999999999\n", 0, "NoAnswer"),
        ("competition", "c s exact arb frac 1/0\n", 0, "NoAnswer"),
        ("competition", "s UNKNOWN\n", 0, "GaveUp"),
        ("competition", "s mc 3\n", 1, "Exited(1)"),
        ("competition", "s mc 3\n", 139, "Signalled(11)"),
        ("clasp-all", "c Models         : 3+\n", 30, "NoAnswer"),
        ("approxmc-3", "Number of solutions is: 3 x 2^99999999999\n", 10, "NoAnswer"),
    ] {
        assert_eq!(format!("{:?}", output::read(&profile(name), Mc, stdout, code)), outcome);
    }
}

#[test]
fn lines_that_contradict_each_other_are_noticed() {
    for (task, stdout, code, contradicts) in [
        (Mc, "s SATISFIABLE\ns mc 0", 0, true),
        (Mc, "s UNSATISFIABLE\ns mc 1", 0, true),
        (Wmc, "s SATISFIABLE\nc s exact arb frac 0", 0, false),
        (Mc, "c s log10-estimate 0.30103\ns mc 2", 0, false),
        (Mc, "c s log10-estimate 0.30103\ns mc 3", 0, true),
        (Mc, "c s log10-estimate -inf\ns mc 1", 0, true),
        (Mc, "c s log10-estimate 0\ns mc 0", 0, true),
        (Sat, "s SATISFIABLE", 20, true),
        (Sat, "s SATISFIABLE\ns UNSATISFIABLE", 10, true),
        (Qbf, "s cnf 0 2 2", 10, true),
        (Qbf, "s cnf 0 2 2", 20, false),
    ] {
        let answer = answer(&profile("competition"), task, stdout, code);
        assert_eq!(answer.contradiction.is_some(), contradicts, "{stdout}");
    }
}

#[test]
fn a_logarithm_takes_its_sign_from_the_estimate() {
    let stdout = "c s neglog10-estimate 2\nc s exact double log10 2";
    let answer = answer(&profile("competition"), Wmc, stdout, 0);
    assert_eq!((answer.value, answer.contradiction), (value("-100"), None));
}

#[test]
fn models_and_samples_are_read_across_lines() {
    let read = |name, task, stdout, code| answer(&profile(name), task, stdout, code).assignments;
    assert_eq!(read("cadical", Sat, "s SATISFIABLE\nv 1 -2\nc 9 0\nv 3 0\n", 10), [[1, -2, 3]]);
    assert_eq!(read("z3", Sat, "s SATISFIABLE\nv 1 -2 \n", 0), [[1, -2]]);
    assert_eq!(read("minisat", Sat, "SAT\n-1 2 0\n", 10), [[-1, 2]]);
    assert_eq!(read("depqbf", Qbf, "s cnf 1 2 1\nV -1 0\nV 2 0\n", 10), [[-1, 2]]);
    assert_eq!(read("competition", Sample, "1 2 0\n-1 2 0\n", 0), [[1, 2], [-1, 2]]);
}
