//! Tables as people save them give the trace that a clean one does, or say what is wrong.

use dtnspeed::{Coordinates, DateOrder, Trace, TraceOptions};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const CLEAN: &str = "id,time,x,y\na,0,1.5,2\na,10,1200.25,-4\nb,0,7,8\nb,10,9,10.5\n";
/// Noon on 1 February 2024, and on the 13th, in Unix time.
const FIRST: f64 = 1_706_788_800.0;
const THIRTEENTH: f64 = FIRST + 12.0 * 86_400.0;

fn options(change: impl FnOnce(&mut TraceOptions)) -> TraceOptions {
    let mut options = TraceOptions::default();
    change(&mut options);
    options
}

fn columns(list: &str) -> TraceOptions {
    options(|options| options.columns = Some(list.to_owned()))
}

#[track_caller]
fn read_with(text: &str, options: &TraceOptions) -> Trace {
    Trace::read(text.as_bytes(), options).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[track_caller]
fn read(text: &str) -> Trace {
    read_with(text, &TraceOptions::default())
}

#[track_caller]
fn assert_refused(text: &str, options: &TraceOptions, words: &[&str]) {
    let message = Trace::read(text.as_bytes(), options).expect_err(text).to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

fn table_at(times: [&str; 2]) -> String {
    format!("id;time;x;y\na;{};500;0\na;{};600;0\n", times[0], times[1])
}

fn trace_at([start, end]: [f64; 2]) -> Trace {
    let fixes = [("a", start, 500.0, 0.0), ("a", end, 600.0, 0.0)];
    Trace::from_fixes(fixes, &TraceOptions::default()).unwrap()
}

#[test]
fn a_clean_table_gives_its_fixes() {
    let fixes = [
        ("a", 0.0, 1.5, 2.0),
        ("a", 10.0, 1200.25, -4.0),
        ("b", 0.0, 7.0, 8.0),
        ("b", 10.0, 9.0, 10.5),
    ];
    assert_eq!(read(CLEAN), Trace::from_fixes(fixes, &TraceOptions::default()).unwrap());
}

#[test]
fn the_way_a_table_is_saved_changes_nothing() {
    let quoted = CLEAN.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\"")));
    let quoted: String = quoted.collect();
    let european = CLEAN.replace(',', ";").replace('.', ",");
    let variants = [
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " | "),
        CLEAN.replace(',', " \t "),
        CLEAN.replace('\n', ",,\r\n,,,,,\r\n\r\n"),
        CLEAN.replace("1200.25", "\"1,200.25\"").replace('-', "−"),
        CLEAN.replace("id,time,x,y", "# Node ID,Time (s),POS_X [m],y_m"),
        CLEAN.replace("id,time,x,y", "id time (s) x (m) y (m)").replace(',', " "),
        CLEAN.replace("b,0", "# the second\nID,TIME,X,Y\nb,0"),
        CLEAN.replace("y\n", "y\n,s,m,m\n"),
        format!("Walkers by id, time, x, y\nSaved in 2024,,,\n\n{CLEAN}"),
        format!("sep=;\n{european}"),
        european.replace("1200", "1.200"),
        quoted.replace('.', ","),
        quoted,
        "y,note,x,T,Node\n10.5,\"a, \"\"b\"\"\nc\",9,10,b\n8,5\" gun,7,0,b\n2,,1.5,0,a\n\
         -4,\"so\" so,1200.25,10,a"
            .to_owned(),
        "id,time_ms,x (cm),y (cm)\na,0,150,200\na,1e4,120025,-400\nb,0,700,800\nb,1e4,900,1050\n"
            .to_owned(),
    ];
    for variant in variants {
        assert_eq!(read(&variant), read(CLEAN), "{variant}");
    }
}

