//! The trends that the paper reads from each figure.

use std::f64::consts::FRAC_PI_2;

use super::curves::Curves;
use super::verdict::Bound;
use super::{Claim, ClaimText, MODEST_ERROR};
use crate::reproduce::measurement::Measurement;
use crate::reproduce::study::Metric::{Cost, Speed};
use crate::reproduce::study::Study;

const RISES: Bound = Bound::Above(0.0);
const FALLS: Bound = Bound::Below(0.0);
const STAYS: Bound = Bound::Within(MODEST_ERROR);

pub(super) fn of_region(study: &Study) -> Vec<Claim> {
    let curves = |metric, symbol| Curves::new(study, metric, symbol);
    vec![
        ClaimText {
            name: "speed-rises-with-size",
            statement: "A larger region makes the packet faster.",
            test: "The speed rises at each step in a.",
        }
        .trend(study, RISES, |engine| curves(Speed, "a").steps(engine)),
        ClaimText {
            name: "cost-rises-with-size",
            statement: "A larger region makes the packet dearer.",
            test: "The cost rises at each step in a.",
        }
        .trend(study, RISES, |engine| curves(Cost, "a").steps(engine)),
        ClaimText {
            name: "speed-keeps-rising",
            statement: "If the region leans forward, the speed has no ceiling.",
            test: "No grid can prove a limit. For ε > 0, the last step in a gains over 50% of \
                   what the first does.",
        }
        .trend(study, Bound::Above(0.5), |engine| {
            curves(Speed, "a").only(0.1..).increase_ratios([0.2, 0.4], [0.8, 1.0], engine)
        }),
        ClaimText {
            name: "slight-lean-is-faster",
            statement: "A slightly eccentric region is faster than a disk.",
            test: "The speed rises from ε = 0 to 0.3.",
        }
        .trend(study, RISES, |engine| curves(Speed, "ε").changes_between([0.0, 0.3], engine)),
        ClaimText {
            name: "slight-lean-is-cheaper",
            statement: "A slightly eccentric region is cheaper than a disk.",
            test: "The cost falls from ε = 0 to 0.3.",
        }
        .trend(study, FALLS, |engine| curves(Cost, "ε").changes_between([0.0, 0.3], engine)),
        ClaimText {
            name: "cost-is-least-midway",
            statement: "The cheapest eccentricity is about 0.6.",
            test: "The lowest cost for ε from 0.5 to 0.7 is below the lowest elsewhere.",
        }
        .trend(study, RISES, |engine| curves(Cost, "ε").minimum_in(0.5..=0.7, engine)),
        ClaimText {
            name: "thin-region-is-dearer",
            statement: "Past an eccentricity of 0.6, a thinner region is dearer.",
            test: "The cost is above that of ε = 0.6 at every larger ε.",
        }
        .trend(study, RISES, |engine| curves(Cost, "ε").over(0.6..).changes_from(0.6, engine)),
        ClaimText {
            name: "thin-region-is-slower",
            statement: "A very thin region slows the packet.",
            test: "The speed falls at each step from ε = 0.8 on.",
        }
        .trend(study, FALLS, |engine| curves(Speed, "ε").over(0.8..).steps(engine)),
    ]
}

