//! Counting by truth table, 64 rows to a word.
//!
//! Bit `i` of a row's number is the value of column `i`.

use countercheck_cnf::number::Rational;
use countercheck_cnf::{Lit, Number, Problem, Var, number};
use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::budget::Meter;

/// The most variables that clauses may use for there to be a second opinion.
pub const SECOND_OPINION_VARS: usize = 24;

/// The columns whose values vary within one word.
const WORD_COLUMNS: usize = 6;

/// For each of those columns, the rows of a word in which it is true.
const TRUE_ROWS: [u64; WORD_COLUMNS] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

/// Keeps a count within memory whatever the budget: 2 to this power takes 128 MB.
const MAX_DOUBLINGS: usize = 1 << 30;

type Whole = Complex<BigInt>;
type Table = SmallVec<[u64; 4]>;

/// The variables that the clauses use.
pub(super) struct Columns(SmallVec<[Var; SECOND_OPINION_VARS]>);

impl Columns {
    /// `None` if there are more than `limit`.
    pub(super) fn new(problem: &Problem, limit: usize) -> Option<Self> {
        let mut vars = SmallVec::new();
        for lit in problem.clauses.literals() {
            if !vars.contains(&lit.unsigned_abs()) {
                if vars.len() == limit {
                    return None;
                }
                vars.push(lit.unsigned_abs());
            }
        }
        Some(Self(vars))
    }

    /// Moves the shown variables to the front, and says how many they are.
    fn put_shown_first(&mut self, problem: &Problem) -> usize {
        let mut shown = 0;
        for column in 0..self.0.len() {
            if problem.is_shown(self.0[column]) {
                self.0.swap(shown, column);
                shown += 1;
            }
        }
        shown
    }
}

pub(super) fn count(problem: &Problem, mut columns: Columns, meter: &mut Meter) -> Option<Number> {
    let shown = columns.put_shown_first(problem);
    let columns = &columns.0[..];
    let mut table: Table = smallvec![all_rows(columns.len()); words(columns.len())];
    meter.spend(table.len())?;
    for clause in problem.clauses.iter() {
        meter.spend(2 * clause.len() + strike_out(&mut table, columns, clause) / 3)?;
    }
    for column in (shown..columns.len()).rev() {
        hide_last_column(&mut table, column);
    }

    let all_shown = problem.projection.as_ref().map_or(problem.vars as usize, |vars| vars.len());
    let unused = all_shown - shown;
    meter.spend(unused / 64).filter(|()| unused <= MAX_DOUBLINGS)?;
    if problem.weights.is_some() {
        return weighted_count(problem, &table, &columns[..shown], unused, meter);
    }
    let rows: u32 = table.iter().map(|word| word.count_ones()).sum();
    Some(number::int(BigInt::from(rows) << unused))
}

fn words(columns: usize) -> usize {
    1 << columns.saturating_sub(WORD_COLUMNS)
}

/// The bits of a word that a table with so many columns uses.
fn all_rows(columns: usize) -> u64 {
    u64::MAX >> (64 - (1 << columns.min(WORD_COLUMNS)))
}

/// Clears the rows that falsify the clause, and says how many words that touched.
fn strike_out(table: &mut [u64], columns: &[Var], clause: &[Lit]) -> usize {
    let (mut satisfied, mut positive, mut negative) = (0, 0, 0);
    for &lit in clause {
        let column = columns.iter().take_while(|&&var| var != lit.unsigned_abs()).count();
        match (column.checked_sub(WORD_COLUMNS), lit > 0) {
            (None, true) => satisfied |= TRUE_ROWS[column],
            (None, false) => satisfied |= !TRUE_ROWS[column],
            (Some(bit), true) => positive |= 1 << bit,
            (Some(bit), false) => negative |= 1 << bit,
        }
    }
    if positive & negative != 0 {
        return 0;
    }
    // Only words whose number falsifies the outer literals change: walk the subsets of the rest.
    let others: usize = (table.len() - 1) & !(positive | negative);
    let mut subset = others;
    loop {
        table[subset | negative] &= satisfied;
        if subset == 0 {
            return 1 << others.count_ones();
        }
        subset = (subset - 1) & others;
    }
}

