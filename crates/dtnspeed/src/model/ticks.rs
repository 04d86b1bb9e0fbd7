//! Evenly spaced moments from the start of a trace: the rounds, or the times at which packets start.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ticks {
    /// The time of tick zero, on the file's clock.
    pub epoch: f64,
    pub spacing: f64,
    /// A time that is this little after a tick is at it, but for rounding.
    pub slack: f64,
}

impl Ticks {
    pub fn new([epoch, end]: [f64; 2], spacing: f64) -> Self {
        let rounding = 4.0 * f64::EPSILON * epoch.abs().max(end.abs());
        Self {
            epoch,
            spacing,
            slack: (1e-9 * spacing.min(end - epoch) + rounding).min(0.25 * spacing),
        }
    }

    /// Since the start of the trace.
    #[inline]
    pub fn time_of(&self, tick: u64) -> f64 {
        tick as f64 * self.spacing
    }

    /// The first tick at or after a time on the file's clock.
    #[inline]
    pub fn first_from(&self, time: f64) -> u64 {
        self.first_from_elapsed(time - self.epoch)
    }

    /// The same, for a time since the start of the trace.
    #[inline]
    pub fn first_from_elapsed(&self, elapsed: f64) -> u64 {
        ((elapsed - self.slack) / self.spacing).ceil() as u64
    }
}
