//! The specimens' own parser, for the competition format and QDIMACS.

mod weight;

use std::collections::BTreeMap;

use countercheck_cnf::{Block, Lit, Number, Problem, Quantifier, Var, Weight};
use num_traits::One;

use crate::Error;
use crate::fault::{Faults, Slip};

const MAX_VARS: Var = 100_000_000;

pub(crate) fn read(text: &str, faults: Faults, takes_xors: bool) -> Result<Problem, Error> {
    let mut reader = Reader { faults, takes_xors, ..Reader::default() };
    let mut last = 1;
    for (number, mut line) in (1..).zip(text.lines()) {
        last = number;
        if faults.has(Slip::LongLineCut) {
            line = line.get(..1024).unwrap_or(line).trim_end_matches('-');
        }
        if faults.has(Slip::CommentEndsFile) && reader.in_clauses() && is_comment(line) {
            break;
        }
        reader.line(line.trim()).map_err(|cause| Error::Syntax { line: number, cause })?;
    }
    reader.finish().map_err(|cause| Error::Syntax { line: last, cause })
}

fn is_comment(line: &str) -> bool {
    line.starts_with('c') && !line.starts_with("c p ")
}

#[derive(Default)]
struct Reader {
    faults: Faults,
    takes_xors: bool,
    problem: Problem,
    has_header: bool,
    highest_var: Var,
    clause: Vec<Lit>,
    weights: BTreeMap<Lit, Number>,
}

impl Reader {
    fn in_clauses(&self) -> bool {
        !self.problem.clauses.is_empty()
    }

    fn line(&mut self, line: &str) -> Result<(), String> {
        let mut words = line.split_ascii_whitespace();
        match words.next() {
            None if self.faults.has(Slip::BlankLineIsClause) => self.end_clause(),
            None => {}
            Some("p") => self.header(&words.collect::<Vec<_>>())?,
            Some("e") => self.block(Quantifier::Exists, words)?,
            Some("a") => self.block(Quantifier::Forall, words)?,
            Some("c") => self.comment(&words.collect::<Vec<_>>())?,
            Some(word) if word.starts_with('c') => {}
            Some(word) if self.takes_xors && word.starts_with('x') => {
                let words = line[1..].split_ascii_whitespace().take_while(|&word| word != "0");
                let xor = words.map(|word| self.literal(word)).collect::<Result<Vec<_>, _>>()?;
                self.problem.xors.push(xor);
            }
            Some(_) => self.clauses(line)?,
        }
        if self.has_header && self.highest_var > self.problem.vars {
            return Err(format!("the header does not declare variable {}", self.highest_var));
        }
        Ok(())
    }

    fn header(&mut self, words: &[&str]) -> Result<(), String> {
        let ["cnf", vars, _] = words else {
            return Err("the header is not `p cnf VARIABLES CLAUSES`".into());
        };
        self.problem.vars = (vars.parse().ok().filter(|&vars| vars <= MAX_VARS))
            .ok_or_else(|| format!("`{vars}` is not a number of variables up to {MAX_VARS}"))?;
        self.has_header = true;
        Ok(())
    }

    fn block<'a>(
        &mut self,
        quantifier: Quantifier,
        words: impl Iterator<Item = &'a str>,
    ) -> Result<(), String> {
        let vars = self.variables(words)?;
        self.problem.prefix.push(Block { quantifier, vars });
        Ok(())
    }

    fn comment(&mut self, words: &[&str]) -> Result<(), String> {
        if self.faults.has(Slip::LateDirectivesIgnored) && self.in_clauses() {
            return Ok(());
        }
        match *words {
            ["t", task @ ("pmc" | "wmc" | "pwmc" | "wpmc")] => {
                if task.contains('p') {
                    self.problem.projection.get_or_insert_default();
                }
                if task.contains('w') {
                    self.problem.weights.get_or_insert_default();
                }
            }
            ["p", "show", ref vars @ ..] => {
                let vars = self.variables(vars.iter().copied())?;
                self.show(vars);
            }
            ["p", "weight", lit, spelling, ..] => {
                let lit = self.literal(lit)?;
                let weight = weight::read(spelling, self.faults).filter(|_| lit != 0);
                let weight = weight.ok_or_else(|| format!("`{lit} {spelling}` is no weight"))?;
                self.weights.insert(lit, weight);
            }
            _ => {}
        }
        Ok(())
    }

    fn show(&mut self, vars: Vec<Var>) {
        let shown = self.problem.projection.get_or_insert_default();
        if self.faults.has(Slip::LastShowLineWins) {
            shown.clear();
        }
        for var in vars {
            if !(self.faults.has(Slip::ShowAssumedSorted) && shown.last() > Some(&var)) {
                shown.insert(var);
            }
        }
    }

    fn clauses(&mut self, line: &str) -> Result<(), String> {
        if !self.has_header {
            return Err("a clause comes before the header".into());
        }
        for word in line.split([' ', '\t']) {
            let lit = match word {
                "" if self.faults.has(Slip::DoubleSpaceIsZero) => 0,
                "" => continue,
                _ => self.literal(word)?,
            };
            if lit != 0 {
                self.clause.push(lit);
                continue;
            }
            self.end_clause();
            if self.faults.has(Slip::OneClauseALine) {
                break;
            }
        }
        if self.faults.has(Slip::NewlineEndsClause) && !self.clause.is_empty() {
            self.end_clause();
        }
        Ok(())
    }

    fn end_clause(&mut self) {
        self.problem.clauses.push(&self.clause);
        self.clause.clear();
    }

    fn literal(&mut self, word: &str) -> Result<Lit, String> {
        let lit: Lit = word.parse().map_err(|_| format!("`{word}` is not a literal"))?;
        self.highest_var = self.highest_var.max(lit.unsigned_abs());
        Ok(lit)
    }

    fn variables<'a>(&mut self, words: impl Iterator<Item = &'a str>) -> Result<Vec<Var>, String> {
        let variable = |word| match self.literal(word)? {
            lit @ 1.. => Ok(lit as Var),
            _ => Err(format!("`{word}` is not a variable")),
        };
        words.take_while(|&word| word != "0").map(variable).collect()
    }

    fn finish(mut self) -> Result<Problem, String> {
        if !self.has_header {
            return Err("the file has no header".into());
        }
        if !self.clause.is_empty() {
            self.end_clause();
        }
        for (&lit, given) in &self.weights {
            let other = self.weights.get(&-lit).cloned().unwrap_or_else(|| Number::one() - given);
            let weights = self.problem.weights.get_or_insert_default();
            weights.entry(lit.unsigned_abs()).or_insert_with(|| match lit {
                1.. => Weight::new(given.clone(), other),
                _ => Weight::new(other, given.clone()),
            });
        }
        Ok(self.problem)
    }
}
