//! From a problem to text.

use super::spelling;
use crate::{Field, Layout, Lit, Number, Problem, Quantifier, Quirk, Var, Weight, number};

/// Which lines a subject understands. The default is the competition's format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dialect {
    /// Whether `c t` always follows the header, as in `c t mc`. Otherwise it does only where the
    /// file has a `c p` projection or weights. A problem with a prefix never has one.
    pub type_line: bool,
    /// How a projection is written.
    pub projection: ProjectionStyle,
    /// How weights are written.
    pub weights: WeightStyle,
}

/// How a projection is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ProjectionStyle {
    /// As `c p show` lines.
    #[default]
    Show,
    /// As `c ind` lines, before the header in every layout.
    Ind,
    /// As `c p show` lines, and with the number of shown variables at the end of the header.
    Header,
    /// The same, but the lines have no closing 0 and follow the header in every layout.
    #[serde(rename = "open-header")]
    OpenHeader,
    /// Not at all: the subject gets it in a file of its own.
    #[serde(rename = "file")]
    Omit,
}

impl ProjectionStyle {
    pub(super) fn is_in_header(self) -> bool {
        matches!(self, Self::Header | Self::OpenHeader)
    }

    /// Whether it has `c p show` lines as the competition has them.
    fn is_shown(self) -> bool {
        matches!(self, Self::Show | Self::Header)
    }
}

/// How weights are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum WeightStyle {
    /// As `c p weight` lines, for both literals.
    #[default]
    Lines,
    /// The same, but a complex weight is two numbers, as in `0.5 -2`.
    Pairs,
    /// As one `c weights` line, with both literals of every variable.
    List,
    /// As a line `w VAR P` for every variable, where the negative literal weighs 1-P.
    Cachet,
    /// As `w LIT W 0` lines under `p wcnf`; with a projection, under `p wpcnf` and with a `vp` line.
    #[serde(rename = "w")]
    Bare,
    /// Not at all: the subject gets them in a file of their own.
    #[serde(rename = "file")]
    Omit,
}

/// The problem in the plainest form of the competition's format.
pub fn plain(problem: &Problem) -> String {
    write(problem, &Layout::new(), &Dialect::default())
}

/// The problem as a file. In the default dialect, every layout reads back as the same problem.
pub fn write(problem: &Problem, layout: &Layout, dialect: &Dialect) -> String {
    let widest_literal = problem.vars.max(1).ilog10() as usize + 3;
    let size = 64 + problem.clauses.literals().len() * widest_literal + problem.clauses.len() * 2;
    let mut writer = Writer { problem, layout, dialect, text: String::with_capacity(size) };
    writer.preamble();
    if writer.has(Quirk::DirectivesLast) {
        writer.clauses();
        writer.directives();
    } else {
        writer.directives();
        writer.clauses();
    }
    writer.text
}

impl Quirk {
    /// Whether the quirk changes the problem's text at all, in the default dialect.
    pub fn applies_to(self, problem: &Problem) -> bool {
        let clauses = &problem.clauses;
        let shown = problem.projection.as_ref().map(|shown| shown.len());
        let mut weights = problem.weights.iter().flat_map(|all| all.values()).peekable();
        match self {
            Self::Comments => true,
            Self::SplitClauses => !clauses.literals().is_empty(),
            Self::JoinedClauses => clauses.len() > 1,
            Self::BlankLines | Self::ExtraSpaces => !clauses.is_empty(),
            Self::DirectivesLast => {
                !clauses.is_empty() && (shown.is_some() || weights.peek().is_some())
            }
            Self::SplitProjection => shown > Some(1),
            Self::ReversedDirectives => shown > Some(1) || weights.peek().is_some(),
            Self::RepeatedDirectives => shown > Some(0) || weights.peek().is_some(),
            Self::ShuffledDirectives => shown > Some(2) || weights.nth(1).is_some(),
            Self::FractionWeights | Self::ScientificWeights | Self::PaddedWeights => {
                !matches!(problem.field, Field::Modulo(_))
                    && weights
                        .flat_map(Weight::both)
                        .any(|value| number::decimal_places(value).is_some())
            }
        }
    }
}