#[test]
fn every_spelling_of_a_time_gives_the_same_instant() {
    for times in [
        ["1706788800", "1707825600"],
        ["1706788800000", "1707825600000"],
        ["1706788800000000", "1707825600000000"],
        ["2024-02-01T12:00:00Z", "2024-02-13 12:00:00.000 UTC"],
        ["2024-02-01T06:00:00-06:00", "2024-02-13 13:00:00+01"],
        ["2024/02/01 12:00", "20240213T173000+0530"],
        ["20240201120000", "20240213120000"],
        ["01/02/2024 12:00:00", "13/02/2024 12:00:00"],
        ["01.02.24 12:00", "13.02.24 12:00"],
        ["2/1/2024 12:00:00 PM", "2/13/2024 12:00:00 PM"],
        ["2/1/2024 1:00 AM -11:00", "2/13/2024 1:00 AM -11:00"],
        ["1-Feb-2024 12:00", "February 13, 2024 12:00"],
    ] {
        assert_eq!(read(&table_at(times)), trace_at([FIRST, THIRTEENTH]), "{times:?}");
    }
    for table in [
        "id,date,time,x,y\na,2/1/2024,12:00,500,0\na,2/13/2024,12:00,600,0\n",
        "id time x y\na 2024-02-01 12:00:00 500 0\na 2024-02-13 12:00:00 600 0\n",
        "id,datetime,x,y\na,45323.5,500,0\na,45335.5,600,0\n",
    ] {
        assert_eq!(read(table), trace_at([FIRST, THIRTEENTH]), "{table}");
    }
}

#[test]
fn times_need_no_date() {
    assert_eq!(read(&table_at(["0:01:05,5", "1:02:00:00"])), trace_at([65.5, 93_600.0]));
    assert_eq!(read(&table_at(["23:59:50", "00:00:10"])).duration(), 20.0);
}

#[test]
fn ambiguous_dates_need_their_order() {
    let table = table_at(["01/02/2024 12:00", "02/02/2024 12:00"]);
    assert_refused(
        &table,
        &TraceOptions::default(),
        &["line 2", "01/02/2024", "date_order = day-first"],
    );
    for (order, days) in [(DateOrder::DayFirst, 1.0), (DateOrder::MonthFirst, 31.0)] {
        let trace = read_with(&table, &options(|options| options.date_order = Some(order)));
        assert_eq!(trace.duration(), days * 86_400.0);
    }
    assert_eq!(read(&table_at(["01/02/2024 12:00", "01/02/2024 12:01"])).duration(), 60.0);
    let both_orders = table_at(["13/02/2024 12:00", "02/13/2024 12:00"]);
    assert_refused(&both_orders, &TraceOptions::default(), &["line 3", "day first"]);
}

#[test]
fn x_and_y_that_look_like_degrees_need_their_unit() {
    let table = "id,time,x,y\na,0,8.5001,47.4\na,10,8.5012,47.4\n";
    assert_refused(table, &TraceOptions::default(), &["degrees or metres", "coordinates"]);
    let degrees = options(|options| options.coordinates = Some(Coordinates::Degrees));
    assert_eq!(read_with(table, &degrees), read(&table.replace("x,y", "LON,LAT")));
    assert_eq!(read("id,time,x,y\na,0,8.5,47.4\na,10,19.5,47.4\n").records(), 2);
}

#[test]
fn columns_can_be_given_in_order_or_by_name() {
    let body = CLEAN.split_once('\n').unwrap().1;
    assert_refused(body, &TraceOptions::default(), &["no header", "columns"]);
    let foreign = format!("Wer,Wann,Ost,Nord\n{body}");
    for (table, list) in [
        (body, "id,time,x,y"),
        (&foreign, "id, time, x, y"),
        (&foreign, "id=wer,time=Wann,x=Ost,y=Nord"),
        (&format!("Wer,time,x,y\n{body}"), "id=Wer"),
    ] {
        assert_eq!(read_with(table, &columns(list)), read(CLEAN), "{list}");
    }
    assert_refused(CLEAN, &columns("id=MMSI"), &["no column `MMSI`"]);
    assert_refused(body, &columns("id,time,x,x"), &["columns"]);
    assert_refused("time,x,y\n0,1,1\n0,9,9\n", &TraceOptions::default(), &["ids", "columns"]);
}

