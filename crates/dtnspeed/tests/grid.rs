//! `solve` on the grid of the paper's appendix, against the quadrature and sampled values.

use dtnspeed::{Approximation, Error, Estimate, Method, Scenario, Solution, SolveOptions, Status};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;

fn grid(headings: usize, cells: usize) -> SolveOptions {
    let mut options = SolveOptions::default();
    options.method = Method::Grid { headings, cells };
    options
}

/// `settings` are `--set` values, separated by spaces.
fn solve(settings: &str, options: &SolveOptions) -> Result<Solution, Error> {
    dtnspeed::solve(&Scenario::default().with(settings.split_whitespace()).unwrap(), options)
}

/// Speed, cost and hop rate.
fn figures(settings: &str, options: &SolveOptions) -> [Estimate; 3] {
    let metrics = solve(settings, options).unwrap().metrics;
    assert_eq!(metrics.status, Status::Converged, "{settings}");
    [metrics.speed, metrics.cost.unwrap(), metrics.hop_rate]
}

fn quadrature(settings: &str) -> [f64; 3] {
    let mut options = SolveOptions::default();
    options.precision = Some(1e-3);
    figures(settings, &options).map(|figure| figure.value)
}

/// The largest relative gap, each of which must be within the grid's own error.
#[track_caller]
fn gap(settings: &str, options: &SolveOptions, expected: [f64; 3]) -> f64 {
    let gaps = figures(settings, options).into_iter().zip(expected).map(|(found, expected)| {
        assert!((found.value - expected).abs() <= found.error, "{settings}: {found:?}, {expected}");
        (found.value / expected - 1.0).abs()
    });
    gaps.fold(0.0, f64::max)
}

#[test]
fn closes_in_on_the_quadrature_and_is_within_three_percent_at_256_by_60() {
    let expected = quadrature("");
    // One lattice can be right by chance, so each scale is judged by the worst of three.
    let worst = |n: usize, l: usize| {
        (l - 2..=l).map(|cells| gap("", &grid(n, cells), expected)).fold(0.0, f64::max)
    };
    let gaps = [worst(16, 15), worst(64, 30), worst(256, 60)];
    assert!(gaps[0] > gaps[1] && gaps[1] > gaps[2] && gaps[2] < 0.03, "{gaps:?}");
}

#[test]
fn survives_ties_narrow_laws_and_dense_networks() {
    for settings in [
        "merit=0",
        "density=1000",
        "headings.kind=cross width=0",
        "headings.kind=cross width=0.001",
        "headings.kind=von-mises mean=2 concentration=1e5",
        "speed={min=0.5,max=1.5} merit=v*cos(theta)",
    ] {
        assert!(gap(settings, &grid(64, 44), quadrature(settings)) < 0.03, "{settings}");
    }
}

#[test]
fn matches_the_sampled_chain_with_a_pull_or_a_coarser_approximation() {
    use Approximation::{Basic, FirstOrder, SecondOrder};
    for (settings, approximation, sampled) in [
        ("pull=0.5 merit=ln(pi-abs(theta))", SecondOrder, [3.9043, 1.1852, 3.7028]),
        ("pull=1 merit=0 eccentricity=0", SecondOrder, [3.0355, 1.2670, 5.7972]),
        ("", FirstOrder, [1.7707, 0.6819, 1.3985]),
        ("", Basic, [2.8174, 1.0109, 3.3390]),
    ] {
        let mut options = grid(64, 44);
        options.approximation = approximation;
        assert!(gap(settings, &options, sampled) < 0.03, "{settings} {approximation}");
    }
}