struct Writer<'a> {
    problem: &'a Problem,
    layout: &'a Layout,
    dialect: &'a Dialect,
    text: String,
}

impl Writer<'_> {
    fn has(&self, quirk: Quirk) -> bool {
        self.layout.contains(&quirk)
    }

    fn is_bare(&self) -> bool {
        self.dialect.weights == WeightStyle::Bare && self.problem.weights.is_some()
    }

    fn integer(&mut self, value: impl itoa::Integer) {
        self.text += itoa::Buffer::new().format(value);
    }

    fn list(&mut self, keyword: &str, vars: &[Var]) {
        self.text += keyword;
        for &var in vars {
            self.text.push(' ');
            self.integer(var);
        }
        let is_open =
            keyword == "c p show" && self.dialect.projection == ProjectionStyle::OpenHeader;
        self.text += if is_open { "\n" } else { " 0\n" };
    }

    /// All that has one place in every layout: `c ind`, the header, `c t` and the prefix.
    fn preamble(&mut self) {
        if self.has(Quirk::Comments) {
            self.text += "c a comment before the header\n";
        }
        if self.dialect.projection == ProjectionStyle::Ind {
            self.projection("c ind");
        }
        self.text += match (self.is_bare(), self.problem.projection.is_some()) {
            (true, true) if self.dialect.projection.is_shown() => "p wpcnf ",
            (true, _) => "p wcnf ",
            _ => "p cnf ",
        };
        self.integer(self.problem.vars);
        self.text.push(' ');
        self.integer(self.problem.all_clauses());
        if let Some(shown) = &self.problem.projection
            && self.dialect.projection.is_in_header()
        {
            self.text.push(' ');
            self.integer(shown.len());
        }
        self.text.push('\n');
        if self.dialect.projection == ProjectionStyle::OpenHeader {
            self.projection("c p show");
        }
        self.text += self.type_line();
        if let Field::Modulo(prime) = self.problem.field {
            self.text += &format!("c count modulo {prime}\n");
        }
        for block in &self.problem.prefix {
            self.list(if block.quantifier == Quantifier::Exists { "e" } else { "a" }, &block.vars);
        }
    }

    /// It describes the file, so what the dialect omits does not count.
    fn type_line(&self) -> &'static str {
        let Self { problem, dialect, .. } = self;
        let projected = problem.projection.is_some() && dialect.projection != ProjectionStyle::Omit;
        let weighted = problem.weights.is_some() && dialect.weights != WeightStyle::Omit;
        let needed = weighted && matches!(dialect.weights, WeightStyle::Lines | WeightStyle::Pairs)
            || (projected && dialect.projection.is_shown() && !self.is_bare());
        match (projected, weighted) {
            _ if !problem.prefix.is_empty() || !(needed || dialect.type_line) => "",
            _ if problem.field == Field::Complex && dialect.weights == WeightStyle::Lines => {
                "c t amc-complex\n"
            }
            (false, false) => "c t mc\n",
            (true, false) => "c t pmc\n",
            (false, true) => "c t wmc\n",
            (true, true) => "c t pwmc\n",
        }
    }

    fn directives(&mut self) {
        if self.dialect.projection.is_shown() {
            self.projection(if self.is_bare() { "vp" } else { "c p show" });
        }
        match self.dialect.weights {
            WeightStyle::Omit => {}
            WeightStyle::List | WeightStyle::Cachet => self.weights_of_every_variable(),
            _ => self.weights(),
        }
    }

    fn reorder<T: Copy>(&self, entries: &mut Vec<T>) {
        if self.has(Quirk::ReversedDirectives) {
            entries.reverse();
        }
        if self.has(Quirk::ShuffledDirectives) && entries.len() > 2 {
            let every_other = |first| entries.iter().skip(first).step_by(2).copied();
            *entries = every_other(1).chain(every_other(0)).collect();
        }
        if self.has(Quirk::RepeatedDirectives) {
            entries.extend(entries.first().copied());
        }
    }

    fn projection(&mut self, keyword: &str) {
        const MOST_ON_A_SPLIT_LINE: usize = 10;
        let Some(shown) = &self.problem.projection else { return };
        let mut shown: Vec<Var> = shown.iter().copied().collect();
        self.reorder(&mut shown);
        if self.has(Quirk::SplitProjection) && shown.len() > 1 {
            let per_line = shown.len().div_ceil(2).min(MOST_ON_A_SPLIT_LINE);
            shown.chunks(per_line).for_each(|part| self.list(keyword, part));
        } else {
            self.list(keyword, &shown);
        }
    }

    fn weights(&mut self) {
        let mut lines: Vec<_> = (self.problem.weights.iter().flatten())
            .flat_map(|(&var, w)| [(var as Lit, &w.positive), (-(var as Lit), &w.negative)])
            .collect();
        self.reorder(&mut lines);
        for (lit, value) in lines {
            self.text += if self.is_bare() { "w " } else { "c p weight " };
            self.integer(lit);
            self.text.push(' ');
            let real = |part: &Number| spelling::weight(part, lit, self.layout);
            self.text += &match (self.problem.field, self.dialect.weights) {
                (Field::Modulo(_), _) => number::spell(value),
                (_, WeightStyle::Pairs) => value.parts().each_ref().map(real).join(" "),
                (Field::Complex, _) => number::spell_complex(value, real),
                (Field::Rational, _) => real(value),
            };
            self.text += " 0\n";
        }
    }

    fn weights_of_every_variable(&mut self) {
        let Self { problem, layout, dialect, .. } = *self;
        if problem.weights.is_none() {
            return;
        }
        let all = (1..=problem.vars).map(|var| (var as Lit, problem.weight(var)));
        if dialect.weights == WeightStyle::List {
            self.text += "c weights";
            for (var, Weight { positive, negative }) in all {
                self.text += &format!(
                    " {} {}",
                    spelling::weight(&positive, var, layout),
                    spelling::weight(&negative, -var, layout)
                );
            }
            self.text.push('\n');
        } else {
            for (var, weight) in all {
                let value = if weight == Weight::default() {
                    "-1".into()
                } else {
                    spelling::weight(&weight.positive, var, layout)
                };
                self.text += &format!("w {var} {value}\n");
            }
        }
    }

    fn clauses(&mut self) {
        /// Split clauses break after their first literal, and then after every so many.
        const SPLIT_EVERY: usize = 3;
        let per_line = if self.has(Quirk::JoinedClauses) { 3 } else { 1 };
        let (split, spaced) = (self.has(Quirk::SplitClauses), self.has(Quirk::ExtraSpaces));
        let (comments, blanks) = (self.has(Quirk::Comments), self.has(Quirk::BlankLines));
        let clauses = &self.problem.clauses;
        let mut on_line = 0;
        for (index, clause) in clauses.iter().enumerate() {
            if on_line == 0 && comments {
                self.text += "c not a clause: -1 0\n";
            }
            if on_line == 0 && blanks {
                self.text.push('\n');
            }
            for (place, &lit) in clause.iter().enumerate() {
                self.literal(lit, spaced);
                self.text.push(if split && place % SPLIT_EVERY == 0 { '\n' } else { ' ' });
            }
            self.literal(0, spaced);
            on_line += 1;
            if on_line == per_line || index + 1 == clauses.len() {
                on_line = 0;
            }
            self.text.push(if on_line == 0 { '\n' } else { ' ' });
        }
        for xor in self.problem.xors.iter() {
            self.text += if xor.is_empty() { "x " } else { "x" };
            for &lit in xor {
                self.literal(lit, spaced);
                self.text.push(' ');
            }
            self.text += "0\n";
        }
    }

    #[inline]
    fn literal(&mut self, lit: Lit, spaced: bool) {
        if spaced {
            self.text += "  ";
        }
        self.integer(lit);
        if spaced {
            self.text.push(' ');
        }
    }
}
