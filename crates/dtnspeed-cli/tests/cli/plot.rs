//! `--plot`, read back as a renderer sees it.

use std::fs;

use resvg::usvg::{Group, Node, Options, Rect, Tree};

use crate::run::{Run, command};

/// The run, and the file that it left.
fn plot(arguments: &str, name: &str) -> (Run, Option<Vec<u8>>) {
    let folder = tempfile::tempdir().unwrap();
    let output = command(arguments).args(["--plot", name]).current_dir(&folder).output().unwrap();
    (output.into(), fs::read(folder.path().join(name)).ok())
}

struct Drawing {
    svg: String,
    texts: Vec<String>,
}

impl Drawing {
    #[track_caller]
    fn of(arguments: &str) -> Self {
        let (run, file) = plot(arguments, "figure.svg");
        Self::checked(String::from_utf8(file.expect(&run.stderr)).unwrap())
    }

    /// Checks what every figure owes: no text is cut off, and none lies on another.
    #[track_caller]
    fn checked(svg: String) -> Self {
        assert!(["NaN", "inf", " id="].iter().all(|word| !svg.contains(word)));
        let mut options = Options::default();
        for font in [dejavu::sans::regular(), dejavu::sans::oblique()] {
            options.fontdb_mut().load_font_data(font.to_vec());
        }
        let tree = Tree::from_str(&svg, &options).unwrap();
        let (texts, size) = (texts(tree.root()), tree.size());
        for (index, (text, area, is_slanted)) in texts.iter().enumerate() {
            assert!(area.left() >= 0.0 && area.right() <= size.width(), "{text} is cut off");
            assert!(area.top() >= 0.0 && area.bottom() <= size.height(), "{text} is cut off");
            // The boxes around slanted neighbours overlap although their letters do not.
            for (other, place, _) in texts[..index].iter().filter(|other| !(other.2 && *is_slanted))
            {
                assert!(area.intersect(place).is_none(), "{text} lies on {other}");
            }
        }
        Self { svg, texts: texts.into_iter().map(|(text, ..)| text).collect() }
    }

    fn count(&self, text: &str) -> usize {
        self.texts.iter().filter(|found| *found == text).count()
    }

    #[track_caller]
    fn shows(&self, texts: &[&str]) {
        for text in texts {
            assert!(self.count(text) > 0, "no {text} in {:?}", self.texts);
        }
    }

