//! `dtnspeed sweep`: its table, its files, and what it refuses.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use tempfile::{TempDir, tempdir};

use crate::run::{Run, command, number};

const JOB: &str = "sweep --vary density=1:3:0.25 --vary eccentricity=0.5,0.7 --precision 0.015";
const HEADER: &str = "nodes.density,region.eccentricity,engine,speed,speed_error,cost,cost_error,\
                      hop_rate,hop_rate_error,status\n";

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempdir().unwrap())
    }

    #[track_caller]
    fn run(&self, arguments: &str, code: i32) -> Run {
        let run: Run = command(arguments).current_dir(&self.0).output().unwrap().into();
        assert_eq!(run.code, Some(code), "{arguments}: {}", run.stderr);
        run
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap_or_default()
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }
}

#[test]
fn a_killed_sweep_resumes_to_the_bytes_of_an_unbroken_one() {
    let folder = Folder::new();
    folder.run(&format!("{JOB} --out whole.csv --threads 1"), 0);
    let whole = folder.read("whole.csv");
    assert!(whole.starts_with(HEADER) && whole.lines().count() == 37);

    let job = format!("{JOB} --out killed.csv --threads 3");
    let mut child = command(&job).current_dir(&folder.0).stdout(Stdio::null()).spawn().unwrap();
    while folder.read("killed.csv").lines().count() < 5 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let left = folder.read("killed.csv");
    folder.write("killed.csv", &format!("{left}3.0,0.7,simulation,2.1,0.0"));

    let resumed = format!("Resumed {} rows", left.lines().count() - 1);
    assert!(folder.run(&job, 0).stdout.contains(&resumed));
    assert_eq!(folder.read("killed.csv"), whole);
}

#[test]
fn finished_rows_are_not_computed_again() {
    let (folder, job) = (Folder::new(), "sweep --vary density=1,2 --engine analysis --out t.csv");
    folder.run(job, 0);
    let (header, marked) = (folder.read("t.csv"), "2.0,analysis,7.0,0.5,,,1.0,0.5,converged\n");
    folder.write("t.csv", &format!("{}\n{marked}", header.lines().next().unwrap()));
    folder.run(job, 0);
    assert!(folder.read("t.csv").ends_with(marked) && folder.read("t.csv").lines().count() == 3);
}

#[test]
fn more_time_redoes_only_the_rows_that_ran_out_of_it() {
    let (folder, job) = (Folder::new(), "sweep --vary density=1,2 --precision 0.01");
    folder.run(&format!("{job} --out whole.csv"), 0);
    let hurried = |seconds| folder.run(&format!("{job} --out t.csv --max-seconds {seconds}"), 3);
    hurried(1e-8);
    assert!(hurried(1e-9).stdout.contains("Resumed 4 rows"));
    assert!(hurried(1e-8).stdout.contains("Resumed 2 rows and added 2"));
    assert!(hurried(1e-8).stdout.contains("Resumed 4 rows"));
    folder.run(&format!("{job} --out t.csv"), 0);
    assert_eq!(folder.read("t.csv"), folder.read("whole.csv"));
    assert_eq!(folder.read("t.csv.json"), folder.read("whole.csv.json"));
}

#[test]
fn a_name_that_belies_the_content_draws_a_warning() {
    let warnings = |name| {
        Folder::new()
            .run(&format!("sweep --vary density=1 --engine analysis --out {name}"), 0)
            .stderr
    };
    assert!(warnings("t.PNG").contains("CSV") && warnings("t.csv.gz").contains("CSV"));
    assert_eq!(warnings("t.csv") + &warnings("t.txt") + &warnings("t"), "");
}

#[test]
fn a_point_gives_the_same_row_in_any_grid() {
    let rows = |axes: &str| {
        Run::of(&format!("sweep {axes} --engine simulation --time 500 --json")).json(0)
    };
    let alone = rows("--vary turn_rate=2 --vary nodes.density=0.9");
    let among = rows("--vary density=0.7:1:0.1 --vary turn_rate=1,2.0");
    assert_eq!(alone[0], among[5]);
    let reseeded = rows("--vary turn_rate=2 --vary density=0.9 --seed 2");
    assert_ne!(number(&alone, "/0/speed"), number(&reseeded, "/0/speed"));
}

#[test]
fn the_analysis_rows_are_those_of_solve() {
    let rows =
        Run::of("sweep --set kind=cross --vary width=pi/8:pi/2:pi/8 --engine analysis --json")
            .json(0);
    let solved = Run::of("solve --set kind=cross --set width=pi/4 --json").json(0);
    assert_eq!(rows.as_array().unwrap().len(), 4);
    assert_eq!(number(&rows, "/1/speed"), number(&solved, "/speed/value"));
}

