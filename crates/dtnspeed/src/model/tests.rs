//! What a scenario hands to the engines. Tests of its public face are in `tests/scenario.rs`.

use std::f64::consts::PI;

use super::{ConvexSet, Scenario, Vector};

fn scenario(settings: &str) -> Scenario {
    Scenario::default().with(settings.split_whitespace()).unwrap()
}

#[test]
fn curved_regions_keep_their_area() {
    let ellipse = |e: f64| PI * (1.0 - e * e).sqrt();
    for (settings, area) in [
        ("shape=sector radius=2 half_angle=pi/2", 2.0 * PI),
        ("shape=sector half_angle=0.01", 0.01),
        ("shape=polar boundary=3", 9.0 * PI),
        ("shape=polar boundary=0.51/(1-0.7*cos(phi))", ellipse(0.7)),
        ("shape=polar boundary=(1-0.999^2)/(1-0.999*cos(phi-1))", ellipse(0.999)),
        ("shape=polar boundary=max(0,2*cos(phi))", PI),
        ("shape=polar boundary=max(0,2*cos(phi-3))", PI),
        ("shape=polar boundary=min(1,max(0,1e12*(1-abs(phi))))", 1.0),
        ("shape=polar boundary=1/max(abs(cos(phi-0.3)),abs(sin(phi-0.3)))", 4.0),
        ("shape=polar boundary=1/max(abs(cos(phi)),abs(sin(phi))/0.01)", 0.04),
    ] {
        let error = scenario(settings).network().neighbours() / area - 1.0;
        assert!(error.abs() < 2e-5, "{settings}: {error}");
    }
}

#[test]
fn polygons_are_the_same_however_their_vertices_are_listed() {
    for vertices in [
        "[[0,-1],[2,-1],[2,1],[0,1]]",
        "[[0,1],[2,1],[2,-1],[0,-1]]",
        "[[2,1],[0,1],[0,0],[0,-1],[0,-1],[1,-0.99999999],[2,-1],[2,1]]",
    ] {
        let scenario = scenario(&format!("shape=polygon vertices={vertices}"));
        let ConvexSet::Polygon(polygon) = &scenario.network().rule.region else {
            panic!("{vertices}")
        };
        assert_eq!((polygon.vertices().len(), polygon.area()), (4, 4.0), "{vertices}");
    }
}

#[test]
fn engines_get_the_network_in_their_own_units() {
    let scenario = scenario("density=2e-4 speed=10 turn_rate=0.05 shape=disk radius=100 pull=0.01");
    let network = scenario.network();
    assert_eq!((network.density, network.turn_rate, network.rule.pull), (2.0, 0.5, 1.0));
    assert_eq!(network.rule.cost(Vector::new(0.5, 0.0)), 2500.0);
}

#[test]
fn a_cross_too_narrow_for_the_arithmetic_lies_along_the_axes() {
    let [narrow, exact] = ["kind=cross width=1e-300", "kind=cross width=0"].map(scenario);
    assert_eq!(narrow.network().headings.pieces(), exact.network().headings.pieces());
}

#[test]
fn notes_name_the_assumptions_that_a_rule_breaks() {
    for (settings, expected) in [
        ("", &[][..]),
        ("merit=cos(theta)", &[]),
        ("merit=v*cos(theta)", &[]),
        ("speed={min=1,max=2}", &[]),
        ("merit=ln(pi-abs(theta)) pull=0.5", &[]),
        ("merit=ln(cos(theta/2)) pull=0.5", &[]),
        ("merit=v*cos(theta) speed={min=1,max=2}", &["Assumption 1"]),
        ("merit=cos(theta-0.001)", &["Assumption 1"]),
        ("merit=max(0,cos(theta))", &["Assumption 1"]),
        ("merit=max(0,cos(theta)) kind=histogram weights=[0,1,1,0] pull=1", &[]),
        ("merit=0 kind=von-mises mean=0.01 concentration=1e6", &["Assumption 1"]),
        ("merit=0 kind=cross", &["Assumption 1"]),
        ("pull=1", &["Assumption 4"]),
        ("merit=0 pull=1", &["Assumption 1", "Assumption 4"]),
        ("merit=ln(pi-abs(theta)) pull=-1", &["further from the destination"]),
    ] {
        let scenario = scenario(settings);
        let notes = [scenario.broken_assumptions(), scenario.notes()].concat();
        assert_eq!(notes.len(), expected.len(), "{settings}: {notes:?}");
        assert!(
            notes.iter().zip(expected).all(|(note, part)| note.to_string().contains(part)),
            "{settings}"
        );
    }
}
