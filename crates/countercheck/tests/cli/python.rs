//! A counter that is a Python function, and a Python that is too new.

use crate::support::{Place, assert_holds, has};

const COUNTER: &str = "
import itertools, math

def count(variables, clauses, weights):
    rows = itertools.product(*[(var, -var) for var in range(1, variables + 1)])
    solutions = [row for row in rows if all(set(row) & set(clause) for clause in clauses)]
    return sum(math.prod(weights[lit] for lit in row) for row in solutions) if weights else len(solutions)
";

#[test]
fn a_function_is_set_up_tested_and_compared_with_its_baseline() {
    if !has("python3") {
        return;
    }
    let place = Place::new();
    std::fs::remove_file(place.path("countercheck.toml")).unwrap();
    place.write("old/brute.py", COUNTER);
    place.write("brute.py", COUNTER);
    place.run("init brute:count").passes().says(&["these tasks: mc, wmc\n"]);
    assert_holds(&place.read("countercheck.toml"), &["function = \"brute:count\""]);
    let search = "--cases 20 generator::enumerator";
    place.test(search).passes().says(&["testing brute: brute:count"]);

    place.write("brute.py", COUNTER.replace("for clause in clauses", "for clause in clauses[:2]"));
    place.test(&format!("{search} --baseline old/brute.py")).fails();
    let folder = place.report().findings[0].file("reproduce");
    place
        .shell(&format!("cd {} && python3 reproduce.py", folder.display()))
        .passes()
        .says(&["c s exact"]);
    place.run("test --command brute:absent").refuses(&["cannot import", "absent"]);
}

#[test]
fn a_python_that_is_too_new_and_cannot_be_replaced_is_told_which_one_is_needed() {
    let place = Place::new().with_variable("COUNTERCHECK_CACHE", "cache");
    place.script("python3", "[ \"$1\" = -c ] || exit 1\necho \"$0\"; echo cpython-399; echo 99");
    let run =
        place.shell("tool=$(command -v countercheck); PATH=$PWD \"$tool\" test --counter pyganak");
    run.refuses(&["no wheel for Python 3.99", "Python 3.12"]);
}
