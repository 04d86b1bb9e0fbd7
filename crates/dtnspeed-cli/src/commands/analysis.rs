//! The flags of every command that runs the analysis.

use clap::ValueEnum;
use clap::builder::PossibleValue;
use dtnspeed::{Approximation, Method, Solution, SolveOptions};

use crate::failure::Failure;

#[derive(clap::Args)]
pub(super) struct AnalysisArguments {
    /// What the analysis remembers of the nodes that it has seen
    #[arg(long, value_enum, value_name = "NAME", default_value_t = ApproximationName::SecondOrder)]
    approximation: ApproximationName,

    /// How the analysis discretises its equations [default: quadrature]
    #[arg(long, value_enum, value_name = "NAME")]
    method: Option<MethodName>,

    /// N headings and L by L cells; implies --method grid [default: 128,40]
    #[arg(long, value_name = "N,L", value_parser = grid_size, allow_hyphen_values = true)]
    grid: Option<(usize, usize)>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ApproximationName {
    /// The carrier, and that no better node was in the region a moment ago
    SecondOrder,
    /// The carrier alone
    FirstOrder,
    /// Not even the heading of a node that has just received the packet
    Basic,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// Gauss rules, refined until they meet the precision
    Quadrature,
    /// The fixed grid of the paper's appendix: slower, and a few percent off
    Grid,
}

impl AnalysisArguments {
    pub fn options(&self) -> Result<SolveOptions, Failure> {
        let mut options = SolveOptions::default();
        options.approximation = match self.approximation {
            ApproximationName::SecondOrder => Approximation::SecondOrder,
            ApproximationName::FirstOrder => Approximation::FirstOrder,
            ApproximationName::Basic => Approximation::Basic,
        };
        let method = self.method.and_then(|method| method.to_possible_value());
        options.method = dtnspeed::internal::method_named(
            method.as_ref().map(PossibleValue::get_name),
            self.grid,
        )?;
        Ok(options)
    }
}

fn grid_size(text: &str) -> Result<(usize, usize), &'static str> {
    let size = |text: &str| text.trim().parse().ok();
    (text.split_once(',').and_then(|(headings, cells)| size(headings).zip(size(cells))))
        .ok_or("write two whole numbers with a comma between them, such as 128,40")
}

/// Such as "first-order analysis, solved by quadrature".
pub(super) fn description(solution: &Solution) -> String {
    let method = match solution.method {
        Method::Grid { headings, cells } => {
            format!("on a grid of {headings} headings and {cells}×{cells} cells")
        }
        _ => "by quadrature".to_owned(),
    };
    format!("{} analysis, solved {method}", solution.approximation)
}
