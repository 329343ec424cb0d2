//! Which member stands for a class of symmetric formulas.
//!
//! Clause sets compare by their greatest codes first. The greatest member of a class uses the
//! highest variable if any member does, so it lies in the bounded space.

use std::cmp::Ordering;

use countercheck_cnf::Var;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::formula::{ABSENT, MAX_VARS, NEGATIVE, POSITIVE, digits};
use crate::random::Random;

/// A variable, in a symmetry that is chosen only as far as the clauses placed so far force it.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// Slots of one cell can still trade places.
    cell: u8,
    /// The variable, from 0.
    var: u8,
    /// The digit of the variable that becomes [`NEGATIVE`], or [`ABSENT`] while either could.
    top: u8,
}

type Slots = [Slot; MAX_VARS as usize];

/// Whether no symmetry turns the rising `codes` into a greater set.
pub(super) fn is_greatest(codes: &[u64], vars: Var, shown: Var) -> bool {
    let slots = std::array::from_fn(|var| Slot {
        cell: u8::from(var >= shown as usize),
        var: var as u8,
        top: ABSENT,
    });
    !can_exceed(codes, 0, &slots, vars as usize)
}

/// Whether the clauses not yet `placed` have a greater image than the codes still to be matched.
fn can_exceed(codes: &[u64], placed: u64, slots: &Slots, vars: usize) -> bool {
    let left = codes.len() - placed.count_ones() as usize;
    (0..codes.len()).filter(|index| placed >> index & 1 == 0).any(|index| {
        let mut slots = *slots;
        match place(codes[index], &mut slots[..vars]).cmp(&codes[left - 1]) {
            Ordering::Greater => true,
            Ordering::Equal => can_exceed(codes, placed | 1 << index, &slots, vars),
            Ordering::Less => false,
        }
    })
}

/// The greatest image of the clause that the slots allow, and narrows them to those that give it.
fn place(code: u64, slots: &mut [Slot]) -> u64 {
    let mut clause = [ABSENT; MAX_VARS as usize];
    clause.iter_mut().zip(digits(code)).take(slots.len()).for_each(|(to, digit)| *to = digit);
    for slot in slots.iter_mut() {
        let digit = clause[usize::from(slot.var)];
        if slot.top == ABSENT {
            slot.top = digit;
        }
        let image = match digit {
            ABSENT => ABSENT,
            _ if digit == slot.top => NEGATIVE,
            _ => POSITIVE,
        };
        slot.cell = slot.cell * 3 + image;
    }
    slots.sort_unstable_by_key(|slot| slot.cell);
    let image = slots.iter().rev().fold(0, |code, slot| code * 3 + u64::from(slot.cell % 3));
    for (rank, cell) in slots.chunk_by_mut(|a, b| a.cell == b.cell).enumerate() {
        cell.iter_mut().for_each(|slot| slot.cell = rank as u8);
    }
    image
}

/// The rising codes of a random symmetric formula that also uses the highest variable.
pub(super) fn variant(codes: &[u64], vars: Var, shown: Var, rng: &mut Random) -> Vec<u64> {
    let mut places: Vec<u32> = (0..vars).collect();
    let flips: Vec<bool> = (0..vars).map(|_| rng.random()).collect();
    loop {
        places[..shown as usize].shuffle(rng);
        places[shown as usize..].shuffle(rng);
        let image = |&code: &u64| {
            let terms = digits(code).zip(&places).zip(&flips).map(|((digit, &place), &flip)| {
                u64::from(if flip { (3 - digit) % 3 } else { digit }) * 3u64.pow(place)
            });
            terms.sum()
        };
        let mut images: Vec<u64> = codes.iter().map(image).collect();
        images.sort_unstable();
        if images.last() >= Some(&3u64.pow(vars - 1)) {
            return images;
        }
    }
}
