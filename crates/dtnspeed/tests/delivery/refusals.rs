//! Bad input to `deliver` is refused before any round is played, with a remedy.

use dtnspeed::{DeliverOptions, Delivery, Endpoint, Error, Settings, Trace, TraceOptions, deliver};

use crate::run::{assert_refused, names, node, settings, trace, try_deliver};

const ROWS: &str = "van,0,0,30 van,100,0,30 bus,0,-200,0 bus,100,800,0";
const RADIO: &str = "range=50 beacon=1";

fn options(change: impl FnOnce(&mut DeliverOptions)) -> DeliverOptions {
    let mut options = DeliverOptions::default();
    (options.to, options.deadline) = (vec![Endpoint::Place([700.0, 0.0])], Some(50.0));
    change(&mut options);
    options
}

/// Panics if the run gets as far as reporting progress.
fn attempt_on(trace: &Trace, keys: &str, options: &DeliverOptions) -> Result<Delivery, Error> {
    let settings: Settings = settings(RADIO).with(keys.split_whitespace())?;
    deliver(trace, &settings, options, |_| panic!("the run has started"))
}

fn attempt(keys: &str, change: impl FnOnce(&mut DeliverOptions)) -> Result<Delivery, Error> {
    attempt_on(&trace(ROWS, 100.0), keys, &options(change))
}

#[test]
fn accepts_the_request_that_the_other_tests_spoil() {
    assert!(try_deliver(&trace(ROWS, 100.0), RADIO, &options(|_| ())).is_ok());
}

#[test]
fn refuses_a_place_far_outside_the_trace() {
    let far = || vec![Endpoint::Place([90_800.0, 0.0])];
    assert_refused(attempt("", |it| it.to = far()), &["90800,0", "x -200 to 800", "outside"]);
    assert_refused(attempt("", |it| it.from = far()), &["90800,0", "outside"]);
    assert_refused(
        attempt("", |it| it.to = vec![Endpoint::Place([f64::NAN, 0.0])]),
        &["the trace"],
    );
    assert_refused(attempt("", |it| it.to.clear()), &["missing"]);
}

#[test]
fn says_when_latitude_and_longitude_look_swapped() {
    // In Austin a swap gives no latitude at all, and in Warsaw it gives a place in Arabia.
    for [lon, lat] in [[-97.71, 30.25], [21.01, 52.23]] {
        let rows = format!("id,time,lon,lat\na,0,{lon},{lat}\na,100,{},{lat}\n", lon + 0.01);
        let trace = Trace::read(rows.as_bytes(), &TraceOptions::default()).unwrap();
        let to = |place| options(|it| it.to = vec![Endpoint::Place(place)]);
        let remedy = format!("try {lon},{lat}");
        assert_refused(attempt_on(&trace, "", &to([lat, lon])), &["swapped", &remedy]);
        let delivery = try_deliver(&trace, RADIO, &to([lon, lat])).unwrap();
        assert!(delivery.outcomes(0).next().unwrap().delivered);
    }
}

#[test]
fn refuses_an_unknown_node_and_lists_the_known() {
    assert_refused(attempt("", |it| it.to = vec![node("tram")]), &["`tram`", "`bus`", "`van`"]);
    assert_refused(attempt("", |it| it.from = vec![node("tram")]), &["`tram`", "`bus`", "`van`"]);
}

#[test]
fn refuses_a_run_without_a_source() {
    let both = |it: &mut DeliverOptions| (it.to, it.from) = (vec![node("van")], vec![node("van")]);
    assert_refused(attempt("", both), &["`van`", "not also"]);
    assert_refused(attempt("", |it| it.to = vec![node("van"), node("bus")]), &["no packet starts"]);
}

#[test]
fn refuses_an_unknown_protocol_and_guesses_which_was_meant() {
    let misspelt = attempt("", |it| it.protocols = names(&["greedy", "epidemc"]));
    assert_refused(misspelt, &["`epidemc`", "did you mean epidemic", "oracle"]);
}

