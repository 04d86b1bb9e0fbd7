//! `dtnspeed deliver`: its table, its files and its refusals.

use std::fs;

use serde_json::Value;
use tempfile::TempDir;

use crate::run::{Run, command, number};

/// A van is parked, and a bus passes it at 10 m/s on the way to a depot at 700,0.
const VAN_AND_BUS: &str = "id,time,x,y\nvan,0,0,30\nvan,100,0,30\nbus,0,-200,0\nbus,100,800,0\n";
const TO_DEPOT: &str = "deliver two.csv --to 700,0 --set range=50 --set beacon=1 --deadline 100";
const TOWN: &str = "generate --edge reflect --area 1000,1000 --duration 2400 --interval 10 \
                    --set density=4e-5 --set speed=5 --set turn_rate=0.01 --out town.csv";
const IN_TOWN: &str = "deliver town.csv --to 800,200 --set range=80 --set beacon=5 --deadline 5min";

pub struct Folder(pub TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap()).with("two.csv", VAN_AND_BUS)
    }

    pub fn with_town() -> Self {
        let folder = Self::new();
        assert_eq!(folder.run(TOWN).code, Some(0));
        folder
    }

    pub fn with(self, name: &str, contents: &str) -> Self {
        fs::write(self.0.path().join(name), contents).unwrap();
        self
    }

    pub fn run(&self, arguments: &str) -> Run {
        command(arguments).current_dir(&self.0).output().unwrap().into()
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    #[track_caller]
    pub fn refuses(&self, arguments: &str, words: &str) {
        let run = self.run(arguments);
        assert_eq!((run.code, run.stdout.as_str()), (Some(2), ""), "{arguments}: {}", run.stderr);
        assert!(run.stderr.contains(words), "`{arguments}` does not say `{words}`: {}", run.stderr);
    }
}

