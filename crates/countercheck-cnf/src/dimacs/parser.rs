//! From lines of text to a document.

use std::collections::HashMap;

use super::header::{Format, Header, NO_MAXSAT, parse_task, reconcile_task};
use super::limits::MAX_CLAUSES;
use super::message::quote;
use super::projection::{ProjectionLines, undeclared};
use super::weights::{Keyword, WeightLines};
use super::words::{Words, is_blank, is_break};
use super::{ReadError, Warning, factor};
use crate::{Block, Field, Goal, Lit, Number, Problem, Quantifier, Task, Var, number};

/// What a file holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Document {
    /// The formula, as written.
    pub problem: Problem,
    /// [`Goal::Qbf`] if the file has quantifier lines, else [`Goal::Count`].
    pub goal: Goal,
    /// What was doubtful, and how it was read, in the order of the lines.
    pub warnings: Vec<Warning>,
    /// Whether the projection came from `c ind` lines, which claim an independent support.
    pub declares_support: bool,
    /// The file's count is the problem's times this. It is 1 unless a preprocessor wrote the file.
    pub factor: Number,
    /// What follows `c expected:`, where a file states its own count.
    pub expected: Option<String>,
}

/// How many comments that look like directives get a warning each.
const MAX_DOUBTFUL_COMMENTS: usize = 10;

/// All that has been read so far. A `usize` beside a value is the line that gave it.
#[derive(Default)]
pub(super) struct Parser {
    line: usize,
    header: Option<(Header, usize)>,
    task: Option<(Task, usize)>,
    factor: Option<(Number, usize)>,
    modulus: Option<(Field, usize)>,
    expected: Option<String>,
    problem: Problem,
    /// The literals of the clause that no 0 has closed yet.
    open: Vec<Lit>,
    last_clause_line: usize,
    /// SATLIB's `%`, after which a 0 is no clause.
    trailer: Option<usize>,
    bound: HashMap<Var, usize>,
    projection: ProjectionLines,
    weights: WeightLines,
    warnings: Vec<Warning>,
}

impl Parser {
    /// Reads whole lines. The text ends in a line break.
    pub(super) fn feed(&mut self, mut text: &[u8]) -> Result<(), ReadError> {
        while !text.is_empty() {
            self.line += 1;
            text = &text[text.iter().take_while(|&&byte| is_blank(byte)).count()..];
            if self.header.is_none() && is_opb(self.words(text).rest) {
                let cause = "pseudo-Boolean constraints (OPB) are not supported";
                return Err(ReadError::at(self.line, cause).unsupported());
            }
            let length = match text[0] {
                b'0'..=b'9' | b'-' if self.trailer.is_none() => self.clauses(text)?,
                _ => {
                    let words = self.words(text);
                    self.keyword_line(words)?;
                    words.rest.len()
                }
            };
            text = &text[length + if text[length..].starts_with(b"\r\n") { 2 } else { 1 }..];
        }
        Ok(())
    }

