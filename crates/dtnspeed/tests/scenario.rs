//! Reading, changing and refusing scenarios.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_8, TAU};

use dtnspeed::{Error, Scenario};
use serde_json::json;

fn set(settings: &str) -> Result<Scenario, Error> {
    Scenario::default().with(settings.split_whitespace())
}

fn as_json(scenario: Result<Scenario, Error>) -> serde_json::Value {
    serde_json::to_value(scenario.unwrap()).unwrap()
}

fn load(bytes: &[u8], settings: &[&str]) -> Result<Scenario, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Scenario::load_with(&file, settings)
}

#[track_caller]
fn assert_refused(outcome: Result<Scenario, Error>, parts: &[&str]) {
    let message = outcome.map(|scenario| scenario.to_toml()).unwrap_err().to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{parts:?} not in: {message}");
}

#[test]
fn an_empty_file_is_the_papers_scenario() {
    let expected = json!({
        "nodes": {"density": 1.0, "speed": 1.0, "turn_rate": 1.0},
        "headings": {"kind": "uniform"},
        "region": {"shape": "ellipse", "semi_major": 1.0, "eccentricity": 0.7},
        "potential": {"merit": "-abs(theta)", "pull": 0.0, "price": 0.0, "toll": 0.0},
        "cost": {"formula": "r^2"},
    });
    assert_eq!(as_json(Scenario::from_toml("")), expected);
    assert_eq!(as_json(Ok(Scenario::default())), expected);
}

#[test]
fn every_form_survives_being_written_and_read() {
    for settings in [
        "density=0.1234567890123456789 turn_rate=1/3 speed={min=0,max=1.5} merit=v*cos(theta)",
        "speed={values=[0,8,14],weights=[1,3,2]} kind=cross width=22.5deg",
        "speed.values=[1,2] kind=von-mises mean=-pi/3 concentration=40",
        "kind=histogram weights=[0,1,2.5] shape=sector half_angle=1 radius=3 merit=0 pull=1",
        "shape=polygon vertices=[[0,0],[1,-1],[1,1]] formula=1.5",
        "shape=polar boundary=1+0.2*sin(phi)",
        "shape=disk radius=1e20 density=1e-40 turn_rate=1e-20",
    ] {
        let scenario = set(settings).unwrap();
        assert_eq!(Scenario::from_toml(&scenario.to_toml()).unwrap(), scenario, "{settings}");
        assert_eq!(scenario.with([""; 0]).unwrap(), scenario, "{settings}");
    }
}

#[test]
fn settings_apply_together_and_later_ones_win() {
    assert_eq!(set("width=0.2 kind=cross").unwrap(), set("kind=cross width=0.2").unwrap());
    assert_eq!(set("density=-1 nodes.density=2").unwrap(), set("density=2").unwrap());
    assert_eq!(
        set("density=1e9 semi_major=1e-4").unwrap(),
        set("semi_major=1e-4 density=1e9").unwrap()
    );
    let range = set("speed={min=1,max=2}").unwrap();
    assert_eq!(range.with(["speed.max=3"]).unwrap(), set("nodes.speed.max=3 speed.min=1").unwrap());
    assert_eq!(range.with([" speed.values = [1] "]).unwrap(), set("speed={values=[1]}").unwrap());
}

#[test]
fn a_new_shape_drops_only_the_keys_that_it_does_not_take() {
    let disk = load(b"[region]\neccentricity = 0.5", &["shape=disk", "radius=2"]).unwrap();
    let sector = as_json(disk.with(["shape=sector", "half_angle=1"]));
    assert_eq!(sector["region"], json!({"shape": "sector", "radius": 2.0, "half_angle": 1.0}));
}

#[test]
fn a_setting_repairs_a_file() {
    let file = b"[nodes]\ndensity = -1\n[region]\nradius = 2";
    assert_refused(load(file, &[]), &["line 2", "nodes.density"]);
    assert_refused(load(file, &["density=3"]), &["line 4", "region.radius", "disk or sector"]);
    let repaired = load(file, &["density=3", "shape=disk"]).unwrap();
    assert_eq!(repaired, set("density=3 shape=disk radius=2").unwrap());
}

