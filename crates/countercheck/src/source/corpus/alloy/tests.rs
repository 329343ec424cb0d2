//! Exports with real Java.

use std::io::{self, Write};

use super::*;

fn failure(jar: &Path, out: &Path) -> String {
    export(jar, &[], out, Duration::ZERO, &mut |event| panic!("{event}")).unwrap_err().to_string()
}

#[test]
fn a_missing_jar_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let error = failure(&folder.path().join("no such.jar"), folder.path());
    assert!(error.contains("no such.jar"), "{error}");
}

#[test]
fn a_jar_without_alloy_is_refused_before_anything_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let (jar, out) = (folder.path().join("other.jar"), folder.path().join("out"));
    fs::write(&jar, "no archive").unwrap();
    let error = failure(&jar, &out);
    if error.contains("cannot run `java`") && std::env::var_os("COUNTERCHECK_NO_SKIP").is_none() {
        return writeln!(io::stderr(), "SKIPPED: Java is not installed").unwrap();
    }
    assert!(error.contains("needs an Alloy 6.1 jar") && !out.exists(), "{error}");
}

#[test]
fn names_are_safe_and_never_repeat() {
    let taken = &mut HashSet::new();
    assert_eq!(file_name("../my model", "run$1", taken), "my-model-run-1.cnf");
    assert_eq!(file_name("My/Model", "run 1", taken), "My-Model-run-1-2.cnf");
    assert_eq!(file_name("my-model-run", "1-2", taken), "my-model-run-1-2-2.cnf");
    assert_eq!(file_name("模型", "'", taken), "model.cnf");
    assert_eq!(file_name(&"a".repeat(300), "b", taken).len(), 100 + ".cnf".len());
}

/// Exports models written into an awkwardly named folder, with the jar that `cargo xtask alloy`
/// installs. Gives the text of each file, or the reason for each skip.
fn outcomes(models: &[(&str, &str)], limit: Duration) -> Option<Vec<String>> {
    let jar = Path::new(env!("CARGO_MANIFEST_DIR")).join(
        "../../target/alloy-package/PythonAlloyClient/resources/org.alloytools.alloy.dist.jar",
    );
    if !jar.exists() {
        let why = "no Alloy jar; `cargo xtask alloy --install-only` installs one";
        assert!(std::env::var_os("COUNTERCHECK_NO_SKIP").is_none(), "{why}");
        writeln!(io::stderr(), "SKIPPED: {why}").unwrap();
        return None;
    }
    let folder = tempfile::Builder::new().prefix("my mod\u{e8}les.v").tempdir().unwrap();
    let paths: Vec<_> = models.iter().map(|(name, _)| folder.path().join(name)).collect();
    paths.iter().zip(models).for_each(|(path, (_, text))| fs::write(path, text).unwrap());
    let mut outcomes = Vec::new();
    export(&jar, &paths, &folder.path().join("out"), limit, &mut |event| {
        outcomes.push(match event {
            Event::Exported(file, _) => fs::read_to_string(file).unwrap(),
            Event::Skipped(_, why) => why,
        })
    })
    .unwrap();
    Some(outcomes)
}

#[test]
fn each_command_is_exported_or_skipped_with_its_reason() {
    let commands = "open library\r\n-- expected: 7; 2^3 - 1\r\nrun { some A } for 3\r\n\
                    run { lone A } for 2\r\nrun {} for exactly 1 A";
    let models = [
        ("broken.als", "\nsig {"),
        ("temporal.als", "var sig A {}\nrun { eventually some A }"),
        ("library.als", "module library\nsig A {}"),
        ("main.v2.als", commands),
    ];
    let Some(outcomes) = outcomes(&models, Duration::MAX) else { return };
    let [broken, temporal, library, first, second, third] = &outcomes[..] else {
        panic!("{outcomes:?}");
    };
    assert!(broken.starts_with("line 2 of broken.als"), "{broken}");
    assert!(temporal.contains("it is temporal"), "{temporal}");
    assert_eq!(library, "it has no command");
    assert!(first.contains("c expected: 7; 2^3 - 1\n"), "{first}");
    assert!(first.contains("c p show 1 2 3 0\n"), "{first}");
    assert!(second.contains("c p show 1 2 0\n") && !second.contains("expected"), "{second}");
    assert!(third.contains("it is trivial"), "{third}");
}

#[test]
fn a_model_past_its_time_limit_is_skipped_and_the_next_is_still_tried() {
    let slow = "sig A { r: set A }\nrun { all a, b, c, d: A | a.^r + b.^r != c.r + d.r } for 60";
    let Some(outcomes) = outcomes(&[("a.als", slow), ("b.als", slow)], Duration::ZERO) else {
        return;
    };
    assert_eq!(outcomes, ["Alloy was stopped at the time limit of 0ns"; 2]);
}
