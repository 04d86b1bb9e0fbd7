//! `dtnspeed sweep --trace`.

use std::fs;

use crate::deliver::Folder;
use crate::run::number;

const PACKETS: &str = "--to 800,200 --protocol greedy,spray --copies 3 --rule mine.toml --seed 4";

#[test]
fn a_row_is_the_delivery_with_what_was_chosen_for_all_points() {
    let folder = Folder::with_town().with("mine.toml", "[potential]\nmerit = \"-d\"\n");
    let sweep = format!("sweep --trace town.csv --vary range=200,50 --set loss=0.2 {PACKETS}");
    let rows = folder.run(&format!("{sweep} --out table.csv --json")).json(0);
    let job: serde_json::Value = serde_json::from_str(&folder.read("table.csv.json")).unwrap();
    let [beacon, deadline, every] =
        ["scenario/radio/beacon", "delivery/deadline", "delivery/every"]
            .map(|key| number(&job, &format!("/job/{key}")));
    let deliver = format!("deliver town.csv --set loss=0.2 {PACKETS} --json");
    let shortest = folder.run(&format!("{deliver} --set range=50")).json(0);
    assert_eq!(number(&shortest, "/radio/beacon"), beacon);
    let chosen = format!("--set beacon={beacon} --deadline {deadline} --every {every}");
    let longest = folder.run(&format!("{deliver} --set range=200 {chosen}")).json(0);
    for (row, single) in [(0, &longest), (3, &shortest)] {
        for protocol in 0..3 {
            let (row, single) = (&rows[row + protocol], &single["protocols"][protocol]);
            assert_eq!(row["protocol"], single["name"]);
            for name in ["delivered", "delay", "total_cost", "transmissions"] {
                assert_eq!(row[name], single[name]["value"]);
                assert_eq!(row[format!("{name}_error")], single[name]["error"]);
            }
        }
    }
}

#[test]
fn resumes_within_a_point_and_only_on_its_own_trace() {
    let folder = Folder::with_town();
    let sweep = "sweep --trace town.csv --vary range=60,90 --set beacon=20 --to 800,200 \
                 --protocol rule,direct --out table.csv";
    assert_eq!(folder.run(&format!("{sweep} --plot whole.svg")).code, Some(0));
    let whole = folder.read("table.csv");
    assert!(whole.starts_with("radio.range,engine,protocol,delivered,delivered_error,delay,"));
    let begun: String = whole.split_inclusive('\n').take(4).collect();
    fs::write(folder.0.path().join("table.csv"), begun).unwrap();
    let resumed = folder.run(&format!("{sweep} --plot resumed.svg"));
    assert!(resumed.stdout.starts_with("Resumed 3 rows and added 1"), "{}", resumed.stdout);
    assert_eq!(folder.read("resumed.svg"), folder.read("whole.svg"));
    for (change, reason) in [("--until 2000", "another trace"), ("--deadline 100", "`deadline`")] {
        let refused = folder.run(&format!("{sweep} {change}"));
        assert!(refused.code == Some(2) && refused.stderr.contains(reason), "{}", refused.stderr);
    }
    assert_eq!(folder.read("table.csv"), whole);
}

#[test]
fn a_varied_region_keeps_one_radio_and_a_bad_point_fails_alone() {
    let sweep = "sweep --trace two.csv --to 700,0 --deadline 100 --protocol rule,epidemic --json";
    let run = Folder::new().run(&format!("{sweep} --vary radius=-1,20,50"));
    assert!(run.stderr.contains("the range is 50 m at every point"), "{}", run.stderr);
    let rows = run.json(3);
    assert!(rows[0]["status"] == "failed" && rows[1]["delivered"].is_null());
    assert_eq!([2, 3, 4].map(|row| number(&rows[row], "/delivered")), [0.5, 1.0, 1.0]);
}

#[test]
fn refuses_what_would_have_no_effect() {
    let folder = Folder::new();
    for (arguments, reason) in [
        ("--trace two.csv --vary density=1,2", "the nodes are the trace's"),
        ("--trace two.csv --vary bearing=0,90 --to 700,0", "the nodes are the trace's"),
        ("--trace two.csv --vary range=9 --precision 0.1", "cannot be used with"),
        ("--trace two.csv --vary range=9 --bearing 0 --to 700,0", "cannot be used with"),
        ("--trace two.csv --vary range=9 --deadline 10", "--to"),
        ("--trace two.csv --vary range=9 --out two.csv --force", "two.csv"),
        ("--vary range=9 --to 700,0", "--trace"),
        ("--vary range=9 --since 5", "--trace"),
    ] {
        let run = folder.run(&format!("sweep {arguments}"));
        assert!(run.code == Some(2) && run.stderr.contains(reason), "{arguments}: {}", run.stderr);
    }
}

#[test]
fn a_replay_can_vary_the_bearing() {
    let folder = Folder::with_town();
    let trace = "town.csv --until 600 --set radius=60 --json";
    let rows = folder.run(&format!("sweep --vary bearing=0,90 --trace {trace}")).json(0);
    let north = folder.run(&format!("sweep --vary toll=0 --bearing 0 --trace {trace}")).json(0);
    assert!(rows[0]["speed"] == north[0]["speed"] && rows[0]["speed"] != rows[1]["speed"]);
    assert_eq!(folder.run("solve --set bearing=0").code, Some(0));
}
