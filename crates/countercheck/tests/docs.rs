//! Runs the sessions and loads the configurations that the docs show.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

const PROGRAM: &str = env!("CARGO_BIN_EXE_countercheck");

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut pages: Vec<PathBuf> =
        fs::read_dir(root.join("docs")).unwrap().map(|e| e.unwrap().path()).collect();
    pages.retain(|page| page.extension().is_some_and(|ending| ending == "md"));
    pages.push(root.join("README.md"));
    pages
}

/// The code blocks of one language, for each page.
fn blocks(language: &str) -> Vec<Vec<String>> {
    let of_page = |page: PathBuf| {
        let text = fs::read_to_string(page).unwrap();
        let blocks = text.split("```").skip(1).step_by(2);
        blocks
            .filter_map(|block| Some(block.strip_prefix(language)?.strip_prefix('\n')?.to_owned()))
            .collect()
    };
    pages().into_iter().map(of_page).collect()
}

/// What a shown output allows: `...` on a line stands for any lines, and `[..]` for any text.
fn pattern(shown: &str) -> regex::Regex {
    let line = |line: &str| match line {
        "..." => r"(?:.*\n)*".to_owned(),
        _ => line.split("[..]").map(regex::escape).collect::<Vec<_>>().join(".*") + r"\n",
    };
    regex::Regex::new(&format!("^{}$", shown.lines().map(line).collect::<String>())).unwrap()
}

#[test]
fn each_session_in_the_docs_prints_what_it_shows() {
    if duct::cmd!("python3", "-m", "pip", "--version").stdout_null().stderr_null().run().is_err() {
        assert!(env::var_os("COUNTERCHECK_NO_SKIP").is_none(), "Python 3 with pip is missing");
        writeln!(std::io::stderr(), "SKIPPED: the docs' sessions need Python 3 with pip").unwrap();
        return;
    }
    let path =
        format!("{}:{}", Path::new(PROGRAM).parent().unwrap().display(), env::var("PATH").unwrap());
    let mut commands = 0;
    for page in blocks("console") {
        let folder = tempfile::tempdir().unwrap();
        for step in format!("\n{}", page.concat()).split("\n$ ").skip(1) {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let run = duct::cmd!("bash", "-c", command)
                .dir(folder.path())
                .env("PATH", &path)
                .env("COUNTERCHECK_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"))
                .env_remove("GITHUB_ACTIONS");
            let output = run.stdout_capture().stderr_capture().unchecked().run().unwrap();
            let [printed, errors] =
                [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
            assert!(
                pattern(shown).is_match(&printed),
                "$ {command}\n{printed}{errors}\nis not\n{shown}"
            );
            commands += 1;
        }
    }
    assert!(commands >= 5);
}

#[test]
fn each_configuration_in_the_docs_loads() {
    let configurations = blocks("toml").concat();
    assert!(!configurations.is_empty());
    for configuration in configurations {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, &configuration).unwrap();
        let listed = duct::cmd!(PROGRAM, "counters", "--config", file.path()).read().unwrap();
        assert!(listed.contains("yours"), "{configuration}");
    }
}

#[test]
fn each_slurm_job_asks_for_the_memory_that_its_threads_may_use() {
    let asked = |script: &str, what: &str| {
        let line = script.lines().find_map(|it| it.strip_prefix(&format!("#SBATCH --{what}=")));
        line.map(|amount| amount.trim_end_matches('G').parse::<u32>().unwrap())
    };
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/slurm");
    let [shard, merge] =
        ["shard.sbatch", "merge.sbatch"].map(|name| fs::read_to_string(folder.join(name)).unwrap());
    let help = duct::cmd!(PROGRAM, "test", "--help").read().unwrap();
    let default = regex::Regex::new(r"(?s)--memory <.*?\[default: (\d+)G").unwrap();
    let each: u32 = default.captures(&help).unwrap()[1].parse().unwrap();
    assert!(asked(&shard, "mem").unwrap() > each * asked(&shard, "cpus-per-task").unwrap());
    assert!(asked(&merge, "mem").is_some());
}

#[test]
fn the_files_that_the_architecture_names_are_there() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = std::fs::read_to_string(root.join("../../docs/architecture.md")).unwrap();
    let way = page.split("## Crates").next().unwrap();
    let named = Vec::from_iter(way.split('`').filter(|it| it.ends_with(".rs")));
    assert!(named.len() > 8);
    for file in named {
        assert!(root.join("src").join(file).exists(), "{file}");
    }
}

#[test]
fn each_table_has_a_head_and_rows_of_one_width() {
    let width = |row: &str| row.replace(r"\|", "").matches('|').count();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let lines = Vec::from_iter(text.lines());
        for rows in lines.split(|it| !it.starts_with('|')).filter(|it| !it.is_empty()) {
            let has_head = rows.get(1).is_some_and(|it| it.starts_with("|---"));
            let is_even = rows.iter().all(|it| width(it) == width(rows[0]));
            assert!(has_head && is_even, "{}: {}", page.display(), rows[0]);
        }
    }
}
