//! The user's git checkout, and the builds that are made of it: in place, of an earlier commit,
//! and of a copy with more compiler flags. Only the first writes into the checkout.

mod commit;
mod compilers;
mod copy;
mod dependencies;
mod diff;
mod git;
mod repository;
mod shell;
mod tree;

pub use compilers::Flags;
pub use diff::{ChangedLine, Diff};
pub use repository::Checkout;
pub use shell::build_in_place;
pub use tree::Tree;
