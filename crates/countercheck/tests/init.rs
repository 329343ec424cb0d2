//! `countercheck init`, on real programs and on scripts with ways of their own.

use std::io::Write;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::{env, fs, io};

use tempfile::{TempDir, tempdir};
use toml::{Table, Value};

const TOOL: &str = env!("CARGO_BIN_EXE_countercheck");
const CONFIG: &str = "countercheck.toml";
const WORKFLOW: &str = ".github/workflows/countercheck.yml";

/// A user's folder, with `./specimen` in it.
struct Project(TempDir);

impl Project {
    fn new() -> Self {
        let folder = tempdir().unwrap();
        symlink(Path::new(TOOL).with_file_name("specimen"), folder.path().join("specimen"))
            .unwrap();
        Self(folder)
    }

    /// With `./mine.sh` too. `count FILE` there gives the right count, and the specimen is `$S`.
    fn with_script(body: &str) -> Self {
        let project = Self::new();
        let script = project.0.path().join("mine.sh");
        let head = "#!/bin/sh\nS=${0%/*}/specimen\n\
                    count() { \"$S\" count \"$1\" | sed -n 's/^c s exact arb [a-z]* //p'; }";
        fs::write(&script, format!("{head}\n{body}\n")).unwrap();
        fs::set_permissions(script, fs::Permissions::from_mode(0o755)).unwrap();
        project
    }

    /// Runs the tool, expects this exit code, and gives all that it printed.
    fn run(&self, args: &[&str], code: i32) -> String {
        let tool = duct::cmd(TOOL, args).dir(self.0.path()).env_remove("GITHUB_STEP_SUMMARY");
        let output = tool.stderr_to_stdout().stdout_capture().unchecked().run().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout).into_owned();
        assert_eq!(output.status.code(), Some(code), "{printed}");
        printed
    }

    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.0.path().join(path)).unwrap()
    }

    /// The one profile in the configuration, which must also be the default.
    fn profile(&self) -> Value {
        let config: Table = self.read(CONFIG).parse().unwrap();
        config["counter"][config["counters"][0].as_str().unwrap()].clone()
    }

    /// Sets a program up, sees that it gets these tasks, and that `test` then passes.
    fn fits(&self, command: &[&str], tasks: &[&str]) -> Value {
        let printed = self.run(&[&["init"], command].concat(), 0);
        assert_eq!(self.profile()["tasks"], Value::from(tasks.to_vec()), "{printed}");
        self.run(&["test", "textbook"], 0);
        self.profile()
    }
}

#[test]
fn each_specimen_gets_its_own_tasks_and_no_others() {
    let project = Project::new();
    let profile = project.fits(&["./specimen", "count"], &["mc", "pmc", "wmc", "pwmc"]);
    assert_eq!(profile["program"].as_str(), Some("./specimen"));
    assert!(profile.get("approximate").is_none());
    assert!(project.read(WORKFLOW).contains("countercheck test --time 5m --baseline git:"));

    let approximate = Project::new().fits(&["./specimen approx"], &["mc", "pmc"]);
    assert!(approximate.get("approximate").is_some() && approximate.get("extends").is_none());
    Project::new().fits(&["./specimen sat"], &["sat"]);
    Project::new().fits(&["./specimen qbf {cnf}"], &["qbf"]);
    Project::new().fits(&["./specimen", "sample", "--samples", "{samples}"], &["sample"]);
}

#[test]
fn the_keys_in_comments_are_valid_when_switched_on() {
    let example = regex::Regex::new(r"(?m)^# ([a-z-]+ = )").unwrap();
    for command in ["./specimen count {options}", "./specimen sample --samples 9 {options}"] {
        let project = Project::new();
        project.run(&["init", command], 0);
        let before = project.profile().as_table().unwrap().len();
        let config = example.replace_all(&project.read(CONFIG), "$1").into_owned();
        fs::write(project.0.path().join(CONFIG), config).unwrap();
        assert!(project.profile().as_table().unwrap().len() > before);
        project.run(&["counters"], 0);
    }
}

#[test]
fn real_solvers_extend_their_built_in_profiles() {
    let path = env::var_os("PATH").unwrap_or_default();
    for (command, parent, task) in [
        (&["picosat"][..], "picosat", "sat"),
        (&["picosat", "--all"], "picosat-all", "mc"),
        (&["depqbf"], "depqbf", "qbf"),
    ] {
        if !env::split_paths(&path).any(|folder| folder.join(command[0]).is_file()) {
            assert!(env::var_os("COUNTERCHECK_NO_SKIP").is_none(), "{} is missing", command[0]);
            writeln!(io::stderr(), "SKIPPED: {} is not on PATH", command[0]).ok();
            continue;
        }
        assert_eq!(Project::new().fits(command, &[task])["extends"].as_str(), Some(parent));
    }
}