#[test]
fn angles_are_radians_formulas_or_degrees() {
    let width =
        |text| as_json(set(&format!("kind=cross width={text}")))["headings"]["width"].clone();
    for text in ["0.39269908169872414", "pi/8", "'pi/8'", "22.5deg", "22.5°"] {
        assert_eq!(width(text), FRAC_PI_8, "{text}");
    }
    for text in ["90deg", "1.5708"] {
        assert_eq!(width(text), FRAC_PI_2, "{text}");
    }
}

#[test]
fn refuses_numbers_out_of_range() {
    for key in ["nodes.density", "nodes.speed", "nodes.turn_rate", "region.semi_major"] {
        for value in ["-1", "0", "nan", "inf", "1e308", "1e-320", "1e999", "fast", "true", "[1]"] {
            assert_refused(set(&format!("{key}={value}")), &[key]);
        }
    }
    set("density=1e4 shape=disk").unwrap();
}

#[test]
fn refusals_name_the_key_and_a_remedy() {
    for (settings, parts) in [
        ("densty=2", &["`densty`", "nodes.density"][..]),
        ("region.density=2", &["nodes.density"]),
        ("lambda=2", &["nodes.density"]),
        ("cost=r", &["formula"]),
        ("density", &["KEY=VALUE"]),
        ("density=", &["KEY=VALUE"]),
        ("density=1e5", &["nodes.density", "1e5", "lower"]),
        ("turn_rate=1e-7", &["nodes.turn_rate", "1e-6", "raise"]),
        ("eccentricity=1", &["region.eccentricity", "less than 1"]),
        ("eccentricity=0.9999999999999", &["region.eccentricity", "too thin"]),
        ("shape=elipse", &["region.shape", "did you mean \"ellipse\""]),
        ("shape=disk eccentricity=0.5", &["region.eccentricity", "to ellipse"]),
        ("width=0.1", &["headings.width", "to cross"]),
        ("kind=cross width=22.5", &["headings.width", "deg"]),
        ("kind=von-mises mean=90", &["headings.mean", "deg"]),
        ("kind=histogram", &["headings.weights is missing"]),
        ("kind=histogram weights=[0,0]", &["headings.weights", "positive"]),
        ("kind=histogram weights=[1,-1]", &["item 2 of headings.weights"]),
        ("kind=histogram weights=[1,", &["weights", "not TOML"]),
        ("shape=sector half_angle=2", &["region.half_angle", "convex"]),
        ("speed={min=2,max=1}", &["nodes.speed", "swap"]),
        ("speed={min=2}", &["nodes.speed", "max = 1.5"]),
        ("speed={valus=[1]}", &["`values`"]),
        ("speed={values=[0,1],weights=[1,0]}", &["nodes.speed", "parked"]),
        ("speed={values=[0,1],weights=[1]}", &["2 values but 1 weights"]),
        ("merit=cos(theta)+x", &["potential.merit", "Assumption 2", "potential.pull"]),
        ("pull=inf", &["potential.pull"]),
        ("price=-1", &["potential.price", "zero or more"]),
        ("toll=-0.1", &["potential.toll", "zero or more"]),
        ("price=1 formula=sqrt(r)", &["cost.formula", "not convex", "potential.price"]),
        ("formula=2r", &["cost.formula", "character 2", "write *"]),
    ] {
        assert_refused(set(settings), parts);
    }
}

