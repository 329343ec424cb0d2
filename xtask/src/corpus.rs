//! Writes the formulas in `corpora/`, each with the count that mathematics gives for it.

mod encode;
mod families;

use std::fs;
use std::path::Path;

use anyhow::Context;
use countercheck_cnf::{Number, Problem, dimacs, number};

/// A formula whose count comes from a theorem or a published table, never from counting it.
struct Formula {
    name: String,
    problem: Problem,
    expected: Number,
    reason: String,
}

impl Formula {
    fn file_name(&self) -> String {
        format!("{}.cnf", self.name)
    }

    fn text(&self) -> String {
        let (expected, formula) = (number::spell(&self.expected), dimacs::plain(&self.problem));
        format!(
            "c Written by `cargo xtask corpus`.\nc expected: {expected}; {}\n{formula}",
            self.reason
        )
    }
}

/// Sizes at which a counter takes well under a second.
fn formulas() -> Vec<Formula> {
    use families::*;
    vec![
        six_queens(),
        latin_squares(),
        cycle_colourings(9, 3),
        placements("pigeonhole", 3, 2),
        placements("permutations", 5, 5),
        derangements(6),
        domino_tilings(8),
        fibonacci_strings(100),
        even_parity(12),
        images(3, 7),
        coin_flips(12),
        parallel_paths(3, 3),
    ]
}

pub(crate) fn run(root: &Path) -> anyhow::Result<()> {
    for formula in formulas() {
        let file = root.join("corpora").join(formula.file_name());
        fs::write(&file, formula.text()).with_context(|| format!("writing {}", file.display()))?;
        println!("wrote {}", file.display());
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_committed_formulas_are_up_to_date() {
        for formula in formulas() {
            let name = formula.file_name();
            let committed = fs::read_to_string(crate::root().join("corpora").join(&name)).ok();
            assert!(committed == Some(formula.text()), "{name} is stale: run `cargo xtask corpus`");
        }
    }
}
