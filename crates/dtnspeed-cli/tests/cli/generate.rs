//! `dtnspeed generate`, checked with readers of its own.

use std::collections::BTreeMap;
use std::fs;

use crate::run::{Run, command, number};

/// Rows of time, x and y.
type Track = Vec<[f64; 3]>;

fn generated(arguments: &str) -> String {
    let run = Run::of(&format!("generate {arguments}"));
    assert_eq!(run.code, Some(0), "{}", run.stderr);
    run.stdout
}

fn numbers(line: &str) -> Vec<f64> {
    line.split([',', ' ', '"']).filter_map(|word| word.parse().ok()).collect()
}

/// The tracks of a file with four columns, where the id and the time come in either order.
fn sampled_tracks(text: &str, id_column: usize) -> Vec<Track> {
    let mut tracks = BTreeMap::<u64, Track>::new();
    for row in text.lines().skip(1).map(numbers) {
        tracks.entry(row[id_column] as u64).or_default().push([row[1 - id_column], row[2], row[3]]);
    }
    tracks.into_values().collect()
}

/// The velocities between samples that are one interval apart.
fn velocities(tracks: &[Track], interval: f64) -> Vec<[f64; 2]> {
    let pairs = tracks.iter().flat_map(|track| track.windows(2));
    pairs
        .filter(|pair| pair[1][0] - pair[0][0] < 1.5 * interval)
        .map(|pair| [1, 2].map(|axis| (pair[1][axis] - pair[0][axis]) / interval))
        .collect()
}

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn a_table_has_the_density_and_the_turn_rate_and_no_jumps() {
    let tracks = sampled_tracks(
        &generated(
            "--set density=2 --set speed=3 --set turn_rate=2 --set semi_major=5 \
             --area -20,10,30,50 --duration 10 --interval 0.5",
        ),
        0,
    );
    let rows = tracks.iter().flatten();
    assert!(rows.clone().all(|&[_, x, y]| (x - 5.0).abs() <= 25.0 && (y - 30.0).abs() <= 20.0));
    assert!((rows.count() as f64 / (21.0 * 2000.0 * 2.0) - 1.0).abs() < 0.03);
    for pair in tracks.iter().flat_map(|track| track.windows(2)) {
        let [time, x, y] = [0, 1, 2].map(|column| pair[1][column] - pair[0][column]);
        assert!(x.hypot(y) <= 3.0001 * time);
    }
    // Over one mean leg, the mean square chord is 2/e of the square of the path.
    let square = mean(velocities(&tracks, 0.5).iter().map(|[x, y]| x * x + y * y));
    assert!((square / (9.0 * 2.0 / 1f64.exp()) - 1.0).abs() < 0.01, "{square}");
}

#[test]
fn a_table_keeps_the_drift_of_a_heading_law_and_a_mix_of_speeds() {
    let text = generated(
        "--set kind=von-mises --set mean=pi/2 --set concentration=2 \
         --set speed={values=[0,2],weights=[1,3]} --area 60,60 --duration 20 --interval 0.5",
    );
    let velocities = velocities(&sampled_tracks(&text, 0), 0.5);
    let [x, y] = [0, 1].map(|axis| mean(velocities.iter().map(|velocity| velocity[axis])));
    // The mean cosine of this law is I1(2) / I0(2).
    assert!(x.abs() < 0.02 && (y - 1.5 * 0.697_775).abs() < 0.02, "{x} {y}");
}

#[test]
fn one_seed_gives_the_same_tracks_in_the_formats_with_walls() {
    let text = |format| generated(&format!("--area 6,4 --duration 30 --seed 7 --format {format}"));
    let waypoints: Vec<Track> =
        text("bonnmotion").lines().map(|line| numbers(line).as_chunks().0.to_vec()).collect();
    assert_eq!(waypoints.len(), 24);
    assert!(waypoints.iter().flatten().all(|&[_, x, y]| x > 0.0 && x < 6.0 && y > 0.0 && y < 4.0));

    let legs = waypoints.iter().flat_map(|track| track.windows(2));
    let commands: Vec<_> =
        text("ns2").lines().filter(|line| line.contains("setdest")).map(numbers).collect();
    assert_eq!(commands.len(), legs.clone().count());
    for (command, leg) in commands.iter().zip(legs) {
        assert_eq!(command[..3], [leg[0][0], leg[1][1], leg[1][2]]);
        let length = (leg[1][1] - leg[0][1]).hypot(leg[1][2] - leg[0][2]);
        assert!((length - command[3] * (leg[1][0] - leg[0][0])).abs() < 1e-9);
    }

    let sampled = sampled_tracks(&text("one"), 1);
    assert_eq!(sampled.len(), 24);
    assert_eq!(sampled_tracks(&text("csv --edge reflect"), 0), sampled);
    for (samples, track) in sampled.iter().zip(&waypoints) {
        for sample in samples {
            let leg = track.windows(2).find(|leg| sample[0] <= leg[1][0]).unwrap();
            let share = (sample[0] - leg[0][0]) / (leg[1][0] - leg[0][0]);
            for axis in [1, 2] {
                let exact = leg[0][axis] + share * (leg[1][axis] - leg[0][axis]);
                assert!((sample[axis] - exact).abs() < 1e-5);
            }
        }
    }
}

