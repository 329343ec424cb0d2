//! Finding out how to run a program, before its first case.

pub(crate) mod change;
pub(crate) mod init;
pub(crate) mod learn;
