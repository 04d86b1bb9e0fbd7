//! `solve` against known values, limits, invariances and its own finer solutions.

mod close;

use std::f64::consts::{PI, TAU};

use close::assert_close;
use dtnspeed::{Approximation, Estimate, Metrics, Scenario, SolveOptions, Status, solve};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;

const APPROXIMATIONS: [Approximation; 3] =
    [Approximation::SecondOrder, Approximation::FirstOrder, Approximation::Basic];

/// `settings` are `--set` values, separated by spaces.
fn try_solve(settings: &str, precision: f64) -> Result<Metrics, dtnspeed::Error> {
    try_solve_as(Approximation::SecondOrder, settings, precision)
}

fn try_solve_as(
    approximation: Approximation,
    settings: &str,
    precision: f64,
) -> Result<Metrics, dtnspeed::Error> {
    let mut options = SolveOptions::default();
    options.approximation = approximation;
    options.precision = Some(precision);
    Ok(solve(&Scenario::default().with(settings.split_whitespace())?, &options)?.metrics)
}

fn converged(settings: &str, precision: f64) -> Metrics {
    let metrics = try_solve(settings, precision).unwrap();
    assert_eq!(metrics.status, Status::Converged, "{settings}");
    metrics
}

/// Speed, cost and hop rate, at the default precision.
fn figures(settings: &str) -> [f64; 3] {
    values(&converged(settings, 1e-4))
}

fn values(metrics: &Metrics) -> [f64; 3] {
    [metrics.speed.value, metrics.cost.unwrap().value, metrics.hop_rate.value]
}

/// Each side may be off by the default precision.
#[track_caller]
fn assert_same(settings: &str, others: &str) {
    assert_close(figures(settings), figures(others), 2e-4);
}

#[test]
fn matches_reference_values_in_the_papers_setting() {
    for (settings, expected) in [
        ("", [1.62035, 0.73164, 1.303155]),
        ("eccentricity=0", [0.728375, 1.202406, 1.457609]),
        ("semi_major=0.4 eccentricity=0.3", [0.393505, 0.148256, 0.522978]),
        ("density=5 turn_rate=4", [7.098307, 1.092403, 8.024932]),
        ("density=0.25 turn_rate=0.1", [0.76402, 0.124827, 0.116324]),
        ("eccentricity=0 semi_major=3 kind=cross width=pi/16", [0.999782, 10.068591, 2.111088]),
        ("eccentricity=0.99", [1.144243, 0.767032, 0.726711]),
    ] {
        assert_close(figures(settings), expected, 2e-4);
    }
}

#[test]
fn matches_the_sampled_chain_with_mixed_speeds_and_in_a_crosswind() {
    // The samples have standard errors of up to 2e-4, and four of them are allowed.
    let mixed = figures("speed={min=0.5,max=1.5} merit=v*cos(theta)");
    assert_close(mixed, [1.710295, 0.706366, 1.338495], 8e-4);
    let crosswind = figures("kind=von-mises mean=2 concentration=1");
    assert_close(crosswind, [1.410025, 0.800376, 1.270285], 8e-4);
}

#[test]
fn coarser_approximations_match_their_sampled_chains() {
    for (approximation, samples) in [
        (Approximation::FirstOrder, [(1.770722, 285e-6), (0.681877, 112e-6), (1.398528, 349e-6)]),
        (Approximation::Basic, [(2.817444, 639e-6), (1.010936, 100e-6), (3.338965, 922e-6)]),
    ] {
        let metrics = try_solve_as(approximation, "", 1e-4).unwrap();
        assert_eq!(metrics.status, Status::Converged);
        for (found, (sampled, error)) in values(&metrics).into_iter().zip(samples) {
            assert_close([found], [sampled], 2e-4 + 4.0 * error / sampled);
        }
    }
}

#[test]
fn reaches_six_digits_in_the_papers_setting() {
    for settings in ["", "eccentricity=0.99", "eccentricity=0 semi_major=3 kind=cross width=0.2"] {
        let speed = converged(settings, 1e-6).speed;
        assert!(speed.error <= 1e-6 * speed.value);
    }
}

#[test]
fn sparse_network_hops_at_the_rate_of_meetings() {
    // To first order in m the carrier is a random node. Turns of the carrier and of a neighbour
    // each cause r0 m / 6 hops, and half of the nodes that enter, at a mean relative speed of 4/π,
    // are better.
    for density in [1e-5, 1e-9] {
        let metrics = converged(&format!("eccentricity=0 turn_rate=3 density={density}"), 1e-4);
        assert_close([metrics.hop_rate.value], [density * (PI + 4.0 / PI)], 2e-4);
    }
}

#[test]
fn dense_network_tends_to_a_limit() {
    // The figures approach it as 1/m, and m is 10,000 and 90,000.
    assert_close(figures("density=4457"), figures("density=40000"), 3e-4);
}

