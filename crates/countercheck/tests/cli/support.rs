//! A folder to work in, runs of the program there, and their reports.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::index;
use rand::{RngExt, SeedableRng};
use rustix::process::{Pid, Signal, kill_process};
use serde::Deserialize;
use tempfile::{NamedTempFile, TempDir};

const SPECIMENS: &str = include_str!("../../../countercheck-specimens/specimens.toml");

/// The folder with `countercheck` and `specimen`. `COUNTERCHECK_TEST_BINARIES` names another build.
fn binaries() -> PathBuf {
    let built = Path::new(env!("CARGO_BIN_EXE_countercheck")).parent().unwrap();
    let folder = env::var_os("COUNTERCHECK_TEST_BINARIES").map_or(built.into(), PathBuf::from);
    assert!(folder.join("specimen").exists(), "`specimen` is not built; test with --workspace");
    folder
}

/// A folder that outlives the tests, so that each package is installed once.
pub(crate) fn cache() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache")
}

fn skip(why: &str) {
    writeln!(io::stderr(), "SKIPPED: {why}").ok();
}

/// Whether a program on PATH, or a file with an absolute path, is there. If not, says so.
pub(crate) fn has(program: &str) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&path).any(|folder| folder.join(program).exists());
    if !found {
        assert!(env::var_os("COUNTERCHECK_NO_SKIP").is_none(), "{program} is not installed");
        skip(&format!("{program} is not installed"));
    }
    found
}

/// The folder of public formulas, if it is there.
pub(crate) fn real_formulas() -> Option<PathBuf> {
    let folder = Path::new(option_env!("COUNTERCHECK_REFERENCE").unwrap_or_default()).join("real");
    folder.canonicalize().inspect_err(|_| skip("COUNTERCHECK_REFERENCE holds no real/")).ok()
}

pub(crate) const BOTH: &str = "--command ./new --baseline ./old";

/// Shell code that fails an assertion as the C library does.
pub(crate) fn assertion(line: u32, condition: &str) -> String {
    format!(
        "{{ echo \"$0: src/mc.cpp:{line}: int main(): Assertion \\`{condition}' failed.\" >&2; kill -ABRT $$; }}"
    )
}

/// A path as one word of a command line.
pub(crate) fn quoted(path: &Path) -> String {
    shell_words::quote(path.to_str().unwrap()).into()
}

/// Waits for something that must happen. The limit only keeps a broken test from hanging.
#[track_caller]
pub(crate) fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(80), "waited in vain until {what}");
        thread::sleep(Duration::from_millis(10));
    }
}

/// A user's working folder, with the specimens' profiles and a TMPDIR of its own.
///
/// Both have a space in their path, so that every test covers that.
pub(crate) struct Place {
    root: TempDir,
    variables: BTreeMap<String, String>,
}

impl Place {
    pub(crate) fn new() -> Self {
        let root = tempfile::Builder::new().prefix("my counter ").tempdir().unwrap();
        let place = Self { root, variables: BTreeMap::new() };
        fs::create_dir(place.scratch()).unwrap();
        place.write("countercheck.toml", SPECIMENS);
        place
    }

    /// A place whose default subject, `mine`, is one of the specimens with more flags.
    pub(crate) fn testing(specimen: &str, flags: &str) -> Self {
        let place = Self::new();
        place.set_subject(specimen, flags);
        place
    }

    pub(crate) fn set_subject(&self, specimen: &str, flags: &str) {
        let profiles: toml::Table = SPECIMENS.parse().unwrap();
        let args = profiles["counter"][specimen]["args"].as_str().unwrap();
        let args = toml::Value::from(args.replace("{cnf}", &format!("{flags} {{cnf}}")));
        let mine = format!("[counter.mine]\nextends = '{specimen}'\nargs = {args}");
        self.write("countercheck.toml", format!("counters = ['mine']\n{SPECIMENS}\n{mine}\n"));
    }

    /// A place with the builds `./new` and `./old`. Each runs its shell code, and then counts rightly.
    /// The code has the formula's file in `$f`, its variables in `$n`, and `count` to print the count.
    pub(crate) fn comparing(new: &str, old: &str) -> Self {
        let place = Self::new();
        place.build("new", new);
        place.build("old", old);
        place
    }

    pub(crate) fn build(&self, name: &str, code: &str) {
        let formula =
            "for f; do :; done; n=$(awk '/^p cnf/ { print $3 + 0; exit }' \"$f\" 2>/dev/null)";
        let count = "count() { specimen count \"$f\" | sed -n 's/^c s exact arb [a-z]* //p'; }";
        self.script(name, &format!("{formula}\n{count}\n{code}\nexec specimen count \"$f\""));
    }

    pub(crate) fn with_variable(mut self, name: &str, value: &str) -> Self {
        self.variables.insert(name.into(), value.into());
        self
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.root.path().join("work").join(name)
    }

