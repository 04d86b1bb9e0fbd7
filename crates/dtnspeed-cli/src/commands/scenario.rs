//! The arguments that choose a scenario.

use std::path::{Path, PathBuf};

use dtnspeed::{Scenario, Settings};

use crate::failure::Failure;
use crate::output::warn;

/// Shown by `--help`.
pub(super) const KEYS: &str = r#"Scenario keys, with their defaults. Any consistent units work.
  [nodes]      density = 1        nodes per unit area
               speed = 1          or {min=0.5, max=1.5}, or {values=[0,8], weights=[1,3]}
               turn_rate = 1      turns per unit time, or a formula in theta and v
  [headings]   kind = "uniform"   or cross (width), von-mises (mean, concentration),
                                  histogram (weights)
               bearing = 90       on a trace, the compass direction of the destination
  [region]     shape = "ellipse"  where the packet can hop to; or disk (radius), sector (radius,
                                  half_angle), polygon (vertices), polar (boundary)
               semi_major = 1
               eccentricity = 0.7
  [potential]  merit = "-abs(theta)"
                                  how good a node with heading theta and speed v is;
                                  for deliver, also at a distance d from the destination
               pull = 0           the gain for each unit that a node is ahead
               price = 0          a hop must gain more than price * cost + toll
               toll = 0
  [cost]       formula = "r^2"    the cost of a hop, in r, phi, x and y
  [radio]      beacon = 0         the time between rounds of hops; 0 is the paper's ideal radio
               hop_time = 0       a packet makes at most beacon / hop_time hops in a round
               loss = "0"         the chance that a link is down for a round, in r
               range              the longest hop; by default, the region's farthest point
Angles are radians, or strings such as "pi/8" and "22.5deg"."#;

#[derive(clap::Args)]
pub(super) struct ScenarioArguments {
    /// A TOML scenario file [default: the paper's setting]
    #[arg(value_name = "SCENARIO")]
    pub file: Option<PathBuf>,

    /// Change a key, as in density=2 or region.shape=disk; repeat it for more
    #[arg(long = "set", value_name = "KEY=VALUE")]
    settings: Vec<String>,
}

impl ScenarioArguments {
    pub fn load(&self) -> Result<Scenario, Failure> {
        Ok(self.settings()?.scenario()?)
    }

    /// The keys, not yet validated, for a command that sets some of them itself.
    pub fn settings(&self) -> Result<Settings, Failure> {
        let is_setting = |file: &&Path| !file.exists() && file.to_string_lossy().contains('=');
        match self.file.as_deref().filter(is_setting) {
            Some(file) => Err(Failure::SettingAsFile(file.display().to_string())),
            None => read_settings(self.file.as_deref(), &self.settings),
        }
    }
}

/// The keys of a file, changed by `KEY=VALUE` settings.
pub(super) fn read_settings(file: Option<&Path>, settings: &[String]) -> Result<Settings, Failure> {
    // An empty file is valid, since every key is optional, but is probably a mistake.
    let is_empty =
        |file: &&Path| file.metadata().is_ok_and(|about| about.is_file() && about.len() == 0);
    if let Some(file) = file.filter(is_empty) {
        warn(&format!("{} is empty, so the defaults apply", file.display()));
    }
    Ok(Settings::read(file, settings)?)
}
