//! Sets of variables that share their parts.
//!
//! A node's set is mostly a child's with a few variables more. As bit vectors, the sets of a circuit
//! would take time in nodes × variables. Here a union takes time only where the two sets differ.

use std::rc::Rc;

use countercheck_cnf::Var;

const WORDS: usize = 8;
const LEAF_BITS: u32 = 64 * WORDS as u32;

/// A binary trie with bit vectors as leaves. Sets that are combined have one height, of at most 18.
#[derive(Clone, Default)]
pub(super) struct VarSet(Option<Rc<Trie>>);

#[derive(Clone)]
enum Trie {
    Leaf([u64; WORDS]),
    /// The lower and the upper half of the range, and how many variables they have.
    Halves([VarSet; 2], u32),
}

impl VarSet {
    /// The height that it takes to hold variables up to `highest`.
    pub(super) fn height(highest: Var) -> u32 {
        u32::BITS - (highest / LEAF_BITS).leading_zeros()
    }

    pub(super) fn len(&self) -> u32 {
        match self.0.as_deref() {
            None => 0,
            Some(Trie::Leaf(words)) => words.iter().map(|word| word.count_ones()).sum(),
            Some(Trie::Halves(_, len)) => *len,
        }
    }

    pub(super) fn contains(&self, var: Var, height: u32) -> bool {
        match self.0.as_deref() {
            None => false,
            Some(Trie::Leaf(words)) => words[word(var)] >> (var % 64) & 1 == 1,
            Some(Trie::Halves(halves, _)) => halves[half(var, height)].contains(var, height - 1),
        }
    }

    /// Adds a variable that the set lacks.
    pub(super) fn insert(&mut self, var: Var, height: u32) {
        let empty = || match height {
            0 => Trie::Leaf([0; WORDS]),
            _ => Trie::Halves(Default::default(), 0),
        };
        match Rc::make_mut(self.0.get_or_insert_with(|| empty().into())) {
            Trie::Leaf(words) => words[word(var)] |= 1 << (var % 64),
            Trie::Halves(halves, len) => {
                halves[half(var, height)].insert(var, height - 1);
                *len += 1;
            }
        }
    }

    pub(super) fn union(&self, other: &Self) -> Self {
        let (Some(one), Some(two)) = (&self.0, &other.0) else {
            return Self(self.0.clone().or_else(|| other.0.clone()));
        };
        // Of two equal parts, every union keeps the same one. So later unions find them identical.
        let both = if Rc::as_ptr(one) <= Rc::as_ptr(two) { [one, two] } else { [two, one] };
        let joined = match (&**one, &**two) {
            _ if Rc::ptr_eq(one, two) => return self.clone(),
            (Trie::Leaf(a), Trie::Leaf(b)) => Trie::Leaf(std::array::from_fn(|at| a[at] | b[at])),
            (Trie::Halves(a, _), Trie::Halves(b, _)) => {
                let halves = [0, 1].map(|at| a[at].union(&b[at]));
                let len = halves[0].len() + halves[1].len();
                Trie::Halves(halves, len)
            }
            _ => unreachable!("the sets have one height"),
        };
        let old = both.into_iter().find(|old| old.is_made_as(&joined));
        Self(Some(old.cloned().unwrap_or_else(|| joined.into())))
    }
}

impl Trie {
    fn is_made_as(&self, other: &Self) -> bool {
        let address = |set: &VarSet| set.0.as_ref().map(Rc::as_ptr);
        match (self, other) {
            (Self::Leaf(a), Self::Leaf(b)) => a == b,
            (Self::Halves(a, _), Self::Halves(b, _)) => {
                a.iter().map(address).eq(b.iter().map(address))
            }
            _ => false,
        }
    }
}

fn word(var: Var) -> usize {
    (var % LEAF_BITS / 64) as usize
}

fn half(var: Var, height: u32) -> usize {
    ((var / LEAF_BITS) >> (height - 1) & 1) as usize
}
