//! Published formulas, against the manifest beside them.

use std::fs;
use std::io::Write;
use std::path::Path;

use countercheck_cnf::{Case, Number, Problem, dimacs, number};

const MOST_VARIABLES_TO_ENUMERATE: u32 = 20;

fn count_by_enumeration(problem: &Problem) -> Number {
    let is_true = |row: u32, var: u32| row >> (var - 1) & 1 == 1;
    let shown = problem.shown().fold(0, |mask, var| mask | 1 << (var - 1));
    let solutions: std::collections::BTreeSet<u32> = (0..1 << problem.vars)
        .filter(|&row| {
            let holds = |&lit: &i32| is_true(row, lit.unsigned_abs()) == (lit > 0);
            problem.clauses.iter().all(|clause| clause.iter().any(holds))
        })
        .map(|row| row & shown)
        .collect();
    let weigh = |row| -> Number {
        let of = |var| problem.weight(var).both()[usize::from(!is_true(row, var))].clone();
        problem.shown().map(of).product()
    };
    solutions.into_iter().map(weigh).sum()
}

#[test]
fn every_published_formula_is_read_rightly_or_refused_by_name() {
    let folder = Path::new(option_env!("COUNTERCHECK_REFERENCE").unwrap_or_default()).join("real");
    let Ok(manifest) = fs::read_to_string(folder.join("MANIFEST.tsv")) else {
        return writeln!(std::io::stderr(), "SKIPPED: COUNTERCHECK_REFERENCE holds no real/")
            .unwrap();
    };
    let mut rows = manifest.lines().map(|row| row.split('\t').collect::<Vec<_>>());
    let titles = rows.next().unwrap();
    let mut counted = 0;
    for row in rows {
        let cell = |title| row[titles.iter().position(|&found| found == title).unwrap()];
        let (name, kind) = (cell("file"), cell("task_kind").split('-').next().unwrap());
        let outcome = dimacs::read(fs::File::open(folder.join(name)).unwrap());
        if kind == "xor" {
            assert!(!outcome.expect(name).problem.xors.is_empty(), "{name}");
            continue;
        }
        let document = outcome.expect(name);
        // Above all, none that the header and the clauses disagree.
        let expected = |warning: &dimacs::Warning| warning.to_string().contains("only one literal");
        assert!(document.warnings.iter().all(expected), "{name}: {:?}", document.warnings);
        assert_eq!(document.declares_support, cell("format_quirks").contains("c ind"), "{name}");

        let mut case = Case::new(document.problem, document.goal);
        if document.declares_support {
            // The manifest gives these files' counts over all variables.
            case.problem.projection = None;
        }
        assert_eq!(case.task().to_string(), kind, "{name}");
        if case.problem.vars <= MOST_VARIABLES_TO_ENUMERATE {
            let listed = number::parse(cell("recomputed").split(' ').next().unwrap()).unwrap();
            assert_eq!(count_by_enumeration(&case.problem), listed, "{name}");
            counted += 1;
        }
    }
    assert!(counted > 0);
}