    /// The words from here to the end of the line.
    fn words<'a>(&self, text: &'a [u8]) -> Words<'a> {
        let length = text.iter().take_while(|&&byte| !is_break(byte)).count();
        Words { line: self.line, rest: &text[..length] }
    }

    /// Reads a line of literals and gives its length. Nearly all of a large file passes here, so
    /// it looks at each byte once and leaves explaining to [`Self::bad_literal`].
    fn clauses(&mut self, text: &[u8]) -> Result<usize, ReadError> {
        if self.header.is_none() {
            let cause = "a clause comes before the header `p cnf VARIABLES CLAUSES`";
            return Err(ReadError::at(self.line, cause));
        }
        self.last_clause_line = self.line;
        let declared = u64::from(self.problem.vars);
        let mut at = 0;
        loop {
            let start = at;
            let negative = text[at] == b'-';
            at += usize::from(negative);
            let mut var = 0;
            while text[at].is_ascii_digit() && var <= declared {
                var = var * 10 + u64::from(text[at] - b'0');
                at += 1;
            }
            let next = text[at];
            if var > declared || !(next == b' ' || is_break(next) || is_blank(next)) {
                return Err(self.bad_literal(&text[start..]));
            }
            if var > 0 {
                self.open.push(if negative { -(var as Lit) } else { var as Lit });
            } else if negative {
                return Err(self.bad_literal(&text[start..]));
            } else if at > start {
                self.close_clause()?;
            }
            if is_break(next) {
                return Ok(at);
            }
            at += 1;
        }
    }

    #[inline]
    fn close_clause(&mut self) -> Result<(), ReadError> {
        if self.problem.clauses.len() == MAX_CLAUSES {
            let cause = format!("the file is past the limit of {MAX_CLAUSES} clauses");
            return Err(ReadError::at(self.line, cause));
        }
        self.problem.clauses.push(&self.open);
        self.open.clear();
        Ok(())
    }

    #[cold]
    fn bad_literal(&self, text: &[u8]) -> ReadError {
        let words = self.words(text);
        let word = words.peek().unwrap_or_default();
        if self.may_be_maxsat() && self.open.is_empty() && text[0].is_ascii_digit() {
            return words
                .error(format!("{} looks like a weight: {NO_MAXSAT}", quote(word)))
                .unsupported();
        }
        match words.literal(word) {
            Ok(lit) => undeclared(self.line, lit.unsigned_abs(), self.problem.vars),
            Err(error) => error,
        }
    }

    /// MaxSAT shares the header `p wcnf`, and starts each clause with a positive weight.
    fn may_be_maxsat(&self) -> bool {
        self.header.is_some_and(|(header, _)| header.format == Format::Wcnf)
            && self.weights.is_empty()
            && self.problem.clauses.iter().all(|clause| clause.first().is_some_and(|&lit| lit > 0))
    }

    fn keyword_line(&mut self, mut words: Words) -> Result<(), ReadError> {
        let whole = words.rest;
        let Some(keyword) = words.next() else { return Ok(()) };
        let unsupported =
            |what| Err(ReadError::at(self.line, format!("{what} are not supported")).unsupported());
        match (keyword[0].to_ascii_lowercase(), &keyword[1..], self.trailer) {
            (b'c', [], _) => self.comment(words, whole),
            (b'c', ..) => Ok(()),
            (b'0', [], Some(_)) => words.end("the 0 after `%`"),
            (.., Some(line)) => {
                Err(words
                    .error(format!("{} follows the end mark `%` on line {line}", quote(whole))))
            }
            (b'%', [], _) => {
                self.trailer = Some(self.line);
                words.end("the end mark `%`")
            }
            (b'p', [], _) => agree(&mut self.header, Header::parse(words)?, words, "header")
                .map(|header| self.problem.vars = header.vars),
            (b'e', [], _) => self.block(Quantifier::Exists, words),
            (b'a', [], _) => self.block(Quantifier::Forall, words),
            (b'w', [], _) => self.weights.add(Keyword::Bare, words),
            (b'v', [b'p' | b'P'], _) => self.projection.show.add(words),
            (b'x', [] | [b'-' | b'0'..=b'9', ..], _) => {
                self.xor(Words { rest: &whole[1..], ..words })
            }
            (b'd', [], _) => unsupported("dependency lines (DQBF)"),
            (b'r', [], _) => unsupported("random quantifiers (SSAT)"),
            (b'*', ..) if self.header.is_none() => Err(words.error(
                "`*` starts a comment in files of pseudo-Boolean constraints (OPB), which are not supported; in DIMACS, start it with `c`",
            )),
            (b'h', [], _) => Err(words.error(NO_MAXSAT).unsupported()),
            _ => Err(words.error(format!(
                "{} is not a DIMACS line; if it is a comment, start it with `c`",
                quote(whole)
            ))),
        }
    }

    fn comment(&mut self, mut words: Words, whole: &[u8]) -> Result<(), ReadError> {
        let doubtful = if words.eat("p") {
            if words.eat("show") {
                return self.projection.show.add(words);
            } else if words.eat("optshow") {
                return self.projection.optional.add(words);
            } else if words.eat("weight") {
                return self.weights.add(Keyword::Competition, words);
            }
            !words.eat("cnf") && !words.eat("exist")
        } else if words.eat("ind") {
            if words.at_number() {
                return self.projection.support.add(words);
            }
            true
        } else if words.eat("t") {
            if let Some(task) = parse_task(words) {
                return agree(&mut self.task, task, words, "`c t` line").map(drop);
            }
            true
        } else if words.eat("weights") {
            if words.at_number() {
                return self.weights.add(Keyword::List, words);
            }
            false
        } else if words.eat("count") {
            if words.eat("modulo") && words.at_number() {
                let prime = words
                    .next()
                    .and_then(|word| str::from_utf8(word).ok()?.parse().ok())
                    .and_then(Field::modulo);
                let field =
                    prime.ok_or_else(|| words.error("the modulus is no prime below 2^64"))?;
                return agree(&mut self.modulus, field, words, "modulus").map(drop);
            }
            false
        } else if words.eat("expected:") {
            self.expected.get_or_insert_with(|| String::from_utf8_lossy(words.rest).trim().into());
            false
        } else if words.eat("max") {
            if words.at_number() && words.variables().is_ok_and(|(_, is_closed)| is_closed) {
                return Err(words.error("`c max` lines (Max#SAT) are not supported").unsupported());
            }
            false
        } else if words.eat("must") {
            if let Some(factor) = factor::parse(words)? {
                agree(&mut self.factor, factor, words, "factor")?;
            }
            false
        } else {
            false
        };
        if doubtful && self.warnings.len() < MAX_DOUBTFUL_COMMENTS {
            let cause = format!("{} is no known directive, and is read as a comment", quote(whole));
            self.warn(self.line, cause);
        }
        Ok(())
    }

    /// Reads what follows the `x`. Every tool that has XOR clauses keeps each to one line.
    fn xor(&mut self, mut words: Words) -> Result<(), ReadError> {
        if self.header.is_none() || !self.open.is_empty() {
            return Err(
                words.error("an XOR clause belongs after the header, and between other clauses")
            );
        }
        self.last_clause_line = self.line;
        let mut xor = Vec::new();
        loop {
            let word =
                words.next().ok_or_else(|| words.error("the XOR clause has no closing 0"))?;
            match words.literal(word)? {
                0 => break,
                lit if lit.unsigned_abs() > self.problem.vars => {
                    return Err(undeclared(self.line, lit.unsigned_abs(), self.problem.vars));
                }
                lit => xor.push(lit),
            }
        }
        self.problem.xors.push(xor);
        words.end("the closing 0")
    }

    fn block(&mut self, quantifier: Quantifier, words: Words) -> Result<(), ReadError> {
        if self.header.is_none() || self.last_clause_line > 0 {
            return Err(words.error("quantifier blocks belong between the header and the clauses"));
        }
        let (vars, true) = words.variables()? else {
            return Err(words.error("the quantifier block has no closing 0"));
        };
        for &var in &vars {
            if var > self.problem.vars {
                return Err(undeclared(self.line, var, self.problem.vars));
            }
            if let Some(line) = self.bound.insert(var, self.line) {
                return Err(words.error(format!("variable {var} is already bound on line {line}")));
            }
        }
        self.problem.prefix.push(Block { quantifier, vars });
        Ok(())
    }

    fn warn(&mut self, line: usize, cause: impl Into<String>) {
        self.warnings.push(Warning::at(line, cause));
    }

    /// As [`Self::finish`], but a file that only projects takes the rest from `original`.
    pub(super) fn finish_beside(self, original: &Problem) -> Result<Document, ReadError> {
        if self.header.is_some() || self.projection.is_empty() {
            return self.finish();
        }
        let (mut problem, mut warnings) = (original.clone(), self.warnings);
        self.projection.finish(&mut problem, &mut warnings)?;
        let factor = self.factor.map_or(number::int(1), |(factor, _)| factor);
        Ok(Document {
            problem,
            goal: Goal::Count,
            warnings,
            declares_support: true,
            factor,
            expected: None,
        })
    }

    /// Ends the file, and holds what it declares against what it has.
    pub(super) fn finish(mut self) -> Result<Document, ReadError> {
        let Some((header, header_line)) = self.header else {
            return Err(ReadError::of_file("the file has no header `p cnf VARIABLES CLAUSES`"));
        };
        self.finish_clauses(header, header_line)?;
        let Self {
            mut problem,
            mut warnings,
            projection,
            weights,
            task,
            factor,
            modulus,
            expected,
            ..
        } = self;
        if weights.is_complex() {
            problem.field = Field::Complex;
        }
        problem.weights =
            weights.finish(header, problem.clauses.literals().len(), &mut warnings)?;
        let declares_support = projection.finish(&mut problem, &mut warnings)?;
        header.reconcile(header_line, &mut problem, &mut warnings);
        if let Some((task, line)) = task {
            reconcile_task(task, line, &mut problem, &mut warnings);
        }

        if let Some((field, line)) = modulus {
            problem.set_modulus(field).map_err(|cause| ReadError::at(line, cause))?;
        }

        let goal = if problem.prefix.is_empty() { Goal::Count } else { Goal::Qbf };
        let counts = task.is_some() || problem.projection.is_some() || problem.weights.is_some();
        if goal == Goal::Qbf && !problem.xors.is_empty() {
            return Err(
                ReadError::of_file("XOR clauses under quantifiers are not supported").unsupported()
            );
        }
        if goal == Goal::Qbf && (counts || modulus.is_some()) {
            let cause = "quantifier blocks cannot go with a projection, weights or a `c t` line";
            return Err(ReadError::of_file(cause));
        }
        warnings.sort_by_key(|warning| warning.line);
        let factor = factor.map_or(number::int(1), |(factor, _)| factor);
        Ok(Document { problem, goal, warnings, declares_support, factor, expected })
    }

    fn finish_clauses(&mut self, header: Header, header_line: usize) -> Result<(), ReadError> {
        if !self.open.is_empty() {
            self.close_clause()?;
            self.warn(self.last_clause_line, "the last clause has no 0, and is read as if it had");
        }
        let (found, declared) = (self.problem.all_clauses(), header.clauses);
        if found > 0 && self.may_be_maxsat() {
            let cause = format!("`p wcnf` has no `w` lines, and {NO_MAXSAT}");
            return Err(ReadError::at(header_line, cause).unsupported());
        }
        if found != declared {
            let cause = format!("the header declares {declared} clauses, but the file has {found}");
            self.warn(header_line, format!("{cause}; all are read"));
        }
        if found > declared
            && self.problem.clauses.iter().next_back().is_some_and(<[Lit]>::is_empty)
        {
            let cause = "the last 0 is read as an empty clause, which no assignment satisfies";
            self.warn(self.last_clause_line, cause);
        }
        Ok(())
    }
}

/// Whether a line is OPB's header `* #variable= 3 ...`, its objective, or a constraint such as `+1 x1 >= 1 ;`.
fn is_opb(line: &[u8]) -> bool {
    match line.trim_ascii() {
        [b'*', rest @ ..] => rest.trim_ascii().starts_with(b"#variable"),
        [b'm', b'i', b'n', b':', ..] | [b'm', b'a', b'x', b':', ..] => true,
        [b'+' | b'-' | b'0'..=b'9', rest @ .., b';'] => rest.contains(&b'='),
        _ => false,
    }
}

/// Keeps a declaration, which may be repeated but not changed.
fn agree<T: Clone + PartialEq>(
    kept: &mut Option<(T, usize)>,
    new: T,
    words: Words,
    what: &str,
) -> Result<T, ReadError> {
    match kept.get_or_insert((new.clone(), words.line)) {
        (old, _) if *old == new => Ok(new),
        (_, line) => Err(words.error(format!("this {what} contradicts the one on line {line}"))),
    }
}
