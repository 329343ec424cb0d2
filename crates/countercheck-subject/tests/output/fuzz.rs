//! No output, however mangled, makes the reader panic or build an enormous number.

use countercheck_cnf::Task;
use countercheck_subject::{Outcome, output};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::profile;

const OUTPUTS: &[(&str, Task, &str)] = &[
    ("competition", Task::Mc, "s SATISFIABLE\nc s log10-estimate 0.845\nc s exact arb int 7\n"),
    ("competition", Task::Wmc, "c s neglog10-estimate -0.359\nc s exact arb frac -7/16\n"),
    ("competition", Task::Wmc, "c s log10-estimate -0.32\nc s exact double float 4.75e-01\n"),
    ("competition", Task::Pmc, "c s log10-estimate 20.94\nc s approx arb log10 20.947\n"),
    ("competition", Task::Sample, "s SATISFIABLE\n1 -2 0\nv -1 2 0\n"),
    ("approxmc-3", Task::Mc, "Number of solutions is: 56 x 2^3\n"),
    ("d4", Task::Wmc, "c \x1b[31mStatistics\x1b[0m\ns 0.475000\n"),
    ("dsharp", Task::Mc, "# of solutions:\t4\n#SAT (full):\t4\n"),
    ("cadical", Task::Sat, "s SATISFIABLE\nv 1 -2\nv 3 0\n"),
    ("depqbf", Task::Qbf, "s cnf 1 2 1\nV -1 0\n"),
];

const PIECES: &str =
    "-|+|.|/|0|e|e-|E400|e-9999|99999999999999999999|2147483648|inf|nan| |\n|\r|é|\x1b[";

/// The bits of a number with the largest exponent that is allowed, and then some.
const MOST_BITS: u64 = 400_000;

#[test]
fn mangled_output_is_read_without_a_panic_or_an_enormous_number() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let pieces: Vec<_> = PIECES.split('|').collect();
    for &(name, task, original) in OUTPUTS {
        let (profile, mut answered) = (profile(name), 0);
        for _ in 0..1000 {
            let mut bytes = original.as_bytes().to_vec();
            for _ in 0..rng.random_range(1..4) {
                let start = rng.random_range(0..=bytes.len());
                let end = (start + rng.random_range(0..3)).min(bytes.len());
                let piece = match rng.random_range(0..4) {
                    0 => vec![rng.random()],
                    1 => vec![],
                    _ => pieces.choose(&mut rng).unwrap().as_bytes().to_vec(),
                };
                bytes.splice(start..end, piece);
            }
            let text = output::decode(&bytes);
            if let Outcome::Answered(answer) = output::read(&profile, task, &text, 0) {
                let bits = answer.value.numer().bits().max(answer.value.denom().bits());
                assert!(bits < MOST_BITS, "{text}");
                assert!(answer.rounding.is_none_or(|r| r.relative.is_finite()), "{text}");
                answered += 1;
            }
        }
        assert!((1..1000).contains(&answered), "{answered} mutants of {original} were answers");
    }
}