#[test]
fn frames_need_a_rate() {
    let table = "25.0\ta\t500\t9\t0\n75.0\ta\t600\t9\t0\n";
    let mut options = columns("frame,id,x,_,y");
    assert_refused(table, &options, &["frame_rate"]);
    options.frame_rate = Some(25.0);
    assert_eq!(read_with(table, &options), trace_at([1.0, 3.0]));
}

#[test]
fn taxi_logs_are_read_through_their_columns() {
    let clean = read("id,time,lon,lat\n0,0,12.5,41.9\n0,60,12.51,41.91\n");
    let points = "0;0;POINT(41.9 12.5)\n0;60;POINT(41.91 12.51)\n";
    assert_eq!(read_with(points, &columns("id,time,latlon")), clean);
    let one_cab = "41.91 12.51 1 60\n41.9 12.5 0 0\n";
    assert_eq!(read_with(one_cab, &columns("lat,lon,_,time")), clean);
}

#[test]
fn ids_are_text_and_a_bare_id_yields_to_a_vehicles() {
    let table = "id,vehicle_id,t,x,y\n1,7,0,0,0\n2,07,0,1,1\n3,7e0,0,2,2\n4,7,1,3,3\n";
    assert_eq!(read(table).nodes(), 3);
}

#[test]
fn a_node_without_a_fix_still_counts() {
    let trace = read(&format!("{CLEAN}c,99,,\nd,99,NaN,NA\ne,,1,1\n"));
    assert_eq!((trace.nodes(), trace.records(), trace.duration()), (5, 7, 10.0));
}

#[test]
fn sumo_tables_keep_persons_apart_and_skip_empty_steps() {
    let trace = read(
        "timestep_time;person_id;person_x;person_y;vehicle_id;vehicle_x;vehicle_y\n\
         0.00;;;;;;\n1.00;;;;1;5;5\n1.00;1;9;9;;;\n2.00;;;;1;15;5\n3.00;;;;;;\n",
    );
    assert_eq!((trace.nodes(), trace.records(), trace.duration()), (2, 3, 1.0));
}

#[test]
fn passengers_in_sumo_tables_are_no_nodes() {
    let header = "timestep_time;vehicle_id;vehicle_x;vehicle_y;person_id;person_x;person_y;\
                  person_vehicle\n";
    let walker = "0;;;;w;9;9;\n1;;;;w;9;10;\n";
    for rows in [
        "0;bus;5;5;;;;\n0;;;;p;5;5;\n1;bus;15;5;;;;\n1;;;;p;15;5;\n",
        "0;bus;5;5;p;5;5;\n1;bus;15;5;p;;;\n",
        "0;;;;p;4;5;bus\n0;bus;5;5;;;;\n1;;;;p;14;5;bus\n1;bus;15;5;;;;\n",
    ] {
        let trace = read(&[header, rows, walker].concat());
        assert_eq!((trace.nodes(), trace.records()), (2, 6), "{rows}");
        assert!(trace.notes()[0].contains("2 with a person or container that rides"), "{rows}");
    }
    let unmarked = read("timestep_time;vehicle_id;vehicle_x;vehicle_y\n0;bus;5;5\n0;p;5;5\n");
    assert!(unmarked.nodes() == 2 && unmarked.notes()[0].contains("passengers"));
}

