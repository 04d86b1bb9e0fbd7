//! Finds which of many sectors round the origin holds a direction.

use crate::model::Vector;

/// A whole turn, in the units of [`bearing`].
const FULL_TURN: f64 = 4.0;

/// Rises with the angle from 0 to 4, and is much cheaper. It is NaN for the zero vector.
#[inline]
pub(super) fn bearing(direction: Vector) -> f64 {
    let cosine = direction.x / (direction.x.abs() + direction.y.abs());
    2.0 - (1.0 + cosine).copysign(direction.y)
}

#[derive(Clone, Debug)]
pub(super) struct Compass {
    /// The bearings that part the sectors, ascending, and then infinity.
    borders: Vec<f64>,
    /// The first sector that reaches into each of many equal slots.
    slots: Vec<u32>,
    slots_per_bearing: f64,
}

impl Compass {
    /// Sector 0 ends at the first of the ascending `borders`, and the last sector starts at the
    /// last of them.
    pub fn new(mut borders: Vec<f64>) -> Self {
        let count = 4 * borders.len();
        let slots_per_bearing = count as f64 / FULL_TURN;
        borders.push(f64::INFINITY);
        let mut sector = 0;
        let slots = (0..=count + 1).map(|slot| {
            while borders[sector] * slots_per_bearing < slot as f64 {
                sector += 1;
            }
            sector as u32
        });
        Self { slots: slots.collect(), borders, slots_per_bearing }
    }

    /// The zero vector is in sector 0.
    #[inline]
    pub fn sector(&self, direction: Vector) -> usize {
        let bearing = bearing(direction);
        let slot = (bearing * self.slots_per_bearing) as u32 as usize;
        let first = self.slots[slot] as usize;
        // One step without a branch settles nearly every case, except in a very thin region.
        let sector = first + usize::from(self.borders[first] <= bearing);
        if self.borders[sector] <= bearing {
            let crowd = &self.borders[sector..self.slots[slot + 1] as usize];
            return sector + crowd.partition_point(|&border| border <= bearing);
        }
        sector
    }
}