/// Halves the table, keeping a row if either value of the last column did.
fn hide_last_column(table: &mut Table, column: usize) {
    if column < WORD_COLUMNS {
        table[0] = (table[0] | table[0] >> (1 << column)) & all_rows(column);
    } else {
        let (low, high) = table.split_at_mut(words(column));
        low.iter_mut().zip(high).for_each(|(low, high)| *low |= *high);
        table.truncate(words(column));
    }
}

/// The weighted count, given the table of the shown columns and the number of shown variables
/// that have no column.
fn weighted_count(
    problem: &Problem,
    table: &[u64],
    columns: &[Var],
    mut unused: usize,
    meter: &mut Meter,
) -> Option<Number> {
    let mut scales = Scales {
        weights: vec![[Whole::one(), Whole::one()]; columns.len()],
        known: FxHashMap::default(),
    };
    let (mut above, mut below) = (Whole::one(), Whole::one());
    for (&var, weight) in problem.weights.iter().flatten().filter(|(v, _)| problem.is_shown(**v)) {
        let (no, yes) = (&weight.negative, &weight.positive);
        let scale = no.common_denom() * yes.common_denom();
        let whole = [no, yes].map(|weight| {
            let [real, imaginary] = weight.scaled_parts(&scale);
            Whole::new(real, imaginary)
        });
        below = times(&below, &scale.into(), meter)?;
        if let Some(column) = columns.iter().position(|&used| used == var) {
            scales.weights[column] = whole;
        } else {
            above = times(&above, &whole.iter().sum(), meter)?;
            unused -= 1;
        }
    }
    let above = times(&above, &scales.weigh(table, columns.len(), meter)?, meter)?;
    // Reducing the fraction takes a pass over both numbers for each bit.
    let bits = bits(&above).max(bits(&below));
    meter.spend(bits.saturating_mul(2 + bits / 256).saturating_add(bits * unused / 4096))?;
    let [real, imaginary] =
        [above.re, above.im].map(|part| Rational::new(part << unused, below.re.clone()));
    Some(Number::complex(real, imaginary))
}

fn bits(number: &Whole) -> usize {
    (number.re.bits() + number.im.bits()) as usize
}

fn times(left: &Whole, right: &Whole, meter: &mut Meter) -> Option<Whole> {
    meter.spend(15 + (bits(left) / 64 + 1) * (bits(right) / 64 + 1) / 3)?;
    Some(left * right)
}

/// Sums the weights of a table's rows.
struct Scales {
    /// For each column, the whole-number weights of false and of true.
    weights: Vec<[Whole; 2]>,
    /// The sums of the small tables met so far, by their number of columns and their rows.
    known: FxHashMap<(usize, u64), Whole>,
}

impl Scales {
    const MAX_KNOWN: usize = 1 << 16;

    fn weigh(&mut self, table: &[u64], columns: usize, meter: &mut Meter) -> Option<Whole> {
        if table == [0] {
            return Some(Whole::zero());
        }
        let Some(last) = columns.checked_sub(1) else { return Some(Whole::one()) };
        let &[word] = table else {
            let (low, high) = table.split_at(table.len() / 2);
            return self.weigh_halves([low, high], last, meter);
        };
        if let Some(sum) = self.known.get(&(columns, word)) {
            return Some(sum.clone());
        }
        let halves = [&[word & all_rows(last)][..], &[word >> (1 << last)]];
        let sum = self.weigh_halves(halves, last, meter)?;
        if self.weights.len() > WORD_COLUMNS && self.known.len() < Self::MAX_KNOWN {
            self.known.insert((columns, word), sum.clone());
        }
        Some(sum)
    }

    fn weigh_halves(
        &mut self,
        halves: [&[u64]; 2],
        last: usize,
        meter: &mut Meter,
    ) -> Option<Whole> {
        let mut sum = Whole::zero();
        for (value, half) in halves.into_iter().enumerate() {
            sum += times(&self.weigh(half, last, meter)?, &self.weights[last][value], meter)?;
        }
        Some(sum)
    }
}
