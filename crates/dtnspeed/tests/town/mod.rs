//! A square town of random-waypoint nodes at 3 to 12 m/s, with a fix every 30 s.
//!
//! It draws as Python's `random.Random(seed).random` does, since the reference figures are for
//! towns that were made so.

use std::io::{self, Write};

const FIX_INTERVAL: i32 = 30;
/// Nodes move for this long before the trace starts, so that they have spread as they will stay.
const WARM_UP: i32 = 900;

pub struct Town {
    pub nodes: u32,
    pub side: f64,
    pub duration: i32,
    pub seed: u32,
}

impl Town {
    pub fn write_csv(&self, mut out: impl Write) -> io::Result<()> {
        let mut twister = rand_mt::Mt::new_with_key([self.seed]);
        let mut uniform = || {
            let [high, low] = [5, 6].map(|shift| u64::from(twister.next_u32() >> shift));
            (high << 26 | low) as f64 / (1u64 << 53) as f64
        };
        writeln!(out, "id,time,x,y")?;
        for node in 0..self.nodes {
            let mut place = [(); 2].map(|()| self.side * uniform());
            let (mut step, mut steps_left) = ([0.0; 2], 0.0);
            for time in (-WARM_UP..=self.duration).step_by(FIX_INTERVAL as usize) {
                if time >= 0 {
                    writeln!(out, "{node},{time},{:.2},{:.2}", place[0], place[1])?;
                }
                if steps_left == 0.0 {
                    let way = place.map(|at| self.side * uniform() - at);
                    let speed = 3.0 + 9.0 * uniform();
                    steps_left = (way[0].hypot(way[1]) / (f64::from(FIX_INTERVAL) * speed)).ceil();
                    step = way.map(|length| length / steps_left);
                }
                (place, steps_left) = ([place[0] + step[0], place[1] + step[1]], steps_left - 1.0);
            }
        }
        out.flush()
    }
}
