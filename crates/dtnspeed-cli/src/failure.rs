//! Why a command gave no result.

use std::io;
use std::path::PathBuf;

use dtnspeed::Worded;

use crate::spelling::Flags;

pub(crate) const BAD_INPUT: u8 = 2;
/// What a shell reports for a process that Ctrl-C ended.
pub(crate) const INTERRUPTED: u8 = 130;
const OTHER: u8 = 1;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Input(dtnspeed::Error),
    #[error("there is no scenario file `{0}`; to change a key, write --set {0}")]
    SettingAsFile(String),
    #[error(
        "--over cannot be used with --family, which chooses its own keys, unless there is a --trace"
    )]
    OverWithFamily,
    #[error("`{}` exists already; choose another name, or replace it with --force", .0.display())]
    Exists(PathBuf),
    #[error("`{}` is named twice; give each input and output a file of its own", .0.display())]
    NamedTwice(PathBuf),
    #[error("`{}` may be one of the trace's files; write outside the trace's folder", .0.display())]
    InTrace(PathBuf),
    #[error("cannot write to `{}`: {cause}; choose another path", path.display())]
    Unwritable { path: PathBuf, cause: io::Error },
    #[error("cannot tell how to draw `{}`; end the name in .svg, .png or .pdf", .0.display())]
    PlotFormat(PathBuf),
    #[error(
        "--plot would need {rows} rows of panels for this grid, and draws at most {most}; \
         vary fewer keys or values, or drop --plot and keep the table with --out"
    )]
    TooManyPanels { rows: usize, most: usize },
    #[error("cannot finish writing `{}`: {cause}", path.display())]
    Unwritten { path: PathBuf, cause: io::Error },
    #[error("cannot start the threads: {0}; ask for fewer with --threads")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error("cannot write the result: {0}")]
    Output(#[from] io::Error),
}

impl From<dtnspeed::Error> for Failure {
    fn from(error: dtnspeed::Error) -> Self {
        Self::Input(error.worded(&Flags))
    }
}

impl From<dtnspeed_plot::Error> for Failure {
    fn from(error: dtnspeed_plot::Error) -> Self {
        match error {
            dtnspeed_plot::Error::TooManyPanels { rows, most, .. } => {
                Self::TooManyPanels { rows, most }
            }
            other => Self::Output(io::Error::other(other)),
        }
    }
}

impl Failure {
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Input(dtnspeed::Error::Write { .. }) => OTHER,
            Self::Input(dtnspeed::Error::Cancelled) => INTERRUPTED,
            Self::Input(_)
            | Self::SettingAsFile(_)
            | Self::OverWithFamily
            | Self::Exists(_)
            | Self::NamedTwice(_)
            | Self::InTrace(_)
            | Self::PlotFormat(_)
            | Self::TooManyPanels { .. }
            | Self::Unwritable { .. } => BAD_INPUT,
            Self::Threads(_) | Self::Output(_) | Self::Unwritten { .. } => OTHER,
        }
    }
}
