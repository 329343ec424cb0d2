//! `report.html`, as a browser sees it.

use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::Duration;
use std::{env, fs, io};

use regex::Regex;
use tempfile::{TempDir, tempdir};

const TOOL: &str = env!("CARGO_BIN_EXE_countercheck");

/// Runs a subcommand on the specimen with these arguments, in `folder`, and gives the page.
fn run(folder: &TempDir, specimen_args: &str, args: &str, code: i32) -> String {
    let specimen = Path::new(TOOL).with_file_name("specimen");
    let command = format!("{} {specimen_args}", shell_words::quote(specimen.to_str().unwrap()));
    let args = args.split(' ').chain(["--command", &command, "--seed", "1"]);
    let tool = duct::cmd(TOOL, args).dir(folder.path()).env_remove("GITHUB_STEP_SUMMARY");
    let output = tool.stderr_to_stdout().stdout_capture().unchecked().run().unwrap();
    assert_eq!(output.status.code(), Some(code), "{}", String::from_utf8_lossy(&output.stdout));
    fs::read_to_string(folder.path().join("countercheck-out/report.html")).unwrap()
}

/// The first group of each match.
fn all<'a>(pattern: &str, page: &'a str) -> Vec<&'a str> {
    let pattern = Regex::new(pattern).unwrap();
    pattern.captures_iter(page).map(|found| found.get(1).unwrap().as_str()).collect()
}

/// The document that Chromium makes of the page, if Chromium is here.
fn dom(folder: &TempDir) -> Option<String> {
    let path = env::var_os("PATH").unwrap_or_default();
    let places = env::split_paths(&path);
    let mut places = places.flat_map(|dir| ["chromium", "chromium-browser"].map(|n| dir.join(n)));
    let Some(chromium) = places.find(|program| program.is_file()) else {
        assert!(env::var_os("COUNTERCHECK_NO_SKIP").is_none(), "chromium is not on PATH");
        writeln!(io::stderr(), "SKIPPED: chromium is not on PATH").ok();
        return None;
    };
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
                 --disable-background-networking --disable-component-update --dump-dom";
    let mut args: Vec<String> = flags.split(' ').map(String::from).collect();
    // Chromium will not start its sandbox as root. We own the folder, so it tells who we are.
    if folder.path().metadata().unwrap().uid() == 0 {
        args.push("--no-sandbox".into());
    }
    let folder = folder.path().display();
    args.push(format!("--user-data-dir={folder}/chromium"));
    args.push(format!("file://{folder}/countercheck-out/report.html"));
    let browser = duct::cmd(chromium, args).stdout_capture().stderr_null().start().unwrap();
    let output = browser.wait_timeout(Duration::from_secs(120)).unwrap();
    let dom = output.map(|output| String::from_utf8_lossy(&output.stdout).into_owned());
    browser.kill().unwrap();
    Some(dom.expect("Chromium did not end"))
}

#[test]
fn hostile_output_and_file_names_stay_text_in_a_browser() {
    let folder = tempdir().unwrap();
    let corpus = folder.path().join("formulas");
    fs::create_dir(&corpus).unwrap();
    let name = "\"><iframe src=x onload=alert(2)>\u{202e}\x1b.cnf";
    fs::write(corpus.join(name), "p cnf 2 2\n1 0\n1 2 0\n").unwrap();
    // An argument that names the file brings the name into commands, as it stands.
    let log = format!("formulas/{}", name.replace(".cnf", ".log"));
    fs::write(folder.path().join(&log), "").unwrap();
    let args = format!("count --misbehave hostile-output --pid-file {}", shell_words::quote(&log));
    let page = run(&folder, &args, "test --corpus formulas --cases 3", 101);
    assert!(!page.contains(|c: char| c.is_control() && !"\n\t".contains(c) || c == '\u{202e}'));

    let Some(dom) = dom(&folder) else { return };
    // A browser writes `<` as `&lt;` only where it has read text.
    let output = all(r#"(?s)<pre class="output">([^<]*)</pre>"#, &dom).concat();
    assert!(output.contains("&lt;/script&gt;&lt;img src=x onerror=alert(1)&gt; ]]&gt; &amp;amp;"));
    let names = all(r#"<th scope="row"><code>([^<]*)</code>"#, &dom).concat();
    assert!(names.contains("iframe"), "{names}");
    let made = all(r"<(script|img|iframe)\b", &dom);
    assert!(made.is_empty(), "{made:?}");
    assert!(dom.contains(r#"http-equiv="Content-Security-Policy" content="default-src 'none';"#));
}

#[test]
fn failed_cells_lead_to_findings_until_those_are_accepted() {
    let folder = tempdir().unwrap();
    let (faulty, args) =
        ("count --fault fixed-variable-counted-free", "test enumerator --cases 50");
    let page = run(&folder, faulty, args, 101);
    let links = all(r##"<td class="failed"[^>]*><a href="#(finding-[^"]+)""##, &page);
    assert!(!links.is_empty());
    for id in links {
        assert!(page.contains(&format!(r#"<article id="{id}""#)), "{id}");
    }
    for part in ["p cnf ", "countercheck replay countercheck-out/findings/", "## To reproduce"] {
        assert!(page.contains(part), "{part}");
    }
    assert!(all(r#"(?:href|src)="([^"]*)""#, &page).iter().all(|link| link.starts_with('#')));

    let page = run(&folder, faulty, &format!("{args} --accept"), 0);
    assert!(page.contains(r#"<td class="known""#) && !page.contains(r#"<td class="failed""#));
}

#[test]
fn each_kind_of_subject_gets_its_own_plot() {
    let plots = |specimen_args, args| {
        let page = run(&tempdir().unwrap(), specimen_args, args, 0);
        all(r#"<svg [^>]*aria-label="([a-z]+)"#, &page).join(" ")
    };
    assert_eq!(plots("count", "test textbook"), "");
    assert_eq!(plots("approx", "test textbook"), "answers");
    assert_eq!(plots("sample --samples {samples}", "test textbook --task sample"), "times");
}

#[test]
fn a_sweep_shows_its_wrong_counts_in_both_tables() {
    let (folder, faulty) = (tempdir().unwrap(), "count --fault fixed-variable-counted-free");
    let page = run(&folder, faulty, "sweep --max-vars 2 --max-clauses 1", 101);
    let json = fs::read_to_string(folder.path().join("countercheck-out/report.json")).unwrap();
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    let wrong = json["counters"][0]["failures"]["wrong-count"].as_u64().unwrap().to_string();
    let tables = all(r"<table>(.*?)</table>", &page);
    let cells = |table| all(r"<td[^>]*>([^<]*)", table);
    assert_eq!((cells(tables[0])[2], cells(tables[1])[0]), (&*wrong, &*wrong));
}