#[test]
fn a_closed_table_keeps_every_node_at_an_even_density() {
    let arguments = "--set density=2 --area -5,0,15,10 --duration 100 --interval 5";
    assert_eq!(generated(&format!("{arguments} --edge open")), generated(arguments));
    let tracks = sampled_tracks(&generated(&format!("{arguments} --edge reflect")), 0);
    assert!(tracks.len() == 400 && tracks.iter().all(|track| track.len() == 21));
    let depths = tracks
        .iter()
        .flatten()
        .map(|&[_, x, y]| f64::min(10.0 - (x - 5.0).abs(), 5.0 - (y - 5.0).abs()));
    assert!(depths.clone().all(|depth| depth >= 0.0));
    // A strip of width 1 along the walls has 28% of the area. The share's standard error is 0.6%.
    let near_a_wall = mean(depths.map(|depth| f64::from(depth < 1.0)));
    assert!((near_a_wall - 0.28).abs() < 0.025, "{near_a_wall}");
}

#[test]
fn walls_are_warned_of_only_where_they_change_the_heading_law() {
    let warns = |weights| {
        let law = format!("--set kind=histogram --set headings.weights={weights}");
        Run::of(&format!("generate --area 5,5 --format ns2 {law}")).stderr.contains("mirror")
    };
    assert!(warns("[1,2,2,1]") && warns("[1,2,1,2]") && warns("[1,2,1]"));
    assert!(!warns("[1,2,1,1,2,1]") && !warns("[3,3,3]"));
}

#[test]
fn bad_options_are_refused_before_anything_is_written() {
    for (arguments, mention) in [
        ("--area 0,5", "--area"),
        ("--area 1,2,3", "--area"),
        ("--area nan,1", "--area"),
        ("--area 1e6,1e6", "limit"),
        ("--area 0.1,0.1 --format one", "no node"),
        ("--duration -1", "--duration"),
        ("--duration 1e12", "limit"),
        ("--interval 0", "--interval"),
        ("--duration 1 --interval 2", "--interval"),
        ("--format sumo", "--format"),
        ("--edge wrap", "open or reflect"),
        ("--edge open --format ns2", "--format csv"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let mut command = command(&format!("generate --out trace.gz {arguments}"));
        let run = Run::from(command.current_dir(&folder).output().unwrap());
        assert!(run.code == Some(2) && run.stderr.contains(mention), "{arguments}: {}", run.stderr);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    }
}

#[test]
fn a_gz_name_is_compressed_and_replaced_only_by_force() {
    let folder = tempfile::tempdir().unwrap();
    let run = |more| {
        let mut command =
            command(&format!("generate --area 3,3 --out a.movements.gz --json {more}"));
        Run::from(command.current_dir(&folder).output().unwrap())
    };
    assert_eq!(number(&run("").json(0), "/nodes"), 9.0);
    assert_eq!(fs::read(folder.path().join("a.movements.gz")).unwrap()[..2], [0x1f, 0x8b]);
    assert_eq!(run("").code, Some(2));
    assert_eq!(run("--force").code, Some(0));
}

#[test]
fn fit_recovers_a_generated_network_as_a_scenario_that_runs() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments| Run::from(command(arguments).current_dir(&folder).output().unwrap());
    run("generate --set density=0.5 --set speed=3 --set turn_rate=2 \
         --area 40,40 --duration 20 --interval 0.2 --out a.csv.gz");
    let fit = run("fit a.csv.gz --out a.toml --plot a.svg --json").json(0);
    for (name, truth, tolerance) in
        [("density", 0.5, 0.07), ("mean_speed", 3.0, 0.03), ("turn_rate", 2.0, 0.07)]
    {
        let value = number(&fit, &format!("/{name}/value"));
        assert!((value / truth - 1.0).abs() < tolerance, "{name} is {value}");
    }
    assert!(fs::read_to_string(folder.path().join("a.svg")).unwrap().contains("fitted model"));
    assert_eq!(run("solve a.toml").code, Some(0));
}

#[test]
fn fit_checks_its_outputs_before_it_reads_the_trace() {
    assert!(Run::with_file("fit --force --out town.toml", "").stderr.contains("named twice"));
    assert!(Run::with_file("fit missing.csv --out", "").stderr.contains("exists already"));
    assert!(Run::of("fit missing.csv --plot fit.gif").stderr.contains(".svg"));
}

#[test]
fn bonnmotion_gets_its_parameters_beside_the_movements() {
    let folder = tempfile::tempdir().unwrap();
    let run = |more: &str| -> Run {
        let mut command = command(&format!("generate --duration 7 {more}"));
        command.current_dir(&folder).output().unwrap().into()
    };
    let text = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(run("--area 4,3 --out a.1.movements").stdout.contains("a.1.params"));
    let (params, nodes) = (text("a.1.params"), text("a.1.movements").lines().count());
    for line in ["x=4", "y=3", "duration=7", &format!("nn={nodes}"), "J=2D"] {
        assert!(params.lines().any(|it| it == line), "{line} is not in {params}");
    }

    let refused = run("--area 5,3 --out a.1.movements.gz");
    assert!(refused.code != Some(0) && refused.stderr.contains("a.1.params"), "{}", refused.stderr);
    assert!(text("a.1.params") == params && !folder.path().join("a.1.movements.gz").exists());
    let moved = run("--area 1,1,5,3 --out a.1.movements.gz --force");
    assert!(moved.stderr.contains("start at 0,0") && text("a.1.params").contains("x=5\n"));

    assert_eq!(run("--area 4,3 --format csv --out b.movements").code, Some(0));
    assert!(!folder.path().join("b.params").exists());
}