#[test]
fn errors_in_a_file_point_at_the_line() {
    for (text, parts) in [
        ("# é\n[nodes]\ndensty = 1", &["line 3", "nodes.density"][..]),
        ("\n[node]\ndensity = 1", &["line 2", "[nodes]"]),
        ("density = 1", &["line 1", "under [nodes]"]),
        ("cost = 'r'", &["line 1", "[cost]", "formula"]),
        ("[region]\ndensity = 1", &["line 2", "under [nodes]"]),
        ("[nodes]\ndensity = 1,5", &["line 2", "nodes.density", "decimal point"]),
        ("[nodes]\ndensity = 1\ndensity = 2", &["line 3", "once"]),
        ("[nodes]\ndensity = 99999999999999999999", &["line 2"]),
        ("[region]\nshape = disk", &["line 2", "quotes"]),
        ("[region]\n\nshape = 'polar'", &["line 3", "region.boundary is missing"]),
        ("[nodes]\nspeed = 2\n[region]\nsemi_major = 1000", &["line 4", "nodes.density"]),
    ] {
        assert_refused(Scenario::from_toml(text), parts);
    }
    let Err(Error::Scenario { place: Some(place), .. }) =
        Scenario::from_toml("[cost]\nformula = '1 − sine(r)'")
    else {
        panic!("expected an error with a place");
    };
    assert_eq!((place.excerpt.as_str(), place.highlight), ("formula = '1 − sine(r)'", 15..19));
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let text = "# 22.5° wide\n[headings]\nkind = 'cross'\nwidth = '22.5°'\n";
    let expected = set("kind=cross width=pi/8").unwrap();
    let latin1: Vec<u8> = text.chars().map(|c| c as u8).collect();
    assert_eq!(load(&latin1, &[]).unwrap(), expected);
    for (mark, line_end) in [("", "\n"), ("", "\r"), ("", "\r\n"), ("\u{feff}", "\r\n")] {
        let text = mark.to_owned() + &text.replace('\n', line_end);
        let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        for bytes in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            assert_eq!(load(&bytes, &[]).unwrap(), expected);
        }
    }
}

