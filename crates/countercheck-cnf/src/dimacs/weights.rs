//! The lines that weigh literals: `c p weight`, `w` and `c weights`.

use std::collections::BTreeMap;

use num_traits::One;

use super::header::{Format, Header};
use super::limits::{MAX_DEFAULT_WEIGHTS, MAX_EXPONENT_TOTAL, MAX_WEIGHT_DIGITS};
use super::message::quote;
use super::projection::undeclared;
use super::words::Words;
use super::{ReadError, Warning};
use crate::number::Rational;
use crate::{Lit, Number, Var, Weight, number};

/// How a line of weights starts.
#[derive(Clone, Copy, PartialEq, strum::Display)]
pub(super) enum Keyword {
    #[strum(to_string = "`c p weight`")]
    Competition,
    #[strum(to_string = "`w`")]
    Bare,
    #[strum(to_string = "`c weights`")]
    List,
}

/// What a variable's weights are when only one literal's is given.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    /// The other is 1-w.
    Complement,
    /// The other is 1.
    One,
    /// The other is 1-w, or both are 1 for -1; a variable without a line weighs 0.5 either way.
    Cachet,
    /// Nothing says.
    Unknown,
}

struct Entry {
    line: usize,
    lit: Lit,
    value: Number,
}

#[derive(Default)]
pub(super) struct WeightLines {
    /// The keyword that the file uses, and its first line.
    first: Option<(Keyword, usize)>,
    entries: Vec<Entry>,
    any_closed: bool,
    /// Whether a weight is written with an imaginary part, be that 0.
    is_complex: bool,
    exponent_total: u64,
}

impl WeightLines {
    pub(super) fn is_empty(&self) -> bool {
        self.first.is_none()
    }

    pub(super) fn is_complex(&self) -> bool {
        self.is_complex
    }

    /// Reads what follows the keyword.
    pub(super) fn add(&mut self, keyword: Keyword, mut words: Words) -> Result<(), ReadError> {
        let line = words.line;
        let (first, first_line) = *self.first.get_or_insert((keyword, line));
        if first != keyword {
            let cause = format!("{keyword} is mixed with {first} on line {first_line}: keep one");
            return Err(words.error(cause));
        }
        if keyword == Keyword::List {
            for word in words {
                let (index, value) = (self.entries.len(), self.number(line, word)?);
                let var = (index / 2 + 1) as Lit;
                self.entries.push(Entry { line, lit: [var, -var][index % 2], value });
            }
            return Ok(());
        }
        let lit = words.next().map(|word| words.literal(word)).transpose()?;
        let (Some(lit), Some(word)) = (lit.filter(|&lit| lit != 0), words.next()) else {
            return Err(words.error(format!("{keyword} needs a literal and then its weight")));
        };
        let value = self.weight(word, &mut words)?;
        self.entries.push(Entry { line, lit, value });
        self.any_closed |= words.eat("0");
        words.end("the weight")
    }

