//! Telling a table's columns by their content, and the standard data sets by their layout.

use super::super::{Coordinates, TraceOptions};
use super::{assert_noted, read};
use crate::Trace;

/// A row for each of three nodes at each of twelve times, from its number, node, step, lon and lat.
fn table(header: &str, east: f64, row: impl Fn(usize, usize, usize, f64, f64) -> String) -> String {
    let line = |index: usize| {
        let (node, step) = (index % 3, index / 3);
        let wiggle = (step * step % 7) as f64 / 1e5;
        let lon = east + node as f64 / 50.0 + step as f64 / 1e3 + wiggle;
        let lat = 41.9 + node as f64 / 70.0 + wiggle;
        let [lon, lat] = [lon, lat].map(|degrees| (degrees * 1e6).round() / 1e6);
        row(index + 1, node, step, lon, lat) + "\n"
    };
    header.to_owned() + &(0..36).map(line).collect::<String>()
}

fn date(step: usize) -> String {
    format!("2024-02-01 12:{step:02}:00")
}

#[track_caller]
fn assert_is_the_motion(trace: &Trace, east: f64) {
    let plain =
        read(&table("id,time,lon,lat\n", east, |_, n, s, x, y| format!("{n},{},{x},{y}", date(s))));
    assert_eq!((&trace.fixes, trace.nodes()), (&plain.fixes, 3));
}

#[test]
fn content_tells_what_names_do_not() {
    type Row = fn(usize, usize, usize, f64, f64) -> String;
    let tables: [(&str, Row); 12] = [
        ("ID,gps_fix,lon,lat\n", |_, n, s, x, y| format!("{n},{},{x},{y}", date(s))),
        ("id,seen,due,lon,lat\n", |_, n, s, x, y| format!("{n},{},{},{x},{y}", date(s), date(59))),
        ("id,Datum,Uhr,lon,lat\n", |_, n, s, x, y| format!("{n},2024-02-01,12:{s:02},{x},{y}")),
        ("id,date,hora,lon,lat\n", |_, n, s, x, y| format!("{n},2024-02-01,12:{s:02},{x},{y}")),
        ("id,fleet,trip_id,t,lon,lat\n", |i, n, s, x, y| format!("{i},7,{n},{},{x},{y}", date(s))),
        ("id,busy,wer,t,lon,lat\n", |i, n, s, x, y| {
            format!("{i},{},{n},{},{x},{y}", s / 4, date(s))
        }),
        ("id,at,gps_lat,gps_lng\n", |_, n, s, x, y| {
            format!("{n},{},{y},{x}", 1_706_788_800 + 60 * s)
        }),
        ("id,time,geom\n", |_, n, s, x, y| format!("{n},{},POINT Z ({x} {y} 3)", date(s))),
        ("id,time,where\n", |_, n, s, x, y| format!("{n},{},\"{y}, {x}\"", date(s))),
        ("id;time;where\n", |_, n, s, x, y| format!("{n};{};[{x},{y}]", date(s))),
        ("# id time lon lat\n", |_, n, s, x, y| format!("{n},{},{x},{y}", date(s))),
        ("id time lon lat\n", |i, n, s, x, y| format!("{} {n} \"{}\" {x} {y}", 5 * i, date(s))),
    ];
    for (index, (header, row)) in tables.into_iter().enumerate() {
        let trace = read(&table(header, 2.5, row));
        assert_is_the_motion(&trace, 2.5);
        assert_eq!(trace.notes.iter().any(|note| note.contains("content")), index < 10, "{header}");
    }
}

#[test]
fn a_doubt_is_refused_with_an_option_that_works() {
    type Row = fn(usize, usize, usize, f64, f64) -> String;
    let tables: [(&str, &str, Row); 3] = [
        ("", "latitude", |_, n, s, x, y| format!("{n},{},{y},{x}", date(s))),
        ("id,time,Breite,Länge\n", "latitude", |_, n, s, x, y| format!("{n},{},{y},{x}", date(s))),
        ("id,GPS sent,got,lon,lat\n", "time may", |_, n, s, x, y| {
            format!("{n},{},{},{x},{y}", date(s), date(s + 1))
        }),
    ];
    for (header, doubt, row) in tables {
        let text = table(header, 2.5, row);
        let message =
            Trace::read(text.as_bytes(), &TraceOptions::default()).unwrap_err().to_string();
        assert!(message.contains(doubt), "{message}");
        let offered = message.split_once("columns = ").unwrap().1.split(' ').next();
        let options = TraceOptions { columns: offered.map(str::to_owned), ..Default::default() };
        assert_is_the_motion(&Trace::read(text.as_bytes(), &options).unwrap(), 2.5);
    }
}

