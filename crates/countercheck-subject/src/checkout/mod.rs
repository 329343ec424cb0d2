//! The user's git checkout, and the builds that are made of it: of a commit, and of a copy of the
//! working tree. None is made in the checkout, where what an earlier build has left could stand in
//! for the change.

mod cache;
mod commit;
mod compilers;
mod copy;
mod data;
mod dependencies;
mod diff;
mod git;
mod paths;
mod registry;
mod repository;
mod shell;
mod siblings;
mod tree;

pub use compilers::Flags;
pub use dependencies::Fetched;
pub use diff::{ChangedLine, Diff};
pub use repository::Checkout;
pub use tree::Tree;