fn names(json: &Value) -> Vec<&str> {
    json["protocols"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect()
}

#[test]
fn a_case_worked_out_on_paper_reaches_the_json_and_the_table_of_packets() {
    // The van meets the bus at t = 16, at a distance of 50. The bus is 50 from the depot at t = 85.
    let folder = Folder::new();
    let json = folder.run(&format!("{TO_DEPOT} --protocol rule,direct --out p.csv --json")).json(0);
    for (pointer, expected) in [
        ("/packets", 2.0),
        ("/deadline", 100.0),
        ("/protocols/0/delivered/value", 1.0),
        ("/protocols/0/delay/value", 85.0),
        ("/protocols/0/total_cost/value", 3750.0),
        ("/protocols/0/transmissions/value", 1.5),
        ("/protocols/1/difference/delivered/value", -0.5),
    ] {
        assert!((number(&json, pointer) - expected).abs() < 1e-6, "{pointer} in {json}");
    }
    assert!(json["warnings"][0].as_str().unwrap().contains("--deadline"), "{json}");
    let table = folder.read("p.csv");
    let rows: Vec<_> = table.lines().collect();
    assert_eq!(rows[0], "protocol,source,start,x,y,delivered,delay,transmissions,total_cost");
    assert_eq!((rows.len(), rows[4]), (5, "direct,van,0.0,0.0,30.0,0,100.0,0,0.0"));
}

#[test]
fn a_destination_alone_gives_a_table_and_says_what_was_chosen() {
    let run = Folder::with_town().run("deliver town.csv --to 800,200");
    assert_eq!((run.code, run.stderr.as_str()), (Some(0), ""));
    let lines: Vec<_> = run.stdout.lines().collect();
    assert!(["packets", "deadline", "range", "beacon"].iter().all(|word| lines[0].contains(word)));
    for (line, name) in lines[3..11].iter().zip(dtnspeed::protocol::NAMES) {
        assert!(line.starts_with(name) && line.matches(" ± ").count() == 4, "{line}");
    }
    for words in
        ["beside rule, direct", "--set range=R", "--set beacon=T", "--deadline T", "--every T"]
    {
        assert!(run.stdout.contains(words), "no `{words}` in {}", run.stdout);
    }
}

#[test]
fn flags_may_be_spelled_in_several_ways() {
    let folder = Folder::new();
    let start = "deliver two.csv --set range=50 --set beacon=1 --json";
    let [first, second] = [
        "--to=-100,0 --deadline 60 --every 30 --protocol greedy --protocol direct",
        "--to -100,0 --deadline 1min --every 0.5min --protocol greedy,direct",
    ]
    .map(|flags| folder.run(&format!("{start} {flags}")).json(0));
    assert_eq!(first, second);
    assert_eq!((names(&first), number(&first, "/packets")), (vec!["greedy", "direct"], 4.0));
}

#[test]
fn sources_and_destinations_may_be_nodes_or_places() {
    let folder = Folder::new();
    let start =
        "deliver two.csv --set range=50 --set beacon=1 --deadline 100 --protocol direct --json";
    for (flags, packets, delay) in [
        ("--to-node bus", 1.0, 16.0),
        ("--to 700,0 --from bus", 1.0, 85.0),
        ("--to 700,0 --to 300,0 --from bus", 1.0, 45.0),
        ("--to 700,0 --to-node van --from-place -150,0", 1.0, 16.0),
    ] {
        let json = folder.run(&format!("{start} {flags}")).json(0);
        let found = ["/packets", "/protocols/0/delay/value"].map(|at| number(&json, at));
        assert_eq!(found, [packets, delay], "{flags}");
    }
}

#[test]
fn a_rule_is_named_after_its_file() {
    let folder = Folder::with_town().with("nearest.v2.toml", "[potential]\nmerit = \"-d\"\n");
    let flags = "--protocol greedy,oracle --weight 0.01 --rule nearest.v2.toml --json";
    let json = folder.run(&format!("{IN_TOWN} {flags}")).json(0);
    assert_eq!(names(&json), ["greedy", "oracle", "nearest.v2"]);
    assert_eq!(json["protocols"][2]["delay"], json["protocols"][0]["delay"]);
    // An input may be named twice.
    let twice = folder.run(&format!("{TO_DEPOT} nearest.v2.toml --rule nearest.v2.toml"));
    assert_eq!(twice.code, Some(0), "{}", twice.stderr);
}

#[test]
fn one_seed_gives_one_answer_and_the_flags_change_it() {
    let folder = Folder::with_town();
    let with = |flags| {
        folder.run(&format!("{IN_TOWN} --set loss=0.3 --json {flags}")).json(0)["protocols"].take()
    };
    let first = with("--threads 1");
    assert_eq!(first, with("--threads 3"));
    for flags in ["--seed 2", "--copies 2", "--since +10min", "--until 2000"] {
        assert_ne!(first, with(flags), "{flags}");
    }
}

#[test]
fn bad_input_is_refused_with_a_remedy() {
    let degrees = "id,time,lon,lat\nbus,0,8.50,47.37\nbus,100,8.51,47.37\n";
    let folder =
        Folder::new().with("gps.csv", degrees).with("wide.toml", "region = { radius = 80 }");
    folder.refuses(
        "deliver gps.csv --to 47.37,8.51 --set range=50",
        "look swapped, so try 8.51,47.37",
    );
    for (flags, words) in [
        ("--to 9e5,0", "in or near the trace"),
        ("--to-node tram", "a node of the trace: `bus`, `van`"),
        ("--from tram", "--from is `tram`"),
        ("--from bus --to-node bus", "not also given as --to-node"),
        ("--deadline 2min", "at most the 100 s"),
        ("--until 50", "at most the 50 s"),
        ("--set radius=80", "range"),
        ("--rule wide.toml", "in the rule `wide`"),
        ("--set loss=1.5", "radio.loss"),
        ("--set loss=-r", "radio.loss"),
        ("--set beacon=1e-9", "past the limit"),
        ("--deadline 1 --every 1e-9", "--every"),
    ] {
        folder.refuses(&format!("{TO_DEPOT} {flags}"), words);
    }
}

#[test]
fn what_needs_no_trace_is_refused_before_the_trace_is_read() {
    let folder = Folder::new().with("broken.toml", "[radio\n");
    folder.refuses("deliver absent.csv", "--to <X,Y>|--to-node <ID>");
    for (flags, words) in [
        ("", "cannot read absent.csv"),
        ("--to 1", "two numbers"),
        ("--to 1,2,3", "two numbers"),
        ("--from-place nan,0", "two numbers"),
        ("--protocol rule,epidemc", "did you mean epidemic?"),
        ("--deadline soon", "15min"),
        ("--deadline -5", "a positive time"),
        ("--every 0", "a positive time"),
        ("--copies 0", "--copies is 0"),
        ("--weight -1", "--weight is -1"),
        ("broken.toml", "broken.toml, line 1"),
        ("--rule broken.toml", "broken.toml, line 1"),
        ("--rule absent.toml", "cannot read absent.toml"),
        ("--set merit=d+", "d+"),
        ("--set becon=5", "beacon"),
        ("--out two.csv", "exists already"),
        ("--plot figure.jpg", ".svg, .png or .pdf"),
        ("--report no/folder.html", "cannot write"),
    ] {
        folder.refuses(&format!("deliver absent.csv --to 0,0 {flags}"), words);
    }
}

#[test]
fn no_output_replaces_an_input_or_another_output() {
    let rule = "potential = { pull = 1 }\n";
    let folder = Folder::new().with("main.toml", rule).with("other.toml", rule);
    for flags in [
        "--out two.csv",
        "--report ./two.csv",
        "--out main.toml",
        "--report other.toml",
        "--out same.svg --plot same.svg",
        "--plot same.svg --report ./same.svg",
    ] {
        folder.refuses(
            &format!("{TO_DEPOT} main.toml --rule other.toml --force {flags}"),
            "named twice",
        );
    }
    assert_eq!([folder.read("two.csv"), folder.read("other.toml")], [VAN_AND_BUS, rule]);
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 3);
}