#[test]
fn error_is_honest_over_random_scenarios_and_grids() {
    let mut random = Generator::seed_from_u64(1);
    for _ in 0..40 {
        let mut pick = |choices: &[&'static str]| choices[random.random_range(0..choices.len())];
        let choices = [
            pick(&["density=0.2", "density=1", "density=4", "density=30"]),
            pick(&["turn_rate=0.05", "turn_rate=1", "turn_rate=10"]),
            pick(&[
                "eccentricity=0.2",
                "eccentricity=0.95 semi_major=2",
                "region.shape=polygon vertices=[[0,0],[2,-0.3],[1,1.5]]",
                "region.shape=polygon vertices=[[-0.5,-1],[1,-1],[1,1],[-0.5,1]]",
            ]),
            pick(&[
                "",
                "headings.kind=cross width=0.3",
                "headings.kind=von-mises mean=1 concentration=3",
                "headings.kind=histogram headings.weights=[1,0,3,2,0]",
            ]),
            pick(&["", "speed={min=0.2,max=2}", "speed={values=[0,1,3],weights=[2,2,1]}"]),
            pick(&["", "merit=v*cos(theta)", "merit=cos(theta-0.5)", "merit=max(0,cos(theta))"]),
        ];
        let settings = choices.join(" ");
        let options = grid(random.random_range(16..64), random.random_range(16..40));
        let found = solve(&settings, &options).unwrap().metrics;
        let mut fine = SolveOptions::default();
        fine.precision = Some(2e-3);
        let truth = solve(&settings, &fine).unwrap().metrics;
        let pairs = [(found.speed, truth.speed), (found.hop_rate, truth.hop_rate)];
        for (found, truth) in pairs.into_iter().chain(found.cost.zip(truth.cost)) {
            let miss = (found.value - truth.value).abs();
            assert!(miss <= 3.0 * found.error, "{settings}: {found:?}, {truth:?}");
        }
    }
}

#[test]
fn breakdown_and_tables_add_up() {
    let mut options = grid(24, 16);
    options.details = true;
    let solution = solve("pull=0.4 semi_major=1.5 speed=2", &options).unwrap();
    let (metrics, parts, details) =
        (solution.metrics, solution.breakdown, solution.details.unwrap());
    let sum = |table: &dtnspeed::Table, a: &str, b: &str| -> f64 {
        table.column(a).unwrap().iter().zip(table.column(b).unwrap()).map(|(a, b)| a * b).sum()
    };
    let hops = parts.hops;
    let (rides, landings) = (&details.kinds, &details.hops);
    let ride_rate: f64 =
        ["r_A", "r_B", "r_C", "r_D"].iter().map(|r| sum(rides, "time_share", r)).sum();
    for (found, expected) in [
        (parts.riding + parts.hopping, metrics.speed.value),
        (sum(rides, "time_share", "r_B"), hops.carrier_turns),
        (sum(rides, "time_share", "r_C"), hops.neighbour_turns),
        (sum(rides, "time_share", "r_D"), hops.entries),
        (sum(rides, "weight", "psi_B") + sum(landings, "weight", "psi_W"), 1.0),
        (sum(rides, "weight", "psi_B"), ride_rate / (ride_rate + metrics.hop_rate.value)),
    ] {
        assert!((found / expected - 1.0).abs() < 1e-9, "{found} is not {expected}");
    }
}

#[test]
fn misses_only_a_precision_that_was_asked_for() {
    for (precision, status) in [
        (None, Status::Converged),
        (Some(0.5), Status::Converged),
        (Some(1e-3), Status::ReducedAccuracy),
    ] {
        let mut options = grid(32, 24);
        options.precision = precision;
        let metrics = solve("", &options).unwrap().metrics;
        assert_eq!(metrics.status, status);
        assert_eq!(metrics.warnings.is_empty(), status == Status::Converged);
    }
}

#[test]
fn refuses_grids_that_are_too_small_empty_or_too_large() {
    for (settings, headings, cells, reason) in [
        ("", 0, 60, "4 to 4096"),
        ("", 32, 3, "4 to 400"),
        ("", usize::MAX, usize::MAX, "4 to 4096"),
        ("eccentricity=0.999", 32, 4, "a point in the region"),
        ("", 4096, 400, "800 MB"),
        ("eccentricity=0", 512, 150, "steps a sweep"),
    ] {
        let message = solve(settings, &grid(headings, cells)).unwrap_err().to_string();
        assert!(message.starts_with("grid is") && message.contains(reason), "{message}");
    }
}

#[test]
fn extremes_give_finite_figures_or_a_remedy() {
    for settings in [
        "density=1e-9",
        "density=4e4",
        "turn_rate=1e-6",
        "turn_rate=1e6",
        "pull=1e-9",
        "pull=-1e6",
        "pull=1 density=1e4",
        "pull=1 headings.kind=cross width=0 merit=ln(pi-abs(theta))",
        "headings.kind=von-mises mean=3.14159 concentration=1e6",
    ] {
        for (headings, cells) in [(4, 4), (5, 7), (16, 12)] {
            match solve(settings, &grid(headings, cells)) {
                Ok(Solution { metrics, .. }) => {
                    for figure in [metrics.speed, metrics.hop_rate].into_iter().chain(metrics.cost)
                    {
                        assert!((figure.value + figure.error).is_finite(), "{settings}");
                    }
                }
                Err(error) => assert!(error.to_string().contains("never comes to rest"), "{error}"),
            }
        }
    }
}
