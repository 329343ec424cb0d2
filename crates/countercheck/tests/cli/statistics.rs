//! Subjects that promise only a probability: approximate counters and samplers.

use crate::support::Place;

#[test]
fn an_approximate_counter_that_barely_keeps_its_promise_passes() {
    let place = Place::testing("specimen-approx", "");
    place.run("test --seed 1 --cases 30 generator::clause-builder").passes();
    place.run("test --seed 1 --cases 8 --generator clause-builder relation::mr").passes();
}

#[test]
fn an_approximate_counter_that_is_off_by_three_fails() {
    let place = Place::testing("specimen-approx", "--fault off-by-three");
    let run = place.run("test --task mc --seed 1 --cases 3 generator::clause-builder");
    run.fails().says(&["fresh seeds"]);
    assert_eq!(place.report().only_finding().kind, "wrong-count");
}

#[test]
fn no_promise_excuses_one_for_zero() {
    let place = Place::new();
    let profile = "[counter.mine]\nprogram = 'specimen'\n\
                   args = 'count --fault opposite-units-count-one {cnf}'\n\
                   approximate = { epsilon = 100.0, delta = 0.9 }\n";
    place.write("countercheck.toml", profile);
    place.search("--counter mine generator::enumerator");
    assert_eq!(place.report().only_finding().kind, "wrong-sat");
}

#[test]
fn a_uniform_sampler_passes_on_twenty_seeds() {
    let place = Place::testing("specimen-sample", "");
    for seed in 1..=20 {
        place.run(&format!("test --seed {seed} --cases 2 generator::clause-builder")).passes();
    }
}

#[test]
fn a_biased_sampler_fails_only_if_it_promises_uniformity() {
    let place = Place::testing("specimen-sample", "--fault biased");
    place.search("generator::enumerator");
    assert_eq!(place.report().only_finding().kind, "not-uniform");

    let command = "--command 'specimen sample --fault biased --samples {samples} {cnf}'";
    let args = format!("test {command} --task sample --seed 1 --cases 25 generator::enumerator");
    Place::new().run(&args).passes().says(&["chi-squared"]);
}

#[test]
fn a_sample_that_is_no_solution_fails() {
    let place = Place::testing("specimen-sample", "--fault invalid-sample");
    place.search("generator::enumerator");
    assert!(place.report().findings.iter().any(|finding| finding.kind == "invalid-model"));
}

#[test]
fn a_miss_that_cannot_be_drawn_again_is_inconclusive_and_no_pass() {
    let place = Place::new();
    let profile = "program = './mc'\napproximate = { epsilon = 0.8, delta = 0.2 }";
    place.write("countercheck.toml", format!("[counter.mine]\n{profile}\n"));
    place.script("mc", "echo s mc 1");
    place.write("corpus/free.cnf", "p cnf 64 0\n");
    place.run("test --corpus corpus --cases 1 free").exits(2).says(&["inconclusive", "{seed}"]);
    assert_eq!(place.report().findings, []);
}
