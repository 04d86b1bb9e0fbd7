//! The tables and the breakdown of `solve`, against the identities that tie them to its figures.

use std::f64::consts::{PI, TAU};

use dtnspeed::{Approximation, Details, Scenario, Solution, SolveOptions, Table, solve};

/// Symmetric in nothing, with parked nodes, ties, and the carrier at a corner.
const LOPSIDED: &str = "density=0.3 turn_rate=0.7 speed={values=[0,1,3],weights=[1,2,1]} \
    kind=histogram weights=[1,0,3] merit=v*cos(theta-0.3) \
    shape=polygon vertices=[[0,0],[4,-0.6],[3,1.6],[0.4,2]]";
/// So many kinds that the table of hops pools them.
const MANY: &str = "speed={values=[1,2,3,4,5,6,7,8],weights=[1,1,1,1,1,1,1,1]} merit=v*cos(theta)";

fn solved(settings: &str, approximation: Approximation) -> (Solution, Details) {
    let mut options = SolveOptions::default();
    (options.approximation, options.details) = (approximation, true);
    let scenario = Scenario::default().with(settings.split_whitespace()).unwrap();
    let mut solution = solve(&scenario, &options).unwrap();
    let details = solution.details.take().unwrap();
    (solution, details)
}

fn rows<const N: usize>(table: &Table, names: [&str; N]) -> Vec<[f64; N]> {
    let columns = names.map(|name| table.column(name).unwrap());
    (0..columns[0].len()).map(|row| columns.map(|column| column[row])).collect()
}

fn sum<const N: usize>(table: &Table, names: [&str; N], term: impl Fn([f64; N]) -> f64) -> f64 {
    rows(table, names).into_iter().map(term).sum()
}

fn sum_of_products<const N: usize>(table: &Table, names: [&str; N]) -> f64 {
    sum(table, names, |factors| factors.iter().product())
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    let is_close = (found - expected).abs() <= tolerance * expected.abs();
    assert!(is_close, "{found} is not within {tolerance:e} of {expected}");
}

/// Runs a check on several scenarios, with their turn rates, under every approximation.
fn for_all(check: impl Fn(&Solution, &Details, f64)) {
    use Approximation::{Basic, FirstOrder, SecondOrder};
    for (settings, turn_rate) in [("", 1.0), ("density=30", 1.0), (LOPSIDED, 0.7), (MANY, 1.0)] {
        for approximation in [SecondOrder, FirstOrder, Basic] {
            println!("{approximation}: {settings}");
            let (solution, details) = solved(settings, approximation);
            check(&solution, &details, turn_rate);
        }
    }
}

/// The mean length of a stage, counting those of hops, which take no time.
fn stage_length(kinds: &Table) -> f64 {
    let names = ["weight", "psi_B", "r_A", "r_B", "r_C", "r_D"];
    sum(kinds, names, |[weight, psi, a, b, c, d]| weight * psi / (a + b + c + d))
}

#[test]
fn tables_hold_a_stationary_law() {
    for_all(|_, Details { kinds, hops, .. }, turn_rate| {
        assert!(hops.column("x").unwrap().len() <= 250_000);
        let mut values = kinds.columns().chain(hops.columns()).flat_map(|(_, values)| values);
        assert!(values.all(|value| value.is_finite()));
        let rides = sum_of_products(kinds, ["weight", "psi_B"]);
        assert_close(rides + sum_of_products(hops, ["weight", "psi_W"]), 1.0, 1e-10);
        assert_close(sum_of_products(kinds, ["time_share"]), 1.0, 1e-10);
        for [keeps, passes] in rows(kinds, ["r_A", "r_B"]) {
            assert_close(keeps + passes, turn_rate, 1e-12);
        }
        // A ride starts after a turn or a hop that keeps the packet.
        let after_turns = sum_of_products(kinds, ["time_share", "r_A"]) * stage_length(kinds);
        assert_close(after_turns + sum_of_products(hops, ["weight", "psi_W", "P_E"]), rides, 2e-4);
    });
}

