//! Which faults are switched on.

mod catalogue;

pub(crate) use catalogue::Slip;
pub use catalogue::{FAULTS, Fault, Stage};

use crate::{Error, Species};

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