#[test]
fn a_count_is_found_in_output_of_any_shape() {
    for output in [
        "echo $n",
        r#"echo "vars: 2"; echo "Models: $n (in 0.$$ s)"; exit 3"#,
        r#"echo "$1: $n""#,
        r#"if [ $n = 0 ]; then echo "There is no solution."; else echo "$n solutions"; fi"#,
        // A counter, though it has all the manners of a SAT solver.
        r#"[ $n = 0 ] && { echo s UNSATISFIABLE; exit 20; }; echo s SATISFIABLE; echo "c #=$n"; exit 10"#,
    ] {
        let script = format!("grep -v '^c' \"$1\" >plain.cnf; n=$(count plain.cnf)\n{output}");
        let profile = Project::with_script(&script).fits(&["./mine.sh"], &["mc"]);
        assert!(profile.get("count-patterns").is_some(), "{output}");
    }
}

#[test]
fn a_program_that_knows_its_version_is_asked_for_it() {
    let script = r#"[ "$1" = --version ] && { echo 'mine 3.1' >&2; exit; }; exec "$S" count "$2""#;
    for command in ["./mine.sh -q", "sh ./mine.sh -q"] {
        let project = Project::with_script(script);
        project.run(&["init", command], 0);
        let printed = project.run(&["test", "textbook"], 0);
        assert!(printed.contains("testing mine: mine 3.1 "), "{printed}");
    }
    let heedless = Project::with_script(r#"echo 'c took 0.1 s'; "$S" count "$1"; exit 0"#);
    heedless.run(&["init", "./mine.sh"], 0);
    assert!(heedless.profile().get("version-args").is_none());
}

#[test]
fn an_older_counter_gets_its_projection_in_ind_lines() {
    let script = r#"sed '/^c [pt] /d; s/^c ind/c p show/' "$1" >f.cnf; echo "s mc $(count f.cnf)""#;
    let profile = Project::with_script(script).fits(&["./mine.sh"], &["mc", "pmc"]);
    assert_eq!(profile["projection"].as_str(), Some("ind"));
}

#[test]
fn an_estimate_does_not_hide_that_projection_and_weights_are_ignored() {
    let project = Project::with_script(r#"grep -v '^c' "$1" >f.cnf; "$S" approx f.cnf"#);
    assert!(project.fits(&["./mine.sh"], &["mc"]).get("approximate").is_some());
}

#[test]
fn a_counter_that_is_wrong_on_one_formula_is_set_up_for_test_to_report() {
    let project = Project::with_script(r#"echo "s mc $(count "$1" | sed 's/^9$/8/')""#);
    let printed = project.run(&["init", "./mine.sh"], 0);
    assert!(
        printed.contains("answers 8 where 9 is right; `countercheck test` will report it"),
        "{printed}"
    );
    project.run(&["test", "textbook", "--task", "mc"], 101);
}

#[test]
fn a_program_that_fits_nothing_is_shown_its_output_and_nothing_is_written() {
    for (script, shown) in [
        ("echo 'usage: mine -i FILE' >&2; exit 1", "| usage: mine -i FILE"),
        ("echo s mc 42", "countercheck test --command"),
        // Its count is out of sight, but that does not make it a SAT solver.
        (r#""$S" count "$1" | grep '^s '"#, "| s SATISFIABLE"),
    ] {
        let project = Project::with_script(script);
        let printed = project.run(&["init", "./mine.sh"], 2);
        assert!(printed.contains(shown), "{printed}");
        assert!([CONFIG, ".github"].iter().all(|name| !project.0.path().join(name).exists()));
    }
    let printed =
        Project::with_script("sleep 60").run(&["init", "--timeout", "100ms", "./mine.sh"], 2);
    assert!(printed.contains("does not end in time"), "{printed}");
    assert!(Project::new().run(&["init", "./absent"], 2).contains("was not found"));
}

#[test]
fn existing_files_are_left_alone_and_their_text_is_printed() {
    let project = Project::new();
    project.run(&["init", "./specimen sat"], 0);
    let written = [CONFIG, WORKFLOW].map(|path| project.read(path));
    for path in [CONFIG, WORKFLOW] {
        fs::write(project.0.path().join(path), "mine").unwrap();
    }
    let printed = project.run(&["init", "./specimen sat"], 0);
    for (path, text) in [CONFIG, WORKFLOW].into_iter().zip(written) {
        assert_eq!(project.read(path), "mine");
        assert!(
            printed.contains(&format!("{path} exists")) && printed.contains(&text),
            "{printed}"
        );
    }
}

#[test]
fn compilers_and_preprocessors_are_recognised_with_or_without_their_placeholder() {
    for (body, typed, args, kind) in [
        (r#"exec "$S" compile "$1" "${2?}""#, "", "'{cnf}' '{circuit}'", "a compiler"),
        (r#"exec "$S" compile "$3" "$2""#, " -o {circuit} {cnf}", "-o '{circuit}'", "a compiler"),
        (r#"exec "$S" reduce "$1""#, "", "'>' '{reduced}'", "a preprocessor"),
        (r#"exec "$S" reduce "$1" "${2?}""#, "", "'{cnf}' '{reduced}'", "a preprocessor"),
    ] {
        let project = Project::with_script(body);
        let printed = project.run(&["init", &format!("./mine.sh{typed}")], 0);
        assert!(
            printed.contains(kind) && printed.contains("supports these tasks: mc, pmc, wmc, pwmc"),
            "{printed}"
        );
        let config = project.read(CONFIG);
        assert!(config.replace('\'', "").contains(&args.replace('\'', "")), "{config}");
        project.run(&["test", "--cases", "2", "--options", "none", "3satgen"], 0);
    }
}

#[test]
fn a_program_that_reads_only_standard_input_is_recognised() {
    let project = Project::with_script("count /dev/stdin | sed 's/^/s mc /'");
    project.run(&["init", "./mine.sh"], 0);
    project.run(&["test", "textbook"], 0);
}

#[test]
fn the_build_command_is_the_users_or_the_usual_one() {
    for (file, args, build) in [
        ("CMakeLists.txt", &[][..], "cmake -S . -B . && cmake --build . --parallel 4"),
        ("Makefile", &[], "make -j 4"),
        ("Cargo.toml", &[], "cargo build --release"),
        ("Makefile", &["--build", "make X=\"a: b\" # ${{ c }}"], "make X=\"a: b\" # ${{ c }}"),
    ] {
        let project = Project::new();
        fs::write(project.0.path().join(file), "").unwrap();
        project.run(&[&["init"], args, &["./specimen sat"]].concat(), 0);
        assert_eq!(project.profile()["build"].as_str(), Some(build));
    }
}

#[test]
fn the_files_go_in_the_root_and_name_the_program_from_there() {
    for is_absolute in [false, true] {
        let project = Project::new();
        let build = project.0.path().join("build");
        for folder in [&build, &project.0.path().join(".git")] {
            fs::create_dir(folder).unwrap();
        }
        fs::rename(project.0.path().join("specimen"), build.join("mc")).unwrap();
        let program = if is_absolute { build.join("mc") } else { "./mc".into() };
        duct::cmd!(TOOL, "init", program, "sat").dir(&build).stdout_null().run().unwrap();
        assert_eq!(project.profile()["program"].as_str(), Some("./build/mc"));
        assert!(project.read(WORKFLOW).contains("--build") && !build.join(".github").exists());
        project.run(&["test", "textbook"], 0);
    }
}

#[test]
fn the_users_flags_win_over_those_of_a_built_in_profile() {
    let project = Project::with_script(
        r#"case "$*" in *-tmpdir*) ;; *) exit 1;; esac; for last; do :; done; exec "$S" count "$last""#,
    );
    fs::rename(project.0.path().join("mine.sh"), project.0.path().join("sharpsat")).unwrap();
    project.run(&["init", "./sharpsat -decot 1 -cs 3500 {cnf}"], 0);
    let profile = project.profile();
    let args = profile["args"].as_str().unwrap();
    assert_eq!(profile["extends"].as_str(), Some("sharpsat-td"));
    assert!(args.starts_with("-decot 1 -cs 3500 ") && args.contains("-tmpdir"), "{args}");
    assert_eq!(["-decot", "-cs"].map(|flag| args.matches(flag).count()), [1, 1], "{args}");
}

#[test]
fn each_dialect_of_weights_is_found_by_trying() {
    let weigh = |lit: &str, weight: &str| format!(r#"print "c p weight", {lit}, {weight}, 0"#);
    let list = format!(
        "/^c weights/ {{ for (i = 3; i <= NF; i++) {} }}",
        weigh("(i % 2 ? 1 : -1) * int((i - 1) / 2)", "$i")
    );
    let bare = format!("/^w/ && NF == 4 {{ {} }} /^p/ {{ $2 = \"cnf\" }}", weigh("$2", "$3"));
    let cachet = format!("/^w/ && NF == 3 && $3 != -1 {{ {} }}", weigh("$2", "$3"));
    for (style, program) in [("list", list), ("w", bare), ("cachet", cachet)] {
        let project = Project::with_script(&format!(
            "awk '{program} !/^[cwv]/' \"$1\" >f.cnf; exec \"$S\" count f.cnf"
        ));
        assert_eq!(project.fits(&["./mine.sh"], &["mc", "wmc"])["weights"].as_str(), Some(style));
    }
}

#[test]
fn limits_on_weights_are_found_and_their_refusal_is_no_crash() {
    let refuse = "grep -Eq '^c p weight \\S+ ([2-9]|1[0-9]|1\\.|0\\.[0-9]{10})' \"$1\" && { echo 'error: bad weight' >&2; exit 1; }";
    let project = Project::with_script(&format!("{refuse}\nexec \"$S\" count \"$1\""));
    let search = ["test", "--seed", "1", "--cases", "20", "generator::3satgen", "--task", "wmc"];
    assert!(
        project
            .run(&[&search[..], &["--command", "./mine.sh"]].concat(), 0)
            .contains("large-weight")
    );
    let profile = project.fits(&["./mine.sh"], &["mc", "pmc", "wmc", "pwmc"]);
    assert_eq!(profile["unsupported"], Value::from(vec!["large-weight", "long-weight"]));
    assert!(!project.run(&search, 0).contains("refused"));
}

#[test]
fn a_switch_for_weights_is_found_in_the_help() {
    let project = Project::with_script(
        r#"for last; do :; done
case "$*" in
*--help*) echo "  --weighted: use the weights (default: false)";;
*--weighted*) "$S" count "$last" | sed -n 's/^c s exact .* /Weight: /p';;
*) grep -v '^c' "$last" >f.cnf; "$S" count f.cnf | sed -n 's/^c s exact .* /Models: /p';;
esac"#,
    );
    project.run(&["init", "./mine.sh"], 0);
    assert!(project.profile()["task-args"]["wmc"].as_str().unwrap().contains("--weighted"));
    project.run(&["test", "--task", "mc,wmc", "--cases", "5", "textbook", "enumerator"], 0);
}

#[test]
fn a_weighted_count_on_a_line_of_its_own_is_found() {
    let project = Project::with_script(
        r#"grep -v '^c' "$1" >f.cnf; "$S" count f.cnf | sed -n 's/^c s exact .* /models: /p'
if grep -q '^c p weight' "$1"; then "$S" count "$1" | sed -n 's/^c s exact .* /their weight: /p'; fi"#,
    );
    project.run(&["init", "./mine.sh"], 0);
    project.run(&["test", "--task", "mc,wmc", "--cases", "5", "textbook", "enumerator"], 0);
}

#[test]
fn complex_weights_a_prime_and_xor_clauses_are_found() {
    let project = Project::with_script(
        "case $(cat \"$2\") in *complex*) exec \"$S\" complex \"$2\";;\n\
         *modulo*) exec \"$S\" modular --prime \"$1\" \"$2\";; esac\nexec \"$S\" xor \"$2\"",
    );
    let tasks = ["mc", "pmc", "wmc", "pwmc", "complex", "modular"];
    assert_eq!(project.fits(&["./mine.sh {prime} {cnf}"], &tasks)["xor"], true.into());
    let flagless = Project::with_script("for f; do :; done; exec \"$S\" complex \"$f\"");
    assert!(flagless.run(&["init", "./mine.sh"], 0).contains("complex"));
    assert!(flagless.profile().get("extends").is_none());
    let ignoring =
        Project::with_script("grep -v '^x' \"$1\" >plain.cnf; echo s mc $(count plain.cnf)");
    let printed = ignoring.run(&["init", "./mine.sh"], 0);
    assert!(
        ignoring.profile().get("xor").is_none() && printed.contains("XOR clauses"),
        "{printed}"
    );
}

#[test]
fn a_projection_that_the_header_must_count_is_found() {
    for (style, shown) in [("header", "'^c p show .* 0$'"), ("open-header", "'^c p show .*[^0]$'")]
    {
        let project = Project::with_script(&format!(
            "grep -q weight \"$1\" && exit 1\n\
             grep -Eq '^p cnf( [0-9]+){{3}}' \"$1\" && grep -q {shown} \"$1\" || sed -i '/^c/d' \"$1\"\n\
             sed -Ei 's/^c p show.*[^0]$/& 0/; s/^(p cnf [0-9]+ [0-9]+).*/\\1/' \"$1\"\n\
             echo s mc $(count \"$1\")"
        ));
        assert_eq!(project.fits(&["./mine.sh"], &["mc", "pmc"])["projection"], style.into());
    }
}
