//! The time that the packet spends at each heading, in bins.

use std::f64::consts::TAU;
use std::ops::AddAssign;

use crate::Table;
use crate::model::Network;

/// About this many bins go round the circle. None straddles a jump in the law of headings.
const BINS: f64 = 72.0;

/// Some time, up to a common factor, and the distance that carriers travel in it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TimeShare {
    pub time: f64,
    pub distance: f64,
}

impl TimeShare {
    pub fn at_speed(time: f64, speed: f64) -> Self {
        Self { time, distance: time * speed }
    }

    pub fn times(self, factor: f64) -> Self {
        Self { time: self.time * factor, distance: self.distance * factor }
    }
}

impl AddAssign for TimeShare {
    fn add_assign(&mut self, other: Self) {
        self.time += other.time;
        self.distance += other.distance;
    }
}

pub(crate) struct HeadingShares {
    /// The ends of each bin, ascending, and its time. An atom's ends are equal.
    pub bins: Vec<([f64; 2], TimeShare)>,
    pub parked: f64,
}

impl HeadingShares {
    /// Empty bins over the headings that nodes can have.
    pub fn new(network: &Network) -> Self {
        let mut bins = Vec::new();
        for piece in network.headings.pieces() {
            let share = piece.weight.max((piece.to - piece.from) / TAU);
            let count = if piece.is_atom() { 1.0 } else { (share * BINS - 1e-9).ceil().max(1.0) };
            let ends = |bin: u32| [bin, bin + 1].map(|end| piece.at(f64::from(end) / count));
            bins.extend((0..count as u32).map(|bin| (ends(bin), TimeShare::default())));
        }
        Self { bins, parked: 0.0 }
    }

    /// Spreads some time evenly over a span of headings, or puts it on an atom.
    pub fn spread(&mut self, [from, to]: [f64; 2], share: TimeShare) {
        let first = self.bins.partition_point(|(ends, _)| ends[1] < from);
        for (ends, sum) in self.bins[first..].iter_mut().take_while(|(ends, _)| ends[0] <= to) {
            if from == to {
                return *sum += share;
            }
            *sum += share.times((ends[1].min(to) - ends[0].max(from)) / (to - from));
        }
    }

    /// The bins and the atoms.
    pub(super) fn tables(&self, network: &Network) -> [Table; 2] {
        let total = self.parked + self.bins.iter().map(|(_, sum)| sum.time).sum::<f64>();
        let rows = self.bins.iter().filter(|_| total > 0.0).map(|&([from, to], sum)| {
            let speed = if sum.time > 0.0 { sum.distance / sum.time } else { 0.0 };
            [(from + to) / 2.0, to - from, speed * network.rule.units.speed, sum.time / total]
        });
        let (spans, atoms): (Vec<_>, Vec<_>) = rows.partition(|row| row[1] > 0.0);
        let spans = spans
            .into_iter()
            .map(|[theta, width, v, share]| [theta, width, v, share, share / width]);
        let atoms = atoms
            .into_iter()
            .filter(|row| row[3] > 0.0)
            .map(|[theta, _, v, share]| [theta, v, share]);
        let parked = (self.parked > 0.0).then(|| [0.0, 0.0, self.parked / total]);
        [
            Table::new(["theta", "width", "v", "share", "density"], spans),
            Table::new(["theta", "v", "share"], atoms.chain(parked)),
        ]
    }
}
