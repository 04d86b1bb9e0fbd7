//! General numerical methods, which know nothing of networks.

mod bisect;

pub(crate) use bisect::{bisect, bisect_until};