    /// Reads the weight that starts with `word`: `0.5`, `0.5+2i`, `0.5 + 2i`, or `0.5 2` before a 0.
    fn weight<'a>(&mut self, word: &'a [u8], words: &mut Words<'a>) -> Result<Number, ReadError> {
        let (line, rest) = (words.line, *words);
        let all = || [word].into_iter().chain(rest);
        let is_variable = |pair: &[u8]| matches!(pair, [b'x' | b'z', b'0'..=b'9']);
        if all().any(|word| word.windows(2).any(is_variable)) {
            return Err(words.error("polynomial weights are not supported").unsupported());
        }
        let parts = if let Some(last) =
            all().position(|word| word.ends_with(b"i") || word.ends_with(b"j"))
        {
            let text = [word].into_iter().chain(words.take(last)).collect::<Vec<_>>().join(&b' ');
            let (real, imaginary) = number::split_complex(&String::from_utf8_lossy(&text));
            [real, imaginary.unwrap_or_default()].map(String::into_bytes)
        } else if all().count() == 3 && all().last() == Some(b"0") {
            [word, words.next().unwrap_or_default()].map(Vec::from)
        } else {
            return self.number(line, word);
        };
        self.is_complex = true;
        Ok(self.number(line, &parts[0])? + self.number(line, &parts[1])? * Number::i())
    }

    fn number(&mut self, line: usize, word: &[u8]) -> Result<Number, ReadError> {
        /// As many digits as an exponent within the range of doubles adds.
        const FREE_DIGITS: usize = 330;
        let refuse =
            |why| ReadError::at(line, format!("the weight {} is refused: {why}", quote(word)));
        if word.len() > MAX_WEIGHT_DIGITS {
            return Err(refuse(format!("it is past the limit of {MAX_WEIGHT_DIGITS} digits")));
        }
        let value = number::parse(&String::from_utf8_lossy(word))
            .map_err(|error| refuse(error.to_string()))?;
        let digits = value.numer().bits().max(value.denom().bits()) * 3 / 10;
        self.exponent_total += digits.saturating_sub((word.len() + FREE_DIGITS) as u64);
        if self.exponent_total > MAX_EXPONENT_TOTAL {
            let why = format!("the file's exponents add up past the limit of {MAX_EXPONENT_TOTAL}");
            return Err(refuse(why));
        }
        Ok(value)
    }

    /// Both weights of each variable that has any. `literals` is the size of the clauses.
    pub(super) fn finish(
        mut self,
        header: Header,
        literals: usize,
        warnings: &mut Vec<Warning>,
    ) -> Result<Option<BTreeMap<Var, Weight>>, ReadError> {
        let Some((keyword, line)) = self.first else { return Ok(None) };
        let rule = self.rule(keyword, line, header, warnings)?;
        self.entries.sort_by_key(|entry| entry.lit.unsigned_abs());

        let mut weights = Vec::new();
        let mut lone_lines = Vec::new();
        for entries in self.entries.chunk_by(|a, b| a.lit.abs() == b.lit.abs()) {
            let first = &entries[0];
            let var = first.lit.unsigned_abs();
            if var > header.vars {
                return Err(undeclared(first.line, var, header.vars));
            }
            let weight = match (agreed(entries, first.lit)?, agreed(entries, -first.lit)?) {
                (Some(given), Some(other)) => [given.clone(), other.clone()],
                _ => {
                    lone_lines.push(first.line);
                    complete(first, rule)?
                }
            };
            let [given, other] = weight;
            let (positive, negative) = if first.lit > 0 { (given, other) } else { (other, given) };
            weights.push((var, Weight::new(positive, negative)));
        }
        let mut weights = BTreeMap::from_iter(weights);

        if rule == Rule::Cachet {
            add_cachet_defaults(&mut weights, header.vars, literals, line, warnings)?;
        } else if let Some(&line) = lone_lines.iter().min() {
            let other = if rule == Rule::One { "1, as in 2020" } else { "1-w, as in 2021" };
            let cause = format!(
                "only one literal has a weight (in {} of the variables); \
                 the other is read as {other}, but tools differ: give both",
                lone_lines.len()
            );
            warnings.push(Warning::at(line, cause));
        }
        Ok(Some(weights))
    }

    fn rule(
        &self,
        keyword: Keyword,
        line: usize,
        header: Header,
        warnings: &mut Vec<Warning>,
    ) -> Result<Rule, ReadError> {
        let (given, needed) = (self.entries.len(), 2 * header.vars as usize);
        match keyword {
            Keyword::Competition => Ok(Rule::Complement),
            Keyword::List if given == needed => Ok(Rule::Unknown),
            Keyword::List => Err(ReadError::at(
                line,
                format!("{keyword} lists {given} weights, but the header needs {needed}"),
            )),
            Keyword::Bare if matches!(header.format, Format::Wcnf | Format::Wpcnf) => Ok(Rule::One),
            Keyword::Bare if self.any_closed || self.entries.iter().any(|entry| entry.lit < 0) => {
                let cause = "`w` lines with a negative literal or a closing 0 are not Cachet's; \
                             they are read as under `p wcnf`, where a variable without any weighs 1";
                warnings.push(Warning::at(line, cause));
                Ok(Rule::Unknown)
            }
            Keyword::Bare => Ok(Rule::Cachet),
        }
    }
}

/// The weight that all entries for `lit` give, if there is any.
fn agreed(entries: &[Entry], lit: Lit) -> Result<Option<&Number>, ReadError> {
    // Comparing rationals as such recurses once for each term of their continued fractions.
    let differ = |a: &Number, b: &Number| {
        a.parts()
            .iter()
            .zip(&b.parts())
            .any(|(a, b)| a.numer() != b.numer() || a.denom() != b.denom())
    };
    let mut entries = entries.iter().filter(|entry| entry.lit == lit);
    let Some(first) = entries.next() else { return Ok(None) };
    match entries.find(|entry| differ(&entry.value, &first.value)) {
        None => Ok(Some(&first.value)),
        Some(other) => {
            let cause = format!("literal {lit} has another weight on line {}", first.line);
            Err(ReadError::at(other.line, cause))
        }
    }
}

/// The weights of an entry's literal and of its opposite, which has no entry.
fn complete(Entry { line, lit, value }: &Entry, rule: Rule) -> Result<[Number; 2], ReadError> {
    // 1-w is in lowest terms already, and reducing it again would take quadratic time.
    let complement =
        Number::from(Rational::new_raw(value.denom() - value.numer(), value.denom().clone()));
    let is_probability = value.is_real() && !value.is_negative() && !complement.is_negative();
    let cause = match rule {
        Rule::One => return Ok([value.clone(), Number::one()]),
        Rule::Complement | Rule::Cachet if is_probability => {
            return Ok([value.clone(), complement]);
        }
        Rule::Cachet if (-value).is_one() => return Ok([Number::one(), Number::one()]),
        Rule::Cachet => "a Cachet weight is -1, or from 0 to 1".to_owned(),
        Rule::Complement => {
            format!("the weight of {lit} is not from 0 to 1, so {} needs one too", -lit)
        }
        Rule::Unknown => {
            format!(
                "{lit} has a weight and {} has none, which tools read differently: give both",
                -lit
            )
        }
    };
    Err(ReadError::at(*line, cause))
}

fn add_cachet_defaults(
    weights: &mut BTreeMap<Var, Weight>,
    vars: Var,
    literals: usize,
    line: usize,
    warnings: &mut Vec<Warning>,
) -> Result<(), ReadError> {
    let (missing, limit) = (vars as usize - weights.len(), MAX_DEFAULT_WEIGHTS + literals);
    let cause = format!("`w` lines are read as Cachet's, so the {missing} variables without one");
    if missing > limit {
        let cause = format!("{cause} need a default weight, which is past the limit of {limit}");
        return Err(ReadError::at(line, cause));
    }
    if missing > 0 {
        warnings.push(Warning::at(line, format!("{cause} weigh 0.5 either way")));
    }
    let half = number::power(2, -1);
    for var in 1..=vars {
        weights.entry(var).or_insert_with(|| Weight::new(half.clone(), half.clone()));
    }
    Ok(())
}
