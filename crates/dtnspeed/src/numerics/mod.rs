//! General numerical methods, which know nothing of networks.

mod bisect;
pub(crate) mod fenwick;
pub(crate) mod gauss;
pub(crate) mod gmres;
pub(crate) mod golden_section;
pub(crate) mod illinois;
pub(crate) mod kernels;
pub(crate) mod matrix;
pub(crate) mod richardson;
pub(crate) mod sparse;
pub(crate) mod stratified;
pub(crate) mod uniform;

pub(crate) use bisect::{bisect, bisect_until};
