//! Remedies for the commonest mistakes on the command line.

use std::error::Error as _;
use std::num::ParseFloatError;

use clap::error::{ContextKind, ContextValue, Error, ErrorKind};
use dtnspeed::Settings;
use dtnspeed::internal::printable_text;

/// Replaces clap's tip for an unknown flag, which is to pass it as a file name, and adds one for a
/// malformed number.
pub(crate) fn with_remedy(mut error: Error) -> Error {
    let tip = match (error.kind(), error.get(ContextKind::InvalidArg)) {
        (ErrorKind::UnknownArgument, Some(ContextValue::String(flag))) => as_setting(flag),
        _ if error.source().is_some_and(|cause| cause.is::<ParseFloatError>()) => {
            Some("write a plain number, such as 90, 0.01 or 2e5".to_owned())
        }
        _ => return error,
    };
    error.remove(ContextKind::Suggested);
    if let Some(tip) = tip {
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

/// Clap repeats the argument at fault, which may be a file's name from a wildcard.
pub(crate) fn made_printable(mut error: Error) -> Error {
    for kind in [ContextKind::InvalidArg, ContextKind::InvalidValue, ContextKind::InvalidSubcommand]
    {
        if let Some(ContextValue::String(text)) = error.get(kind) {
            error.insert(kind, ContextValue::String(printable_text(text)));
        }
    }
    error
}

fn as_setting(flag: &str) -> Option<String> {
    let key = flag.strip_prefix("--")?.replace('-', "_");
    Settings::read(None, [format!("{key}=1")]).ok()?;
    Some(format!("{key} is a key of the scenario; write --set {key}=VALUE"))
}
