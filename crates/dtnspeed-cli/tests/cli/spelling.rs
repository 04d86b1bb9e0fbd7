//! The library's errors, warnings and notes name options as flags, in text and in JSON.

use std::fs;

use crate::run::{Run, command};

/// Runs each line in turn in one folder, and checks that what it prints has the words.
#[track_caller]
fn assert_says(cases: &[(&str, &str)]) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("other.csv"), "mine\n").unwrap();
    for (arguments, words) in cases {
        let run = Run::from(command(arguments).current_dir(&folder).output().unwrap());
        // The warnings of a JSON result must be in the JSON itself.
        let printed = if arguments.ends_with("--json") { run.stdout } else { run.stderr };
        assert!(printed.contains(words), "`{arguments}` does not say `{words}`: {printed}");
    }
}

#[test]
fn errors_name_flags() {
    assert_says(&[
        ("solve --precision 2", "--precision is 2"),
        ("solve --method quadrature --grid 32,12", "--grid is for --method grid"),
        ("simulate --max-seconds -1", "--max-seconds is -1"),
        ("generate --area 0.01,0.01", "enlarge --area"),
        ("optimize --over pull=2:1", "use --set"),
        ("sweep --vary density=1,2 --out other.csv", "replace it with --force"),
    ]);
}

#[test]
fn warnings_of_the_engines_name_flags() {
    assert_says(&[
        ("solve --grid 8,4", "--method quadrature"),
        ("solve --grid 8,4 --json", "--method quadrature"),
        ("simulate --time 10 --json", "raise --time"),
        ("compare --time 10", "raise --time"),
        ("compare --time 10 --json", "raise --time"),
    ]);
}

#[test]
fn warnings_of_studies_name_flags() {
    assert_says(&[
        ("sweep --vary density=1,2 --time 10", "raise --time"),
        ("optimize --over semi_major=0.5:2 --max-seconds 0.001 --json", "by --max-seconds"),
    ]);
}

#[test]
fn notes_on_a_trace_name_flags_and_settings() {
    assert_says(&[
        ("generate --format ns2 --interval 1 --out moves.ns2 --duration 2 --json", "at --interval"),
        ("generate --area 12.5,7.1 --duration 10 --out trace.csv --json", "records"),
        ("fit trace.csv --json", "--area chooses another"),
        ("replay trace.csv --json", "--set radius=R changes it"),
        ("replay trace.csv --from nobody --at 0", "--from is `nobody`"),
    ]);
}
