//! What a fault is, and which ones are switched on.

mod catalogue;

use countercheck_cnf::Task;

pub use catalogue::FAULTS;
pub(crate) use catalogue::Slip;

use crate::Error;

/// A programming slip that can be switched on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    /// What `--fault` takes.
    pub name: &'static str,
    /// What goes wrong, in a line.
    pub about: &'static str,
    /// The specimen that has it.
    pub species: Species,
    /// The part of the specimen that it sits in.
    pub stage: Stage,
    /// The simplest task on which it shows.
    pub task: Task,
    slip: Slip,
}

/// A specimen, by its subcommand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Species {
    /// The exact counter.
    Count,
    /// The approximate counter.
    Approx,
    /// The SAT solver.
    Sat,
    /// The QBF solver.
    Qbf,
    /// The uniform sampler.
    Sample,
}

/// A part of a specimen. [`Counter`](crate::Counter) runs only the engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Stage {
    /// From the file to a problem.
    Parser,
    /// From the problem to an answer.
    Engine,
    /// From the answer to output and exit code.
    Printer,
}

/// The faults that are switched on, a bit each.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Faults(u128);

const _: () = assert!(FAULTS.len() <= u128::BITS as usize);

impl Faults {
    pub(crate) fn named(species: Species, names: &[&str]) -> Result<Self, Error> {
        names.iter().try_fold(Self::default(), |faults, &name| {
            let fault = FAULTS.iter().find(|fault| fault.name == name && fault.species == species);
            let fault = fault.ok_or_else(|| Error::UnknownFault { species, name: name.into() })?;
            Ok(Self(faults.0 | 1 << fault.slip as u32))
        })
    }

    #[inline]
    pub(crate) fn has(self, slip: Slip) -> bool {
        self.0 >> slip as u32 & 1 == 1
    }
}
