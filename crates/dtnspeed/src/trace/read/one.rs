//! A format that cannot be read yet.

use super::{Builder, Input, Layout, TraceOptions, fault};
use crate::Error;

pub(super) fn read(_: &mut Input, _: &mut Builder, _: &TraceOptions) -> Result<Layout, Error> {
    Err(fault(None, "this format cannot be read yet", "use another"))
}
