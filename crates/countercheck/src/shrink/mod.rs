//! From a failing case to the smallest one that fails in the same way.
//!
//! Every walk is through one value tree, `countercheck_gen::CaseTree`. A call that gave up, or that
//! only the new build fails, is shrunk before it counts as a failure at all.

mod context;
mod cure;
mod descent;
mod giving_up;
mod lookahead;
mod regression;
mod shrinker;
mod values;

pub(crate) use giving_up::{FollowUps, Thrift};
pub(crate) use regression::Regressions;
pub(crate) use shrinker::{Shrinker, Shrinking};
