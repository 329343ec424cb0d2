//! When two failing cases show one fault. `docs/findings.md` states the rule for users.
//!
//! They do if they end in the same way, and nothing in their shrunk cases tells them apart. The rule
//! is symmetric, and `--accept` silences no more than grouping joins. So accepting one finding
//! of a run never silences another that was shrunk.
//!
//! To find what a case needs, each feature and option is removed in turn, where possible without
//! changing the solutions. Only the first case with each set of needs is shrunk. Other features are
//! kept out while it shrinks, so that it cannot turn into a different, simpler bug. A case whose
//! shrinking was cut short joins a finding if it could still shrink to one of its cases.
//!
//! In rule 5 of that page, two cases of up to two variables have matching tasks if they agree on
//! needing a projection, weights and XOR clauses. A larger case may need more of these. Complex
//! numbers and a prime have code of their own, so cases of any size must agree on needing those.
//! Options match if one case's are a subset of the other's, or if they share at least two and at
//! least half of the smaller set. A case of over four variables that needs no options matches any
//! options, since options can make a small formula reach code that otherwise takes a large one.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use countercheck_cnf::{Feature, Options};

use super::scale::Scale;
use super::signature::{Shape, Signature};
use crate::check::circuit::{NOT_EQUIVALENT, NOT_SMOOTH};

/// What most formulas have, or gain as they shrink. One fault has smallest cases with and without.
const ORDINARY: [Feature; 10] = [
    Feature::Complex,
    Feature::Modulus,
    Feature::Xor,
    Feature::Options,
    Feature::Layout,
    Feature::Projection,
    Feature::HiddenVariable,
    Feature::Weights,
    Feature::UnitClause,
    Feature::NoClauses,
];

/// The smallest machine word that a count is likely to be kept in.
const MANY_BITS: usize = 32;

/// A failing case, as far as the rule looks at it.
#[derive(Clone, Copy)]
pub(crate) struct Sighting<'a> {
    signature: &'a Signature,
    /// All options of the case, needed or not.
    given: &'a Options,
    variables: usize,
    scale: Scale,
}

impl<'a> Sighting<'a> {
    pub(super) fn new(
        signature: &'a Signature,
        given: &'a Options,
        variables: u32,
        scale: Scale,
    ) -> Self {
        Self { signature, given, variables: variables as usize, scale }
    }

    /// Whether the two are taken to show one fault.
    pub(crate) fn is_same_fault(self, other: Self) -> bool {
        // The simpler case goes first, and one that has been shrunk before one that has not.
        let (one, other) = if self.rank() <= other.rank() { (self, other) } else { (other, self) };
        let (a, b) = (one.signature, other.signature);
        // A circuit that is not smooth may, once shrunk, turn out not to be equivalent either.
        let may_come_to_it = a.shape.is_some()
            && b.shape.is_none()
            && (a.ending == NOT_EQUIVALENT && b.ending == NOT_SMOOTH);
        if !a.ends_like(b) && !may_come_to_it {
            return false;
        }
        if !a.is_told_by_its_needs() || a.flaky || b.flaky {
            // A case that was never run again may be flaky too.
            return a.flaky == b.flaky || b.shape.is_none();
        }
        if !unusual(a).is_empty() || !unusual(b).is_empty() {
            let both_lack_clauses = [a, b].iter().all(|it| it.needs.contains(&Feature::NoClauses));
            return needs_all_unusual(a, b)
                || b.shape.is_some() && (both_lack_clauses || needs_all_unusual(b, a));
        }
        let (field, other_field) = (field(a), field(b));
        if a.shape.is_some() && field != other_field && (b.shape.is_some() || field.is_some()) {
            return false;
        }
        let are_tiny = [a, b].map(|it| it.shape == Some(Shape::Tiny));
        let has_same_task = match are_tiny {
            // A fault of one task mostly shows on two variables. On more, a weight or a hidden
            // variable may only keep two errors from cancelling.
            [true, true] if other.variables <= 2 => task(a) == task(b),
            _ => task(a).is_subset(&task(b)) || !are_tiny[0] && task(b).is_subset(&task(a)),
        };
        if b.shape.is_none() {
            // It may seem to need more than its fault does, but it cannot reach a limit by shrinking.
            let formula_fits =
                one.may_be_large() && other.reaches(one) || !one.is_large() && has_same_task;
            let options_fit = b.options().is_empty()
                || a.options().iter().all(|name| other.given.contains_key(*name))
                || !a.options().is_disjoint(&b.options());
            return a.shape.is_none() || formula_fits && options_fit;
        }
        if one.is_large() || other.is_large() {
            return [(one, other), (other, one)]
                .iter()
                .all(|(a, b)| a.may_be_large() && a.reaches(*b));
        }
        has_same_task
            && match (a.options(), b.options()) {
                (own, theirs) if own.is_empty() && theirs.is_empty() => true,
                // Options can stand in for the size that it takes to reach some code by default.
                (own, _) if own.is_empty() => !are_tiny[0],
                (_, theirs) if theirs.is_empty() => !are_tiny[1],
                (own, theirs) => overlap(&own, &theirs),
            }
    }

