//! Repeating a case on both builds, as a flaky bug shows when it likes.

use std::time::Duration;

use statrs::distribution::{DiscreteCDF, Hypergeometric};

use super::baseline::is_as_bad;
use super::renaming::variant;
use crate::check::{Caller, Check, Failure, Halt, Kind, Lapse, Rigour, Terms};
use crate::tuning;

/// The chance below which the baseline shows a failure clearly less often. One that is not flaky
/// gets there in ten repeats.
const CLEARLY: f64 = 1e-5;

pub(super) struct Repeats {
    /// Whether the baseline shows it too, and not clearly less often.
    pub(super) is_old: bool,
    /// Whether the subject has shown it again.
    pub(super) has_recurred: bool,
    /// What a presumed crash has turned out to be: a plain error, or a signal that was caught.
    pub(super) explained: Option<Failure>,
}

/// `took` is the baseline's time on the case.
pub(super) fn repeat(caller: Caller, failure: &Failure, took: Duration) -> Result<Repeats, Halt> {
    let baseline = caller.subject.baseline.as_deref().expect("only a baseline raises this doubt");
    // A flaky error that both builds have must not come out as a crash in just one.
    let terms = Terms { rigour: Rigour::Quick, traces: tuning::MOST_REPEATS, ..caller.terms() };
    // A hang need not be waited for to its end again, but a busy machine must not pass for one.
    let short = caller.subject.short_limit();
    let [own_terms, old_terms] =
        match failure.gave_up().filter(|_| failure.symptom.kind == Kind::Hang) {
            Some(limit) => [terms.within(limit.min(short + took * 10)), terms.within(limit)],
            None => [terms.within(short * 2 + took.max(failure.took) * 4); 2],
        };
    // A call that we stop so early says nothing of another failure, in either build.
    let counts = |it: &Failure| it.symptom.kind != Kind::Hang || failure.symptom.kind == Kind::Hang;
    let (mut own, mut old, mut unexplained) = (0, 0, failure.unexplained());
    for repeats in 1..=tuning::MOST_REPEATS {
        // Under one seed, an approximate counter misses always or never.
        let input =
            variant(caller, &failure.input, if failure.is_statistical() { repeats } else { 0 });
        let again = caller.look_for((&failure.check, &input, &failure.symptom), own_terms)?;
        let again = again.failure().filter(counts);
        if unexplained
            .as_mut()
            .zip(again.as_ref())
            .is_some_and(|(it, again)| it.is_explained_by(again))
        {
            return Ok(Repeats { is_old: false, has_recurred: true, explained: again });
        }
        own += u64::from(again.is_some_and(|it| failure.is_akin_to(&it)));
        let again = caller.to(baseline).observe(&failure.check, &input, old_terms)?.failure();
        old += u64::from(again.filter(counts).is_some_and(|it| is_as_bad(&it, failure)));
        if old > 0 && 4 * old >= 3 * own {
            break;
        }
        if chance_of_gap(own, old, repeats) < CLEARLY {
            return Ok(Repeats { is_old: false, has_recurred: true, explained: None });
        }
    }
    Ok(Repeats { is_old: old > 0, has_recurred: own > 0, explained: None })
}

/// Whether the baseline fails in the same way now and then, on a case that it has been seen to pass.
pub(super) fn baseline_ever_fails(caller: Caller, failure: &Failure) -> Result<bool, Halt> {
    const REPEATS: usize = 50;
    let terms = caller.terms_for_variants(failure);
    ever_on_baseline(caller, REPEATS, |baseline| {
        let again = baseline.look_for((&failure.check, &failure.input, &failure.symptom), terms)?;
        Ok(again.failure().is_some_and(|it| failure.symptom.is_like(&it.symptom)))
    })
}

/// Whether the baseline hangs now and then, on a case on which the subject was stopped. A hang that
/// both builds have loses many races by chance.
pub(super) fn baseline_ever_hangs(caller: Caller, failure: &Failure) -> Result<bool, Halt> {
    const REPEATS: usize = 20;
    let is_stopped = matches!(failure.lapse, Lapse::Slower(race) if !race.own.is_solved);
    let terms = Terms::new(caller.lab.limits, Rigour::Ending).within(failure.took);
    ever_on_baseline(caller, if is_stopped { REPEATS } else { 0 }, |baseline| {
        let again = baseline.observe(&Check::Answer, &failure.input, terms)?.failure();
        Ok(again.is_some_and(|it| it.symptom.kind == Kind::Hang))
    })
}

fn ever_on_baseline(
    caller: Caller,
    repeats: usize,
    fails: impl Fn(Caller) -> Result<bool, Halt>,
) -> Result<bool, Halt> {
    let mut builds = caller.subject.baseline.as_deref().into_iter().cycle().take(repeats);
    builds.try_fold(false, |has_failed, it| Ok(has_failed || fails(caller.to(it))?))
}

/// Fisher's exact test: the chance that so many of the failures fall to the subject, if both
/// builds fail equally often.
fn chance_of_gap(own: u64, old: u64, repeats: u64) -> f64 {
    let shares = Hypergeometric::new(2 * repeats, own + old, repeats);
    shares.ok().filter(|_| own > 0).map_or(1.0, |shares| shares.sf(own - 1))
}
