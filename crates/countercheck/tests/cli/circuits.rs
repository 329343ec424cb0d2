//! Knowledge compilers, and the commands that take a circuit.

use crate::support::{Place, assert_holds, has, quoted, real_formulas, three_sat};

/// x1 ∨ x2, with x3 free.
const FORMULA: &str = "p cnf 3 1\n1 2 0\n";
const CIRCUIT: &str = "o 1 0\nt 2 0\n1 2 1 0\n1 2 -1 2 0\n";

#[test]
fn a_sound_compiler_passes_every_trial() {
    let place = Place::testing("specimen-compile", "");
    place.test("--cases 8").passes();
    assert!(place.report().trial("relation::mr2").cases > 0);
}

#[test]
fn each_fault_of_the_compiler_is_caught_with_its_witness() {
    for (fault, words) in [
        ("implied-repeated", "not decomposable"),
        ("arc-holds-four", "not equivalent to the formula"),
        ("cache-ignores-signs", "not equivalent to the formula: the assignment `"),
        ("deep-signs-swapped", "not equivalent to the formula: the assignment `"),
        ("pure-branch-unguarded", "satisfies two branches of the OR node"),
        ("smooths-all-but-one", "not smooth"),
        ("count-omits-free", "but the count of its circuit is"),
        ("last-block-unflushed", "not well formed"),
        ("targets-8-bits", "its circuit is not"),
    ] {
        let place = Place::new();
        let finding = place.catch("specimen-compile", &format!("compile-{fault}"));
        assert_holds(&finding.story, &[words]);
        let asks_for_smooth = place.read(finding.file("report.md")).contains("CIRCUIT --smooth");
        assert_eq!(asks_for_smooth, finding.story.contains("not smooth"), "{fault}");
    }
    // This one needs an option and no solution, so it would wait long for its turn among all generators.
    let place = Place::testing("specimen-compile", "--fault compile-unsat-has-no-root");
    place.search("--fail-fast generator::enumerator").says(&["not well formed: line 1"]);
}

#[test]
fn the_reports_show_the_circuit_and_mark_its_faulty_node() {
    let place = Place::new();
    let finding = place.catch("specimen-compile", "compile-pure-branch-unguarded");
    assert_eq!(finding.kind, "invalid-circuit");
    assert_eq!(
        place.read("countercheck-out/report.html").matches("<circle class=\"faulty\"").count(),
        1
    );
    assert_holds(
        &place.read(finding.file("report.md")),
        &[place.read(finding.file("written.txt")).trim()],
    );
    let [formula, circuit] = ["shrunk.cnf", "written.txt"].map(|name| quoted(&finding.file(name)));
    place.run(&format!("check-circuit {formula} {circuit}")).fails().says(&["not deterministic"]);
    place.run(&format!("replay {}", finding.id)).fails();
}

#[test]
fn a_count_without_its_circuit_is_a_finding_and_no_file_at_all_stops_the_run() {
    let place = Place::new();
    place.script("lazy", "specimen compile \"$@\" | grep -x 's mc 0' && rm \"$2\"; exit 0");
    place
        .test("--command './lazy {cnf} {circuit}' textbook")
        .fails()
        .says(&["the file has no node"]);
    place
        .test("--command 'true {cnf} {circuit}' textbook")
        .refuses(&["wrote no circuit", "> {circuit}"]);
}

#[test]
fn a_loose_circuit_may_repeat_a_literal_but_not_lose_one() {
    let place = Place::new();
    for (fault, code) in [("implied-repeated", 0), ("cache-ignores-signs", 101)] {
        let profile = "[counter.mine]\nprogram = 'specimen'\ncircuit = 'loose'\nmax-variables = 20";
        place.write(
            "countercheck.toml",
            format!("{profile}\nargs = 'compile --fault compile-{fault} {{cnf}} {{circuit}}'"),
        );
        place.test("--no-corpus --cases 12 --fail-fast generator::").exits(code);
    }
}