    /// Whether this case has default options, and `other` needs all that it does. A fault that the
    /// defaults reach is reached by many options too, so this case stands for those, shrunk or not.
    pub(super) fn is_plainer_than(self, other: Self) -> bool {
        let (a, b) = (self.signature, other.signature);
        self.given.is_empty() && a.needs.is_subset(&b.needs) && field(a) == field(b)
    }

    /// Whether accepting this case lets `new` pass. One that needs less to fail is worse news.
    pub(crate) fn silences(self, new: Self) -> bool {
        let (known, other) = (self.signature, new.signature);
        self.is_same_fault(new) && (unusual(known).is_empty() || needs_all_unusual(known, other))
    }

    /// Orders cases so that the one that should stand for a fault comes first.
    pub(super) fn rank(self) -> impl Ord + use<'a> {
        let it = self.signature;
        let is_larger = it.shape != Some(Shape::Tiny);
        (
            it.shape.is_none(),
            !it.flaky,
            is_larger,
            unusual(it).len(),
            task(it).len(),
            !it.options().is_empty(),
            *self.size().start(),
            it,
        )
    }

    /// The size that it takes, if it has been shrunk and is still large.
    pub(super) fn limit(self) -> Option<usize> {
        let it = self.signature;
        (it.shape.is_some() && it.is_told_by_its_needs() && self.is_large())
            .then(|| *self.size().start())
    }

    /// Whether it has met some limit: on variables, on a clause's length or on a number's bits.
    fn is_large(self) -> bool {
        // Modulo a prime, a few dozen free variables only stand in for one large weight.
        let is_a_weight = field(self.signature) == Some(Feature::Modulus) && self.variables <= 64;
        matches!(self.signature.shape, Some(Shape::ManyVariables | Shape::WideClause))
            && !is_a_weight
            || self.scale.bits >= MANY_BITS
    }

    fn may_be_large(self) -> bool {
        self.is_large() || self.scale.most_bits >= MANY_BITS
    }

    /// Whether it is large enough, to within a quarter, for the limit that `other` has met.
    fn reaches(self, other: Self) -> bool {
        4 * other.size().start() <= 5 * self.size().end()
    }

    fn size(self) -> RangeInclusive<usize> {
        self.scale.limit(self.variables)
    }
}

/// Whether a case has kept its fault while it shrank.
pub(super) fn survives_shrinking(before: &Signature, after: &Signature) -> bool {
    needs_all_unusual(before, after) || after.needs.is_subset(&before.needs)
}

/// Whether `one` needs something unusual, and `other` needs all of that too.
fn needs_all_unusual(one: &Signature, other: &Signature) -> bool {
    let (own, theirs) = (unusual(one), other.triggers());
    !own.is_empty() && own.iter().all(|need| theirs.contains(need))
}

/// The unusual features and layout quirks that a case needs.
fn unusual(signature: &Signature) -> BTreeSet<String> {
    // A large case may need an unused variable or a repeated clause only because removing it
    // disturbs the search.
    let is_unusual = |need: &&Feature| match need {
        Feature::UnusedVariable | Feature::RepeatedClause => signature.shape == Some(Shape::Tiny),
        // A repeat that a case of some size keeps only fills its XOR clause.
        Feature::RepeatInXor => matches!(signature.shape, None | Some(Shape::Tiny)),
        // A product of imaginary weights is negative too.
        Feature::NegativeWeight => !signature.needs.contains(&Feature::Complex),
        need => !ORDINARY.contains(need),
    };
    let quirks = signature.quirks().cloned();
    signature.needs.iter().filter(is_unusual).map(ToString::to_string).chain(quirks).collect()
}