#[test]
fn converges_at_every_corner_of_density_and_turn_rate() {
    for (density, turn_rate) in [(4e-4, 1e-4), (4e-4, 1e4), (4e3, 1e-4), (4e3, 1e4)] {
        for rest in ["", "eccentricity=0.99", "eccentricity=0 kind=cross width=0.01"] {
            let settings = format!("density={density} turn_rate={turn_rate} {rest}");
            for approximation in APPROXIMATIONS {
                let metrics = try_solve_as(approximation, &settings, 1e-4).unwrap();
                assert_eq!(metrics.status, Status::Converged, "{approximation}: {settings}");
                assert!(values(&metrics).iter().all(|&figure| figure > 0.0), "{settings}");
            }
        }
    }
}

#[test]
fn figures_scale_with_the_units() {
    let [speed, cost, hop_rate] = figures("kind=cross width=0.5");
    // Lengths are 50 times larger and times 4 times longer. The cost is r² for each unit of length.
    let scaled = "kind=cross width=0.5 semi_major=50 density=0.0004 speed=12.5 turn_rate=0.25";
    assert_close(figures(scaled), [12.5 * speed, 50.0 * cost, hop_rate / 4.0], 1e-9);
}

#[test]
fn mirror_image_changes_nothing() {
    let scenario = |sign: f64| {
        format!(
            "kind=von-mises mean={sign} concentration=2 merit=cos(theta+0.4*({sign})) \
             formula=r+max(0,y*({sign})) shape=polygon vertices=[[0,0],[2,{}],[0.5,{sign}]]",
            -0.3 * sign
        )
    };
    assert_same(&scenario(1.0), &scenario(-1.0));
}

#[test]
fn only_the_order_of_merits_matters() {
    for merit in ["cos(theta)", "ln(pi-abs(theta))", "-theta^4", "1e9-1e3*sqrt(abs(theta))"] {
        assert_same(&format!("merit={merit}"), "");
    }
    let with = |merit: &str| format!("speed={{values=[0,1,3],weights=[1,2,1]}} merit={merit}");
    assert_same(&with("v*sin(2*theta+1)+cos(theta)"), &with("exp(v*sin(2*theta+1)+cos(theta))"));
}

#[test]
fn unit_cost_counts_the_hops() {
    let [speed, cost, hop_rate] =
        figures("formula=1 density=3 kind=von-mises mean=1 concentration=1");
    assert_close([cost * speed], [hop_rate], 1e-9);
}

#[test]
fn other_descriptions_of_the_default_give_its_answer() {
    let vertex = |i: i32| {
        let (sin, cos) = (TAU * f64::from(i) / 200.0).sin_cos();
        format!("[{},{}]", 0.7 + cos, 0.51f64.sqrt() * sin)
    };
    let vertices: Vec<String> = (0..200).map(vertex).collect();
    // The polygon lacks 1.6e-4 of the ellipse's area.
    assert_close(
        figures(&format!("shape=polygon vertices=[{}]", vertices.join(","))),
        figures(""),
        4e-4,
    );
    assert_same("shape=polar boundary=0.51/(1-0.7*cos(phi))", "");
    assert_same("speed={values=[1,1],weights=[1,3]}", "");
    for bins in [7, 720] {
        assert_same(&format!("kind=histogram weights=[{}]", vec!["1"; bins].join(",")), "");
    }
}

#[test]
fn ties_are_the_limit_of_narrow_differences() {
    assert_same("kind=cross width=0", "kind=cross width=1e-5");
    let speeds = "speed={values=[1,2],weights=[1,1]} kind=cross";
    assert_same(&format!("{speeds} width=0"), &format!("{speeds} width=1e-5"));
}

#[test]
fn long_list_of_speeds_acts_as_their_range() {
    let values: Vec<String> = (0..100).map(|i| (0.505 + 0.01 * f64::from(i)).to_string()).collect();
    let list =
        format!("speed={{values=[{}],weights=[{}]}}", values.join(","), ["1"; 100].join(","));
    let at_three_digits =
        |speeds: &str| self::values(&converged(&format!("{speeds} merit=v*cos(theta)"), 1e-3));
    assert_close(at_three_digits(&list), at_three_digits("speed={min=0.5,max=1.5}"), 2e-3);
}

#[test]
fn range_of_speeds_converges_where_the_merit_becomes_flat() {
    for merit in ["max(0,v*cos(theta))", "min(v*cos(theta),0.8)", "min(cos(theta),0.5)-(v-0.6)^2"] {
        let settings = format!("speed={{min=0.5,max=1.5}} merit={merit}");
        assert_close(values(&converged(&settings, 1e-3)), figures(&settings), 1e-3);
    }
}

#[test]
fn constant_merit_in_a_disk_makes_no_headway() {
    let metrics = converged("merit=0 eccentricity=0", 1e-4);
    assert!(metrics.speed.value.abs() <= metrics.speed.error && metrics.speed.error < 1e-5);
    assert_eq!(metrics.cost, None);
    assert!(metrics.warnings.iter().any(|warning| warning.contains("headway")));
}

