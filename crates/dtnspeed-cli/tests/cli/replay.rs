//! From a trace to an answer, by the real binary.

use std::fs;

use crate::run::{Run, command, number};

fn run_in(folder: &tempfile::TempDir, arguments: &str) -> Run {
    command(arguments).current_dir(folder).output().unwrap().into()
}

#[test]
fn one_packet_follows_a_case_worked_out_on_paper() {
    // Node a walks north. Node b drives east along y = 5, and comes within 5 of it when
    // (t - 10)² + (t - 5)² = 25, which is at t = 5. The hop is by (-5, 0).
    let folder = tempfile::tempdir().unwrap();
    let rows = "id,time,x,y\na,0,0,0\na,20,0,20\nb,0,-10,5\nb,20,10,5\n";
    fs::write(folder.path().join("two.csv"), rows).unwrap();
    let arguments = "replay two.csv --set shape=disk --set radius=5 --from a --at 0 --json";
    let json = run_in(&folder, arguments).json(0);
    for (pointer, expected) in
        [("/hops/0/time", 5.0), ("/progress", 10.0), ("/duration", 20.0), ("/total_cost", 25.0)]
    {
        assert!((number(&json, pointer) - expected).abs() < 1e-6, "{pointer} in {json}");
    }
    assert_eq!((json["hops"][0]["to"].as_str(), json["hops"][1].is_null()), (Some("b"), true));
    assert_eq!(run_in(&folder, "replay two.csv --from c --at 0").code, Some(2));
}

#[test]
fn a_window_and_a_start_are_given_as_dates() {
    let folder = tempfile::tempdir().unwrap();
    let rows = "id,time,x,y\na,2024-01-31T08:00-06:00,0,0\na,2024-01-31T09:00-06:00,3600,0\n";
    fs::write(folder.path().join("a.csv"), rows).unwrap();
    let run = |more| run_in(&folder, &format!("replay a.csv --from a --json {more}"));
    let journey = run("--since +5min --at 2024-01-31T08:10 --until 08:30");
    assert!(journey.stderr.contains("UTC-06:00"), "{}", journey.stderr);
    assert_eq!(number(&journey.json(0), "/progress"), 1200.0);

    let late = run("--at 08:10 --since +2h");
    assert_eq!(late.code, Some(2));
    assert!(late.stderr.contains("--since") && late.stderr.contains("2024-01-31T09:00:00-06:00"));
}

#[test]
fn a_generated_trace_is_fitted_and_replayed_as_predicted() {
    let folder = tempfile::tempdir().unwrap();
    let generate = "generate --area 0,0,40,20 --duration 60 --interval 0.1 --out t.csv";
    assert_eq!(run_in(&folder, generate).code, Some(0));
    assert_eq!(run_in(&folder, "fit t.csv --out fitted.toml").code, Some(0));
    assert_eq!(run_in(&folder, "solve fitted.toml").code, Some(0));

    let json = run_in(&folder, "replay t.csv --json").json(0);
    assert!(json["notes"][0].as_str().unwrap().contains("radius"));
    let [replayed, predicted] =
        ["/speed/value", "/prediction/speed/value"].map(|at| number(&json, at));
    let error = number(&json, "/speed/error").hypot(number(&json, "/prediction/speed/error"));
    assert!((replayed - predicted).abs() < 4.0 * error, "{replayed} against {predicted}");
}

#[test]
fn stray_fixes_do_not_stretch_the_area() {
    let folder = tempfile::tempdir().unwrap();
    let generate = "generate --area 5000,5000,5010,5010 --duration 20 --interval 0.4 --out t.csv";
    assert_eq!(run_in(&folder, generate).code, Some(0));
    let density =
        |file| number(&run_in(&folder, &format!("fit {file} --json")).json(0), "/density/value");
    let clean = fs::read_to_string(folder.path().join("t.csv")).unwrap();
    for (place, every) in [("5005,-9999", 3000), ("0,0", 200)] {
        let spoil = |(number, row): (usize, &str)| match row.split(',').collect::<Vec<_>>()[..] {
            [id, time, ..] if number % every == every - 1 => format!("{id},{time},{place}\n"),
            _ => format!("{row}\n"),
        };
        let spoilt: String = clean.lines().enumerate().map(spoil).collect();
        fs::write(folder.path().join("s.csv"), spoilt).unwrap();
        // One fix in 200 takes two steps with it, which is 1% of the nodes' time.
        assert!((density("s.csv") / density("t.csv") - 1.0).abs() < 0.02, "{place}");
    }
}

#[test]
fn settings_that_cannot_be_meant_draw_warnings() {
    let folder = tempfile::tempdir().unwrap();
    let generate =
        "generate --area 10,10 --duration 10 --set speed=5 --set turn_rate=5 --out t.csv";
    assert_eq!(run_in(&folder, generate).code, Some(0));
    let warnings = run_in(&folder, "replay t.csv --set density=5 --set radius=0.05").stderr;
    assert!(warnings.contains("nodes.density has no effect"), "{warnings}");
    assert!(warnings.contains("check its size"), "{warnings}");
}

#[test]
fn an_ordinary_range_among_few_nodes_is_not_questioned() {
    let folder = tempfile::tempdir().unwrap();
    let generate = "generate --area 9000,9000 --duration 3000 --set density=1e-6 --set speed=10 \
                    --set turn_rate=0.01 --set shape=disk --set radius=500 --out t.csv";
    assert_eq!(run_in(&folder, generate).code, Some(0));
    let run = run_in(&folder, "replay t.csv --set radius=50");
    assert!(run.stdout.contains("hops are rare"), "{}", run.stdout);
    assert!(!run.stderr.contains("check its size"), "{}", run.stderr);
}

#[test]
fn a_fitted_scenario_keeps_its_bearing_for_replay() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| run_in(&folder, arguments);
    assert_eq!(run("generate --area 12,12 --duration 10 --out t.csv").code, Some(0));
    assert_eq!(run("fit t.csv --bearing 200 --out turned.toml").code, Some(0));
    assert_eq!(run("fit t.csv --out east.toml").code, Some(0));
    assert!(!fs::read_to_string(folder.path().join("east.toml")).unwrap().contains("bearing"));

    let replay = |more: &str| run(&format!("replay t.csv {more} --json")).json(0);
    let kept = replay("turned.toml");
    assert!(kept["notes"][0].as_str().unwrap().contains("bearing of 200"), "{kept}");
    assert_eq!(kept["speed"], replay("east.toml --bearing 200")["speed"]);
    assert_eq!(replay("turned.toml --bearing 90"), replay("east.toml"));
    let journey = |more| replay(&format!("{more} --from 1 --at 0"));
    assert_eq!(journey("turned.toml"), journey("east.toml --bearing 200"));
    assert_ne!(journey("turned.toml"), journey("east.toml"));
}

#[test]
fn hops_and_refusals_spell_times_as_the_file_does() {
    let folder = tempfile::tempdir().unwrap();
    let rows = "id,time,x,y\na,2024-01-31T08:00:00,0,0\na,2024-01-31T08:00:20,0,20\n\
                b,2024-01-31T08:00:00,-10,5\nb,2024-01-31T08:00:20,10,5\n";
    fs::write(folder.path().join("two.csv"), rows).unwrap();
    let run = |at| run_in(&folder, &format!("replay two.csv --set radius=5 --from a --at {at}"));
    assert!(run("2024-01-31T08:00:00").stdout.contains("2024-01-31T08:00:05 "));
    assert!(run("2024-01-31T09:00:00").stderr.contains("to 2024-01-31T08:00:20"));
}