fn field(signature: &Signature) -> Option<Feature> {
    [Feature::Complex, Feature::Modulus].into_iter().find(|it| signature.needs.contains(it))
}

fn task(signature: &Signature) -> BTreeSet<Feature> {
    let parts =
        [Feature::Projection, Feature::Weights, Feature::Complex, Feature::Modulus, Feature::Xor];
    let implied = field(signature).map(|_| Feature::Weights);
    parts.into_iter().filter(|it| signature.needs.contains(it)).chain(implied).collect()
}

/// Beside the options that switch the faulty code on, a case may need some that only lead its
/// formula there. So it is enough to share two, if that is half of what the simpler case needs.
fn overlap(one: &BTreeSet<&String>, other: &BTreeSet<&String>) -> bool {
    let (shared, fewest) = (one.intersection(other).count(), one.len().min(other.len()));
    shared == fewest || shared >= 2 && 2 * shared >= fewest
}

#[cfg(test)]
mod tests {
    use serde::Deserialize;

    use super::*;
    use crate::check::Kind;

    /// From words such as `tiny 2 tautology --cache`: a shape or `cut`, variables, and what it needs.
    /// An option after `has:` is given but not known to be needed. A word such as `bits=40` is its scale.
    fn signature(words: &str) -> (Signature, Options, u32, Scale) {
        let of = |name| words.split(' ').find_map(|it| it.strip_prefix(name)?.parse().ok());
        let [width, bits, most_bits] = ["width=", "bits=", "most="].map(|it| of(it).unwrap_or(0));
        let given = words.split(' ').filter_map(|word| word.strip_prefix("has:"));
        let given = given.map(|name| (name.to_owned(), String::new())).collect();
        let mut words = words.split(' ');
        let shape = Shape::deserialize(serde_json::json!(words.next())).ok();
        let variables = words.next().unwrap().parse().unwrap();
        let (ending, message, needs, settings) = Default::default();
        let mut it = Signature {
            family: Kind::WrongCount,
            ending,
            message,
            needs,
            settings,
            shape,
            flaky: false,
        };
        for word in words {
            match (Feature::deserialize(serde_json::json!(word)), word.strip_prefix("says:")) {
                (Ok(feature), _) => drop(it.needs.insert(feature)),
                (_, Some(message)) => it.message = message.into(),
                _ if word.starts_with("has:") || word.contains('=') => {}
                _ if word == "rough" => it.ending = NOT_SMOOTH.into(),
                _ if word == "differs" => it.ending = NOT_EQUIVALENT.into(),
                _ if word == "flaky" => it.flaky = true,
                _ if word == "model" => it.family = Kind::InvalidModel,
                _ => drop(it.settings.insert(word.into())),
            }
        }
        (it, given, variables, Scale { width, bits, most_bits })
    }

    #[track_caller]
    fn assert_all(are_same: bool, pairs: &[(&str, &str)]) {
        for (one, other) in pairs {
            let both = [one, other].map(|words| signature(words));
            let [a, b] = both
                .each_ref()
                .map(|(it, given, variables, scale)| Sighting::new(it, given, *variables, *scale));
            assert_eq!([a.is_same_fault(b), b.is_same_fault(a)], [are_same; 2], "{one} | {other}");
        }
    }

    #[test]
    fn an_accepted_case_does_not_silence_one_that_needs_less() {
        let both = ["tiny 0 empty-clause no-variables", "tiny 1 empty-clause"].map(signature);
        let [narrow, wide] =
            both.each_ref().map(|(it, given, _, scale)| Sighting::new(it, given, 1, *scale));
        assert!(wide.silences(narrow) && !narrow.silences(wide));
    }

