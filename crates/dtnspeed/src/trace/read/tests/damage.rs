//! Whatever is done to a file, it gives a sound trace or an error.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::super::{TraceFormat, TraceOptions};
use crate::trace::motion::Trace;

const FILES: [(TraceFormat, &str); 14] = [
    (
        TraceFormat::Table,
        "7;2014-02-01 00:00:00+01;POINT(41.9 12.5)\n7;2014-02-01 00:01:00+01;POINT(41.91 12.5)\n",
    ),
    (TraceFormat::Table, "who,seen,at\na,1706788800,\"45.1,9.2\"\na,1706788860,\"45.11,9.2\"\n"),
    (
        TraceFormat::Gpx,
        r#"<gpx><trk><name>a&amp;</name><trkseg><trkpt lat="45" lon="9"><time>2024-02-01T12:00:00Z</time>
        </trkpt><trkpt lat="45.1" lon="9"><time>2024-02-01T12:09:00Z</time></trkpt></trkseg></trk></gpx>"#,
    ),
    (
        TraceFormat::Ns3,
        "now=+0ns node=0 pos=0:0:0 vel=1:0:0\nnow=+2e+09ns node=0 pos=9:0:0 vel=0:1:0\nnow=+3s node=1 pos=1:1:0 vel=1:1:0\n",
    ),
    (TraceFormat::OneSnapshots, "[10]\np0 1.5 2.0\np1 7 8\n[20]\np0 3.5 2.0\n"),
    (
        TraceFormat::Ns2,
        "$ns_ at -3 \"$node_(0) setdest 9 9 2\"\n$ns_ at -1 \"$node_(0) set Y_ 1\"\n",
    ),
    (TraceFormat::Table, "id,time,x,y\na,0,1,2\na,1,2,3\n\"b\",0,5,5\nb,1,6,5\nb,2,7,5\n"),
    (
        TraceFormat::Table,
        "Buses\nMMSI;BaseDateTime;LAT;LON\n7;2020-06-30T00:00:00Z;40,5;-74,1\n\
         7;2020-06-30T00:01:00Z;40,501;-74,1\n8;2020-06-30T00:01:00Z;40,6;-74,2\n",
    ),
    (
        TraceFormat::Table,
        "id\ttime\tlat\tlon\n1\t13/02/2024 10:00\t1\t2\n1\t13/02/2024 10:01\t1.01\t2\n",
    ),
    (
        TraceFormat::Sumo,
        r#"<?xml version="1.0"?><!-- <fcd-output.geo value="true"/> --><fcd-export>
        <timestep time="0"><vehicle id="a" x="9" y="50" speed="7"><person id="p"/></vehicle>
        </timestep><timestep time="0:00:01"><vehicle id="a" x="9.0001" y="50" speed="7"/>
        </timestep><timestep time="2"/></fcd-export>"#,
    ),
    (
        TraceFormat::Ns2,
        "$node_(0) set X_ 1\n$node_(0) set Y_ 2\n$ns_ at 1 \"$node_(0) setdest 9 9 2\"\n\
         $ns_ at 2 \"$node_(0) set X_ 5\"\n$ns_ at 3 \"$node_(0) setdest 4 4 1\"\n\
         $ns_ at 3 \"$node_(1) setdest 4 4 1\"\n",
    ),
    (TraceFormat::One, "0 2 0 9 0 9\n0 a 1 1\n0 b 5 5\n1 a 2 1\n2 a 3 1\n2 b 6 5\n"),
    (TraceFormat::BonnMotion, "0 0 0 2 2 0 2 50 0 3 51 0 4 52 0\n1 7 7 3 8 8\n"),
    (TraceFormat::BonnMotion, "#3D\n0 9 8 7 1 6 5 4 2 3 2 1\n0 1 1 1\n"),
];

const INSERTIONS: [&str; 24] = [
    "",
    "\n",
    "\r",
    " ",
    "\"",
    "<",
    ">",
    "&",
    "#",
    ",",
    ";",
    ":",
    "-",
    ".",
    "\0",
    "é",
    "\u{feff}",
    "NaN",
    "inf",
    "e308",
    "e-320",
    "e14",
    "99999999999999999999",
    "0",
];

#[derive(Clone, Debug)]
enum Damage {
    Cut(Index),
    Overwrite(Index, u8),
    Splice(Index, usize, &'static str),
    Repeat(Index, Index),
    Gzip,
}

impl Damage {
    fn any() -> impl Strategy<Value = Self> {
        let at = any::<Index>;
        prop_oneof![
            1 => at().prop_map(Self::Cut),
            2 => (at(), any::<u8>()).prop_map(|(at, byte)| Self::Overwrite(at, byte)),
            8 => (at(), 0..3_usize, select(&INSERTIONS[..]))
                .prop_map(|(at, length, text)| Self::Splice(at, length, text)),
            2 => (at(), at()).prop_map(|(from, to)| Self::Repeat(from, to)),
            1 => Just(Self::Gzip),
        ]
    }

    fn apply(&self, file: &[u8]) -> Vec<u8> {
        let place = |at: &Index| at.index(file.len() + 1);
        let splice = |at: &Index, length: usize, bytes: &[u8]| {
            [&file[..place(at)], bytes, &file[(place(at) + length).min(file.len())..]].concat()
        };
        match self {
            Self::Cut(at) => file[..place(at)].to_vec(),
            Self::Overwrite(at, byte) => splice(at, 1, &[*byte]),
            Self::Splice(at, length, text) => splice(at, *length, text.as_bytes()),
            Self::Repeat(from, to) => [&file[..place(to)], &file[place(from)..]].concat(),
            Self::Gzip => {
                let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
                packer.write_all(file).unwrap();
                packer.finish().unwrap()
            }
        }
    }
}

fn is_valid(trace: &Trace) -> bool {
    let mut numbers = trace.fixes.iter().flat_map(|fix| [fix.time, fix.place.x, fix.place.y]);
    let mut tracks = trace.tracks.iter().map(|track| trace.fixes_of(track));
    numbers.all(f64::is_finite)
        && trace.duration().is_finite()
        && tracks.all(|fixes| fixes.is_sorted_by(|a, b| a.time < b.time))
}

#[test]
fn the_files_are_sound_before_the_damage() {
    for (_, text) in FILES {
        assert!(is_valid(&super::read(text)), "{text}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 8_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_file_gives_a_sound_trace_or_a_short_error(
        (format, text) in select(&FILES[..]),
        damages in prop::collection::vec(Damage::any(), 1..5),
    ) {
        let file = damages.iter().fold(Vec::from(text), |file, damage| damage.apply(&file));
        for format in [None, Some(format)] {
            match Trace::read(&file[..], &TraceOptions { format, ..TraceOptions::default() }) {
                Ok(trace) => prop_assert!(is_valid(&trace), "{trace:?}"),
                Err(error) => prop_assert!(error.to_string().len() < 1000, "{error}"),
            }
        }
    }
}
