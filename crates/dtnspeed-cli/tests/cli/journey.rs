//! `--distance`, `--path`, and what is printed at the edges of the model.

use std::fs;

use crate::run::{Run, command, number};

#[test]
fn a_distance_gives_the_delay_and_the_total_cost() {
    let arguments = "simulate --distance 20 --precision 0.02";
    let json = Run::of(&format!("{arguments} --json")).json(0);
    for (figure, far) in [("delay", 20.0 / 1.433), ("total_cost", 20.0 * 0.7245)] {
        let [mean, low, median, high] =
            ["mean", "p05", "p50", "p95"].map(|key| number(&json, &format!("/{figure}/{key}")));
        assert!(low < median && median < high);
        // The start and the last hop's overshoot matter for about one unit in twenty.
        assert!((mean / far - 1.0).abs() < 0.1, "{figure}: {mean}");
    }
    assert!(Run::of(arguments).stdout.contains("To cover 20"));
    assert_eq!(Run::of("simulate --distance -1").code, Some(2));
}

#[test]
fn a_path_is_written_as_csv_and_never_over_another_file() {
    let folder = tempfile::tempdir().unwrap();
    let run = |extra: &str| -> Run {
        let arguments = format!("simulate --time 1000 --path path.csv {extra}");
        command(&arguments).current_dir(&folder).output().unwrap().into()
    };
    let text = || fs::read_to_string(folder.path().join("path.csv")).unwrap();
    assert_eq!(run("").code, Some(0));
    let first = text();
    assert!(first.starts_with("kind,cause,time,duration,x,y,dx,dy,theta,v,cost\n"));
    assert_eq!(first.lines().count(), 1001);
    assert_eq!((run("--seed 2").code, text()), (Some(2), first.clone()));
    assert_eq!(run("--seed 2 --force").code, Some(0));
    assert_ne!(text(), first);
}

#[test]
fn a_speed_that_is_only_a_bound_is_shown_as_one() {
    let run = Run::of("simulate --set density=1000 --set pull=1 --set merit=0");
    assert_eq!(run.code, Some(3));
    assert!(run.stdout.contains("at least") && run.stderr.contains("in the air"), "{}", run.stdout);
}
