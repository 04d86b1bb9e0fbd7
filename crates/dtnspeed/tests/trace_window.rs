//! A trace cut to a window of time, and the ways to write a time.

use dtnspeed::{Error, Trace, TraceOptions, parse_duration};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn window(rows: &str, since: &str, until: &str) -> Result<Trace, Error> {
    let given = |text: &str| (!text.is_empty()).then(|| text.to_owned());
    let mut options = TraceOptions::default();
    (options.since, options.until, options.max_gap) = (given(since), given(until), Some(1e6));
    Trace::read(rows.as_bytes(), &options)
}

/// One node with a fix at each time.
fn rows_at(times: &[&str]) -> String {
    let rows = times.iter().zip(1..).map(|(time, x)| format!("a,{time},{x}000,0\n"));
    "id,time,x,y\n".to_owned() + &rows.collect::<String>()
}

#[test]
fn motion_within_a_window_is_unchanged() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut fixes = Vec::new();
    for (node, time) in (0..8).flat_map(|node| (0..40).map(move |time| (node, time))) {
        if random.random_bool(0.6) {
            fixes.push((node.to_string(), f64::from(time), random.random(), random.random()));
        }
    }
    let mut options = TraceOptions::default();
    options.max_gap = Some(2.0);
    let whole = Trace::from_fixes(fixes.clone(), &options).unwrap();
    for _ in 0..200 {
        // In quarters, so that cuts fall on fixes, within steps and within gaps.
        let since = f64::from(random.random_range(0..100)) / 4.0;
        let until = since + f64::from(random.random_range(1..50)) / 4.0;
        (options.since, options.until) = (Some(since.to_string()), Some(until.to_string()));
        let cut = Trace::from_fixes(fixes.clone(), &options).unwrap();
        assert_eq!(cut.span(), [since, until]);
        for (own, original) in cut.each_node().zip(whole.each_node()) {
            assert!(own.tracks().all(|track| track.is_sorted_by(|a, b| a.time() < b.time())));
            for time in (0..320).map(|eighths| f64::from(eighths) / 8.0) {
                let expected =
                    original.position_at(time).filter(|_| since <= time && time <= until);
                match (own.position_at(time), expected) {
                    (Some(a), Some(b)) => assert!((a[0] - b[0]).hypot(a[1] - b[1]) < 1e-14),
                    (found, expected) => assert_eq!(found, expected),
                }
            }
        }
    }
}

#[test]
fn the_span_is_the_window_as_far_as_the_file_goes() {
    let rows = "id,time,x,y\na,100,0,0\na,110,9,0\nb,150,0,0\nb,160,9,0\nc,190,0,0\nc,200,9,0\n";
    assert_eq!(window(rows, "+20", "170").unwrap().span(), [120.0, 170.0]);
    assert_eq!(window(rows, "0", "+1h").unwrap().span(), [100.0, 200.0]);
    assert_eq!(window(rows, "", "2min").unwrap().span(), [100.0, 120.0]);
    assert!(window(rows, "120", "140").unwrap_err().to_string().contains("has no node in it"));
}

#[test]
fn a_cut_within_rounding_of_a_fix_leaves_no_sliver() {
    let trace = window(&rows_at(&["0.1", "0.3", "0.5"]), "", "+0.2").unwrap();
    assert_eq!(trace.span(), [0.1, 0.1 + 0.2]);
    assert_eq!(trace.node("a").unwrap().tracks().next().unwrap().len(), 2);
}

#[test]
fn times_are_read_and_written_as_the_file_spells_them() {
    // The ends of a file, how they are written back, and ways to say an hour after the first.
    let cases: [([&str; 2], &[&str]); 7] = [
        (
            ["2024-01-31T08:00:00-06:00", "2024-01-31T10:00:00-06:00"],
            &["2024-01-31 09:00", "2024-01-31T15:00Z", "9:00", "31/01/2024 9:00", "1h"],
        ),
        (["01/02/2024 08:00:00", "01/02/2024 10:00:00"], &["01/02/2024 09:00", "2024-02-01T09:00"]),
        (["01/12/2024 08:00:00", "01/13/2024 10:00:00"], &["01/12/2024 09:00", "2024-01-12T09:00"]),
        (["23:30:00", "00:45:00"], &["00:30", "24:30:00", "88200"]),
        (["1706688000000", "1706695200000"], &["1706691600000", "1706691600", "2024-01-31T09:00"]),
        (["2024-03-10T01:30:00-06:00", "2024-03-10T04:00:00-05:00"], &["2024-03-10T03:30"]),
        (["2024-01-31T23:30:00", "2024-02-01T02:00:00"], &["00:30", "+60min", "+3600"]),
    ];
    for (ends, texts) in cases {
        let trace = window(&rows_at(&ends), "", "").unwrap();
        assert_eq!(trace.span().map(|time| trace.format_time(time)), ends);
        for text in texts {
            assert_eq!(trace.parse_time(text).unwrap(), trace.span()[0] + 3600.0, "{text}");
        }
    }
    let compact = window(&rows_at(&["20240131080000", "20240131100000"]), "20240131090000", "");
    assert_eq!(compact.unwrap().duration(), 3600.0);
}

#[test]
fn a_note_names_the_zone_that_was_assumed() {
    let rows = rows_at(&["2024-01-31T08:00-06:00", "2024-01-31T10:00-06:00"]);
    let notes = |since| window(&rows, since, "").unwrap().notes().join("\n");
    assert!(notes("2024-01-31T09:00").contains("the trace's own zone, UTC-06:00"));
    assert!(!notes("2024-01-31T15:00Z").contains("zone"));
}

#[test]
fn a_bad_window_is_refused_with_the_span_of_the_file() {
    let rows = rows_at(&["2024-01-30T08:00:00", "2024-02-02T10:00:00"]);
    for (since, until, problem) in [
        ("+2h", "+1h", "ends before it starts"),
        ("+1h", "+60min", "is empty"),
        ("2025-01-01", "", "lies outside the trace"),
        ("", "3600", "lies outside the trace"),
        ("noon", "", "since is `noon`"),
        ("", "nan", "until is `nan`"),
        ("09:00", "", "since is `09:00`"),
        ("01/02/2024", "", "since is `01/02/2024`"),
    ] {
        let error = window(&rows, since, until).unwrap_err().to_string();
        assert!(error.contains(problem), "{error}");
        assert!(error.contains("from 2024-01-30T08:00:00 to 2024-02-02T10:00:00"), "{error}");
    }
}

#[test]
fn durations_have_units_and_are_finite() {
    for (text, seconds) in [("90s", 90.0), ("15min", 900.0), ("1d", 86_400.0), ("1e3", 1e3)] {
        assert_eq!(parse_duration(text), Some(seconds));
    }
    for text in ["", "h", "5m", "nan", "1e308d", "2h30", "é"] {
        assert_eq!(parse_duration(text), None, "{text}");
    }
}