    /// The stretches of the first solid line, each as its points.
    fn first_curve(&self) -> Vec<Vec<[f64; 2]>> {
        let path = self.svg.lines().find(|line| line.contains(r#"stroke-width="1.6""#)).unwrap();
        let point = |text: &str| {
            <[_; 2]>::from(text.split_once(' ').unwrap()).map(|it| it.parse().unwrap())
        };
        let stretches = path.split('"').nth(1).unwrap().split('M').skip(1);
        stretches.map(|stretch| stretch.split('L').map(point).collect()).collect()
    }
}

/// Each text, the box around it, and whether it is slanted.
fn texts(group: &Group) -> Vec<(String, Rect, bool)> {
    let within = |node: &Node| match node {
        Node::Group(group) => texts(group),
        Node::Text(text) => {
            let words = text.chunks().iter().map(|chunk| chunk.text()).collect();
            let turn = text.abs_transform();
            vec![(words, text.abs_stroke_bounding_box(), (turn.sx * turn.kx).abs() > 0.1)]
        }
        _ => Vec::new(),
    };
    group.children().iter().flat_map(within).collect()
}

#[test]
fn the_extension_picks_the_format_and_a_repeat_gives_the_same_bytes() {
    let starts: [(_, &[u8]); 3] = [("a.svg", b"<svg "), ("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")];
    for (name, start) in starts {
        let (run, file) = plot("simulate --time 100", name);
        assert!(file.as_ref().expect(&run.stderr).starts_with(start), "{name}");
        assert!(plot("simulate --time 100", name).1 == file, "{name}");
    }
}

#[test]
fn a_plot_that_cannot_be_made_is_refused_before_the_work() {
    let deep = "--vary density=1:9:1 --vary turn_rate=1:9:1 --vary speed=1:9:1 --vary pull=1:9:1";
    for (arguments, name, remedy) in [
        ("simulate", "a.jpg", ".svg, .png or .pdf"),
        ("compare", "a", ".svg, .png or .pdf"),
        ("simulate", "missing/a.svg", "another path"),
        (&format!("sweep {deep}"), "a.svg", "fewer keys"),
    ] {
        let (run, file) = plot(arguments, name);
        assert_eq!((run.code, run.stdout.as_str(), file), (Some(2), "", None));
        assert!(run.stderr.contains(remedy), "{}", run.stderr);
    }
}

#[test]
fn a_path_tells_rides_from_hops_and_a_long_trip_is_also_shown_close_up() {
    let panels = |arguments| {
        let drawing = Drawing::of(arguments);
        drawing.shows(&["ride on a node", "hop by radio"]);
        drawing.count("Sideways y")
    };
    assert_eq!(panels("compare --time 100"), 1);
    assert_eq!(panels("simulate --time 100 --distance 3"), 1);
    assert_eq!(panels("simulate --time 100 --distance 150"), 2);
}

#[test]
fn a_curve_passes_through_the_rows_in_ascending_order() {
    let arguments = "sweep --engine analysis --vary density=3,1,2";
    let rows = Run::of(&format!("{arguments} --json")).json(0);
    let [third, first, second] = [0, 1, 2].map(|row| rows[row]["speed"].as_f64().unwrap());
    let curve = Drawing::of(arguments).first_curve().concat();
    let share = |axis: usize| (curve[1][axis] - curve[0][axis]) / (curve[2][axis] - curve[0][axis]);
    // Places are rounded to a hundredth of a pixel.
    assert!((share(0) - 0.5).abs() < 1e-3);
    assert!((share(1) - (second - first) / (third - first)).abs() < 1e-3);
    assert!(curve[0][0] < curve[2][0] && curve[0][1] > curve[2][1]);
}

#[test]
fn further_keys_become_curves_then_maps_then_rows_of_panels() {
    let curves = Drawing::of("sweep --time 100 --vary density=1,2 --vary eccentricity=0:0.4:0.2");
    curves.shows(&[
        "λ = 1",
        "λ = 2",
        "Eccentricity ε",
        "analysis",
        "simulation, with 95% interval",
    ]);
    let maps = Drawing::of("sweep --time 20 --vary density=1:9:1 --vary turn_rate=1:9:1");
    assert_eq!(["Analysis", "Simulation", "Turn rate r0"].map(|text| maps.count(text)), [2, 2, 4]);
    let deep = "--vary density=1:4:1 --vary turn_rate=1:3:1 --vary speed=1:3:1";
    let rows = Drawing::of(&format!("sweep --engine analysis {deep}"));
    assert_eq!(["v0 = 3", "r0 = 3", "Node density λ"].map(|text| rows.count(text)), [2, 1, 6]);
}

#[test]
fn ticks_suit_the_values() {
    for (values, ticks) in [
        ("density=2", ["2", "0.0"]),
        ("density=0.01,0.1,1,10", ["0.01", "10"]),
        ("speed=1e-7,2e-7,3e-7 --set speed=1e-7 --set turn_rate=1e-7", ["2×10−7", "3×10−7"]),
        ("density=1,1.000001", ["1.0000000", "1.0000010"]),
        ("width=0:pi/2:pi/8 --set kind=cross", ["π/4", "π/2"]),
    ] {
        Drawing::of(&format!("sweep --engine analysis --vary {values}")).shows(&ticks);
    }
}

#[test]
fn the_users_text_stays_text_and_failed_points_are_blank() {
    let long = "r^2+".repeat(40) + "1";
    let values = format!("r^2,<b>&amp;\"x\"$_1</text>,=1+1,{long}");
    let drawing = Drawing::of(&format!("sweep --engine analysis --vary formula={values}"));
    drawing.shows(&["r^2", "<b>&amp;\"x\"$_1</text>", "=1+1"]);
    assert_eq!(drawing.first_curve().len(), 2);
    assert!(drawing.texts.iter().any(|text| text.contains("failed")));
}

/// A delivery on a generated town, with `duration` seconds of 40 nodes.
#[track_caller]
fn delivery(duration: u32, flags: &str) -> Drawing {
    let folder = tempfile::tempdir().unwrap();
    let town = "generate --edge reflect --area 1000,1000 --interval 5 --set density=4e-5 --set speed=5 \
                --set turn_rate=0.01 --out town.csv";
    let made =
        command(&format!("{town} --duration {duration}")).current_dir(&folder).output().unwrap();
    assert!(made.status.success());
    for price in 1..=4 {
        let rule = format!("potential = {{ merit = '30*v*cos(theta) - d', price = {price}e-3 }}");
        fs::write(folder.path().join(format!("priced-{price}.toml")), rule).unwrap();
    }
    let arguments = format!(
        "deliver town.csv --set range=80 --set beacon=5 --deadline 5min {flags} --plot f.svg"
    );
    let run = Run::from(command(&arguments).current_dir(&folder).output().unwrap());
    Drawing::checked(fs::read_to_string(folder.path().join("f.svg")).expect(&run.stderr))
}

#[test]
fn each_of_many_protocols_is_named_in_the_legend_and_at_its_point() {
    let protocols = dtnspeed::protocol::NAMES.join(",");
    let rules: String = (1..=4).map(|price| format!(" --rule priced-{price}.toml")).collect();
    let drawing =
        delivery(2400, &format!("--to 800,200 --to-node 3 --protocol {protocols}{rules}"));
    for name in dtnspeed::protocol::NAMES.iter().chain(&["priced-1", "priced-4"]) {
        assert_eq!(drawing.count(name), 2, "{name}");
    }
    drawing.shows(&["traffic", "its path", "ride", "hop", "arrival", "late start"]);
}

#[test]
fn a_cost_of_zero_has_a_place_on_the_logarithmic_axis() {
    // At this weight no hop is worth its cost.
    let drawing = delivery(2400, "--to 800,200 --protocol rule,epidemic,oracle --weight 1e9");
    assert_eq!(
        [drawing.count("oracle"), drawing.count("Total cost per packet (log scale)")],
        [2, 1]
    );
    let unreached = delivery(2400, "--to 2000,200 --protocol direct");
    assert_eq!([unreached.count("direct"), unreached.count("Total cost per packet")], [2, 1]);
}

#[test]
fn the_figure_of_a_long_delivery_stays_small() {
    let drawing = delivery(40_000, "--to-node 3 --every 5 --protocol greedy,direct");
    assert!(drawing.svg.len() < 250_000, "{} bytes", drawing.svg.len());
}
