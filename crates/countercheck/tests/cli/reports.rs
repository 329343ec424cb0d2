//! The reports for programs, and that what a subject or a user writes stays text in them.

use serde_json::Value;

use crate::support::{Place, Run, assert_holds};

const RUN: &str = "test --task mc --generator enumerator --seed 1 --cases 12";

fn under_github(place: Place) -> Place {
    place.with_variable("GITHUB_ACTIONS", "true").with_variable("GITHUB_STEP_SUMMARY", "summary.md")
}

/// The lines that GitHub's runner would take for commands.
fn workflow_commands(run: &Run) -> Vec<&str> {
    let lines = run.stdout.lines().chain(run.stderr.lines());
    lines.filter(|line| line.trim_start().starts_with("::") || line.contains("##[")).collect()
}

#[track_caller]
fn assert_no_control_characters(text: &str) {
    assert_eq!(text.chars().find(|&c| c.is_control() && !"\n\t".contains(c)), None, "{text}");
}

#[test]
fn what_a_failing_run_writes() {
    let place = under_github(Place::new());
    place.script("mc", "exec specimen count --fault opposite-units-count-one \"$1\"");
    place.write("corpus/right.cnf", "p cnf 2 1\n1 2 0\n");
    place.write("corpus/units.cnf", "p cnf 2 3\n1 2 0\n1 0\n-1 0\n");
    place.write("corpus/weighted.cnf", "p cnf 1 0\nc t wmc\nc p weight 1 0.5 0\n");
    place.test("--command ./mc --corpus corpus --cases 1 --test-threads 1").fails();
    let steady = |text: String| place.steady(&text);
    insta::assert_snapshot!(
        "report-md",
        steady(place.read(place.report().only_finding().file("report.md")))
    );
    insta::assert_snapshot!("junit", steady(place.read("countercheck-out/junit.xml")));
}

#[test]
fn the_reported_calls_are_those_that_were_made() {
    let place = Place::new();
    place
        .set_subject("specimen", &format!("--fault tautology --pid-file {:?}", place.path("pids")));
    place.run(&format!("{RUN} relation::mr")).fails();
    let report: Value = serde_json::from_str(&place.read("countercheck-out/report.json")).unwrap();
    assert_eq!(report["calls"], place.read("pids").lines().count());
}

#[test]
fn junit_and_github_get_every_trial_with_its_status() {
    let place = under_github(Place::testing("specimen", "--fault tautology"));
    let run = place.run(RUN).fails();
    for trial in place.report().trials {
        let title = format!("::error title={}::", trial.name.replace(':', "%3A"));
        let annotations = run.stdout.lines().filter(|line| line.starts_with(&title)).count();
        assert_eq!(annotations, usize::from(trial.status == "failed"), "{trial:?}");
    }
    let (junit, summary) = (place.read("countercheck-out/junit.xml"), place.read("summary.md"));
    let junit = roxmltree::Document::parse(&junit).unwrap();
    for trial in place.report().trials {
        let case = junit.descendants().find(|node| node.attribute("name") == Some(&trial.name));
        let has = |tag| case.unwrap().children().any(|child| child.has_tag_name(tag));
        assert_eq!(has("failure"), trial.status == "failed", "{trial:?}");
        assert_eq!(has("skipped"), trial.status == "ignored", "{trial:?}");

        let is_row = |line: &str| line.starts_with('|') && line.contains(&trial.name);
        assert!(summary.lines().any(is_row), "{trial:?} has no row in:\n{summary}");
    }
}

#[test]
fn each_finding_is_annotated_first_among_the_ten_that_github_shows() {
    let faults = "--fault fixed-variable-counted-free --fault opposite-units-abort";
    let place = under_github(Place::testing("specimen", faults));
    let run = place.test("--task mc --generator enumerator,degenerate --cases 30").fails();
    let (annotations, findings) = (workflow_commands(&run), place.report().findings);
    assert_eq!((annotations.len(), findings.len()), (10, 2));
    for (annotation, finding) in annotations.iter().zip(findings) {
        assert_holds(annotation, &[&finding.id, "p cnf"]);
    }
}

#[test]
fn the_step_summary_stays_under_githubs_limit_and_has_the_findings_first() {
    let place = under_github(Place::testing("specimen", "--fault tautology"));
    place.write("summary.md", " ".repeat((1 << 20) - 2000));
    place.run(RUN).fails();
    let summary = place.read("summary.md");
    assert!(summary.len() <= 1 << 20);
    assert_holds(summary.trim(), &["### Finding", "did not fit"]);
}

