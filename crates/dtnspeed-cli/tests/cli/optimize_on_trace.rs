//! `dtnspeed optimize --trace`: its tables, its files and its refusals.

use crate::deliver::Folder;
use crate::run::number;

const SEARCH: &str = "optimize --trace town.csv --to 800,200 --deadline 5min --set range=80";

#[test]
fn the_best_rule_is_a_scenario_that_deliver_runs() {
    let folder = Folder::with_town();
    let run = folder
        .run(&format!("{SEARCH} --family priced --min-delivered 0.3 --out best.toml --plot a.svg"));
    assert_eq!(run.code, Some(0), "{}", run.stderr);
    for words in ["that delivers 30% in time", "held-out part", "the search saw", "tau", "epidemic"]
    {
        assert!(run.stdout.contains(words), "{words}: {}", run.stdout);
    }
    assert!(["oracle", "spray", "tuned priced"].iter().all(|it| folder.read("a.svg").contains(it)));
    let run = folder.run("deliver town.csv best.toml --to 800,200 --deadline 5min --json");
    let share = number(&run.json(0), "/protocols/0/delivered/value");
    assert!((share - 0.3).abs() < 0.1, "{share}");
}

#[test]
fn a_front_has_the_same_figures_in_json_and_csv() {
    let folder = Folder::with_town();
    let json = folder.run(&format!("{SEARCH} --over toll=0:3 --out front.csv --json")).json(0);
    let (front, csv) = (json["front"].as_array().unwrap(), folder.read("front.csv"));
    assert!(csv.starts_with("potential.toll,delivered,delivered_error,delay,"), "{csv}");
    assert_eq!(csv.lines().count(), front.len() + 1);
    for (line, rule) in csv.lines().skip(1).zip(front) {
        let cells: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        assert!((cells[1] - number(rule, "/delivered/value")).abs() < 1e-12);
        assert!((cells[9] - number(rule, "/search/delivered/value")).abs() < 1e-12);
    }
}

#[test]
fn a_share_out_of_reach_exits_with_3() {
    let run = Folder::with_town().run(&format!("{SEARCH} --family paper --min-delivered 1"));
    assert_eq!(run.code, Some(3));
    assert!(
        run.stdout.contains("The closest") && run.stderr.contains("epidemic"),
        "{}",
        run.stderr
    );
}

#[test]
fn bad_requests_are_refused() {
    let folder = Folder::with_town();
    for (arguments, words) in [
        ("--family priced --min-delivered 80", "0.8 for 80%"),
        ("--family priced --min-speed 1", "--min-delivered"),
        ("--family priced --precision 0.01", "--precision"),
        ("--family priced --over toll=0:1", "a key of the radio"),
        ("--over density=1:2", "the nodes are the trace's"),
        ("--over radius=100:200", "range"),
        ("--family priced --out town.csv --force", "town.csv"),
    ] {
        folder.refuses(&format!("{SEARCH} {arguments}"), words);
    }
    folder.refuses("optimize --family priced --min-delivered 0.5", "--trace");
    folder.refuses("optimize --trace town.csv --family priced --min-delivered 0.5", "--to");
}