#[test]
fn files_of_others_are_never_overwritten_without_force() {
    let (folder, job) = (Folder::new(), "sweep --vary density=1,2 --engine analysis --out t.csv");
    folder.write("t.csv", "my notes");
    assert!(folder.run(job, 2).stderr.contains("--force"));
    assert_eq!(folder.read("t.csv"), "my notes");

    folder.run(&format!("{job} --force"), 0);
    let table = folder.read("t.csv");
    assert!(
        folder
            .run(&format!("{job} --set turn_rate=2"), 2)
            .stderr
            .contains("`turn_rate` = 1.0, not 2.0")
    );
    assert_eq!(folder.read("t.csv"), table);

    let edited = table.replacen("\n", "\nmy remark\n", 1);
    folder.write("t.csv", &edited);
    assert!(folder.run(job, 2).stderr.contains("line 2"));
    assert_eq!(folder.read("t.csv"), edited);
    folder.write("t.csv", &format!("{table}my last word\n"));
    assert!(folder.run(job, 2).stderr.contains("line 4"));
    assert!(folder.run(&format!("{job} --force"), 0).stdout.contains("Resumed 2 rows"));
    assert_eq!(folder.read("t.csv"), table);

    folder.write("town.toml", "[nodes]");
    folder.run("sweep town.toml --vary density=1 --out ./town.toml --force", 2);
    folder.run("sweep --vary density=1 --out y.svg --plot ./y.svg --force", 2);
    assert_eq!(folder.read("town.toml"), "[nodes]");
}

#[test]
fn a_sweep_stored_in_the_first_format_resumes() {
    let folder = Folder::new();
    folder.write("t.csv.json", include_str!("stored/sweep-1.csv.json"));
    folder.write("t.csv", include_str!("stored/sweep-1.csv"));
    let run =
        folder.run("sweep --vary density=1,2 --vary merit=-abs(theta) --time 200 --out t.csv", 0);
    assert!(run.stdout.contains("Resumed 3 rows and added 1"), "{}", run.stdout);
}

/// The disk is too large at the default density, so the description has a density from the grid.
#[test]
fn a_stored_sweep_resumes_whatever_it_says_of_the_varied_keys() {
    let job = "sweep --set shape=disk --set radius=500 --set kind=histogram \
               --vary density=1e-6,2e-6,4e-6 --vary weights=[1],[1,2,2,1] --set turn_rate=1e-3 \
               --engine analysis --out t.csv";
    let folder = Folder::new();
    folder.write("t.csv.json", include_str!("stored/sweep-2.csv.json"));
    folder.write("t.csv", include_str!("stored/sweep-2.csv"));
    let other = job.replace("radius=500", "radius=600");
    assert!(folder.run(&other, 2).stderr.contains("`radius` = 500.0, not 600.0"));
    let run = folder.run(job, 0);
    assert!(run.stdout.contains("Resumed 4 rows and added 2"), "{}", run.stdout);
}

#[test]
fn a_point_that_fails_stays_in_the_table() {
    let folder = Folder::new();
    let run = folder.run("sweep --vary eccentricity=0.5,1 --engine analysis --out t.csv", 3);
    assert!(run.stderr.contains("region.eccentricity=1.0"), "{}", run.stderr);
    assert!(folder.read("t.csv").ends_with("\n1.0,analysis,,,,,,,failed\n"));
}

#[test]
fn formulas_stay_text_in_the_table() {
    let folder = Folder::new();
    let job =
        "sweep --vary merit=-abs(theta),min(cos(theta),0.5),=1<2 --engine analysis --out t.csv";
    folder.run(job, 3);
    let table = folder.read("t.csv");
    for start in ["\n'-abs(theta),analysis,1.62", "\n\"min(cos(theta),0.5)\",analysis,", "\n'=1<2,"]
    {
        assert!(table.contains(start), "{table}");
    }
    assert!(folder.run(job, 3).stdout.contains("Resumed 3 rows"));
}

#[test]
fn a_bad_request_is_refused_before_any_work() {
    for (arguments, cause) in [
        ("--vary density=1:2:0", "STEP"),
        ("--vary density=2:1:0.5", "upwards"),
        ("--vary density=1:2", "three finite numbers"),
        ("--vary density=1:nan:1", "three finite numbers"),
        ("--vary densty=1,2", "nodes.density"),
        ("--vary density=1,,2", "empty"),
        ("--vary density=1,1.0", "twice"),
        ("--vary density=1 --vary nodes.density=2", "already"),
        ("--vary density=1:2:1e-300", "at most 1000000"),
        ("--vary density=1:2:1e-4 --vary turn_rate=1:2:1e-3", "at most 1000000"),
        ("--vary radius=1,2", "disk"),
        ("--vary density=1 --precision 0", "--precision"),
        ("--vary density=1 --out missing/t.csv", "missing"),
    ] {
        let folder = Folder::new();
        let stderr = folder.run(&format!("sweep --out t.csv {arguments}"), 2).stderr;
        assert!(stderr.contains(cause), "{arguments}: {stderr}");
        assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 0, "{arguments}");
    }
}

#[test]
fn a_finished_command_can_be_repeated_but_spares_another_picture() {
    let folder = Folder::new();
    let job = "sweep --vary density=1,2 --time 500 --out t.csv --plot t.svg";
    folder.run(job, 0);
    assert!(folder.read("t.svg").contains("<svg"));
    folder.run(job, 0);
    folder.write("t.svg", "my drawing");
    folder.run(job, 2);
    assert_eq!(folder.read("t.svg"), "my drawing");
}
