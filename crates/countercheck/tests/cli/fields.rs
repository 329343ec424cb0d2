//! Complex weights, counts modulo a prime, and XOR clauses.

use crate::support::{Place, assert_holds, has};

#[test]
fn sound_counters_pass_every_trial() {
    for specimen in ["specimen-complex", "specimen-modular", "specimen-xor"] {
        Place::testing(specimen, "").test("--cases 8").passes();
    }
}

#[test]
fn each_complex_fault_is_caught() {
    for fault in
        ["product-in-place", "imaginary-is-zero", "cancelled-sum-unset", "sign-by-real-part"]
    {
        let place = Place::new();
        let finding = place.catch("specimen-complex", &format!("complex-{fault}"));
        finding.assert_within(3, 2);
        place.run(&format!("replay {}", finding.id)).fails();
    }
}

#[test]
fn each_modular_fault_is_caught_and_its_prime_shrinks() {
    for (fault, most) in [
        ("product-32-bits", 1 << 31),
        ("sum-31-bits", 1 << 31),
        ("weight-16-bits", 1 << 16),
        ("multiple-is-unset", 7),
    ] {
        let place = Place::new();
        let finding = place.catch("specimen-modular", &format!("modular-{fault}"));
        let formula = place.read(finding.file("shrunk.cnf"));
        let prime = formula.lines().find_map(|line| line.strip_prefix("c count modulo ")).unwrap();
        assert!(prime.parse::<u64>().unwrap() <= most, "{formula}");
        assert_holds(&place.read(finding.file("report.md")), &[&format!("--prime {prime} ")]);
    }
}

#[test]
fn each_xor_fault_is_caught() {
    for (fault, variables) in [
        ("empty-skipped", 2),
        ("repeat-kept-once", 2),
        ("same-variables-merged", 2),
        ("cut-at-eight", 9),
    ] {
        Place::new()
            .catch("specimen-xor", &format!("xor-{fault}"))
            .assert_within(variables, variables.max(4));
    }
}

#[test]
fn each_new_relation_is_broken_by_a_fault() {
    for (specimen, fault, relation) in [
        ("specimen-complex", "complex-sign-by-real-part", "conjugate"),
        ("specimen-complex", "complex-product-in-place", "times-i"),
        ("specimen-xor", "xor-cut-at-eight", "xor-encoding --generator xor"),
    ] {
        Place::testing(specimen, &format!("--fault {fault}"))
            .search(&format!("--fail-fast relation::{relation}"));
    }
}

#[test]
fn a_relation_that_needs_an_order_is_ignored_where_there_is_none() {
    let place = Place::testing("specimen-modular", "");
    place.test("--cases 2 relation::mr").passes().says(&["it needs an order"]);
    let report = place.report();
    assert_eq!(["mr1", "mr2"].map(|name| &report.trial(name).status), ["ignored", "passed"]);
}

#[test]
fn a_floating_point_count_is_held_to_the_count_under_absolute_weights() {
    let place = Place::new();
    place.write(
        "corpus/f.cnf",
        "p cnf 1 0\nc p weight 1 1000000+1i 0\nc p weight -1 -1000000+0i 0\n",
    );
    for (count, code) in [
        ("1.0000000e-04 + 1.0000000e+00i", 0),
        ("1.0000000e-01+1.0000000e+00i", 101),
        ("0.000000-1.000000i", 101),
    ] {
        place.script("float", &format!("grep -q 1000000 \"$1\" && echo 'c s exact double float {count}' || specimen complex \"$1\""));
        place.test("--command ./float --task complex --corpus corpus --cases 1 --exact custom::corpus::f").exits(code);
    }
}

#[test]
fn xor_clauses_go_only_to_subjects_that_take_them() {
    let place = Place::new();
    assert!(!place.test("--command 'specimen count' --list").passes().stdout.contains("xor"));
    place.test("--command 'specimen count' --generator xor").refuses(&["--xor"]);
    place
        .test("--command 'specimen xor' --xor --cases 5 xor")
        .passes()
        .says(&["generator::xor", "relation::xor-encoding"]);
    place.test("--command 'specimen modular' --task modular").refuses(&["{prime}"]);
}

#[test]
fn a_profile_inherits_the_extensions_unless_it_is_of_another_program() {
    let place = Place::new();
    let listed = |keys: &str| {
        place.write("countercheck.toml", format!("[counter.mine]\nprogram = 'specimen'\n{keys}"));
        place.test("--list").passes().stdout
    };
    assert!(listed("extends = 'ganak'").contains("conjugate"));
    assert!(!listed("extends = 'ganak'\ntask-args = {}").contains("conjugate"));
    assert!(listed("extends = 'cryptominisat'").contains("xor"));
    assert!(!listed("extends = 'cryptominisat'\nfamily = 'mine'").contains("xor"));
}

#[test]
fn count_has_each_kind() {
    let place = Place::new();
    let count = |formula: &str, flags: &str| {
        place.write("f.cnf", formula);
        place.run(&format!("count f.cnf {flags}"))
    };
    let complex = "p cnf 2 1\n1 2 0\nc p weight 1 0.5+1i 0\nc p weight -1 0-3i 0\n";
    count(complex, "").passes().says(&["c s type amc-complex", "c s exact arb frac 1/1-1/1i"]);
    count("p cnf 2 1\n1 2 0\n", "--prime 3").passes().says(&["s SATISFIABLE", "modprime 0 mod 3"]);
    count("p cnf 3 1\nx1 -2 3 0\n", "").passes().says(&["arb int 4"]);
    count(complex, "--prime 3").refuses(&["complex weights cannot"]);
    count(complex, "--prime 4").refuses(&["no prime"]);
}

#[test]
fn a_solvers_model_must_satisfy_the_xor_clauses() {
    if has("cryptominisat5") {
        let place = Place::new();
        place.write("corpus/f.cnf", "p cnf 9 2\nx1 2 3 4 5 6 7 8 9 0\nx-1 2 2 3 0\n");
        let run = "--corpus corpus --cases 3 --options none corpus::f";
        place.test(&format!("--solver cryptominisat {run}")).passes();
        place.script("deaf", "grep -v '^x' \"$1\" | cryptominisat5");
        place
            .test(&format!("--command ./deaf --task sat --xor {run}"))
            .fails()
            .says(&["the XOR clause"]);
    }
}