#[test]
fn refuses_times_that_do_not_fit() {
    assert_refused(attempt("", |it| it.deadline = Some(100.1)), &["deadline", "at most the 100 s"]);
    assert_refused(attempt("", |it| it.deadline = Some(0.5)), &["deadline", "radio.beacon"]);
    assert_refused(attempt("beacon=101", |_| ()), &["radio.beacon", "only 100 s"]);
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_refused(attempt("", |it| it.deadline = Some(bad)), &["deadline", "positive"]);
        assert_refused(attempt("", |it| it.every = Some(bad)), &["every", "positive"]);
    }
}

#[test]
fn refuses_copies_and_weights_out_of_range() {
    for copies in [0, 4097] {
        assert_refused(attempt("", |it| it.copies = copies), &["copies", "1 to 4096"]);
    }
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        assert_refused(attempt("", |it| it.weight = Some(weight)), &["weight", "from 0"]);
    }
}

#[test]
fn refuses_a_region_beyond_the_range() {
    assert_refused(attempt("radius=51", |_| ()), &["reaches 51", "radio.range", "region.radius"]);
    let wide = attempt("", |it| it.rules = vec![("wide".into(), settings("radius=51"))]);
    assert_refused(wide, &["`wide`", "reaches 51"]);
}

#[test]
fn refuses_a_loss_or_a_cost_that_is_bad_anywhere_in_range() {
    for loss in ["loss=10", "loss=-0.1", "loss=r/40 radius=30"] {
        assert_refused(attempt(loss, |_| ()), &["radio.loss", "from 0 to 1"]);
    }
    // The other protocols hop beyond the rule's region.
    assert_refused(attempt("formula=40-r radius=30", |_| ()), &["cost.formula"]);
}

#[test]
fn refuses_more_rounds_packets_or_nodes_than_its_limits() {
    assert_refused(attempt("beacon=1e-6", |_| ()), &["rounds", "limit", "raise it"]);
    assert_refused(attempt("", |it| it.every = Some(1e-6)), &["packets", "limit", "or more"]);
    let crowd: String = (0..5001).map(|id| format!("{id},0,{id},0 {id},100,{id},9 ")).collect();
    let prophet = options(|it| it.protocols = names(&["prophet"]));
    assert_refused(attempt_on(&trace(&crowd, 100.0), "", &prophet), &["prophet", "limit of 5000"]);
}

#[test]
fn a_region_without_a_size_of_its_own_takes_the_range() {
    let delivered = |keys: &str, further: &str| {
        let options = options(|it| {
            (it.deadline, it.protocols) = (Some(100.0), names(&["rule"]));
            it.rules = vec![("further".to_owned(), settings(further))];
        });
        let result =
            try_deliver(&trace(ROWS, 100.0), &format!("{RADIO} {keys}"), &options).unwrap();
        [0, 1].map(|protocol| result.protocols[protocol].metrics.delivered.value)
    };
    // The van's packet arrives only if it hops to the bus, 30 m away.
    assert_eq!(delivered("shape=ellipse", "shape=sector half_angle=pi/2"), [1.0, 1.0]);
    assert_eq!(delivered("shape=ellipse semi_major=2", "radius=20"), [0.5, 0.5]);
}

#[test]
fn blames_what_the_user_set_when_no_run_is_possible() {
    assert_refused(
        attempt("beacon=0 hop_time=1000", |_| ()),
        &["radio.hop_time is 1000", "shorten"],
    );
    assert_refused(
        attempt("beacon=0", |it| it.deadline = Some(1e-6)),
        &["deadline is 1e-6", "at least"],
    );
    assert_refused(attempt("", |it| it.to = vec![node("van"), node("bus")]), &["is a destination"]);
    let mut elsewhere = TraceOptions::default();
    elsewhere.area = Some([0.0, 500.0, 100.0, 600.0]);
    let rows = format!("id,time,x,y\n{}", ROWS.replace(' ', "\n"));
    let trace = Trace::read(rows.as_bytes(), &elsewhere).unwrap();
    assert_refused(attempt_on(&trace, "", &options(|_| ())), &["within area"]);
}
