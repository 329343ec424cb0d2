//! Gaussian elimination, which keeps long XOR clauses cheap.

use std::borrow::Cow;

use countercheck_cnf::{Lit, Problem, Var};

use crate::budget::Meter;

/// An XOR clause as its variables in rising order. Variable 0 is always true, and makes the sum even.
type Row = Vec<Var>;

/// The problem in ordinary clauses, with the same count.
pub(crate) fn without_xors<'a>(
    problem: &'a Problem,
    meter: &mut Meter,
) -> Option<Cow<'a, Problem>> {
    if problem.xors.is_empty() {
        return Some(Cow::Borrowed(problem));
    }
    meter.spend(problem.vars as usize + 5 * problem.xors.literals().len())?;
    let mut plain = problem.clone();
    let mut rows: Vec<Row> = std::mem::take(&mut plain.xors).iter().map(row).collect();
    let in_clauses = plain.occurs();
    let in_rows = problem.occurs();
    let only_here =
        || (1..=problem.vars).filter(|&var| in_rows[var as usize] && !in_clauses[var as usize]);

    // A hidden variable of no clause can satisfy one row, whatever the others are.
    for var in only_here().filter(|&var| !problem.is_shown(var)) {
        eliminate(&mut rows, var, |_| true, meter)?;
    }
    // A shown one can too, in one way, if that way does not depend on hidden variables.
    let is_shown = |row: &Row| row.iter().all(|&var| var == 0 || problem.is_shown(var));
    for var in only_here().filter(|&var| problem.is_shown(var)) {
        let weight = problem.weight(var);
        if weight.positive == weight.negative
            && eliminate(&mut rows, var, is_shown, meter)?.is_some()
        {
            plain.clauses.push([var as Lit]);
        }
    }
    for row in shortest_basis(rows, meter)? {
        let mut xor: Vec<Lit> =
            row.iter().filter(|&&var| var != 0).map(|&var| var as Lit).collect();
        // Shown variables go last, where the encoding sums them first.
        xor.sort_by_key(|&lit| problem.is_shown(lit as Var));
        if row[0] != 0 {
            xor[0] = -xor[0];
        }
        plain.encode_xor(&xor);
    }
    Some(Cow::Owned(plain))
}

fn row(xor: &[Lit]) -> Row {
    let constants = xor.iter().filter(|&&lit| lit < 0).map(|_| 0).chain([0]);
    cancelled(xor.iter().map(|lit| lit.unsigned_abs()).chain(constants).collect())
}

/// The variables that occur an odd number of times.
fn cancelled(mut vars: Vec<Var>) -> Row {
    // The stable sort merges two sorted halves in linear time.
    vars.sort();
    vars.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect()
}

/// Takes out the shortest row that has `var` and `fits`, and uses it to clear `var` from the others.
fn eliminate(
    rows: &mut Vec<Row>,
    var: Var,
    fits: impl Fn(&Row) -> bool,
    meter: &mut Meter,
) -> Option<Option<Row>> {
    meter.spend(2 * rows.len())?;
    let holders =
        (0..rows.len()).filter(|&at| rows[at].binary_search(&var).is_ok() && fits(&rows[at]));
    let Some(at) = holders.min_by_key(|&at| rows[at].len()) else { return Some(None) };
    let pivot = rows.swap_remove(at);
    clear(rows, var, &pivot, meter)?;
    Some(Some(pivot))
}

fn clear(rows: &mut [Row], var: Var, pivot: &Row, meter: &mut Meter) -> Option<()> {
    for row in rows.iter_mut().filter(|row| row.binary_search(&var).is_ok()) {
        meter.spend(10 + 2 * (row.len() + pivot.len()))?;
        *row = cancelled([&row[..], pivot].concat());
    }
    Some(())
}

/// The rows in reduced echelon form, unless that is longer: it fills in a sparse system.
fn shortest_basis(mut rows: Vec<Row>, meter: &mut Meter) -> Option<Vec<Row>> {
    rows.retain(|row| !row.is_empty());
    let (mut open, mut reduced) = (rows.clone(), Vec::new());
    while let Some(pivot) = open.pop() {
        meter.spend(rows.len())?;
        match pivot.last() {
            None => {}
            Some(0) => return Some(vec![pivot]),
            Some(&var) => {
                clear(&mut open, var, &pivot, meter)?;
                clear(&mut reduced, var, &pivot, meter)?;
                reduced.push(pivot);
            }
        }
    }
    Some(
        [reduced, rows]
            .into_iter()
            .min_by_key(|basis| basis.iter().map(Vec::len).sum::<usize>())
            .unwrap_or_default(),
    )
}
