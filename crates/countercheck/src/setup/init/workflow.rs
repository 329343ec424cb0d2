//! The text of a new GitHub workflow.

use std::path::Path;

use super::origin;

pub(super) const PATH: &str = ".github/workflows/countercheck.yml";

/// What the workflow has in place of our repository.
const UNKNOWN: &str = "URL-OF-COUNTERCHECK";

/// The workflow for a program that `build` makes, and what its user has left to do.
pub(super) fn text(program: &str, build: Option<&str>) -> (String, String) {
    let (proposed, repository) = (propose(program), origin::repository());
    let mut advice = match (build, &proposed) {
        (Some(_), _) => String::new(),
        (None, Some(build)) => {
            format!("  It builds with `{build}`. If that is wrong, change BUILD in it.\n")
        }
        (None, None) => {
            "  It builds nothing. If your program must be built, set BUILD in it.\n".into()
        }
    };
    if Path::new(program).is_absolute() || !Path::new(program).is_file() {
        advice += &format!(
            "  {program} is not in this repository. Have BUILD put it there, and set PROGRAM in it.\n"
        );
    }
    if repository.is_none() {
        advice +=
            &format!("  Replace {UNKNOWN} in it with the URL of countercheck's repository.\n");
    }
    let text = include_str!("workflow.yml")
        .replace(UNKNOWN, repository.as_deref().unwrap_or(UNKNOWN))
        .replacen("THE-PROGRAM", &quoted(program), 1)
        .replacen("THE-BUILD", &quoted(build.or(proposed.as_deref()).unwrap_or("true")), 1);
    (text, advice)
}

/// A JSON string is one of YAML too. Actions would evaluate what follows `${{`.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text.replace("${{", "${{ '${{' }}")).to_string()
}

/// The usual command for the build system that the repository has.
fn propose(program: &str) -> Option<String> {
    let program = Path::new(program.trim_start_matches("./"));
    let has = |name: &str| Path::new(name).is_file();
    if has("CMakeLists.txt") {
        let folders = || program.ancestors().skip(1).filter(|it| it.is_relative());
        let folder = folders().find(|it| it.join("CMakeCache.txt").is_file()).or(folders().next());
        let folder = folder
            .and_then(Path::to_str)
            .map_or("build", |it| if it.is_empty() { "." } else { it });
        let folder = shell_words::quote(folder);
        Some(format!("cmake -S . -B {folder} && cmake --build {folder} --parallel 4"))
    } else if ["Makefile", "makefile", "GNUmakefile"].into_iter().any(has) {
        Some("make -j 4".into())
    } else {
        let profile = if program.starts_with("target/debug") { "" } else { " --release" };
        has("Cargo.toml").then(|| format!("cargo build{profile}"))
    }
}