#[test]
fn figures_and_breakdown_follow_from_the_tables() {
    for_all(|Solution { metrics, breakdown, .. }, Details { kinds, hops, .. }, _| {
        let per_time = 1.0 / stage_length(kinds);
        let riding = sum(kinds, ["time_share", "v", "theta"], |[p, v, theta]| p * v * theta.cos());
        let hopping = per_time * sum_of_products(hops, ["weight", "psi_W", "x"]);
        let spending = per_time
            * sum(hops, ["weight", "psi_W", "x", "y"], |[w, psi, x, y]| w * psi * (x * x + y * y));
        let hop_rate = per_time * sum_of_products(hops, ["weight", "psi_W"]);
        // Sums over the sites are a slightly different quadrature, good to the default precision.
        assert_close(riding, breakdown.riding, 1e-10);
        assert_close(hopping, breakdown.hopping, 1e-4);
        assert_close(breakdown.riding + breakdown.hopping, metrics.speed.value, 1e-12);
        assert_close(spending / (riding + hopping), metrics.cost.unwrap().value, 1e-4);
        assert_close(hop_rate, metrics.hop_rate.value, 1e-10);

        let causes = breakdown.hops;
        let by_family = [causes.carrier_turns, causes.neighbour_turns, causes.entries];
        for (family, rate) in ["r_B", "r_C", "r_D"].into_iter().zip(by_family) {
            assert_close(sum_of_products(kinds, ["time_share", family]), rate, 2e-4);
        }
        let on_edge = per_time * sum_of_products(hops, ["weight", "psi_W", "on_edge"]);
        assert_close(on_edge, causes.entries, 1e-10);
        assert_close(by_family.iter().sum::<f64>() + causes.relays, hop_rate, 1e-10);
    });
}

#[test]
fn extrapolated_figures_stay_near_their_tables_and_equal_their_parts() {
    let settings = "speed={min=0.5,max=1.5} merit=v*cos(theta)";
    let (solution, Details { kinds, hops, .. }) = solved(settings, Approximation::SecondOrder);
    let Solution { metrics, breakdown, .. } = solution;
    assert_close(breakdown.riding + breakdown.hopping, metrics.speed.value, 1e-12);
    let hop_rate = sum_of_products(&hops, ["weight", "psi_W"]) / stage_length(&kinds);
    assert!((hop_rate - metrics.hop_rate.value).abs() < 3.0 * metrics.hop_rate.error);
}

#[test]
fn weights_measure_the_nodes_the_region_and_its_boundary() {
    let (_, Details { kinds, hops, .. }) =
        solved("shape=disk radius=3 density=0.1", Approximation::SecondOrder);
    assert_close(sum_of_products(&kinds, ["weight"]), 1.0, 1e-12);
    let boundary = sum_of_products(&hops, ["weight", "on_edge"]);
    assert_close(boundary, 3.0 * TAU, 1e-4);
    assert_close(sum_of_products(&hops, ["weight"]) - boundary, 9.0 * PI, 1e-10);
}

#[test]
fn parked_nodes_keep_their_headings() {
    let (_, details) = solved("speed={values=[0,1],weights=[1,1]}", Approximation::SecondOrder);
    let parked = |[weight, v, theta]: [f64; 3]| if v == 0.0 { weight * theta * theta } else { 0.0 };
    assert_close(sum(&details.kinds, ["weight", "v", "theta"], parked), PI * PI / 6.0, 1e-6);
}

#[test]
fn tables_scale_with_the_units() {
    // Lengths are 64 times larger and times 4 times longer, which rounds nothing differently.
    let scaled = "semi_major=64 density=0.000244140625 speed=16 turn_rate=0.25";
    let [(_, plain), (_, scaled)] = ["", scaled].map(|s| solved(s, Approximation::SecondOrder));
    let assert_scaled =
        |plain: &Table, scaled: &Table, name: &str, factor: &dyn Fn(usize) -> f64| {
            for (row, ([a], [b])) in
                rows(plain, [name]).into_iter().zip(rows(scaled, [name])).enumerate()
            {
                assert_close(b, a * factor(row), 1e-9);
            }
        };
    for (name, factor) in
        [("theta", 1.0), ("v", 16.0), ("psi_B", 1.0), ("r_C", 0.25), ("r_D", 0.25)]
    {
        assert_scaled(&plain.kinds, &scaled.kinds, name, &|_| factor);
    }
    for (name, factor) in [("v", 16.0), ("x", 64.0), ("y", 64.0), ("P_E", 1.0)] {
        assert_scaled(&plain.hops, &scaled.hops, name, &|_| factor);
    }
    let on_edge = plain.hops.column("on_edge").unwrap();
    assert_scaled(&plain.hops, &scaled.hops, "psi_W", &|row| 64f64.powf(on_edge[row] - 2.0));
}
