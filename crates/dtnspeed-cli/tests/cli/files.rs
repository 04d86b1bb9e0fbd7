//! No output replaces an input, and no name disturbs the terminal.

use std::fs;
use std::path::Path;

use crate::run::{Run, command};

const SCENARIO: &str = "nodes.density = 2\n";
const SWEEP: &str = "sweep --engine analysis --vary turn_rate=1,2";

fn run_in(folder: &Path, arguments: &str) -> Run {
    command(arguments).current_dir(folder).output().unwrap().into()
}

#[test]
fn a_derived_name_never_replaces_the_scenario() {
    let sweep = format!("{SWEEP} --out run.csv");
    for (arguments, input) in [
        (sweep.as_str(), "run.csv.json"),
        (sweep.as_str(), "run.csv.json.part"),
        ("solve --details det", "det/kinds.csv"),
        ("compare --details det/../det", "det/hops.csv"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("det")).unwrap();
        fs::write(folder.path().join(input), SCENARIO).unwrap();
        let run = run_in(folder.path(), &format!("{arguments} {input} --force"));
        assert!(run.code == Some(2) && run.stderr.contains("named twice"), "{}", run.stderr);
        assert_eq!(fs::read_to_string(folder.path().join(input)).unwrap(), SCENARIO);
    }
}

#[test]
fn a_derived_name_never_replaces_another_output() {
    let folder = tempfile::tempdir().unwrap();
    let run = run_in(folder.path(), "compare --details det --path det/hops.csv --force");
    assert!(run.code == Some(2) && run.stderr.contains("named twice"), "{}", run.stderr);
}

#[cfg(unix)]
#[test]
fn a_sweep_does_not_write_through_a_hard_link_to_its_scenario() {
    let folder = tempfile::tempdir().unwrap();
    let scenario = folder.path().join("town.toml");
    fs::write(&scenario, SCENARIO).unwrap();
    fs::hard_link(&scenario, folder.path().join("run.csv")).unwrap();
    let run = run_in(folder.path(), &format!("{SWEEP} town.toml --out run.csv --force"));
    assert_eq!(run.code, Some(2));
    assert_eq!(fs::read_to_string(scenario).unwrap(), SCENARIO);
}

#[cfg(unix)]
#[test]
fn names_send_no_escape_codes_or_line_ends() {
    let folder = tempfile::tempdir().unwrap();
    let (name, node) = ("odd\u{1b}]0;title\u{7}\nname.csv", "odd\u{1b}]0;title\u{7}node");
    let rows = format!("id,time,x,y\n{node},0,0,0\n{node},20,0,20\nb,0,-10,5\nb,20,10,5\n");
    fs::write(folder.path().join("trace.csv"), rows).unwrap();
    for (arguments, last) in [
        ("fit", name),
        ("solve town.toml", name),
        ("generate --force --area 9,9 --duration 9 --out", name),
        ("fit --force trace.csv --out", name),
        (&format!("{SWEEP} --force --out"), name),
        ("replay trace.csv --set radius=5 --at 99 --from", node),
    ] {
        let mut command = command(arguments);
        command.arg(last).current_dir(&folder).env("CLICOLOR_FORCE", "1");
        let run = Run::from(command.output().unwrap());
        let text = run.stdout + &run.stderr;
        assert!(!text.contains("odd\u{1b}") && !text.contains("\nname"), "{arguments}: {text:?}");
        assert!(text.contains("odd") || arguments.contains("fit --force"), "{arguments}: {text:?}");
    }
}
