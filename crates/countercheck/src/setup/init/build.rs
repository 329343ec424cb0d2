//! Finding a command that builds the program in a clean clone.

use std::mem::discriminant;
use std::path::Path;

use anyhow::{Result, ensure};
use countercheck_subject::checkout::Checkout;
use countercheck_subject::profile::Catalog;
use countercheck_subject::{Choice, Limits, Sandbox, last_lines};

use super::cmake::{self, quoted};
use crate::check::textbook;
use crate::subject::CONFIG;

/// The build for the file `own`, and what to tell its user. `config` gives the text of the
/// configuration, with the profile `name`, for a build.
pub(super) fn find(
    own: &str,
    given: Option<&str>,
    name: &str,
    config: impl Fn(Option<&str>) -> String,
) -> Result<(Option<String>, String)> {
    let own = Path::new(own.trim_start_matches("./"));
    let checkout = Checkout::find(".".as_ref(), None).ok().filter(|it| it.commit("HEAD").is_ok());
    let tracked = checkout.as_ref().map(Checkout::tracked).transpose()?;
    let is_tracked = |file: &Path| {
        tracked.as_ref().is_some_and(|all| all.iter().any(|it| Path::new(it) == file))
    };
    let has = |file: &Path| is_tracked(file) || tracked.is_none() && file.is_file();
    let mut builds = given.map_or_else(|| usual(own, has), |it| vec![it.into()]);
    // A script needs none, unless it wraps a program.
    if given.is_none()
        && is_tracked(own)
        && (builds.is_empty() || own.extension().is_some_and(|it| it == "py"))
    {
        return Ok((None, String::new()));
    }
    let advice = format!("set `build` in {CONFIG}");
    let mut failure = None;
    for at in (0..builds.len()).filter(|_| checkout.is_some()) {
        eprintln!("trying `{}` in a clean clone", builds[at]);
        match check(name, &config(Some(&builds[at]))) {
            Ok(()) => {
                let words = format!("A clean clone builds it with `{}`.\n", builds[at]);
                return Ok((Some(builds.swap_remove(at)), words));
            }
            Err(error) => {
                ensure!(!countercheck_subject::interrupted(), error);
                failure.get_or_insert(error);
            }
        }
    }
    let words = match (builds.first(), failure) {
        (None, _) => format!("No way to build it was found. If it must be built, {advice}.\n"),
        (Some(build), None) => format!(
            "`{build}` has not been tried, as there is no commit to clone. If it is wrong, {advice}.\n"
        ),
        (Some(build), Some(why)) => format!(
            "`{build}` DOES NOT WORK in a clean clone, so commit what it lacks, or {advice}: {why:#}\n"
        ),
    };
    Ok((builds.into_iter().next(), words))
}

/// Builds the last commit as a baseline is built, which also keeps it for the first run.
fn check(name: &str, config: &str) -> Result<()> {
    let choice =
        Choice::named(name, &Catalog::with_config_from(CONFIG.as_ref(), config.as_bytes())?)?;
    let checkout = choice.checkout()?;
    let built =
        choice.within(&checkout.build_commit(&checkout.commit("HEAD")?, &Default::default())?)?;
    let (sandbox, case) =
        (Sandbox::new()?, textbook::cases(choice.profile.tasks[0]).swap_remove(0).case);
    let ask =
        |it: Choice| anyhow::Ok(it.open(true, &sandbox)?.ask(&case, Limits::seconds(60), true)?);
    let (own, clean) = (ask(choice)?, ask(built)?);
    let said = last_lines(&(clean.stdout + &clean.stderr), 5);
    ensure!(
        discriminant(&own.outcome) == discriminant(&clean.outcome),
        "the program that it makes does not answer:\n{said}"
    );
    Ok(())
}

/// The usual commands for the files that a clone `has`, from the program's own folder outwards.
fn usual(program: &Path, has: impl Fn(&Path) -> bool) -> Vec<String> {
    let mut builds = cmake::propose(program).unwrap_or_default();
    let is_configured = !builds.is_empty();
    let folders = program.ancestors().skip(1).filter(|it| it.is_relative());
    for folder in folders.chain(program.is_absolute().then_some("".as_ref())) {
        let has = |names: &str| names.split(' ').any(|it| has(&folder.join(it)));
        let inner =
            program.strip_prefix(folder).ok().and_then(Path::parent).filter(|it| it.is_relative());
        let inner = quoted(inner.unwrap_or("build".as_ref()));
        let profile = if inner.starts_with("target/debug") { "" } else { " --release" };
        let is_installed =
            !program.is_file() || program.is_absolute() || program.starts_with(".venv");
        let ways = [
            (is_installed && has("pyproject.toml setup.py"), "pip install .".into()),
            (
                !is_configured && has("CMakeLists.txt"),
                format!("cmake -S . -B {inner} && cmake --build {inner} --parallel 4"),
            ),
            (has("configure"), "./configure && make -j 4".into()),
            (has("configure.ac"), "autoreconf -i && ./configure && make -j 4".into()),
            (has("Makefile makefile GNUmakefile"), "make -j 4".into()),
            (has("build.sh"), "./build.sh".into()),
            (has("Cargo.toml"), format!("cargo build{profile}")),
        ];
        let way_in =
            folder.parent().map(|_| format!("cd {} && ", quoted(folder))).unwrap_or_default();
        builds.extend(ways.into_iter().filter(|it| it.0).map(|it| format!("{way_in}{}", it.1)));
    }
    builds.dedup();
    builds
}
