//! What every command shares, and `solve`, `simulate` and `compare` in their plain forms.

use std::path::{Path, PathBuf};
use std::process::Stdio;

use crate::run::{Run, command, number};

/// A simulation that would take hours.
const ENDLESS: &str = "--precision 1e-6";

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

#[test]
fn solve_gives_the_metrics_and_the_full_scenario() {
    let run = Run::of("solve --json");
    let json = run.json(0);
    for (name, expected) in [("speed", 1.62035), ("cost", 0.73164), ("hop_rate", 1.303_155)] {
        assert!((number(&json, &format!("/{name}/value")) / expected - 1.0).abs() < 2e-4);
        assert!(number(&json, &format!("/{name}/error")) < 1e-4 * expected);
    }
    assert_eq!(json["status"], "converged");
    assert_eq!(json["scenario"]["region"]["eccentricity"], 0.7);
    assert_eq!((json["warnings"].to_string().as_str(), run.stderr.as_str()), ("[]", ""));
}

#[test]
fn a_seed_gives_one_answer_on_any_number_of_threads() {
    let run = |flags| Run::of(&format!("simulate --json --time 20000 {flags}")).json(0);
    let json = run("--seed 7 --threads 1");
    assert_eq!(json, run("--seed 7 --threads 3"));
    assert_ne!(json["speed"], run("--seed 8")["speed"]);
    assert_eq!(json["seed"], 7);
    assert!((number(&json, "/packet_time") / 20_000.0 - 1.0).abs() < 1e-9);
    assert!(number(&json, "/speed/interval/0") < number(&json, "/speed/value"));
}

#[test]
fn compare_warns_only_where_the_analysis_is_far_off() {
    let run = Run::of("compare --json");
    let json = run.json(0);
    let ratio = number(&json, "/analysis/speed/value") / number(&json, "/simulation/speed/value");
    assert!((number(&json, "/deviation/speed") - (ratio - 1.0)).abs() < 1e-12);
    assert!(run.stderr.starts_with("warning: the analysis is more than 10% off"), "{}", run.stderr);
    assert!(run.stderr.contains(json["warnings"][0].as_str().unwrap()));
    assert_eq!(Run::of("compare --set eccentricity=0").stderr, "");
}

#[test]
fn precision_tightens_the_analysis_in_compare_but_never_loosens_it() {
    for (precision, alone) in [("0.05", ""), ("1e-6", "--precision 1e-6")] {
        let both = Run::of(&format!("compare --json --time 1000 --precision {precision}")).json(0);
        assert_eq!(both["analysis"], Run::of(&format!("solve --json {alone}")).json(0));
    }
}

#[test]
fn tables_are_aligned_and_explain_themselves() {
    for subcommand in ["solve", "simulate", "compare"] {
        let table = Run::of(subcommand).stdout;
        let rows = table.lines().take_while(|line| !line.is_empty());
        let signs: Vec<usize> = rows.filter_map(|row| row.find('±')).collect();
        assert_eq!(signs, [signs[0]; 3], "{table}");
        assert!(table.contains("progress towards the destination"), "{table}");
        assert!(table.lines().all(|line| line.chars().count() <= 80), "{table}");
    }
}

#[test]
fn a_packet_that_makes_no_headway_has_no_cost() {
    let adrift =
        "solve --set kind=von-mises --set mean=pi --set concentration=4 --set density=0.01";
    let json = Run::of(&format!("{adrift} --json")).json(0);
    assert!(number(&json, "/speed/value") < 0.0 && json["cost"]["value"].is_null());
    let run = Run::of(adrift);
    assert!(run.stdout.contains("none") && run.stderr.contains("headway"));
}

#[test]
fn later_flags_win_over_earlier_ones_and_over_the_file() {
    let arguments = "solve --json --set density=5 --set density=2 --precision 9 --precision 0.01";
    let json = Run::with_file(arguments, "[nodes]\ndensity = -1\nturn_rate = 3").json(0);
    assert_eq!(json["scenario"]["nodes"]["density"], 2.0);
    assert_eq!(json["scenario"]["nodes"]["turn_rate"], 3.0);
}

#[test]
fn an_empty_file_runs_the_defaults_with_a_warning() {
    let run = Run::with_file("solve", "");
    assert_eq!((run.code, run.stdout), (Some(0), Run::of("solve").stdout));
    assert!(run.stderr.contains("town.toml is empty"));
}

#[test]
fn bad_input_exits_2_and_names_its_cause() {
    for (arguments, cause) in [
        ("solve --set density=-1", "nodes.density"),
        ("simulate --json --set eccentricty=0", "region.eccentricity"),
        ("compare --set formula=1/r", "cost.formula"),
        ("solve missing.toml", "missing.toml"),
        ("solve .", "cannot read"),
        ("solve density=2", "--set density=2"),
        ("solve --precision 0", "--precision"),
        ("solve --precision -1e-3", "--precision"),
        ("compare --precision nan", "--precision"),
        ("simulate --time -5", "--time"),
        ("simulate --time 10 --precision 0.1", "cannot be used with"),
        ("simulate --max-seconds 0", "--max-seconds"),
        ("simulate --seed -1", "--seed"),
        ("simulate --threads 0", "--threads"),
        ("slove", "solve"),
        ("", "Usage"),
    ] {
        let run = Run::of(arguments);
        assert_eq!((run.code, run.stdout.as_str()), (Some(2), ""), "{arguments}");
        assert!(run.stderr.contains(cause), "{arguments}: {}", run.stderr);
    }
}

