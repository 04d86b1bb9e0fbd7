//! `dtnspeed optimize`: its files, and its exit codes.

use std::fs;

use tempfile::TempDir;

use crate::run::{Run, command, number};

const QUICK: &str = "optimize --over semi_major=1:2 --precision 0.01";

fn run_in(folder: &TempDir, arguments: &str) -> Run {
    command(arguments).current_dir(folder).output().unwrap().into()
}

#[test]
fn the_best_rule_is_a_scenario_file_that_runs_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let search = format!("{QUICK} --set density=2 --min-speed 3 --out best.toml --json");
    let found = run_in(&folder, &search).json(0);
    let (rule, size) = (&found["front"][0], "/parameters/region.semi_major");
    let again = format!("simulate best.toml --precision 0.01 --seed {} --json", rule["seed"]);
    let again = run_in(&folder, &again).json(0);
    assert_eq!((&again["speed"], &again["cost"]), (&rule["speed"], &rule["cost"]));
    assert_eq!(number(&again, "/scenario/region/semi_major"), number(rule, size));
}

#[test]
fn a_front_is_written_as_csv_and_drawn() {
    let folder = tempfile::tempdir().unwrap();
    let found = run_in(&folder, &format!("{QUICK} --out f.csv --plot f.svg --json")).json(0);
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    let table = read("f.csv");
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split(',').collect()).collect();
    let header = "region.semi_major,engine,speed,speed_error,cost,cost_error,hop_rate,\
                  hop_rate_error,status";
    assert_eq!(rows[0].join(","), header);
    assert_eq!(rows.len(), 1 + found["front"].as_array().unwrap().len());
    assert!(
        (rows[1][4].parse::<f64>().unwrap() - number(&found, "/front/0/cost/value")).abs() < 1e-12
    );
    assert!(read("f.svg").contains("Semi-major axis"));
}

#[test]
fn families_are_compared_in_any_range_and_their_parameters_give_the_rules_again() {
    let folder = tempfile::tempdir().unwrap();
    let radio = "[nodes]\ndensity = 5\n[region]\nshape = 'disk'\nradius = 1000";
    fs::write(folder.path().join("radio.toml"), radio).unwrap();
    let search = "optimize radio.toml --family paper --family priced --min-speed 2.5 \
                  --precision 0.02 --out best.toml --plot both.svg --json";
    let found = run_in(&folder, search).json(0);
    for (rank, family) in ["priced", "paper"].into_iter().enumerate() {
        let rule = &found["front"][rank];
        assert_eq!(rule["family"], family);
        let parameters = rule["parameters"].as_object().unwrap().iter();
        let settings: Vec<_> = parameters.map(|(key, it)| format!("--set {key}={it}")).collect();
        let (settings, seed) = (settings.join(" "), &rule["seed"]);
        let again = format!("simulate radio.toml {settings} --precision 0.02 --seed {seed} --json");
        let again = run_in(&folder, &again).json(0);
        assert_eq!((&again["speed"], &again["cost"]), (&rule["speed"], &rule["cost"]));
    }
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    let (best, plot) = (read("best.toml"), read("both.svg"));
    assert!(best.contains("% less than the paper rule") && best.contains("radius = 1000"));
    assert!(plot.contains(">paper<") && plot.contains(">priced<"));
}

#[test]
fn a_constraint_out_of_reach_exits_3_with_the_closest_rule() {
    let found = Run::of(&format!("{QUICK} --min-speed 100 --json")).json(3);
    assert_eq!(found["constraint_met"], false);
    assert_eq!(number(&found, "/front/0/parameters/region.semi_major"), 2.0);
}

#[test]
fn running_out_of_time_exits_3_with_the_best_so_far() {
    let found = Run::of(&format!("{QUICK} --max-seconds 1e-9 --json")).json(3);
    assert_eq!(found["status"], "budget-spent");
    assert!(number(&found, "/front/0/speed/value") > 1.0);
}

#[test]
fn bad_input_exits_2_and_touches_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("taken.csv"), "mine").unwrap();
    for (arguments, complaint) in [
        ("", "--over"),
        ("--family best", "priced"),
        ("--family paper --over density=1:2", "cannot be used with"),
        ("--family paper --set shape=sector", "no ellipse"),
        ("--family priced --set formula=sqrt(r)", "convex"),
        ("--family priced --set density=-1", "nodes.density"),
        ("--family paper --set density=1e300", "nodes.density"),
        ("--over density", "KEY=LOW:HIGH"),
        ("--over density=1:2:3", "KEY=LOW:HIGH"),
        ("--over density=1:inf", "finite"),
        ("--over density=2:1", "upwards"),
        ("--over density=1:1", "upwards"),
        ("--over density=-2:-1", "nodes.density"),
        ("--over densty=1:2", "density"),
        ("--over merit=1:2", "formula"),
        ("--over shape=1:2", "region.shape"),
        ("--over radius=1:2", "region.radius"),
        ("--over density=1:2 --over nodes.density=2:3", "already"),
        ("--over density=1:2 --min-speed 1 --max-cost 1", "cannot be used with"),
        ("--over density=1:2 --min-speed -1", "--min-speed"),
        ("--over density=1:2 --max-cost nan", "--max-cost"),
        ("--over density=1:2 --precision 0", "--precision"),
        ("--over density=1:2 --out taken.csv", "--force"),
        ("--over density=1:2 --out front.toml", "CSV"),
        ("--over density=1:2 --out missing/front.csv", "cannot write"),
        ("--over density=1:2 --plot front.gif", "svg"),
        ("--over density=1:2 --out front.svg --plot front.svg", "named twice"),
    ] {
        let run = run_in(&folder, &format!("optimize {arguments}"));
        assert_eq!((run.code, run.stdout.as_str()), (Some(2), ""), "{arguments}");
        assert!(run.stderr.contains(complaint), "{arguments}: {}", run.stderr);
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    assert_eq!(fs::read_to_string(folder.path().join("taken.csv")).unwrap(), "mine");
}

#[test]
fn a_priced_rule_comes_with_the_numbers_of_its_protocol() {
    let folder = tempfile::tempdir().unwrap();
    let search = "optimize --set shape=disk --set radius=2 --set merit=2*v*cos(theta) --set pull=4 \
                  --set toll=0.6 --over price=2:4 --min-speed 1.4 --precision 0.05 --out best.toml";
    let found = run_in(&folder, &format!("{search} --json")).json(0);
    let of = |name| number(&found, &format!("/front/0/{name}"));
    assert_eq!((of("protocol/tau"), of("protocol/toll")), (0.5, 0.15));
    assert_eq!(of("protocol/price"), of("parameters/potential.price") / 4.0);
    let table = fs::read_to_string(folder.path().join("best.toml")).unwrap();
    assert!(table.contains("# tau ") && table.contains("# 0.5 "), "{table}");
}
