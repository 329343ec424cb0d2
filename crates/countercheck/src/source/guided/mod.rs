//! The guided search: cases that make the subject really search, steered by what it shows.

mod behaviour;
mod pool;
mod search;

pub(crate) use search::Guided;