#[test]
fn an_error_in_a_file_shows_the_line() {
    let expected = "\
error: region.eccentricity is 1.2
  in town.toml, line 3
  3 | eccentricity = 1.2 # long
                     ^^^
help: it must be at least 0 and less than 1
";
    let run = Run::with_file("solve", "[region]\r\n\r\neccentricity = 1.2 # long\r\n");
    assert_eq!((run.code, run.stderr.as_str()), (Some(2), expected));
}

#[test]
fn running_out_of_time_exits_3_with_a_result() {
    let run = Run::of(&format!("simulate --json {ENDLESS} --max-seconds 0.2"));
    let json = run.json(3);
    assert_eq!(json["status"], "budget-spent");
    assert!(number(&json, "/speed/value") > 0.0 && run.stderr.contains("--max-seconds"));
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_exits_3_with_a_result() {
    let mut simulate = command(&format!("simulate --json {ENDLESS} --max-seconds 60"));
    let json = Run::interrupted(&mut simulate).json(3);
    assert_eq!(json["status"], "cancelled");
    assert!(number(&json, "/speed/value") > 0.0);
}

#[test]
fn a_closed_pipe_is_no_error() {
    for arguments in ["compare", "solve --json", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let stderr = Stdio::from(writer.try_clone().unwrap());
        let status = command(arguments).stdout(writer).stderr(stderr).status().unwrap();
        assert_eq!(status.code(), Some(0), "{arguments}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_exits_1() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let run = Run::from(command("solve").stdout(full).output().unwrap());
    assert_eq!(run.code, Some(1));
    assert!(run.stderr.contains("cannot write"));
}

#[test]
fn help_lists_every_key_of_the_default_scenario_that_can_be_changed() {
    let help = Run::of("solve --help").stdout;
    let defaults = dtnspeed::Scenario::default().to_toml();
    let keys = defaults.lines().filter_map(|line| Some(line.split_once(" = ")?.0));
    for key in keys {
        assert!(help.contains(&format!("{key} = ")), "{key}");
    }
}

#[test]
fn every_example_runs_in_the_engines_that_cover_it() {
    let files = std::fs::read_dir(repository().join("examples")).unwrap();
    let scenarios: Vec<PathBuf> = files
        .map(|file| file.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "toml"))
        .collect();
    assert!(!scenarios.is_empty());
    for path in scenarios {
        let (engines, cost) = match path.ends_with("priced.toml") || path.ends_with("drones.toml") {
            true => ("simulate", "/cost/value"),
            false => ("compare", "/simulation/cost/value"),
        };
        let output = command(engines).args(["--json", "--precision=0.02"]).arg(&path).output();
        assert!(number(&Run::from(output.unwrap()).json(0), cost) > 0.0, "{}", path.display());
    }
}

#[test]
fn the_manuals_numbers_for_the_drones_give_its_speed_and_cost() {
    let manual = std::fs::read_to_string(repository().join("docs/drones.md")).unwrap();
    let row_below = |heading: &str| -> Vec<f64> {
        let row = manual.lines().skip_while(|line| !line.starts_with(heading)).nth(1).unwrap();
        row.split_whitespace().filter_map(|word| word.parse().ok()).collect()
    };
    let (optimum, protocol) = (row_below("family "), row_below("tau "));
    let [tau, price, toll, ..] = protocol[..] else { panic!("{protocol:?}") };
    let mut simulate = command(&format!(
        "simulate --json --set merit={tau}*v*cos(theta) --set pull=1 --set price={price} --set toll={toll}"
    ));
    let output = simulate.arg(repository().join("examples/drones.toml")).output();
    let found = Run::from(output.unwrap()).json(0);
    for (figure, column) in [("speed", 3), ("cost", 5)] {
        let [value, error] =
            ["value", "error"].map(|it| number(&found, &format!("/{figure}/{it}")));
        // The manual gives a 95% interval, which is two standard errors.
        let z = (value - optimum[column]) / error.hypot(optimum[column + 1] / 2.0);
        assert!(z.abs() < 4.0, "{figure}: {value} against {optimum:?}");
    }
}

#[test]
fn the_analysis_refuses_a_priced_rule_and_points_to_the_simulation() {
    for arguments in ["solve", "compare", "sweep --vary density=1,2 --engine analysis"] {
        let run = Run::of(&format!("{arguments} --set toll=0.1"));
        assert!(run.code == Some(2) && run.stderr.contains("`simulate`"), "{}", run.stderr);
    }
}

#[test]
fn a_sweep_with_any_priced_rule_runs_the_analysis_only_if_asked() {
    let statuses = |prices, code| {
        let rows = Run::of(&format!("sweep --vary price={prices} --time 2000 --json")).json(code);
        Vec::from_iter(rows.as_array().unwrap().iter().map(|row| row["status"].clone()))
    };
    assert_eq!(statuses("0.5,1", 0), ["converged"; 2]);
    assert_eq!(statuses("0,1", 0), ["converged"; 2]);
    assert_eq!(statuses("0,1 --engine both", 3), ["converged", "converged", "failed", "converged"]);
}

#[test]
fn the_papers_example_file_spells_out_the_defaults() {
    let example = dtnspeed::Scenario::load(repository().join("examples/paper.toml")).unwrap();
    assert_eq!(example, dtnspeed::Scenario::default());
}

#[test]
fn a_slip_on_the_command_line_gets_a_remedy() {
    for (arguments, remedy) in [
        ("solve --turn-rate 2", "--set turn_rate=VALUE"),
        ("simulate --precision 1%", "a plain number"),
        ("simulate --precison 0.1", "--precision"),
        ("simulate --plot no/such/folder.png", "its folder does not exist"),
        ("optimize", "--family"),
        ("optimize --over radius=1:2", "the shape ellipse\nhelp:"),
    ] {
        let run = Run::of(arguments);
        assert!(run.code == Some(2) && run.stderr.contains(remedy), "{arguments}: {}", run.stderr);
    }
}