#[test]
fn the_report_is_one_page_with_everything() {
    let folder = Folder::with_town();
    let run = folder.run(&format!("{IN_TOWN} --deadline 15min --weight 0.25 --report r.html"));
    assert_eq!(run.code, Some(0), "{}", run.stderr);
    let page = folder.read("r.html");
    for words in [
        "<h1>Delivery to 800, 200 on town.csv</h1>",
        "<td>epidemic</td>",
        "Differences from rule",
        "beside rule, direct",
        "too few independent blocks",
        "--every T",
        "worth 0.25 s",
        "beacon = 5",
        "Buffers, bandwidth and contention",
    ] {
        assert!(page.contains(words), "no `{words}`");
    }
    assert_eq!(page.matches("<svg").count(), 4);
    assert!(["src=", "href=", "url(", "<script", "NaN"].iter().all(|word| !page.contains(word)));
}

/// Other systems do not allow these names for files.
#[cfg(unix)]
#[test]
fn names_stay_text_in_every_output() {
    const NAME: &str = "=<script>&\u{1b}[31m\u{202e}\nerror$_x";
    let (trace, rule) = (format!("{NAME}.csv"), format!("{NAME}.toml"));
    let rows = VAN_AND_BUS.replace("van", &format!("\"{NAME}\"")).replace("bus", "<script>");
    let folder = Folder::new().with(&trace, &rows).with(&rule, "potential = { pull = 1 }");
    let run = |flags: &str, further: &[&str]| -> Run {
        let mut command =
            command(&format!("deliver --set range=50 --deadline 100 --force {flags}"));
        // As on a terminal, escape codes are not stripped.
        command.arg(&trace).args(further).env("CLICOLOR_FORCE", "1").current_dir(&folder.0);
        command.output().unwrap().into()
    };
    let assert_inert = |text: &str| {
        assert!(
            ["\u{1b}[31m\u{202e}", "\u{202e}", "\nerror$"].iter().all(|it| !text.contains(it)),
            "{text}"
        );
    };
    let files = "--out p.csv --plot f.svg --report r.html";
    for endpoints in
        [["--from", NAME, "--to-node", "<script>"], ["--to-node", NAME, "--from", "<script>"]]
    {
        let done = run(
            &format!("{files} --protocol greedy"),
            &[&endpoints[..], &["--rule", &rule]].concat(),
        );
        assert_eq!(done.code, Some(0), "{}", done.stderr);
        assert_inert(&(done.stdout + &done.stderr));
        for markup in ["f.svg", "r.html"].map(|file| folder.read(file)) {
            assert_inert(&markup);
            assert!(markup.contains("=&lt;script&gt;&amp;") && !markup.contains(['\u{1b}']));
            assert!(!markup.contains("<script"));
        }
        resvg::usvg::Tree::from_str(&folder.read("f.svg"), &Default::default()).unwrap();
        let table = folder.read("p.csv");
        for row in csv::Reader::from_reader(table.as_bytes()).records() {
            assert!(row.unwrap().iter().all(|cell| !cell.starts_with('=')), "{table}");
        }
    }
    let missing = format!("{NAME}.absent");
    for further in
        [["--to-node", "nobody"], ["--rule", &missing], ["--rule", &trace], ["--plot", &missing]]
    {
        let refused = run("--to 700,0", &further);
        assert_eq!(refused.code, Some(2), "{}", refused.stderr);
        assert_inert(&refused.stderr);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_and_writes_what_is_finished() {
    let folder = Folder::with_town();
    // Five million rounds, of which a packet lives through few, or through nearly all.
    for (deadline, has_packets) in [("0.005", true), ("2300", false)] {
        let flags = "--set beacon=0.0005 --json --force --out p.csv --plot f.svg --report r.html";
        let mut long = command(&format!("{IN_TOWN} --deadline {deadline} --every 60 {flags}"));
        let run = Run::interrupted(long.current_dir(&folder.0));
        let json = run.json(3);
        assert_eq!(
            (json["status"].as_str(), !names(&json).is_empty()),
            (Some("cancelled"), has_packets)
        );
        assert_eq!(
            folder.read("p.csv").lines().count() as f64,
            1.0 + 8.0 * number(&json, "/packets")
        );
        assert!(
            run.stderr.contains("interrupted") && folder.read("r.html").contains("interrupted")
        );
        assert!(!folder.read("f.svg").contains("NaN"));
    }
}
