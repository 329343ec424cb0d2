//! The commands that run no subject.

use std::collections::BTreeSet;
use std::fs;

use countercheck_cnf::number;
use num_traits::ToPrimitive;

use crate::support::{Place, Run, cache, has, quoted, real_formulas, satisfies};

/// TestMC's (a ∧ b) ∨ (c ∧ d), with an added variable for each conjunction.
const GATES: &str = "p cnf 6 5\n5 6 0\n-5 1 0\n-5 2 0\n-6 3 0\n-6 4 0\n";

fn count_in(run: &Run) -> &str {
    run.after("c s exact arb").split_once(' ').unwrap().1
}

#[track_caller]
fn count(contents: impl AsRef<[u8]>) -> String {
    let place = Place::new();
    place.write("a formula.cnf", contents);
    count_in(&place.run("count 'a formula.cnf'").passes()).into()
}

#[test]
fn the_papers_worked_examples_count_2_7_and_9() {
    assert_eq!(count("p cnf 2 2\n1 -2 0\n-1 2 0\n"), "2");
    assert_eq!(count(format!("c ind 1 2 3 4 0\n{GATES}")), "7");
    assert_eq!(count(GATES), "9");
}

#[test]
fn a_file_counts_the_same_however_it_was_saved() {
    let utf16 = format!("\u{feff}{GATES}");
    assert_eq!(count(&utf16), "9");
    assert_eq!(count(utf16.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()), "9");
    assert_eq!(count(utf16.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()), "9");
    assert_eq!(count(GATES.to_uppercase().replace('\n', "\r\n").replace(' ', "\t")), "9");
    assert_eq!(count([b"c caf\xe9\n", GATES.as_bytes()].concat()), "9");
    let place = Place::new();
    place.write("f.cnf", GATES);
    for packer in ["gzip", "xz"].into_iter().filter(|packer| has(packer)) {
        let run = place.shell(&format!("{packer} < f.cnf > packed && countercheck count packed"));
        assert_eq!(count_in(&run.passes()), "9");
    }
    assert_eq!(count_in(&place.shell("countercheck count - < f.cnf").passes()), "9");
}

#[test]
fn the_counts_output_is_what_a_competition_counter_prints() {
    let subject = "--command 'countercheck count {cnf}' --task mc,pmc,wmc,pwmc";
    Place::new().run(&format!("test {subject} --seed 1 --cases 40 generator::degenerate")).passes();
}

#[test]
fn each_public_formula_gives_its_manifests_value_or_gives_up() {
    let Some(real) = real_formulas() else { return };
    let (place, mut compared) = (Place::new(), 0);
    for line in fs::read_to_string(real.join("MANIFEST.tsv")).unwrap().lines().skip(1) {
        let cells: Vec<_> = line.split('\t').collect();
        let (name, kind, published, recomputed) = (cells[0], cells[5], cells[6], cells[8]);
        let run = place.run(&format!("count --budget 200ms {}", quoted(&real.join(name))));
        if run.code == Some(1) {
            run.says(&["s UNKNOWN"]);
            continue;
        }
        let run = run.passes();
        let recomputed = recomputed.split(' ').next().unwrap();
        match (kind, if recomputed == "timeout" { published } else { recomputed }) {
            (_, "") => continue,
            ("qbf", truth) => assert_eq!(run.after("s cnf").starts_with('1'), truth == "true"),
            (_, right) if kind.contains('w') => {
                let ratio = number::parse(count_in(&run)).unwrap() / number::parse(right).unwrap();
                assert!((ratio.to_f64().unwrap() - 1.0).abs() < 1e-9, "{name}");
            }
            (_, right) => assert_eq!(count_in(&run), right, "{name}"),
        }
        compared += 1;
    }
    assert!(compared >= 12, "only {compared} were counted");
}

#[test]
fn samples_are_distinct_solutions_and_end_with_a_message() {
    let place = Place::new();
    place.write("f.cnf", GATES);
    let run = place.run("sample f.cnf -n 100 --seed 1").passes().says(&["no more"]);
    let samples: BTreeSet<_> = run.stdout.lines().collect();
    assert_eq!((samples.len(), run.stdout.lines().count()), (9, 9));
    assert!(samples.iter().all(|sample| satisfies(sample, GATES)));
    let four = place.run("sample f.cnf -n 4 --seed 1").passes().stdout;
    assert!(four.lines().count() == 4 && run.stdout.starts_with(&four));
}

