//! What every run reaches, whatever its seed.

use crate::support::{Place, assert_holds};

#[test]
fn the_smallest_odd_formulas_run_on_every_seed() {
    let place = Place::testing("specimen", "--fault no-variables-count-zero");
    for seed in 1..6 {
        place
            .run(&format!("test --no-corpus --seed {seed} --cases 1 generator::degenerate"))
            .fails();
    }
}

#[test]
fn ordinary_formulas_have_oddities_and_lists_that_repeat() {
    let place = Place::new();
    let show = "$(sed -n 's/^c p show//p' \"$1\" | tr ' ' '\\n' | sort | uniq -d)";
    place.script(
        "mc",
        &format!("[ -n \"{show}\" ] && {{ echo s mc 0; exit; }}\nexec specimen count \"$1\""),
    );
    place.search("--command ./mc --task pmc --fail-fast generator::3satgen");
    let finding = place.report().findings.remove(0);
    assert_holds(
        &place.read(finding.file("report.md")),
        &["`repeated-directives`", "does not allow it"],
    );

    Place::testing("specimen", "--fault last-variable-forgotten")
        .search("--fail-fast generator::banded");
}

#[test]
fn a_capacity_of_zero_is_tried_beside_the_profiles_values_and_choices_in_brackets_are_learned() {
    let place = Place::new();
    let help = "echo '  --size N  the maximum size (default: 50)'; echo '  --heur H  a heuristic (auto, minfill, or DLCP) (default: auto)'";
    place.script("mc", &format!("[ \"$1\" = --help ] && {{ {help}; exit; }}\nfor last; do :; done\nexec specimen count \"$last\""));
    place.write(
        "countercheck.toml",
        "[counter.mc]\nprogram = './mc'\nlearn-options = true\noptions = { --size = ['5'] }",
    );
    place
        .run("options")
        .passes()
        .says(&[r#"--size = ["5", "0"]"#, r#"--heur = ["auto", "minfill", "DLCP"]"#]);
}

#[test]
fn a_formula_with_xor_clauses_gets_the_options_that_it_needs() {
    let place = Place::new();
    let check = "if [ \"$1\" = --gauss ]; then shift 2; elif grep -q '^x' \"$1\"; then exit 3; fi";
    place.script("mc", &format!("{check}\nexec specimen xor \"$1\""));
    let profile =
        "[counter.mc]\nprogram = './mc'\nxor = true\nmax-variables = 10\nlearn-options = false\n";
    place.write("countercheck.toml", profile);
    place.test("--cases 3 generator::xor").fails();
    place.write("countercheck.toml", format!("{profile}xor-options = {{ --gauss = '1' }}"));
    place.test("--cases 3 generator::xor").passes();
}

#[test]
fn a_certificate_that_sets_a_universal_variable_of_a_true_formula_fails() {
    let place = Place::new();
    let universal = "$(awk '/^a / && $2 { print $2; exit }' \"$1\")";
    place.script("qbf", &format!("specimen qbf \"$1\" | grep '^s' | grep -q 'cnf 1' || exec specimen qbf \"$1\"\nv={universal}; echo s cnf 1; [ -z \"$v\" ] || echo V $v 0; exit 10"));
    place
        .test("--command ./qbf --task qbf --cases 1 textbook")
        .fails()
        .says(&["sets the universal variable"]);
}
