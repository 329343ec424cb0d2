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
//! In the last rule of that page, two tiny cases have matching tasks if they agree on needing a
//! projection, weights and XOR clauses. Unless the simpler is trivial, a case of over two variables
//! may need more of these. Options match if one case's are a subset of the other's, or if they share
//! at least two and at least half of the smaller set. A case of over four variables that needs no
//! options matches any options, since options can make a small formula reach code that otherwise
//! takes a large one. A tiny one matches a single option if the two cases have a cure in common.
//!
//! The rule leans towards joining. Splitting one fault spoils every run that meets it, but joining
//! two spoils only the runs that meet both.

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use countercheck_cnf::{Feature, Options, Task};

use super::Replay;
use super::scale::Scale;
use super::signature::{Shape, Signature};
use crate::check::circuit::{NOT_EQUIVALENT, NOT_SMOOTH};
use crate::check::{Deviation, Kind};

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

/// On more variables, an option may cure a case only by changing the order of the search.
const SURELY_CURED: usize = 8;

/// A failing case, as far as the rule looks at it.
#[derive(Clone, Copy)]
pub(crate) struct Sighting<'a> {
    signature: &'a Signature,
    /// All options of the case, needed or not.
    given: &'a Options,
    /// For a SAT solver, whether it has called a satisfiable formula unsatisfiable, if that is known.
    loses_solutions: Option<bool>,
    variables: usize,
    scale: Scale,
}

impl<'a> Sighting<'a> {
    pub(super) fn new(
        signature: &'a Signature,
        replay: &'a Replay,
        variables: u32,
        scale: Scale,
    ) -> Self {
        let loses_solutions = match signature.family {
            _ if replay.case.task != Task::Sat => None,
            Kind::InvalidModel => Some(false),
            Kind::WrongCount => replay.right.as_ref().map(|right| right != "0"),
            _ => None,
        };
        let (given, variables) = (&replay.case.options, variables as usize);
        Self { signature, given, loses_solutions, variables, scale }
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
            return a.flaky == b.flaky || b.shape.is_none() && !b.flaky;
        }
        if only_rounds_unlike(a, b) || only_rounds_unlike(b, a) {
            return false;
        }
        if !unusual(a).is_empty() || !unusual(b).is_empty() {
            let both_lack_clauses = [a, b].iter().all(|it| it.needs.contains(&Feature::NoClauses));
            return needs_all_unusual(a, b)
                || b.shape.is_some() && (both_lack_clauses || needs_all_unusual(b, a));
        }
        let (field, other_field) = (field(a), field(b));
        if a.shape.is_some() && field != other_field && (b.shape.is_some() || field.is_some())
            || one.loses_solutions.zip(other.loses_solutions).is_some_and(|(a, b)| a != b)
            || one.is_far_simpler_than(other)
            || one.has_another_cure_than(other)
            || other.has_another_cure_than(one)
        {
            return false;
        }
        let are_tiny = [a, b].map(|it| it.shape == Some(Shape::Tiny));
        let has_same_task = match are_tiny {
            // A fault of one task mostly shows on two variables. On more, a weight or a hidden
            // variable may only keep two errors from cancelling.
            [true, true] if other.variables <= 2 || one.is_trivial() => task(a) == task(b),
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
        let may_meet_one_limit =
            [(one, other), (other, one)].iter().all(|(a, b)| a.may_be_large() && a.reaches(*b));
        if one.is_large() || other.is_large() || may_meet_one_limit && have_a_cure_in_common(a, b) {
            return may_meet_one_limit;
        }
        has_same_task
            && match (a.options(), b.options()) {
                (own, theirs) if own.is_empty() && theirs.is_empty() => true,
                // Options can stand in for the size that it takes to reach some code by default.
                (own, theirs) if own.is_empty() => {
                    // Or one may only lead a formula to the part that the same cure switches off.
                    !are_tiny[0] || theirs.len() == 1 && have_a_cure_in_common(a, b)
                }
                (_, theirs) if theirs.is_empty() => !are_tiny[1],
                (own, theirs) => overlap(&own, &theirs),
            }
    }

    /// Whether it fails on two variables, without the options or weights that can stand in for more.
    fn is_trivial(self) -> bool {
        let it = self.signature;
        self.variables <= 2 && it.options().is_empty() && !task(it).contains(&Feature::Weights)
    }

    /// Whether this case is so small that `other` would have shrunk further, if it had its fault.
    fn is_far_simpler_than(self, other: Self) -> bool {
        let (a, b) = (self.signature, other.signature);
        (a.shape == Some(Shape::Tiny) && !self.may_be_large() && field(a).is_none())
            && (b.shape.is_some() || b.stuck)
            && other.variables > if self.is_trivial() { 4 } else { 64 }
    }

    /// Whether two cases of what seems one fault have something in common that few faults have.
    pub(crate) fn shares_something_rare_with(self, other: Self) -> bool {
        let (a, b) = (self.signature, other.signature);
        !a.is_told_by_its_needs()
            || a.flaky
            || !unusual(b).is_empty()
            || field(b).is_some()
            || !a.options().is_disjoint(&b.options())
    }

    /// Whether some options cure this case, and none of them cures `other`. With weights, an option
    /// may only change the order of the arithmetic, and a rare need in common says more than a cure.
    fn has_another_cure_than(self, other: Self) -> bool {
        let (a, b) = (self.signature, other.signature);
        self.variables <= SURELY_CURED
            && !task(a).contains(&Feature::Weights)
            && !self.shares_something_rare_with(other)
            && a.cures.as_ref().is_some_and(|cures| !cures.is_empty())
            && b.cures.is_some()
            && !have_a_cure_in_common(a, b)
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
    let has_new_quirk = after.quirks().any(|quirk| !before.settings.contains(quirk));
    needs_all_unusual(before, after) || after.needs.is_subset(&before.needs) && !has_new_quirk
}

/// Whether `one` needs something unusual, and `other` needs all of that too.
fn needs_all_unusual(one: &Signature, other: &Signature) -> bool {
    let (own, theirs) = (unusual(one), other.triggers());
    !own.is_empty() && own.iter().all(|need| theirs.contains(need))
}

fn only_rounds_unlike(one: &Signature, other: &Signature) -> bool {
    one.is_rounding_error() && other.deviation == Some(Deviation::Gross)
}

fn have_a_cure_in_common(one: &Signature, other: &Signature) -> bool {
    one.cures
        .as_ref()
        .zip(other.cures.as_ref())
        .is_some_and(|(own, theirs)| !own.is_disjoint(theirs))
}

/// The unusual features and layout quirks that a case needs.
fn unusual(signature: &Signature) -> BTreeSet<String> {
    // A large case may need an unused variable or a repeated clause only because removing it
    // disturbs the search.
    let is_unusual = |need: &&Feature| match need {
        Feature::UnusedVariable | Feature::RepeatedClause => signature.shape == Some(Shape::Tiny),
        // A parser's fault needs no large case, in which a fraction only makes for an awkward count.
        Feature::FractionWeight => matches!(signature.shape, None | Some(Shape::Tiny)),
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