#[test]
fn an_id_stays_when_the_first_rows_are_all_of_different_nodes() {
    let row =
        |i: usize| format!("{},bus,{},{},{}\n", i % 3000, i / 3000, i % 3000 * 37 % 1000, i % 3000);
    let trace = read(&("id,name,time,x,y\n".to_owned() + &(0..6000).map(row).collect::<String>()));
    assert_eq!(trace.nodes(), 3000);
}

#[test]
fn standard_data_sets_need_no_option() {
    let t_drive = table("", 116.3, |_, n, s, x, y| format!("{n},{},{x},{y}", date(s)));
    assert_is_the_motion(&read(&t_drive), 116.3);
    let shanghai = table("", 121.4, |_, n, s, x, y| format!("{n},{},{x},{y},  0, 45,0", date(s)));
    assert_is_the_motion(&read(&shanghai), 121.4);
    let rome = read(&table("", 12.5, |_, n, s, x, y| format!("{n};{}+00;POINT({y} {x})", date(s))));
    assert_is_the_motion(&rome, 12.5);
    assert_noted(&rome, "Rome");

    let cab = read("37.76 -122.4 1 1213084687\n37.75 -122.4 0 1213084627\n");
    assert_eq!((cab.duration(), cab.projection_centre().unwrap()[0]), (60.0, -122.4));
    let walk = read("0.0e+000\t -3.5e+002\t 4.0e+001\t\n3.0e+001\t -3.2e+002\t 4.0e+001\t\n");
    assert_eq!(walk.node("0").unwrap().position_at(10.0), Some([-340.0, 40.0]));
    let plt = read(
        "Geolife trajectory\nWGS 84\nAltitude is in Feet\nReserved 3\n0,2,255,My Track,0,0,2,8\n0\n\
         39.9,116.3,0,492,39744.5,2008-10-23,12:00:00\n39.9,116.4,0,492,39744.6,2008-10-23,14:24:00\n",
    );
    assert_eq!((plt.records(), plt.duration()), (2, 8640.0));
}

#[test]
fn feet_and_kilometres_become_metres() {
    let end = |text: &str, coordinates| {
        let area = Some([0.0, 0.0, 100.0, 10.0]);
        let options = TraceOptions { coordinates, area, ..Default::default() };
        let trace = Trace::read(text.as_bytes(), &options).unwrap();
        [
            trace.fixes[1].place.x,
            trace.area.unwrap()[1].x,
            trace.coordinates.to_metres([100.0, 0.0]).unwrap().x,
        ]
    };
    let rows = "a,0,0,0\na,1,100,0\n";
    assert_eq!(end(&format!("id,t,x,y\n{rows}"), Some(Coordinates::Kilometres)), [1e5; 3]);
    assert_eq!(end(&format!("id,t,x (ft),y (ft)\n{rows}"), Some(Coordinates::Feet)), [30.48; 3]);
    let ngsim = format!("Vehicle_ID,Global_Time,Local_X,Local_Y\n{rows}");
    assert_eq!(
        (end(&ngsim, None), end(&ngsim, Some(Coordinates::Metres))),
        ([30.48; 3], [100.0; 3])
    );
}

#[test]
fn dates_with_dots_are_day_first() {
    let trace = read("id,time,x,y\na,04.03.2024 23:59:00,0,0\na,05.03.2024 00:01:00,500,0\n");
    assert_eq!(trace.duration(), 120.0);
}

#[test]
fn a_longitude_of_181_is_no_fix() {
    let trace = read("id,time,lon,lat\na,0,-73.9,40.5\na,10,181,40.5\na,20,-73.9,40.501\n");
    assert_eq!(trace.fixes.len(), 2);
}

#[test]
fn a_table_of_waypoints_keeps_its_long_legs() {
    // Each leg turns a right angle. Most last a few seconds, and one in ten some minutes.
    let route = |node: usize| {
        let legs = (0..20).scan([0.0; 3], move |[time, x, y], leg: usize| {
            let row = format!("{node} {time} {x} {y}\n");
            let duration =
                if leg % 10 == 4 { 200.0 } else { 1.0 + (leg * 7 % 9) as f64 } + node as f64 / 7.0;
            *time += duration;
            *(if leg.is_multiple_of(2) { x } else { y }) += duration;
            Some(row)
        });
        legs.collect::<String>() + &format!("{node} 900 0 0\n")
    };
    let text = format!("node time x y\n{}", (0..4).map(route).collect::<String>());
    let trace = read(&text);
    assert!(trace.has_waypoints() && trace.tracks.len() == 4);
    let options = TraceOptions { format: "csv".parse().ok(), ..Default::default() };
    assert!(!Trace::read(text.as_bytes(), &options).unwrap().has_waypoints());
}