    pub(crate) fn scratch(&self) -> PathBuf {
        self.root.path().join("scratch")
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    /// Writes a shell script. A child copies it, since a file that this process has had open for
    /// writing may still be open in another test's fork, and then cannot be run.
    pub(crate) fn script(&self, name: &str, body: &str) {
        self.write("script.txt", format!("#!/bin/sh\n{body}\n"));
        self.shell(&format!("cp script.txt {}", quoted(name.as_ref()))).passes();
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    #[track_caller]
    pub(crate) fn read(&self, name: impl AsRef<Path>) -> String {
        let path = self.path(name);
        fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
    }

    /// The names in a folder, in order; none if it is not there.
    pub(crate) fn list(&self, folder: impl AsRef<Path>) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Starts `countercheck` with these arguments, which are split as a shell would.
    pub(crate) fn start(&self, args: &str) -> Running {
        self.spawn(&binaries().join("countercheck"), &shell_words::split(args).unwrap())
    }

    pub(crate) fn run(&self, args: &str) -> Run {
        self.start(args).wait()
    }

    /// Runs a line through a real shell, with our programs on PATH.
    pub(crate) fn shell(&self, line: &str) -> Run {
        self.spawn("/bin/sh".as_ref(), &["-c".into(), line.into()]).wait()
    }

    /// Runs `test` with a fixed seed.
    pub(crate) fn test(&self, args: &str) -> Run {
        self.run(&format!("test --seed 1 {args}"))
    }

    /// Runs `test` with ever more cases until a trial fails. That keeps the test quick, without
    /// tying it to where in one seed's cases a fault happens to show.
    #[track_caller]
    pub(crate) fn search(&self, args: &str) -> Run {
        let attempt = |cases| self.test(&format!("--cases {cases} {args}"));
        let failed = [6, 25, 100].into_iter().map(attempt).find(|run| run.code != Some(0));
        failed.unwrap_or_else(|| attempt(500)).fails()
    }

    /// The first finding on a specimen that has this fault.
    #[track_caller]
    pub(crate) fn catch(&self, specimen: &str, fault: &str) -> Finding {
        self.set_subject(specimen, &format!("--fault {fault}"));
        self.search("--no-corpus --fail-fast generator::");
        self.report().findings.remove(0)
    }

    /// A text without what differs from run to run.
    pub(crate) fn steady(&self, text: &str) -> String {
        let text = text.replace(self.path("").to_str().unwrap(), "[FOLDER]/");
        let text = text.replace(env!("CARGO_PKG_VERSION"), "[VERSION]");
        let varying = r#"build \w{8}|in [\d.]+ ?s\b|(time|timestamp|uuid)="[^"]*"|seconds": [\d.e-]+|[\d.]+ s\b"#;
        regex::Regex::new(varying).unwrap().replace_all(&text, "[..]").into_owned()
    }

    /// The report in the default output folder.
    #[track_caller]
    pub(crate) fn report(&self) -> Report {
        self.report_in("countercheck-out")
    }

    #[track_caller]
    pub(crate) fn report_in(&self, folder: &str) -> Report {
        serde_json::from_str(&self.read(format!("{folder}/report.json"))).unwrap()
    }

    fn spawn(&self, program: &Path, args: &[String]) -> Running {
        let capture = || NamedTempFile::new_in(self.root.path()).unwrap();
        let (stdout, stderr) = (capture(), capture());
        let path = env::var_os("PATH").unwrap_or_default();
        let path = env::join_paths([binaries()].into_iter().chain(env::split_paths(&path)));
        let mut command = Command::new(program);
        for (name, _) in env::vars_os() {
            if ["GITHUB_", "INSTA_", "RUST_"].iter().any(|p| name.to_string_lossy().starts_with(p))
            {
                command.env_remove(name);
            }
        }
        command.env_remove("CI").args(args).current_dir(self.path("")).env("PATH", path.unwrap());
        command.env("TMPDIR", self.scratch()).env("COUNTERCHECK_CACHE", cache());
        // A debugger takes a part of a second for each crash, so only its own tests have one.
        command.env("COUNTERCHECK_DEBUGGER", "none");
        command.envs(&self.variables).stdin(Stdio::null());
        command.stdout(stdout.reopen().unwrap()).stderr(stderr.reopen().unwrap());
        let line = format!("{} {}", program.display(), shell_words::join(args));
        Running { child: command.spawn().unwrap(), line, stdout, stderr }
    }
}

/// A process that has been started. It does not outlive a test that fails.
pub(crate) struct Running {
    child: Child,
    line: String,
    stdout: NamedTempFile<File>,
    stderr: NamedTempFile<File>,
}

impl Running {
    pub(crate) fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    pub(crate) fn has_ended(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some()
    }

    /// Waits for its end, and gives the most memory that it was seen to hold, in megabytes.
    pub(crate) fn watch_memory(&mut self) -> u64 {
        let (path, mut peak) = (format!("/proc/{}/status", self.child.id()), 0);
        while !self.has_ended() {
            let status = fs::read_to_string(&path).unwrap_or_default();
            if let Some(line) = status.lines().find(|line| line.starts_with("VmHWM:")) {
                peak = line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap() / 1000;
            }
            thread::sleep(Duration::from_millis(10));
        }
        peak
    }

    pub(crate) fn wait(mut self) -> Run {
        let code = self.child.wait().unwrap().code();
        let text = |file: &NamedTempFile| String::from_utf8(fs::read(file).unwrap()).unwrap();
        let (stdout, stderr) = (text(&self.stdout), text(&self.stderr));
        // libtest shows this only if the test fails.
        println!("$ {}\n{stdout}{stderr}[exit code {code:?}]\n", self.line);
        Run { code, stdout, stderr }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

/// A process that has ended.
pub(crate) struct Run {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Run {
    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code));
        self
    }

    #[track_caller]
    pub(crate) fn passes(self) -> Self {
        self.exits(0)
    }

    #[track_caller]
    pub(crate) fn fails(self) -> Self {
        self.exits(101)
    }

    /// It exits 2, and standard error holds each of `words`.
    #[track_caller]
    pub(crate) fn refuses(self, words: &[&str]) {
        assert_holds(&self.exits(2).stderr, words);
    }

    #[track_caller]
    pub(crate) fn says(self, words: &[&str]) -> Self {
        assert_holds(&format!("{}{}", self.stdout, self.stderr), words);
        self
    }

    /// What follows `label` on the first line of standard output that starts with it.
    #[track_caller]
    pub(crate) fn after(&self, label: &str) -> &str {
        let rest = self.stdout.lines().find_map(|line| line.trim_start().strip_prefix(label));
        rest.unwrap_or_else(|| panic!("no line starts with `{label}`")).trim()
    }
}

#[track_caller]
pub(crate) fn assert_holds(text: &str, words: &[&str]) {
    for word in words {
        assert!(text.contains(word), "`{word}` is not in:\n{text}");
    }
}

/// What must not depend on threads, shards or interruptions in `report.json`.
#[derive(Debug, PartialEq, Deserialize)]
pub(crate) struct Report {
    pub(crate) seed: u64,
    pub(crate) trials: Vec<Trial>,
    pub(crate) findings: Vec<Finding>,
}

#[derive(Debug, PartialEq, Deserialize)]
pub(crate) struct Trial {
    pub(crate) name: String,
    pub(crate) status: String,
    pub(crate) cases: u64,
    pub(crate) inconclusive: BTreeMap<String, u64>,
}

#[derive(Debug, PartialEq, Deserialize)]
pub(crate) struct Finding {
    pub(crate) id: String,
    pub(crate) counter: String,
    pub(crate) kind: String,
    pub(crate) failing_cases: u64,
    pub(crate) reproducer: String,
    pub(crate) story: String,
    pub(crate) variables: u64,
    pub(crate) clauses: u64,
    pub(crate) triggers: Vec<String>,
    pub(crate) flaky: bool,
    pub(crate) known: bool,
    pub(crate) trials: BTreeMap<String, u64>,
}

impl Report {
    /// The trial whose name ends with `ending`.
    #[track_caller]
    pub(crate) fn trial(&self, ending: &str) -> &Trial {
        let trial = self.trials.iter().find(|trial| trial.name.ends_with(ending));
        trial.unwrap_or_else(|| panic!("there is no trial {ending}"))
    }

    #[track_caller]
    pub(crate) fn only_finding(mut self) -> Finding {
        assert_eq!(self.findings.len(), 1, "{:#?}", self.findings);
        self.findings.remove(0)
    }
}

impl Finding {
    /// A file of its folder, under the default output folder.
    pub(crate) fn file(&self, name: &str) -> PathBuf {
        Path::new("countercheck-out").join(&self.reproducer).with_file_name(name)
    }

    #[track_caller]
    pub(crate) fn assert_within(&self, variables: u64, clauses: u64) {
        assert!(self.variables <= variables && self.clauses <= clauses, "{self:#?}");
    }
}

/// The clause lines of a plain DIMACS text.
pub(crate) fn clauses(text: &str) -> Vec<&str> {
    text.lines().filter(|line| !line.starts_with(['c', 'p', 'a', 'e'])).collect()
}

/// Whether a line of literals satisfies each clause of a plain DIMACS text.
pub(crate) fn satisfies(assignment: &str, formula: &str) -> bool {
    let is_true = |lit: &str| lit != "0" && assignment.split(' ').any(|other| other == lit);
    clauses(formula).into_iter().all(|clause| clause.split(' ').any(is_true))
}

/// Random 3-SAT, always the same for one size.
pub(crate) fn three_sat(variables: usize, clauses: usize) -> String {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let clause = |_| {
        let vars = index::sample(&mut rng, variables, 3);
        let signed = |var| format!("{}{} ", if rng.random() { "-" } else { "" }, var + 1);
        vars.into_iter().map(signed).collect::<String>() + "0\n"
    };
    format!("p cnf {variables} {clauses}\n{}", (0..clauses).map(clause).collect::<String>())
}