#[test]
fn times_that_may_be_a_spreadsheets_days_need_their_unit() {
    let table = table_at(["45323.5", "45323.5006944444"]);
    assert_refused(&table, &TraceOptions::default(), &["45323.5", "spreadsheet", "date=NAME"]);
    assert_eq!(read_with(&table, &columns("date=time")), trace_at([FIRST, FIRST + 60.0]));
    assert!(read(&table.replace("time", "time (s)")).duration() < 1e-3);
    // A clock that counts from midnight gives rounder numbers, or runs for longer.
    assert_eq!(read(&table_at(["45323.125", "45324.125"])).duration(), 1.0);
    assert_eq!(read(&table_at(["45323.03125", "47323.03125"])).duration(), 2000.0);

    let table = "id,time,lon,lat\na,0.5,8.5,47.4\na,0.5078125,8.6,47.4\n";
    assert_refused(table, &TraceOptions::default(), &["times of day", "time (days)"]);
    assert_eq!(read(&table.replace("time", "time (days)")).duration(), 675.0);
}

#[test]
fn a_damaged_row_names_its_line() {
    for (row, words) in [
        ("b,20,9", "3 cells"),
        ("b,20,9,5,10,5", "6 cells"),
        ("b,20,9x,10", "`9x`"),
        ("b,soon,9,10", "`soon`"),
        ("b,2024-02-30,9,10", "not a date"),
        ("b,20,\"9,10", "quote"),
    ] {
        assert_refused(&format!("{CLEAN}{row}"), &TraceOptions::default(), &["line 6", words]);
    }
    let unclear = "id,t,x,y\na,0,\"1,234\",5\n";
    assert_refused(unclear, &TraceOptions::default(), &["line 2", "decimals or thousands"]);
    assert_refused("1 0 5\n1 1 5 6\n", &columns("id,time,x,y"), &["line 1", "3 cells"]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damaged_tables_give_a_trace_or_an_error(
        edits in prop::collection::vec((0..200_usize, 0..4_usize, "[-0-9,;:./\" \n#(é−Te]{0,4}"), 1..5),
        is_in_order: bool,
    ) {
        let table = "id,time,x,y\na,1/2/2024 1:00 PM,1.5,2\na,1/13/2024 13:00:01.5+01,3,\"4,5\"\n";
        let mut letters: Vec<char> = table.chars().collect();
        for (at, length, text) in edits {
            let at = at % letters.len();
            letters.splice(at..(at + length).min(letters.len()), text.chars());
        }
        let options = if is_in_order { columns("id,time,x,y") } else { TraceOptions::default() };
        if let Ok(trace) = Trace::read(String::from_iter(letters).as_bytes(), &options) {
            prop_assert!(trace.nodes() > 0 && trace.duration().is_finite());
        }
    }
}

#[test]
fn metres_are_not_taken_for_degrees() {
    let rows = "id,time,lon,lat\n0,0,10,80\n0,9,12,95\n1,0,700,300\n1,9,710,300\n";
    assert_refused(rows, &TraceOptions::default(), &["3 of 4", "coordinates = metres"]);
    let metres = options(|options| options.coordinates = Some(Coordinates::Metres));
    assert_eq!(read_with(rows, &metres).duration(), 9.0);
    let unfixed = "id,time,lon,lat\n0,0,181,91\n0,1,181,91\n0,2,181,91\n0,3,5,50\n0,4,5,50\n";
    assert_eq!(read(unfixed).duration(), 1.0);
}

#[test]
fn neither_the_threads_nor_the_order_of_rows_change_a_large_table() {
    // Enough rows to be sorted and projected in parallel. Some give a node two places at one time.
    const ROWS: usize = 20_000;
    let row = |index: usize| {
        let (node, time) = (index % 50, index / 50 - usize::from(index % 997 == 996));
        format!("bus {node},{time},8.{:05},47.{:05}\n", 3 * index, 10 * node + time)
    };
    let table = |stride: usize| {
        let rows: String = (0..ROWS).map(|index| row(index * stride % ROWS)).collect();
        format!("id,time,lon,lat\n{rows}")
    };
    let on = |threads, text: String| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| read(&text))
    };
    let in_order = on(1, table(1));
    assert!(
        in_order.nodes() == 50 && in_order == on(3, table(1)) && in_order == on(2, table(7919))
    );
}
