//! Reading GPX.

use super::{assert_refused, read};

fn point(lon: f64, second: u32) -> String {
    let time = format!("<time>2024-02-01T13:00:{second:02}+01:00</time>");
    format!("<trkpt lat=\"45\" lon=\"{lon}\"><name>p</name>{time}</trkpt>\n")
}

#[test]
fn each_track_is_a_node_and_each_segment_a_track() {
    let [a, b, c] = [point(10.0, 0), point(10.001, 10), point(10.002, 20)];
    let trace = read(&format!(
        "<gpx><wpt lat=\"1\" lon=\"1\"/><rte><rtept lat=\"2\" lon=\"2\"/></rte>\
         <trk><name>A &amp; B</name><trkseg>{a}{b}</trkseg><trkseg>{c}</trkseg></trk>\
         <trk><name><![CDATA[A & B]]></name><trkseg>{a}</trkseg></trk>\
         <trk><trkseg>{b}<trkpt lat=\"45\" lon=\"11\"/></trkseg></trk></gpx>"
    ));
    assert_eq!(trace.names, ["A & B", "track 3", "A & B (2)"]);
    assert_eq!(trace.node("A & B").unwrap().tracks().map(<[_]>::len).collect::<Vec<_>>(), [2, 1]);
    assert_eq!(trace.span(), [1_706_788_800.0, 1_706_788_820.0]);
}

#[test]
fn faults_name_their_line() {
    let whole = format!("<gpx><trk><trkseg>\n{}</trkseg></trk></gpx>", point(10.0, 0));
    assert_refused(&whole.replace("lon", "len"), Some(2), "lacks");
    assert_refused(&whole.replace("2024", "soon"), Some(2), "not a time");
    assert_refused(&whole.replace("</gpx>", ""), Some(3), "cut short");
    assert_refused("<gpx><rte><rtept lat=\"2\" lon=\"2\"/></rte></gpx>", None, "planned route");
}
