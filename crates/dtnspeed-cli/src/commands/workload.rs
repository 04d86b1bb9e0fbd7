//! The arguments that say which packets to deliver on a trace, and by which protocols.

use std::path::{Path, PathBuf};

use clap::ArgGroup;
use dtnspeed::{DeliverOptions, Endpoint, Settings};

use super::scenario::read_settings;
use crate::failure::Failure;

#[derive(clap::Args)]
#[group(requires_all = ["trace", "destination"])]
#[command(group = ArgGroup::new("destination").args(["to", "to_node"]).multiple(true))]
pub(super) struct WorkloadArguments {
    /// A destination, in the file's coordinates, longitude first; repeat it if any of several will do
    #[arg(long, value_name = "X,Y", value_parser = place, allow_hyphen_values = true)]
    pub to: Vec<[f64; 2]>,

    /// A node that is a destination; repeat it for more
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    pub to_node: Vec<String>,

    /// A node that starts packets; repeat it for more [default: every node]
    #[arg(long, value_name = "NODE", allow_hyphen_values = true)]
    from: Vec<String>,

    /// A fixed sensor that starts packets; repeat it for more
    #[arg(long, value_name = "X,Y", value_parser = place, allow_hyphen_values = true)]
    from_place: Vec<[f64; 2]>,

    /// The age at which a packet is late: seconds, or as 15min or 2h [default: to suit the trace]
    #[arg(long, value_name = "T", value_parser = seconds, allow_hyphen_values = true)]
    deadline: Option<f64>,

    /// The time between one source's packets [default: about a quarter of the deadline]
    #[arg(long, value_name = "T", value_parser = seconds, allow_hyphen_values = true)]
    every: Option<f64>,

    /// The protocols to run, compared with the first; repeat it or use commas [default: rule, direct,
    /// greedy, move, aerorp, paper, spray, epidemic; and oracle with --weight]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    protocol: Vec<String>,

    /// One more rule, named after its file; repeat it for more
    #[arg(long, value_name = "FILE.toml")]
    pub rule: Vec<PathBuf>,

    /// The copies that spray makes of a packet, the source's included
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    #[arg(default_value_t = DeliverOptions::default().copies)]
    copies: u32,

    /// The seconds of delay that one unit of cost is worth to oracle
    #[arg(long, value_name = "W", allow_hyphen_values = true)]
    weight: Option<f64>,
}

impl WorkloadArguments {
    pub fn has_destination(&self) -> bool {
        !self.to.is_empty() || !self.to_node.is_empty()
    }

    pub fn options(&self, seed: u64) -> Result<DeliverOptions, Failure> {
        let mut options = DeliverOptions::default();
        options.to = endpoints(&self.to, &self.to_node);
        options.from = endpoints(&self.from_place, &self.from);
        (options.deadline, options.every) = (self.deadline, self.every);
        options.protocols = self.protocol.iter().map(|name| name.trim().to_owned()).collect();
        options.rules = self.rule.iter().map(|path| named_rule(path)).collect::<Result<_, _>>()?;
        (options.copies, options.weight, options.seed) = (self.copies, self.weight, seed);
        Ok(options)
    }
}

fn endpoints(places: &[[f64; 2]], nodes: &[String]) -> Vec<Endpoint> {
    let nodes = nodes.iter().cloned().map(Endpoint::Node);
    places.iter().copied().map(Endpoint::Place).chain(nodes).collect()
}

fn named_rule(path: &Path) -> Result<(String, Settings), Failure> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    Ok((name, read_settings(Some(path), &[])?))
}

fn place(text: &str) -> Result<[f64; 2], &'static str> {
    let number = |part: &str| part.trim().parse().ok().filter(|number: &f64| number.is_finite());
    (text.split_once(',').and_then(|(x, y)| Some([number(x)?, number(y)?]))).ok_or(
        "write two numbers with a comma and no space between them, longitude first, such as \
         -97.713,30.2565; for a node, use --to-node or --from",
    )
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    dtnspeed::parse_duration(text)
        .ok_or("write seconds, or a number with a unit, such as 900, 15min or 2h")
}
