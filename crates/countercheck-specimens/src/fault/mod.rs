//! Which faults are switched on.

mod catalogue;

pub(crate) use catalogue::Slip;
pub use catalogue::{FAULTS, Fault, Stage};

use crate::{Error, Species};

/// The faults that are switched on, a bit each.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Faults([u64; 4]);

const _: () = assert!(FAULTS.len() <= 4 * 64);

impl Faults {
    pub(crate) fn named(species: Species, names: &[&str]) -> Result<Self, Error> {
        names.iter().try_fold(Self::default(), |mut faults, &name| {
            let fault = FAULTS.iter().find(|fault| fault.name == name && fault.species == species);
            let fault = fault.ok_or_else(|| Error::UnknownFault { species, name: name.into() })?;
            faults.0[fault.slip as usize / 64] |= 1 << (fault.slip as usize % 64);
            Ok(faults)
        })
    }

    #[inline]
    pub(crate) fn has(self, slip: Slip) -> bool {
        self.0[slip as usize / 64] >> (slip as usize % 64) & 1 == 1
    }
}