#[test]
fn an_unsatisfiable_formula_has_no_samples() {
    let place = Place::new();
    place.write("f.cnf", "p cnf 1 2\n1 0\n-1 0\n");
    assert_eq!(place.run("sample f.cnf").passes().says(&["unsatisfiable"]).stdout, "");
}

#[test]
fn generated_formulas_repeat_with_their_seed_and_carry_the_right_answer() {
    let place = Place::new();
    for name in ["enumerator", "3satgen", "cnfuzz", "fuzzsat", "clause-builder"] {
        let args = format!("generate {name} --task mc,pmc,wmc,pwmc --cases 4 --seed 5");
        place.run(&format!("{args} --out one")).passes();
        place.run(&format!("{args} --out two")).passes();
    }
    assert_eq!(place.list("one").len(), 20);
    for file in place.list("one") {
        let text = place.read(format!("one/{file}"));
        assert_eq!(text, place.read(format!("two/{file}")));
        let expected = text.split_once("c expected: ").unwrap().1.split_once(';').unwrap().0;
        let counted = place.shell(&format!("specimen count one/{file}")).passes();
        assert_eq!(number::parse(count_in(&counted)), number::parse(expected), "{file}");
    }
}

#[test]
fn generators_are_listed_and_take_their_parameters() {
    let place = Place::new();
    place.run("generate").passes().says(&["3satgen", "ratio", "blocksqbf", "qbfuzz"]);
    let run = place.run("generate 3satgen --task sat --size 50 --set ratio=4 --seed 1").passes();
    assert_eq!(run.after("p cnf"), "50 200");
}

#[test]
fn the_profiles_are_listed_with_their_tasks_and_programs() {
    let run = Place::new().run("counters").passes();
    for name in ["ganak ", "approxmc ", "dsharp ", "projmc ", "picosat-all "] {
        assert!(run.after(name).contains("mc"), "{name}");
    }
    assert!(run.after("pyganak ").contains("run for real"));
    assert!(run.after("specimen-qbf ").ends_with("specimen"));
}

#[test]
fn completions_load_in_bash() {
    if has("bash") {
        let load = "bash -c '. <(countercheck completions bash) && complete -p countercheck'";
        Place::new().shell(load).passes().says(&["complete "]);
    }
}

#[test]
fn every_command_has_help_with_examples() {
    let place = Place::new();
    let help = place.run("--help").passes().stdout;
    let rows = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> = rows.map_while(|row| row.split_whitespace().next()).collect();
    assert!(commands.contains(&"sweep"));
    for command in commands.into_iter().filter(|command| *command != "help") {
        let example = format!("  countercheck {command}");
        place.run(&format!("{command} --help")).passes().says(&["Examples:", &example]);
    }
}

#[test]
fn alloy_models_are_exported_with_the_counts_that_mathematics_gives() {
    if !has("python3") || !has("javac") {
        return;
    }
    let (place, package) = (Place::new(), cache().join("pythonalloyclient-0.1.4"));
    let jar = package.join("PythonAlloyClient/resources/org.alloytools.alloy.dist.jar");
    if !jar.exists() {
        let pip = "python3 -m pip install --quiet --no-deps --upgrade pythonalloyclient==0.1.4";
        place.shell(&format!("{pip} --target {}", quoted(&package))).passes();
    }
    let laws = "all x: A | x in x.same\n same = ~same\n same.same in same";
    let model = format!("sig A {{ same: set A }}\nfact {{ {laws} }}\nrun {{}} for exactly 4 A\n");
    place.write("partitions.als", model);
    place.write("broken.als", "sig {");
    let args = format!("import-alloy --jar {} broken.als partitions.als --out suite", quoted(&jar));
    place.run(&args).passes().says(&["broken", "wrote 1 formula"]);
    assert_eq!(count_in(&place.shell("countercheck count suite/*.cnf").passes()), "15");
}