#[test]
fn unreachable_precision_is_reported_with_the_best_answer() {
    let metrics = try_solve("", 1e-14).unwrap();
    assert_eq!(metrics.status, Status::ReducedAccuracy);
    assert!(metrics.warnings.iter().any(|warning| warning.contains("a larger precision")));
    assert!(
        metrics.warning_values().iter().any(|warning| warning.code() == "precision-not-reached")
    );
    assert_close(values(&metrics), [1.62035, 0.73164, 1.303155], 1e-5);
}

#[test]
fn rejects_a_precision_out_of_range() {
    for precision in [0.0, -1e-3, 1.0, f64::NAN, f64::INFINITY] {
        assert!(try_solve("", precision).unwrap_err().to_string().starts_with("precision is"));
    }
}

fn random_region(random: &mut Generator) -> String {
    match random.random_range(0..5) {
        0 | 1 => format!("eccentricity={}", 1.0 - 10f64.powf(random.random_range(-2.0..0.0))),
        2 => format!("shape=sector radius=1.5 half_angle={}", random.random_range(0.1..1.57)),
        3 => format!("shape=polar boundary=1+0.4*cos(phi-{})", random.random_range(0.0..2.0)),
        _ => {
            // Corners on an ellipse, with the carrier at one of them, on a side or inside.
            let (count, height) = (random.random_range(3..9), random.random_range(0.1..1.0));
            let corners: Vec<[f64; 2]> = (0..count)
                .map(|i| {
                    PI + TAU * (f64::from(i) + random.random_range(-0.4..0.4)) / f64::from(count)
                })
                .map(|angle| [angle.cos(), height * angle.sin()])
                .collect();
            let blend =
                [[1.0, 0.0, 0.0], [0.7, 0.3, 0.0], [0.6, 0.2, 0.2]][random.random_range(0..3)];
            let carrier =
                [0, 1].map(|axis| (0..3).map(|i| blend[i] * corners[i][axis]).sum::<f64>());
            let vertices: Vec<String> = corners
                .iter()
                .map(|[x, y]| format!("[{},{}]", x - carrier[0], y - carrier[1]))
                .collect();
            format!("shape=polygon vertices=[{}]", vertices.join(","))
        }
    }
}

fn random_scenario(seed: u64) -> String {
    let random = &mut Generator::seed_from_u64(seed);
    let decades = if random.random_bool(0.7) { 1.0 } else { 3.5 };
    let [density, turn_rate] = [(); 2].map(|()| 10f64.powf(random.random_range(-decades..decades)));
    let [a, b, c]: [f64; 3] = random.random();
    let mut one_of = |choices: &[&str]| choices[random.random_range(0..choices.len())].to_owned();
    let headings = one_of(&[
        "",
        "kind=cross width=0",
        &format!("kind=cross width={}", 1.5 * a * a),
        &format!("kind=von-mises mean={} concentration={}", 6.0 * a - 3.0, 0.2 * 200f64.powf(b)),
        &format!("kind=histogram weights=[{a},0,{b},1,{c}]"),
    ]);
    let speeds = one_of(&[
        "",
        "",
        &format!("speed={{values=[0,{b},1],weights=[{c},1,{a}]}}"),
        &format!("speed={{min={},max=1}}", (1.5 * c - 0.6).max(0.0)),
    ]);
    let merit = one_of(&[
        "-abs(theta)",
        "v*cos(theta)",
        "v",
        "max(v*cos(theta),0)",
        &format!("v*cos(theta-{c})"),
        &format!("cos(theta)+{b}*sin(3*theta)"),
        &format!("min(cos(theta),{c})-(v-0.6)^2"),
    ]);
    let cost = one_of(&["r^2", "r", "abs(x)", "1+r^4", "r*(2+sin(phi))", "max(r,0.5)"]);
    let region = random_region(random);
    format!(
        "density={density} turn_rate={turn_rate} {headings} {speeds} {region} merit={merit} formula={cost}"
    )
}

/// Solves each scenario coarsely, and again to a tenth of the error that this claims.
fn assert_honest(seeds: std::ops::Range<u64>, precision: f64) {
    let mut faults = Vec::new();
    for (settings, &approximation) in seeds.map(random_scenario).zip(APPROXIMATIONS.iter().cycle())
    {
        let coarse = try_solve_as(approximation, &settings, precision).unwrap();
        let claimed = coarse.hop_rate.error / coarse.hop_rate.value;
        let fine = try_solve_as(approximation, &settings, claimed / 10.0).unwrap();
        let excess =
            |coarse: Estimate, fine: Estimate| (coarse.value - fine.value).abs() / coarse.error;
        let worst = (excess(coarse.speed, fine.speed).max(excess(coarse.hop_rate, fine.hop_rate)))
            .max(coarse.cost.zip(fine.cost).map_or(0.0, |(coarse, fine)| excess(coarse, fine)));
        if worst > 3.0 || worst.is_nan() {
            faults.push(format!("{worst:.1} times the estimate, {approximation}: {settings}"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn true_error_is_within_three_times_the_estimate() {
    assert_honest(0..24, 1e-3);
}

#[test]
#[ignore = "takes minutes"]
fn true_error_is_within_three_times_the_estimate_on_hundreds_of_scenarios() {
    assert_honest(0..300, 1e-4);
}
