//! A program that uses every public item of the release, with its exact type and its traits.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::process::ExitCode;

use countercheck::{BigInt, BigRational, BigUint, Count, Formula, Harness, Task, sample};
use serde::{Serialize, de::DeserializeOwned};

fn is_value<T: Clone + Debug + Send + Sync + Unpin + 'static>(_: &T) {}
fn is_key<T: Copy + Ord + Hash + Display + Serialize + DeserializeOwned>(_: T) {}

#[test]
fn a_program_written_against_it_still_compiles() -> std::io::Result<()> {
    let _: [fn(Harness, Vec<String>) -> ExitCode; 2] = [Harness::run_with, Harness::sweep_with];
    let _: fn(Harness) -> ExitCode = Harness::run;
    let harness = Harness::new("name", |_: &Formula| 1).tasks(Task::COUNTING);
    let _: &(dyn Send + Sync) = &harness.max_variables(1u32).cases(1u64);

    let formula = Formula::read(&b"p cnf 1 1\n1 0\n"[..])?;
    let clauses: Vec<&[i32]> = formula.clauses().clone().collect();
    let _: (u32, usize, bool) =
        (formula.variables(), formula.clauses().len(), formula.is_weighted());
    let _: Option<Vec<u32>> = formula.projection().map(Iterator::collect);
    let _: (num_rational::BigRational, String) = (formula.weight(-1i32), formula.to_string());
    let solutions: Box<dyn Iterator<Item = Vec<i32>> + Send> = Box::new(sample(&formula, 1u64));
    assert!(solutions.eq(clauses) && formula == formula.clone());
    is_value(&formula);

    macro_rules! counts { ($($number:ty)*) => { $(is_value(&Count::from(<$number>::default()));)* } }
    counts!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f64 BigUint BigInt BigRational Option<u8>);

    let tasks = [Task::Mc, Task::Pmc, Task::Wmc, Task::Pwmc, Task::Sat, Task::Qbf, Task::Sample];
    assert_eq!(tasks.map(|task| task as u8), [0, 1, 2, 3, 4, 5, 6]);
    let _: (&[Task], [Task; 4]) = (Task::ALL, Task::COUNTING);
    let _: [fn(Task) -> bool; 2] = [Task::is_projected, Task::is_weighted];
    is_value(&Task::Mc);
    is_key(Task::Mc);
    Ok(())
}
