//! The public interface. All that is here is promised to users for good.

mod count;
mod formula;
mod harness;

pub use count::Count;
pub use formula::Formula;
pub use harness::Harness;

/// Distinct solutions of a formula, by the QuickSampler algorithm.
///
/// Each is a list of literals over the formula's shown variables, in rising order. The same seed
/// gives the same solutions. They are varied, but not uniform. The iterator ends when there are no
/// more, or when the next is too hard to find.
///
/// ```
/// let formula = countercheck::Formula::read("p cnf 2 1\n1 2 0\n".as_bytes())?;
/// assert_eq!(countercheck::sample(&formula, 7).count(), 3);
/// # std::io::Result::Ok(())
/// ```
pub fn sample(formula: &Formula, seed: u64) -> impl Iterator<Item = Vec<i32>> + use<> {
    countercheck_oracle::Sampler::new(&formula.0, seed)
}
