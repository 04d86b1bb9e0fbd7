//! Each warning is one that matters, and each flag that a message names is one that its command has.

use std::fs;
use std::path::Path;

use crate::run::{Run, command};

#[track_caller]
fn assert_has_flags<'a>(subcommand: &str, names: impl IntoIterator<Item = &'a str>) {
    let help = Run::of(&format!("{subcommand} -h")).stdout;
    let flags: Vec<_> = (help.lines().filter(|line| line.trim_start().starts_with('-')))
        .filter_map(|line| line.split_whitespace().find_map(|word| word.strip_prefix("--")))
        .collect();
    for name in names {
        assert!(flags.contains(&name.replace('_', "-").as_str()), "{subcommand} lacks {name}");
    }
}

/// The word that follows each `marker` in a text.
fn words_after<'a>(text: &'a str, marker: &'a str) -> impl Iterator<Item = &'a str> {
    let is_end = |c: char| !c.is_ascii_lowercase() && c != '-' && c != '_';
    text.split(marker).skip(1).filter_map(move |rest| rest.split(is_end).next())
}

fn source(path: &Path) -> String {
    match fs::read_dir(path) {
        _ if path.file_stem().is_some_and(|name| name == "tests") => String::new(),
        Ok(entries) => entries.map(|entry| source(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

/// Many messages take minutes to provoke, so this reads the library's source. The commands that run
/// an engine without its flags limit its advice, with `limit_advice`.
#[test]
fn every_option_that_the_library_names_is_a_flag_of_the_commands_that_show_it() {
    let library = Path::new(env!("CARGO_MANIFEST_DIR")).join("../dtnspeed/src");
    for (part, subcommands) in [
        ("analysis", "solve compare sweep"),
        ("simulation", "simulate compare"),
        ("simulation/run", "sweep"),
        ("study/sweep", "sweep"),
        ("study/optimize", "optimize"),
        ("trace/read", "fit replay deliver"),
        ("trace/fit", "fit replay deliver"),
        ("trace/generate", "generate"),
        ("replay", "replay"),
        ("replay_report.rs", "replay"),
        ("delivery", "deliver"),
    ] {
        let text = source(&library.join(part));
        let markers = ["option(\"", "option_with(\"", "\"--"];
        let names = markers.into_iter().flat_map(|marker| words_after(&text, marker));
        let names = names.map(|name| name.trim_start_matches('-')).filter(|name| !name.is_empty());
        // The floor is named only to refuse its value, which only a sweep lets the user give.
        let names: Vec<_> = names.filter(|&name| name != "speed-floor").collect();
        assert!(!names.is_empty(), "{part}");
        subcommands.split(' ').for_each(|it| assert_has_flags(it, names.iter().copied()));
    }
}

#[test]
fn a_prediction_that_falls_short_is_repeatable_and_names_only_flags_of_replay() {
    let folder = tempfile::tempdir().unwrap();
    let run =
        |arguments: &str| Run::from(command(arguments).current_dir(&folder).output().unwrap());
    // Nodes that turn so often are too slow to simulate to the prediction's precision.
    let generate = "generate --area 10,10 --duration 4 --interval 0.004 --set turn_rate=80";
    assert_eq!(run(&format!("{generate} --out t.csv")).code, Some(0));
    let replay = "replay t.csv --set radius=1 --json --threads";
    let [one, three] = [1, 3].map(|threads| run(&format!("{replay} {threads}")));
    assert_eq!(one.stdout, three.stdout);
    assert!(one.stderr.contains("prediction: stopped"), "{}", one.stderr);
    assert_has_flags("replay", words_after(&one.stdout, " --"));
}

#[test]
fn only_the_analysis_warns_of_the_paper_s_assumptions() {
    let rule = "--set merit=0 --set pull=1";
    assert_eq!(Run::of(&format!("simulate {rule} --precision 0.05")).stderr, "");
    assert!(Run::of(&format!("solve {rule}")).stderr.contains("Assumption 1"));
}

#[test]
fn a_packet_far_faster_than_the_nodes_is_put_down_to_instant_hops() {
    let run = Run::of("simulate --set merit=0 --set pull=1 --set density=4 --precision 0.1");
    assert!(run.stderr.contains("hops take no time"), "{}{}", run.stdout, run.stderr);
}

#[test]
fn a_trace_given_as_a_scenario_is_told_what_reads_it() {
    // The lines "id,time,x,y", then "a,0,0,0" and "a,1,1,0".
    let gzipped =
        b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x02\x03\xcb\x4c\xd1\x29\xc9\xcc\x4d\xd5\xa9\xd0\
        \xa9\xe4\x4a\xd4\x31\x00\x41\x20\x6d\x08\x84\x06\x5c\x00\x27\x31\x12\xfd\x1c\x00\
        \x00\x00";
    let large = format!("id,time,x,y\n{}", "a,0,0,0\n".repeat(200_000));
    for (contents, kind) in [
        (&gzipped[..], "a table"),
        (large.as_bytes(), "a table"),
        (b"$node_(0) set X_ 1.0\n$node_(0) set Y_ 2.0\n", "ns-2"),
        (b"<?xml version=\"1.0\"?>\n<fcd-export>\n", "SUMO"),
    ] {
        let run = Run::with_file("solve", contents);
        assert_eq!(run.code, Some(2));
        assert!(run.stderr.contains(kind) && run.stderr.contains("`fit`"), "{}", run.stderr);
    }
    assert!(Run::with_file("solve", "density 2\nspeed 1\n").stderr.contains("not valid TOML"));
}
