//! A list of clauses in two flat vectors.

use std::fmt;
use std::ops::Index;

use crate::Lit;

/// Clauses exactly as written: order, repeats and tautologies are kept, because they test parsers.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Clauses {
    literals: Vec<Lit>,
    ends: Vec<usize>,
}

impl Clauses {
    /// The number of clauses.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there is no clause.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Appends a clause.
    pub fn push(&mut self, clause: impl AsRef<[Lit]>) {
        self.literals.extend_from_slice(clause.as_ref());
        self.ends.push(self.literals.len());
    }

    /// The clauses in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Lit]> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|index| &self[index])
    }

    /// The literals of all clauses, one clause after another.
    pub fn literals(&self) -> &[Lit] {
        &self.literals
    }

    /// The same clauses with each literal replaced.
    pub fn map_literals(&self, replace: impl FnMut(Lit) -> Lit) -> Self {
        Self {
            literals: self.literals.iter().copied().map(replace).collect(),
            ends: self.ends.clone(),
        }
    }

    /// The clauses as nested vectors, for editing.
    pub fn to_vecs(&self) -> Vec<Vec<Lit>> {
        self.iter().map(<[Lit]>::to_vec).collect()
    }
}

impl Index<usize> for Clauses {
    type Output = [Lit];

    fn index(&self, index: usize) -> &[Lit] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.literals[start..self.ends[index]]
    }
}

impl<C: AsRef<[Lit]>> Extend<C> for Clauses {
    fn extend<I: IntoIterator<Item = C>>(&mut self, clauses: I) {
        clauses.into_iter().for_each(|clause| self.push(clause));
    }
}

impl<C: AsRef<[Lit]>> FromIterator<C> for Clauses {
    fn from_iter<I: IntoIterator<Item = C>>(clauses: I) -> Self {
        let mut all = Self::default();
        all.extend(clauses);
        all
    }
}

impl fmt::Debug for Clauses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
