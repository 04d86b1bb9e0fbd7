//! The three grids behind the paper's figures.

use std::f64::consts::PI;

use dtnspeed::{Axis, Error, Scenario, Sweep, SweepOptions};

/// Two quantities that vary, while all else stays as in the paper's setting.
pub(crate) struct PaperGrid {
    /// Also the stem of its files.
    pub name: &'static str,
    pub title: &'static str,
    settings: &'static [&'static str],
    /// The first varies slowest.
    pub quantities: [Quantity; 2],
    /// Which quantity runs along the figure's horizontal axis; the other has a curve per value.
    pub abscissa: usize,
}

pub(crate) struct Quantity {
    pub meaning: &'static str,
    /// With a subscript after `_`.
    pub symbol: &'static str,
    /// As `--vary` takes them.
    values: &'static str,
    is_angle: bool,
}

pub(super) const GRIDS: [PaperGrid; 3] = [
    PaperGrid {
        name: "region",
        title: "The size and shape of the region",
        settings: &[],
        quantities: [
            Quantity::new("Semi-major axis", "a", "semi_major=0.2:1:0.2"),
            Quantity::new(
                "Eccentricity",
                "ε",
                "eccentricity=0,0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9,0.99",
            ),
        ],
        abscissa: 1,
    },
    PaperGrid {
        name: "nodes",
        title: "The density and turn rate of the nodes",
        settings: &[],
        quantities: [
            Quantity::new("Node density", "λ", "density=0.01,0.25,0.5,1,1.5,2,2.5,3,3.5,4,4.5,5"),
            Quantity::new("Turn rate", "r_0", "turn_rate=0.1,1,2,4"),
        ],
        abscissa: 0,
    },
    PaperGrid {
        name: "headings",
        title: "Headings near four axes, with a disk",
        settings: &["eccentricity=0", "kind=cross", "width=pi/2"],
        quantities: [
            Quantity { is_angle: true, ..Quantity::new("Width", "Θ_w", "width=pi/16:pi/2:pi/16") },
            Quantity::new("Radius", "a", "semi_major=0.01,0.5,1,1.5,2,2.5,3,3.5,4"),
        ],
        abscissa: 1,
    },
];

impl PaperGrid {
    pub(super) fn scenario(&self) -> Result<Scenario, Error> {
        Scenario::default().with(self.settings)
    }

    pub(super) fn sweep(&self, options: &SweepOptions) -> Result<Sweep, Error> {
        let axes = self.quantities.iter().map(|quantity| Axis::parse(quantity.values));
        Sweep::new(&self.scenario()?, axes.collect::<Result<_, _>>()?, options.clone())
    }
}

impl Quantity {
    const fn new(meaning: &'static str, symbol: &'static str, values: &'static str) -> Self {
        Self { meaning, symbol, values, is_angle: false }
    }

    pub fn formatted(&self, value: f64) -> String {
        if self.is_angle { sixteenths_of_pi(value) } else { value.to_string() }
    }

    /// As in `λ = 0.25`.
    pub fn equal_to(&self, value: f64) -> String {
        format!("{} = {}", self.symbol, self.formatted(value))
    }
}

/// An angle between 0 and π, as a fraction in its lowest terms.
pub(super) fn sixteenths_of_pi(angle: f64) -> String {
    let sixteenths = (16.0 * angle / PI).round() as u32;
    let halvings = sixteenths.trailing_zeros().min(4);
    match (sixteenths >> halvings, 16 >> halvings) {
        (1, denominator) => format!("π/{denominator}"),
        (numerator, denominator) => format!("{numerator}π/{denominator}"),
    }
}
