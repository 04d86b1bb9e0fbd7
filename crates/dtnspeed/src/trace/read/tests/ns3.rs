//! Reading ns-3's mobility trace.

use super::{assert_noted, assert_refused, assert_tracks, read};

#[test]
fn a_node_keeps_its_velocity_until_its_next_line_or_the_end() {
    let trace = read(
        "now=+0ns node=0 pos=0.000:0.000:0.000 vel=0.000:0.000:0.000\n\
         now=+0ns node=0 pos=0.000:0.000:0.000 vel=1.000:0.000:0.000\n\
         now=+2e+09ns node=0 pos=2.001:0.000:0.000 vel=0.000:2.000:0.000\n\
         now=+3.0s node=1 pos=5.000:5.000:0.000 vel=1.000:0.000:0.000\n\
         now=+4000000000.0ns node=1 pos=50.000:5.000:0.000 vel=0.000:1.000:0.000\n\
         now=+5000ms node=1 pos=50.000:6.000:0.000 vel=0.000:0.000:0.000\n",
    );
    assert_tracks(&trace, "0", &[&[[0., 0., 0.], [2., 2.001, 0.], [5., 2.001, 6.]]]);
    let before = [[0., 5., 5.], [3., 5., 5.], [4., 6., 5.]];
    assert_tracks(&trace, "1", &[&before, &[[4., 50., 5.], [5., 50., 6.]]]);
    assert_noted(&trace, "1 jumps");
}

#[test]
fn a_line_cut_short_is_refused() {
    let line = "now=+0ns node=0 pos=0:0:0 vel=1:0:0";
    for length in 1..line.len() {
        assert_refused(&format!("{line}\n{}", &line[..length]), Some(2), "now=T");
    }
}
