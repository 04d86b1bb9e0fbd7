//! The commands of the README and the tutorial, run in order as a reader would type them.

use std::fs;
use std::process::Command;

use crate::command::repository;
use crate::run::Run;

/// The lines that build and test the project, which the test command itself stands for.
const SETUP: [&str; 3] = ["cargo install", "pip install", "scripts/test"];

/// The text of each fenced block in this language.
fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language))
}

/// Returns the number of commands. Each word of the outputs that the page shows must be printed.
fn run_page(name: &str) -> usize {
    let page = fs::read_to_string(repository().join(name)).unwrap();
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(repository().join("examples"), folder.path().join("examples"))
        .unwrap();
    let script = blocks(&page, "sh").collect::<String>().replace("\\\n", "");
    let is_command = |line: &&str| !line.is_empty() && !SETUP.iter().any(|it| line.starts_with(it));
    let run = |line: &str| {
        let arguments =
            line.strip_prefix("dtnspeed ").or(line.strip_prefix("cargo run --release -- "));
        let script = format!("\"$0\" {}", arguments.expect(line));
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_dtnspeed")]).current_dir(&folder);
        let run = Run::from(shell.output().unwrap());
        assert_eq!(run.code, Some(0), "{line}: {}", run.stderr);
        run.stdout
    };
    let printed: Vec<String> = script.lines().filter(is_command).map(run).collect();
    let shown = blocks(&page, "text").flat_map(str::split_whitespace);
    for word in shown.filter(|word| !word.contains(|it: char| it.is_ascii_digit())) {
        assert!(printed.iter().any(|text| text.contains(word)), "{name} shows `{word}`");
    }
    printed.len()
}

#[test]
fn every_command_of_the_readme_runs() {
    assert!(run_page("README.md") >= 8);
}

#[test]
fn every_command_of_the_tutorial_runs() {
    assert!(run_page("docs/tutorial.md") >= 3);
}