#[test]
fn check_circuit_gives_a_verdict_and_a_witness() {
    let place = Place::new();
    place.write("f.cnf", FORMULA);
    let check = |circuit: &str, flags: &str| {
        place.write("c.nnf", circuit);
        place.run(&format!("check-circuit f.cnf c.nnf {flags}"))
    };
    check(CIRCUIT, "").passes().says(&["a d-DNNF of the formula", "count is 6"]);
    check(CIRCUIT, "--smooth").fails().says(&["node 1 (line 1)", "variable 2"]);
    check(&CIRCUIT.replace("-1 2", "-1 -2"), "")
        .fails()
        .says(&["satisfies the circuit, but", "\nv -1 -2 "]);
    check(&CIRCUIT.replace("-1 2", "-1 2 3"), "").fails().says(&["\nv -1 2 -3 0\n"]);
    check("nnf 3 2 3\nL 1\nL 1\nA 2 0 1\n", "").fails().says(&["node 2 (line 4) share variable 1"]);
    check("o 1 2 7 0\nt 2 0\n1 2 2 1 0\n1 2 1 -1 2 0\n", "").passes().says(&["count is 6"]);
    let c2d = "L 1\nL -1\nL 2\nA 2 1 2\nO 1 2 0 3\n";
    check(&format!("nnf 5 4 3\n{c2d}"), "").passes();
    for declared in [2, 4] {
        let words = format!("its header gives {declared} as the number of variables");
        check(&format!("nnf 5 4 {declared}\n{c2d}"), "").fails().says(&[&words]);
    }
    check("o 1 0\n1 1 0\n", "").fails().says(&["c.nnf:1", "cycle"]);
    place.run("check-circuit f.cnf missing.nnf").refuses(&["missing.nnf"]);
    place.write("f.cnf", format!("{FORMULA}c p show 2 0\n"));
    check(CIRCUIT, "").passes().says(&["of the formula, and"]);
    check("t 1 0\n", "").passes().says(&["projection", "count is 2"]);
}

#[test]
fn count_takes_a_circuit() {
    let place = Place::new();
    place.write("c.nnf", CIRCUIT);
    place.run("count c.nnf").passes().says(&["arb int 3", "taken to be 2"]);
    place.run("count c.nnf --variables 3").passes().says(&["arb int 6"]);
    place.write("f.cnf", format!("{FORMULA}c p weight 1 0.25 0\nc p weight -1 3 0\n"));
    place.run("count c.nnf --formula f.cnf").passes().says(&["arb frac 7/1"]);
    place.write("c.nnf", CIRCUIT.replace("-1 2", "2"));
    place.run("count c.nnf").refuses(&["c.nnf", "not deterministic"]);
}

#[test]
fn equivalence_is_decided_beyond_a_truth_table() {
    let place = Place::new();
    place.write("f.cnf", three_sat(60, 45));
    place.shell("specimen compile f.cnf c.nnf && countercheck check-circuit f.cnf c.nnf").passes();
    place.shell("specimen compile --fault compile-deep-signs-swapped f.cnf c.nnf").passes();
    place.run("check-circuit f.cnf c.nnf").fails().says(&["not equivalent"]);
}

#[test]
fn the_circuits_of_d4_pass() {
    if has("python3") {
        Place::new()
            .test("--counter d4-compile --options none --cases 4 3satgen mr2 textbook")
            .passes();
    }
}

#[test]
#[ignore = "it needs d4 and decdnnf_rs on PATH, and neither has a package"]
fn decdnnf_agrees_on_the_circuits_of_public_formulas() {
    let (place, mut compared) = (Place::new(), 0);
    for entry in real_formulas().unwrap().read_dir().unwrap() {
        let file = quoted(&entry.unwrap().path());
        // d4 reads only the plainest files, and some are too hard for it.
        let compile = format!("timeout 20 d4 {file} -dDNNF -out=c.nnf | grep '^s '");
        if !(file.ends_with(".cnf") || file.ends_with(".dimacs"))
            || place.shell(&compile).code != Some(0)
        {
            continue;
        }
        let vars = place
            .shell(&format!("grep -m1 '^p cnf' {file}"))
            .after("p cnf")
            .split_whitespace()
            .next()
            .unwrap()
            .to_owned();
        let theirs = place
            .shell(&format!(
                "decdnnf_rs model-counting --logging-level off --n-vars {vars} -i c.nnf"
            ))
            .passes();
        let ours = place.run(&format!("count c.nnf --variables {vars}")).passes();
        assert_eq!(ours.after("c s exact arb int"), theirs.stdout.trim(), "{file}");
        place.run(&format!("check-circuit {file} c.nnf")).passes();
        compared += 1;
    }
    assert!(compared >= 8, "{compared}");
}

#[test]
fn an_option_with_which_a_compiler_only_counts_is_left_out() {
    let place = Place::new();
    let help = "--help) exec echo '  --quick  be quick';;";
    let quick = "--quick) : >\"$3\"; exec specimen count \"$2\";;";
    place.script("kc", &format!("case $1 in {help} {quick} esac\nexec specimen compile \"$@\""));
    let run = place.test("--command './kc {options} {cnf} {circuit}' --cases 8 textbook guided");
    run.passes().says(&["no answer or no model with them: --quick"]);
}
