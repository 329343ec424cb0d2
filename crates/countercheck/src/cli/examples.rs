//! Holds the commands in the docs and in `--help` to the real command line.

use std::fs;
use std::path::Path;

use clap::{CommandFactory, Parser};
use countercheck_gen::GENERATORS;
use countercheck_subject::profile::Role;
use strum::VariantArray;

use super::Cli;
use crate::check::relations;

fn page(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)).unwrap()
}

/// The arguments of a line that shows a command of ours.
fn arguments(line: &str) -> Option<Vec<String>> {
    let line = line
        .trim()
        .trim_start_matches("$ ")
        .replace("cargo xtask test-counters", "countercheck test");
    // A remark follows a wide gap, and a shell's own syntax is not ours to check.
    let ends =
        ["   ", " #", " >", " &&", " |", " \\"].map(|mark| line.find(mark).unwrap_or(line.len()));
    let command = &line[..ends.into_iter().min()?];
    // Where the cut falls inside quotes, the mark belongs to an argument.
    (command.starts_with("countercheck ") && !command.contains('$'))
        .then(|| shell_words::split(command).or_else(|_| shell_words::split(&line)).unwrap())
}

fn assert_all_parse(text: &str) -> usize {
    let commands: Vec<_> = text.lines().filter_map(arguments).collect();
    for words in &commands {
        if let Err(error) = Cli::try_parse_from(words) {
            panic!("{}\n{error}", words.join(" "));
        }
    }
    commands.len()
}

#[test]
fn each_command_has_examples_in_its_help_that_parse() {
    Cli::command().debug_assert();
    for command in Cli::command().get_subcommands().chain([&Cli::command()]) {
        let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        assert!(assert_all_parse(&examples) > 0, "{} has no example", command.get_name());
    }
}

#[test]
fn each_command_in_the_docs_parses() {
    let docs = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs")).unwrap();
    let names = docs.map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let pages = names
        .filter(|name| name.ends_with(".md"))
        .chain(["README.md".into()])
        .map(|name| page(&name));
    let in_blocks =
        |page: String| page.split("```").skip(1).step_by(2).map(assert_all_parse).sum::<usize>();
    assert!(pages.map(in_blocks).sum::<usize>() > 10);
}

#[test]
fn the_docs_name_each_relation_generator_profile_and_feature() {
    let assert_named = |path: &str, names: Vec<String>| {
        let page = page(path);
        names
            .iter()
            .for_each(|name| assert!(page.contains(&format!("`{name}`")), "{path} lacks {name}"));
    };
    let catalog = countercheck_subject::profile::Catalog::built_in();
    let features = countercheck_cnf::Feature::VARIANTS.iter().map(ToString::to_string);
    assert_named(
        "docs/relations.md",
        relations::all().map(|relation| relation.name.into()).collect(),
    );
    assert_named(
        "docs/generators.md",
        GENERATORS.iter().map(|generator| generator.name.into()).collect(),
    );
    let answers =
        |name: &String| catalog.get(name).is_ok_and(|it| it.role(it.tasks[0]) == Role::Answerer);
    let (counters, others): (Vec<_>, _) = catalog.names().map(String::from).partition(answers);
    assert_named("docs/adding-a-counter.md", counters.into_iter().chain(features).collect());
    assert_named("docs/compilers.md", others);
}