#[test]
fn refuses_files_that_are_not_scenarios() {
    assert_refused(load(&vec![b'#'; (1 << 20) + 1], &[]), &["1 MiB"]);
    assert_refused(load(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", &[]), &["not text"]);
    assert_refused(load(format!("a = {}", "[".repeat(100_000)).as_bytes(), &[]), &["line 1"]);
    assert_refused(Scenario::load("no-such-scenario.toml"), &["cannot read no-such-scenario"]);
}

#[test]
fn refuses_a_cost_that_fails_anywhere_in_the_region() {
    let shapes = ["", "shape=polar boundary=0.51/(1-0.7*cos(phi))", "shape=sector half_angle=pi/2"];
    for formula in [
        "1/r",
        "ln(r)",
        "1+x/r",
        "1/(x-0.3137)",
        "1/(x-0.3137)^2",
        "abs(tan(3*phi))",
        "1e-9/((x-0.41)^2+(y-0.123)^2)",
        "abs(ln(abs(r-0.77)))",
        "exp(1000*r)",
        "sqrt(y+0.71)",
        "y+0.71",
        "r-0.001",
        "(x-0.41)^2+(y-0.123)^2-1e-8",
        "sqrt(abs(phi-1)-1e-4)",
        "0/0",
        "-1",
    ] {
        for shape in shapes {
            assert_refused(set(&format!("{shape} formula={formula}")), &["cost.formula", "x = "]);
        }
    }
    for on_the_edge in ["shape=disk formula=1/(1-r)", "formula=1/(1+cos(phi))", "formula=1/(1.7-x)"]
    {
        assert_refused(set(on_the_edge), &["not finite"]);
    }
}

#[test]
fn accepts_a_cost_that_fails_only_outside_the_region() {
    for settings in [
        "formula=0",
        "formula=r^2.5+0.1",
        "formula=r-x",
        "formula=r^2-x^2",
        "formula=r*(1-cos(phi))",
        "formula=sqrt(x*x+y*y)",
        "formula=exp(-1/r)",
        "formula=min(5,1/r)",
        "formula=2^r-1",
        "formula=1/(x+0.3001)",
        "formula=1/(1.01+x-r)",
        "formula=1/((x+0.25)^2+(y-0.7)^2)",
        "shape=disk formula=sqrt(1-r^2)",
        "shape=disk formula=1/(1.0001-r)",
        "shape=sector half_angle=pi/2 formula=sqrt(x)",
        "shape=sector half_angle=0.5 formula=abs(tan(3*phi))",
        "shape=polygon vertices=[[0,0],[1,0],[0,1]] formula=x*y/(1.01-x-y)",
        "shape=polygon vertices=[[-1,0],[1,0],[0,1]] formula=sqrt(phi)",
    ] {
        set(settings).unwrap_or_else(|error| panic!("{settings}: {error}"));
    }
}

#[test]
fn a_merit_must_rank_every_node_that_can_occur() {
    for settings in [
        "merit=sqrt(theta)",
        "merit=1/abs(theta)",
        "merit=1/(theta-0.3137)",
        "merit=tan(theta)",
        "merit=sqrt(abs(theta-1)-1e-4)",
        "merit=ln(max(0,cos(theta)))",
        "merit=ln(v) speed={values=[0,1]}",
        "merit=1/(v-1.2345) speed={min=1,max=2}",
        "merit=v+ln(pi-abs(theta))+sqrt(abs(v-1.7)-1e-3) speed={min=1,max=2}",
    ] {
        assert_refused(set(settings), &["potential.merit", "theta = "]);
    }
    for settings in [
        "merit=ln(pi-abs(theta))",
        "merit=ln(pi-abs(theta)) kind=cross width=0",
        "merit=ln(1+cos(theta))",
        "merit=-1/(pi-abs(theta))",
        "merit=-tan(abs(theta)/2)",
        "merit=sqrt(theta) kind=histogram weights=[0,1]",
        "merit=1/(v-1.2345) speed={values=[1,2]}",
        "merit=ln(v)+cos(theta) speed={min=0,max=1}",
    ] {
        set(settings).unwrap_or_else(|error| panic!("{settings}: {error}"));
    }
}

#[test]
fn a_region_must_be_convex_and_hold_the_origin() {
    let ring = |count: u32, laps: f64| {
        let angles = (0..count).map(|i| laps * TAU * f64::from(i) / f64::from(count));
        let points: Vec<_> = angles.map(|a| format!("[{:.6},{:.6}]", a.cos(), a.sin())).collect();
        format!("[{}]", points.join(","))
    };
    let polygon = |vertices: &str| set(&format!("shape=polygon vertices={vertices}"));
    polygon(&ring(5000, 1.0)).unwrap();
    for (vertices, part) in [
        ("[[-1,-1],[1,-1],[0.5,0],[1,1],[-1,1]]", "not convex at vertex 3 (0.5, 0)"),
        ("[[-1,1],[1,1],[0.5,0],[1,-1],[-1,-1]]", "not convex at vertex 3 (0.5, 0)"),
        ("[[-1,-1],[1,1],[1,-1],[-1,1]]", "not convex"),
        (&ring(5, 2.0), "not convex"),
        (&ring(8, 2.0), "not convex"),
        ("[[1,-1],[2,0],[1,1]]", "origin, which lies beyond the edge from vertex 3"),
        ("[[0,0],[1,1],[2,2]]", "no area"),
        ("[[0,0],[0,0],[0,0]]", "no area"),
        ("[[0,0],[1,1]]", "from 3"),
        ("[[0,0],[1,1],[1]]", "vertex 3"),
    ] {
        assert_refused(polygon(vertices), &["region.vertices", part]);
    }
    for (boundary, part) in [
        ("1+0.9*cos(phi-1)", "not convex at phi = -2.1"),
        ("abs(cos(phi))", "not convex"),
        ("1+0.01*phi", "not convex"),
        ("2+sin(1e6*phi+1)", "not convex"),
        ("cos(phi)", "misses the origin"),
        ("1+1e-9/abs(phi-1)", "not finite near phi = 1 "),
        ("sqrt(phi)", "not finite"),
        ("0", "no area"),
    ] {
        assert_refused(
            set(&format!("shape=polar boundary={boundary}")),
            &["region.boundary", part],
        );
    }
}

#[test]
fn a_price_needs_a_convex_cost() {
    for radius in ["1", "30"] {
        let priced = |cost| set(&format!("shape=disk radius={radius} price=1 formula={cost}"));
        for cost in ["1", "r", "r^1.5", "3+r^4", "exp(r)-1", "abs(x)+y^2", "max(r,0.5)", "r+x"] {
            assert!(priced(cost).is_ok(), "{cost}");
        }
        for cost in ["r^0.9", "min(r^2,0.5)", "ln(1+9*r^2)", "abs(phi)", "r^2*(2+cos(4*phi))"] {
            assert_refused(priced(cost), &["cost.formula", "not convex"]);
        }
        // It bends the wrong way only close to the carrier.
        assert_refused(priced("r^2+0.01*sqrt(r)"), &["not convex"]);
    }
    assert!(set("toll=1 formula=sqrt(r)").is_ok());
}