    #[test]
    fn a_case_with_default_options_stands_for_those_that_need_more() {
        let is_plainer = |one, other| {
            let both = [one, other].map(signature);
            let [a, b] =
                both.each_ref().map(|(it, given, _, scale)| Sighting::new(it, given, 20, *scale));
            a.is_plainer_than(b)
        };
        assert!(is_plainer("cut 20 projection", "cut 20 projection options --ties has:--ties"));
        assert!(!is_plainer("cut 20 has:--cache", "cut 20 options --ties has:--ties"));
        assert!(!is_plainer("cut 20 projection", "cut 20 options --ties has:--ties"));
        assert!(!is_plainer("cut 20 weights", "cut 20 weights modulus"));
    }

    #[test]
    fn smallest_cases_that_differ_by_chance_show_one_fault() {
        assert_all(
            true,
            &[
                ("tiny 1 says:free()", "intricate 9 says:malloc():"),
                ("tiny 1 tautology", "intricate 9 tautology weights zero-weight"),
                ("tiny 2 unused-variable unit-clause", "tiny 1 unused-variable no-clauses"),
                ("tiny 1 unused-variable", "many-variables 26 unused-variable"),
                ("tiny 2 unit-clause", "tiny 3"),
                ("tiny 3", "tiny 3 weights"),
                ("intricate 6 differs", "cut 21 rough projection"),
                ("tiny 4 xor", "intricate 5 xor repeat-in-xor"),
                ("tiny 2 --eliminate", "cut 16"),
                ("intricate 12 repeated-clause", "intricate 19"),
                ("cut 12 repeated-clause", "intricate 19"),
                ("intricate 6 weights bits=22 most=35", "cut 68 projection bits=61"),
                ("intricate 13 projection --look", "cut 16 --look"),
                ("tiny 1 no-clauses unused-variable", "tiny 0 no-clauses no-variables empty-block"),
                ("tiny 2", "tiny 2 model"),
                ("many-variables 282 projection", "wide-clause 284"),
                ("wide-clause 4 width=65", "wide-clause 65 width=65"),
                ("intricate 12 weights bits=84 most=133", "wide-clause 129 bits=129"),
                ("intricate 9 weights bits=21 most=35", "many-variables 33 bits=33"),
                ("tiny 3 projection --preprocess", "intricate 18 projection"),
                ("intricate 9 --look --cutoff --order", "intricate 7 --look --cutoff --polarity"),
                ("tiny 1 weights", "cut 40 weights projection --cache"),
                ("tiny 4 flaky", "cut 40 --cache"),
                ("tiny 2 unit-clause", "cut 1 unit-clause"),
                ("intricate 6 --look", "cut 9 --no-preprocess has:--look"),
                ("tiny 2 weights modulus", "many-variables 31 modulus"),
                ("tiny 1 weights complex", "tiny 3 weights complex negative-weight"),
            ],
        );
    }

    #[test]
    fn a_message_a_feature_a_limit_a_task_or_an_option_tells_faults_apart() {
        assert_all(
            false,
            &[
                ("tiny 1 says:a.cpp:1", "tiny 1 says:a.cpp:2"),
                ("tiny 1 tautology", "tiny 1"),
                ("tiny 2 repeated-clause", "intricate 19"),
                ("tiny 1 comments", "tiny 1 blank-lines"),
                ("many-variables 32", "many-variables 501"),
                ("many-variables 32", "tiny 2"),
                ("intricate 12 weights bits=84 most=133", "wide-clause 256 bits=256"),
                ("intricate 9 weights bits=21 most=28", "many-variables 33 bits=33"),
                ("many-variables 501", "cut 40"),
                ("tiny 1 weights", "tiny 1"),
                ("tiny 2 projection", "tiny 3"),
                ("intricate 6 differs", "tiny 3 rough"),
                ("tiny 3 projection", "tiny 3 weights"),
                ("tiny 1 weights", "intricate 9"),
                ("tiny 1 weights", "cut 9"),
                ("tiny 3", "tiny 3 --cache"),
                ("many-variables 31 modulus", "cut 40 weights --look"),
                ("many-variables 31 modulus", "many-variables 32"),
                ("tiny 2 weights modulus", "many-variables 501 modulus"),
                ("intricate 6 --look", "cut 9 --no-preprocess"),
                ("intricate 6 weights modulus", "intricate 11 weights --look"),
                ("intricate 9 --look --no-preprocess", "intricate 9 --cache --no-preprocess"),
                ("tiny 4 flaky", "tiny 2"),
            ],
        );
    }
}
