//! Finds which of many sectors round the origin holds a direction, by a lookup table.

use crate::model::Vector;

/// A whole turn, in the units of [`pseudo_angle`].
const FULL_TURN: f64 = 4.0;

/// A function that rises with the angle from 0 to 4, and is much cheaper than `atan2`. It is NaN
/// for the zero vector.
#[inline]
pub(super) fn pseudo_angle(direction: Vector) -> f64 {
    let cosine = direction.x / (direction.x.abs() + direction.y.abs());
    2.0 - (1.0 + cosine).copysign(direction.y)
}

#[derive(Clone, Debug)]
pub(super) struct SectorIndex {
    /// The pseudo-angles that part the sectors, ascending, and then infinity.
    borders: Vec<f64>,
    /// The first sector that reaches into each of many equal slots.
    slots: Vec<u32>,
    slots_per_angle: f64,
}

impl SectorIndex {
    /// Sector 0 ends at the first of the ascending `borders`, and the last sector starts at the
    /// last of them.
    pub fn new(mut borders: Vec<f64>) -> Self {
        let count = 4 * borders.len();
        let slots_per_angle = count as f64 / FULL_TURN;
        borders.push(f64::INFINITY);
        let mut sector = 0;
        let slots = (0..=count + 1).map(|slot| {
            while borders[sector] * slots_per_angle < slot as f64 {
                sector += 1;
            }
            sector as u32
        });
        Self { slots: slots.collect(), borders, slots_per_angle }
    }

    /// The zero vector is in sector 0.
    #[inline]
    pub fn sector(&self, direction: Vector) -> usize {
        let pseudo_angle = pseudo_angle(direction);
        let slot = (pseudo_angle * self.slots_per_angle) as u32 as usize;
        let first = self.slots[slot] as usize;
        // One step without a branch settles nearly every case, except in a very thin region.
        let sector = first + usize::from(self.borders[first] <= pseudo_angle);
        if self.borders[sector] <= pseudo_angle {
            let candidates = &self.borders[sector..self.slots[slot + 1] as usize];
            return sector + candidates.partition_point(|&border| border <= pseudo_angle);
        }
        sector
    }
}