pub(super) fn of_nodes(study: &Study) -> Vec<Claim> {
    let curves = |metric, symbol| Curves::new(study, metric, symbol);
    vec![
        ClaimText {
            name: "rare-turns-give-node-speed",
            statement: "With rare turns and enough nodes, the packet has almost the node speed.",
            test: "At r_0 = 0.1 and λ ≥ 0.5, the speed is within 10% of the node speed.",
        }
        .trend(study, STAYS, |engine| {
            let rare_turns = curves(Speed, "λ").only(..=0.1).over(0.5..);
            rare_turns.points(|point| {
                point.measurement(engine, Speed).change_from(Measurement::exact(1.0))
            })
        }),
        ClaimText {
            name: "rare-turns-are-cheap",
            statement: "With rare turns and enough nodes, the packet costs little.",
            test: "For λ ≥ 0.5, the cost falls by over 50% from r_0 = 1 to 0.1.",
        }
        .trend(study, Bound::Below(-0.5), |engine| {
            curves(Cost, "r_0").only(0.5..).changes_between([1.0, 0.1], engine)
        }),
        ClaimText {
            name: "speed-rises-with-turns",
            statement: "Once turns are common, more of them make the packet faster.",
            test: "The speed rises at each step from r_0 = 1 on.",
        }
        .trend(study, RISES, |engine| curves(Speed, "r_0").over(1.0..).steps(engine)),
        ClaimText {
            name: "cost-rises-with-turns",
            statement: "Once turns are common, more of them make the packet dearer.",
            test: "The cost rises at each step from r_0 = 1 on.",
        }
        .trend(study, RISES, |engine| curves(Cost, "r_0").over(1.0..).steps(engine)),
        ClaimText {
            name: "speed-rises-with-density",
            statement: "A denser network makes the packet faster.",
            test: "For r_0 ≥ 1, the speed rises at each step in λ.",
        }
        .trend(study, RISES, |engine| curves(Speed, "λ").only(1.0..).steps(engine)),
        ClaimText {
            name: "density-saturates",
            statement: "The gain from more nodes fades.",
            test: "For r_0 ≥ 1, going from λ = 4 to 5 gains under 50% of what 1 to 2 does.",
        }
        .trend(study, Bound::Below(0.5), |engine| {
            curves(Speed, "λ").only(1.0..).increase_ratios([1.0, 2.0], [4.0, 5.0], engine)
        }),
        ClaimText {
            name: "cost-ignores-density",
            statement: "The density hardly affects the cost.",
            test: "For r_0 ≥ 1, the cost is within 10% of that at λ = 1.",
        }
        .trend(study, STAYS, |engine| curves(Cost, "λ").only(1.0..).changes_from(1.0, engine)),
    ]
}

pub(super) fn of_headings(study: &Study) -> Vec<Claim> {
    let curves = |metric, symbol| Curves::new(study, metric, symbol);
    vec![
        ClaimText {
            name: "speed-rises-with-radius",
            statement: "A larger disk makes the packet faster.",
            test: "The speed rises at each step up to a = 2.",
        }
        .trend(study, RISES, |engine| curves(Speed, "a").over(..=2.0).steps(engine)),
        ClaimText {
            name: "radius-saturates",
            statement: "With a disk, the speed levels off.",
            test: "From a = 2 on, the speed stays within 10%.",
        }
        .trend(study, STAYS, |engine| curves(Speed, "a").over(2.0..).changes_from(2.0, engine)),
        ClaimText {
            name: "cost-rises-with-radius",
            statement: "A larger disk makes the packet dearer.",
            test: "The cost rises at each step in a.",
        }
        .trend(study, RISES, |engine| curves(Cost, "a").steps(engine)),
        ClaimText {
            name: "cost-keeps-rising",
            statement: "Even with a disk, the cost has no ceiling.",
            test: "No grid can prove a limit. The cost rises by over 100% from a = 2 to 4.",
        }
        .trend(study, Bound::Above(1.0), |engine| {
            curves(Cost, "a").changes_between([2.0, 4.0], engine)
        }),
        ClaimText {
            name: "speed-ignores-width",
            statement: "The spread of the headings hardly affects the speed.",
            test: "The speed is within 10% of that for uniform headings.",
        }
        .trend(study, STAYS, |engine| curves(Speed, "Θ_w").changes_from(FRAC_PI_2, engine)),
        ClaimText {
            name: "cost-ignores-width",
            statement: "The spread of the headings hardly affects the cost.",
            test: "The cost is within 10% of that for uniform headings.",
        }
        .trend(study, STAYS, |engine| curves(Cost, "Θ_w").changes_from(FRAC_PI_2, engine)),
    ]
}
