//! Checks that need a whole packet.

use std::mem::take;

use super::SimulatedPacket;
use crate::Scenario;
use crate::simulation::context::SimulationContext;
use crate::simulation::draw::RandomStream;

#[test]
fn control_variates_have_mean_zero() {
    for settings in [
        "eccentricity=0.8",
        "density=20 kind=von-mises mean=1 concentration=2",
        "shape=polygon vertices=[[-1,0],[2,-1],[1,1],[0,1]] merit=0",
        "pull=0.5 turn_rate=2",
        "turn_rate=20",
        "shape=disk radius=2 merit=0.5*v*cos(theta) pull=1 price=0.7",
    ] {
        let scenario = Scenario::default().with(settings.split(' ')).unwrap();
        let context = SimulationContext::new(scenario.network());
        let mut packet = SimulatedPacket::new(&context, RandomStream::all(1).next().unwrap());
        let (mut sums, mut squares) = ([0.0; 7], [0.0; 7]);
        for _ in 0..200_000 {
            packet.step(&context, 1.0);
            for (nth, control) in
                take(&mut packet.control_variates).controls().into_iter().enumerate()
            {
                sums[nth] += control.sum;
                squares[nth] += control.sum * control.sum;
            }
        }
        // The terms are uncorrelated, so their squares add up to the variance of their sum.
        let is_near_zero = |nth: usize| sums[nth].abs() <= 4.0 * f64::sqrt(squares[nth]);
        assert!((0..7).all(is_near_zero), "{settings}: {sums:?}, {squares:?}");
    }
}
