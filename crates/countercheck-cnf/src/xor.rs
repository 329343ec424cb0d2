//! XOR clauses, written as ordinary ones.

use crate::{Clauses, Lit, Problem, Weight};

/// The most literals of an XOR that is written out. A longer one is cut by new variables.
const WIDEST: usize = 4;

impl Problem {
    /// The same problem in ordinary clauses, with the same answer. New variables follow the old.
    pub fn without_xors(mut self) -> Self {
        for xor in std::mem::take(&mut self.xors).iter() {
            self.encode_xor(xor);
        }
        self
    }

    /// Adds the ordinary clauses that say what this XOR clause does.
    pub fn encode_xor(&mut self, xor: &[Lit]) {
        let mut rest = xor.to_vec();
        while rest.len() > WIDEST {
            let mut part = rest.split_off(rest.len() - (WIDEST - 1));
            self.vars += 1;
            let sum = self.vars;
            // The sum of shown variables tells no more solutions apart, and is easier to count shown.
            if part.iter().all(|lit| self.is_shown(lit.unsigned_abs())) {
                self.projection.iter_mut().for_each(|shown| shown.extend([sum]));
                self.weights.iter_mut().for_each(|all| all.extend([(sum, Weight::default())]));
            }
            part.push(-(sum as Lit));
            write_out(&part, &mut self.clauses);
            rest.push(sum as Lit);
        }
        write_out(&rest, &mut self.clauses);
    }
}

/// One clause against each way for an even number of the literals to be true.
fn write_out(xor: &[Lit], clauses: &mut Clauses) {
    for true_ones in (0..1u32 << xor.len()).filter(|bits| bits.count_ones() % 2 == 0) {
        let signed = |(at, &lit): (usize, &Lit)| if true_ones >> at & 1 == 1 { -lit } else { lit };
        let mut clause: Vec<Lit> = xor.iter().enumerate().map(signed).collect();
        clause.sort_unstable_by_key(|lit| (lit.abs(), *lit));
        clause.dedup();
        if clause.windows(2).all(|pair| pair[0] != -pair[1]) {
            clauses.push(clause);
        }
    }
}
