//! The flags that choose an analysis and write its tables, on the real binary.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::tempdir;

/// Stdout and stderr, once the exit code is checked.
#[track_caller]
fn run_in(folder: &Path, arguments: &str, code: i32) -> (String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dtnspeed"));
    let output = command.args(arguments.split_whitespace()).current_dir(folder).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
    assert_eq!(output.status.code(), Some(code), "{arguments}: {stderr}");
    (stdout, stderr)
}

#[track_caller]
fn run(arguments: &str, code: i32) -> (String, String) {
    run_in(tempdir().unwrap().path(), arguments, code)
}

#[track_caller]
fn json(arguments: &str) -> Value {
    serde_json::from_str(&run(&format!("{arguments} --json"), 0).0).unwrap()
}

/// The sum over a file's rows of the product of two columns.
fn sum_of_products(file: &Path, names: [&str; 2]) -> f64 {
    let mut reader = csv::Reader::from_path(file).unwrap();
    let header = reader.headers().unwrap().clone();
    let [a, b] = names.map(|name| header.iter().position(|found| found == name).unwrap());
    reader.deserialize::<Vec<f64>>().map(Result::unwrap).map(|row| row[a] * row[b]).sum()
}

#[test]
fn output_names_the_approximation_that_was_solved() {
    for (name, speed) in [("second-order", 1.620), ("first-order", 1.771), ("basic", 2.817)] {
        let solution = json(&format!("solve --approximation {name}"));
        assert!((solution["speed"]["value"].as_f64().unwrap() - speed).abs() < 2e-3);
        assert_eq!([&solution["approximation"], &solution["method"]], [name, "quadrature"]);
        assert!(solution["breakdown"]["hops"]["entries"].as_f64().unwrap() > 0.0);
        let (text, _) = run(&format!("solve --approximation {name}"), 0);
        assert!(text.contains(&format!("{name} analysis, solved by quadrature")), "{text}");
        assert!(text.contains("from riding"), "{text}");
    }
}

#[test]
fn compare_takes_the_flags_of_solve() {
    let both = json("compare --approximation basic --precision 0.05");
    assert_eq!(both["analysis"], json("solve --approximation basic"));
    let folder = tempdir().unwrap();
    let arguments = "compare --approximation basic --precision 0.05 --details .";
    assert!(run_in(folder.path(), arguments, 0).0.contains("basic analysis"));
    assert!(folder.path().join("hops.csv").is_file());
}

#[test]
fn bad_choices_are_refused_with_a_remedy() {
    for (flags, remedy) in [
        ("--approximation third-order", "first-order"),
        ("--method exact", "quadrature"),
        ("--grid 64", "such as 128,40"),
        ("--grid -4,8", "such as 128,40"),
        ("--grid 64,20,3", "such as 128,40"),
        ("--method quadrature --grid 64,20", "drop one"),
    ] {
        let (stdout, stderr) = run(&format!("solve {flags}"), 2);
        assert!(stdout.is_empty() && stderr.contains(remedy), "{flags}: {stderr}");
    }
}

#[test]
fn details_go_into_a_new_folder_and_sum_to_one() {
    let folder = tempdir().unwrap();
    run_in(folder.path(), "solve --details new/tables", 0);
    let tables = folder.path().join("new/tables");
    let rides = sum_of_products(&tables.join("kinds.csv"), ["weight", "psi_B"]);
    let hops = sum_of_products(&tables.join("hops.csv"), ["weight", "psi_W"]);
    assert!((rides + hops - 1.0).abs() < 1e-12);
    assert_eq!(fs::read_dir(tables).unwrap().count(), 2);
}

#[test]
fn existing_file_is_replaced_only_by_force() {
    let folder = tempdir().unwrap();
    let file = folder.path().join("hops.csv");
    fs::write(&file, "mine").unwrap();
    // The simulation would take hours, so the check must come first.
    let (stdout, stderr) = run_in(folder.path(), "compare --precision 1e-6 --details .", 2);
    assert!(stdout.is_empty() && stderr.contains("hops.csv") && stderr.contains("--force"));
    run_in(folder.path(), "solve --details . --force --precision 2", 2);
    assert_eq!(fs::read_to_string(&file).unwrap(), "mine");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    run_in(folder.path(), "solve --details . --force", 0);
    assert!(fs::read_to_string(&file).unwrap().starts_with("theta,v,x,y,"));
}

#[test]
fn unwritable_folder_is_refused_before_the_work() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("file"), "mine").unwrap();
    fs::create_dir_all(folder.path().join("taken/kinds.csv")).unwrap();
    for name in ["file", "file/below", "taken"] {
        let (stdout, stderr) = run_in(folder.path(), &format!("solve --force --details {name}"), 2);
        assert!(stdout.is_empty() && stderr.contains(name), "{stderr}");
    }
}

#[cfg(unix)]
#[test]
fn forced_write_keeps_a_link_and_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempdir().unwrap();
    let [link, file] = ["kinds.csv", "real.csv"].map(|name| folder.path().join(name));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    run_in(folder.path(), "solve --details . --force", 0);
    assert!(link.is_symlink() && fs::read_to_string(&file).unwrap().starts_with("theta,"));
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn grid_flag_implies_the_grid_method() {
    let solution = json("solve --grid 32,16");
    assert_eq!(solution["method"], "grid");
    assert_eq!(solution["grid"], serde_json::json!({"headings": 32, "cells": 16}));
    assert_eq!(solution, json("solve --method grid --grid 32,16"));
    assert!(run("solve --grid 32,16", 0).0.contains("32 headings and 16×16 cells"));
}
