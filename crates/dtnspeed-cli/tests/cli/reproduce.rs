//! `dtnspeed reproduce`: its files, its verdicts, and what it refuses.

use std::fs;
use std::path::Path;

use serde_json::Value;
use tempfile::tempdir;

use crate::run::{Run, command, number};

/// It would run for days, so a test that ends shows that the work never began, or was stopped.
const ENDLESS: &str = "reproduce --precision 0.00001";
const COLUMNS: &str = "engine,speed,speed_error,cost,cost_error,hop_rate,hop_rate_error,status";

fn run_in(folder: &Path, arguments: &str) -> Run {
    command(arguments).current_dir(folder).output().unwrap().into()
}

/// One run serves every check, since it takes seconds.
#[test]
fn reproduces_the_three_grids_and_judges_the_claims() {
    let folder = tempdir().unwrap();
    let out = folder.path().join("<b>&");
    fs::create_dir(&out).unwrap();
    fs::write(out.join("report.html"), "old").unwrap();
    fs::write(out.join("notes.txt"), "mine").unwrap();
    let json =
        run_in(folder.path(), "reproduce --precision 0.05 --out <b>& --force --json").json(0);
    let read = |name: &str| fs::read_to_string(out.join(name)).unwrap();
    assert_eq!(read("notes.txt"), "mine");
    assert_eq!(serde_json::from_str::<Value>(&read("summary.json")).unwrap(), json);

    let grids = [
        ("region", "region.semi_major,region.eccentricity", 55),
        ("nodes", "nodes.density,nodes.turn_rate", 48),
        ("headings", "headings.width,region.semi_major", 72),
    ];
    assert_eq!(json["studies"].as_array().unwrap().len(), grids.len());
    for (index, (name, keys, points)) in grids.into_iter().enumerate() {
        let (study, table) = (&json["studies"][index], read(&format!("{name}.csv")));
        assert!(study["name"] == name && study["points"] == points, "{study}");
        assert!(table.starts_with(&format!("{keys},{COLUMNS}\n")));
        assert_eq!(table.lines().count(), 1 + 2 * points);
        assert_deviation_matches(study, &table);
    }
    for name in ["setting", "region", "nodes", "headings"] {
        assert!(read("report.html").contains(&read(&format!("{name}.svg"))), "{name}");
        assert!(fs::read(out.join(format!("{name}.png"))).unwrap().starts_with(b"\x89PNG"));
        assert!(fs::read(out.join(format!("{name}.pdf"))).unwrap().starts_with(b"%PDF"));
    }
    assert_stands_alone(&read("report.html"), &json);
    assert_verdicts(&json);
}

fn assert_deviation_matches(study: &Value, table: &str) {
    let speed = |line: &str| line.split(',').nth(3).unwrap().parse().unwrap();
    let speeds: Vec<f64> = table.lines().skip(1).map(speed).collect();
    let (counted, slow): (Vec<_>, Vec<_>) = speeds.chunks(2).partition(|both| both[1] >= 0.05);
    let sum: f64 = counted.iter().map(|both| (both[0] / both[1] - 1.0).abs()).sum();
    // The table may round its figures.
    assert!((number(study, "/mean_deviation/speed") - sum / counted.len() as f64).abs() < 1e-6);
    assert_eq!(study["points_under_floor"], slow.len());
}

fn assert_stands_alone(report: &str, json: &Value) {
    for banned in ["<script", "<link", "src=", "url(", "href=\"http", "NaN"] {
        assert!(!report.contains(banned), "{banned}");
    }
    for claim in json["claims"].as_array().unwrap() {
        assert!(report.contains(&format!("<tr id={}>", claim["name"])), "{claim}");
    }
}

/// Only effects that are several times the noise of this loose run.
fn assert_verdicts(json: &Value) {
    let findings = |name: &str| {
        let mut claims = json["claims"].as_array().unwrap().iter();
        &claims.find(|claim| claim["name"] == name).unwrap()["findings"]
    };
    for name in ["speed-rises-with-size", "cost-rises-with-size", "cost-keeps-rising"] {
        assert!((0..2).all(|engine| findings(name)[engine]["verdict"] == "holds"), "{name}");
    }
    let worst = &findings("error-of-each-point")[0]["worst"];
    assert_eq!(worst["place"], "speed, λ = 0.25, r_0 = 4");
    assert!(number(worst, "/value") > 1.5);

    // In a sparse network, more turns slow the packet, while the analysis has them speed it up.
    let turns = findings("speed-rises-with-turns");
    assert_eq!([&turns[0]["verdict"], &turns[1]["verdict"]], ["holds", "has-exceptions"]);
    assert_eq!(findings("trends-agree")[0]["verdict"], "has-exceptions");
}

#[test]
fn a_file_in_the_way_stops_it_before_the_work() {
    for name in ["report.html", "summary.json", "nodes.csv", "setting.svg", "headings.png"] {
        let folder = tempdir().unwrap();
        let out = folder.path().join("reproduction");
        fs::create_dir(&out).unwrap();
        fs::write(out.join(name), "mine").unwrap();
        let run = run_in(folder.path(), ENDLESS);
        assert_eq!(run.code, Some(2));
        assert!(run.stderr.contains(name) && run.stderr.contains("--force"), "{}", run.stderr);
        assert_eq!(fs::read_to_string(out.join(name)).unwrap(), "mine");
        assert_eq!(fs::read_dir(&out).unwrap().count(), 1);
    }
}

#[test]
fn bad_flags_exit_2_and_leave_nothing() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("taken"), "mine").unwrap();
    for (flags, culprit) in [
        ("--precision 0", "--precision"),
        ("--precision nan", "--precision"),
        ("--seed -1", "--seed"),
        ("--out taken --force", "taken"),
    ] {
        let run = run_in(folder.path(), &format!("{ENDLESS} {flags}"));
        assert!(run.code == Some(2) && run.stderr.contains(culprit), "{flags}: {}", run.stderr);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_exits_3_and_writes_no_file() {
    let folder = tempdir().unwrap();
    let mut reproduce = command(&format!("{ENDLESS} --json --out ."));
    let json = Run::interrupted(reproduce.current_dir(&folder)).json(3);
    assert_eq!(json["status"], "cancelled");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}