#[test]
fn nothing_is_annotated_outside_github() {
    let run = Place::testing("specimen", "--fault tautology").run(&format!("{RUN} mr4")).fails();
    assert_eq!(workflow_commands(&run), [""; 0]);
}

#[test]
fn libtests_json_format_keeps_standard_output_to_itself() {
    let place = Place::testing("specimen", "--fault tautology");
    let run = place.run(&format!("{RUN} mr4 --format json")).fails();
    let events: Vec<Value> = run.stdout.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(events.last().unwrap()["event"], "failed");
}

#[test]
fn hostile_output_stays_text() {
    assert_stays_text(Place::testing("specimen", "--misbehave hostile-output"));
}

#[test]
fn hostile_text_among_the_lines_of_a_wrong_answer_stays_text() {
    let place = Place::new();
    let lines = [
        r"c s \033[2J\033]0;title\007 back\r::error::printed by the specimen",
        r"c s </script><img src=x onerror=alert(1)> ]]> ``` | cell |",
        r"c s \r# printed by the specimen",
    ];
    let wrong = format!("printf '{}\\ns mc 77777\\n'; exit", lines.join(r"\n"));
    place.build("mc", &format!("[ $n -gt 1 ] && {{ {wrong}; }}"));
    place.write("countercheck.toml", "[counter.mine]\nprogram = './mc'\nargs = '{cnf}'");
    assert_eq!(assert_stays_text(place), "wrong-count");
}

/// Gives the kind of the first finding.
#[track_caller]
fn assert_stays_text(place: Place) -> String {
    let place = under_github(place);
    let run = place.run(&format!("{RUN} generator::")).fails().says(&["printed by the specimen"]);
    assert_no_control_characters(&format!("{}{}", run.stdout, run.stderr));
    for line in workflow_commands(&run) {
        assert!(line.starts_with("::error title=mine"), "{line}");
    }
    let junit = place.read("countercheck-out/junit.xml");
    let junit = roxmltree::Document::parse(&junit).unwrap();
    assert!(!junit.descendants().any(|node| node.has_tag_name("img")));

    let bug_report = place.read(place.report().findings[0].file("report.md"));
    let code_span = regex::Regex::new("` [^`\n]* `").unwrap();
    for markdown in [bug_report, place.read("summary.md")] {
        assert_no_control_characters(&markdown);
        let prose = code_span.replace_all(&outside_code_blocks(&markdown), "").into_owned();
        assert!(!prose.contains("<img") && !prose.contains("# printed by"), "{prose}");
    }
    place.report().findings.swap_remove(0).kind
}

fn outside_code_blocks(markdown: &str) -> String {
    let (mut prose, mut open) = (String::new(), None);
    for line in markdown.lines() {
        let ticks = line.len() - line.trim_start_matches('`').len();
        match open {
            None if ticks >= 3 => open = Some(ticks),
            None => prose += &format!("{line}\n"),
            Some(fence) if ticks >= fence && ticks == line.trim_end().len() => open = None,
            Some(_) => {}
        }
    }
    prose
}

#[test]
fn hostile_file_names_stay_text() {
    let place = under_github(Place::testing("specimen", "--fault opposite-units-count-one"));
    let is_ours = |line: &str| {
        ["mine", "not tested::"].iter().any(|it| line.starts_with(&format!("::error title={it}")))
    };
    let name = "corpus/a\n::error::b \x1b[31m<img src=x>|$(touch hit)'";
    place.write(&format!("{name}.cnf"), "p cnf 1 2\n1 0\n-1 0\n");
    place.write(&format!("{name}-xor.cnf"), "p cnf 1 0\nc p weight 1 x0 0\n");
    let run = place.run("test --corpus corpus --seed 1 --cases 1").fails();
    assert_no_control_characters(&format!("{}{}", run.stdout, run.stderr));
    for line in workflow_commands(&run) {
        assert!(is_ours(line), "{line}");
    }
    roxmltree::Document::parse(&place.read("countercheck-out/junit.xml")).unwrap();
    assert!(!outside_code_blocks(&place.read("summary.md")).contains("<img"));
    place.shell(run.after("replay:")).fails();
    assert!(!place.path("hit").exists());

    place.write(&format!("{name}.cnf"), "p cnf 1 1\nnonsense\n");
    let unread = place.run("test --corpus corpus --cases 1").fails().says(&["nonsense"]);
    assert_no_control_characters(&format!("{}{}", unread.stdout, unread.stderr));
    assert!(workflow_commands(&unread).iter().all(|line| is_ours(line)));
}
