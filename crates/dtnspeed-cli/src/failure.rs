//! Why a command gave no result.

pub(crate) const BAD_INPUT: u8 = 2;
const OTHER: u8 = 1;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Input(#[from] dtnspeed::Error),
    #[error("there is no scenario file `{0}`; to change a key, write --set {0}")]
    SettingAsFile(String),
    #[error("cannot start the threads: {0}; ask for fewer with --threads")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error("cannot write the result: {0}")]
    Output(#[from] std::io::Error),
}

impl Failure {
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Input(_) | Self::SettingAsFile(_) => BAD_INPUT,
            Self::Threads(_) | Self::Output(_) => OTHER,
        }
    }
}
