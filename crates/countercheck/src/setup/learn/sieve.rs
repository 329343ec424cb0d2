//! From proposed values to the sound ones.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::thread;

use countercheck_cnf::{Case, Options, Task};
use countercheck_subject::options::option_words;
use rand::RngExt;

use super::cache::Cache;
use super::probe::{Fate, Probes};

use crate::check::{Caller, Halt, textbook};
use crate::seed;
use crate::subject::options::{OptionSpace, needed};
use crate::subject::{Proposal, Subject};
use crate::tuning;

/// What learning may spend.
#[derive(Clone, Copy)]
pub(crate) struct Learning<'a> {
    pub(crate) threads: usize,
    /// Values that have not been tried once this says no wait for the next run.
    pub(crate) has_time: &'a (dyn Fn() -> bool + Sync),
}

#[derive(Default)]
pub(crate) struct Learned {
    pub(crate) space: OptionSpace,
    /// The options and values that are left out, by the reason.
    pub(crate) left_out: BTreeMap<String, Vec<String>>,
    /// What a run should tell its user about them.
    pub(crate) notes: Vec<String>,
    /// A case for each value and each combination that is left out as it does not work.
    pub(crate) unworkable: Vec<Case>,
}

const CHANGES_QUESTION: &str = "its help says that it changes what is computed, and it does";
const UNANSWERED: &str = "the program gives no answer or no model with it";
const UNTRIED: &str = "the time ran out before it was tried";
const REFUSED: &str = "the program refuses it";

/// The subject's options for these tasks, if it is a program that takes any.
pub(crate) fn learn(
    caller: Caller,
    tasks: &[Task],
    learning: Learning,
) -> Result<Option<Learned>, Halt> {
    let (subject, profile) = (caller.subject, caller.subject.profile());
    let mut tasks: Vec<Task> =
        tasks.iter().copied().filter(|it| profile.tasks.contains(it)).collect();
    tasks.retain(|&task| profile.takes_options(task));
    if tasks.is_empty() {
        return Ok(None);
    }
    let proposal = subject.proposal()?;
    let mut cache = Cache::open(subject.runner.build(), proposal, profile, &tasks);
    let is_settled = cache.doubted.is_empty() && cache.illegal.as_ref().is_some_and(Vec::is_empty);
    if !is_settled && !proposal.values.is_empty() {
        let probes = Probes::new(caller, &tasks)?;
        if probes.is_empty() {
            // It gets every formula wrong as it is, which the trials will show.
            return Ok(None);
        }
        // The second round is for the defaults that the first has put in doubt.
        for _ in 0..2 {
            try_values(caller, &probes, proposal, &mut cache, learning)?;
        }
        let sound = sift(proposal, &cache, subject);
        if let Some(earlier) = cache.illegal.take() {
            let illegal = cache.illegal.insert(Vec::new());
            for options in earlier {
                illegal.extend(probes.refuses(caller, &options)?.then_some(options));
            }
        } else if !sound.left_out.contains_key(UNTRIED) {
            cache.illegal = illegal_combinations(caller, &probes, sound.space, learning)?;
        }
        cache.save();
    }
    let mut learned = sift(proposal, &cache, subject);
    let easy = textbook::cases(tasks[0]).swap_remove(0).case;
    let refused =
        learned.space.illegal.iter().map(|it| Case { options: it.clone(), ..easy.clone() });
    learned.unworkable.extend(refused);
    Ok(Some(learned))
}

/// Finds the fate of each value that the cache lacks.
fn try_values(
    caller: Caller,
    probes: &Probes,
    proposal: &Proposal,
    cache: &mut Cache,
    learning: Learning,
) -> Result<(), Halt> {
    let mut untried = Vec::new();
    for (name, values) in &proposal.values {
        let new = values.iter().filter(|value| cache.fate(name, value).is_none());
        // A default is tried only if no other value shows that this build takes such values.
        let is_sound =
            |value: &String| cache.fate(name, value).is_none_or(|it| it != Fate::Refused);
        let is_in_doubt = values.len() == 1 || !values.iter().all(is_sound);
        let new = new.filter(|&value| proposal.defaults.get(name) != Some(value) || is_in_doubt);
        let new = new.filter(|value| !proposal.is_divided_by(name, value));
        untried.extend(new.map(|value| (name, value)));
    }

    let groups = groups(untried, |name, value| {
        proposal.other_questions.contains(name)
            || cache.doubted.contains(&(name.clone(), value.clone()))
    });
    let (groups, cache) = (Mutex::new(groups), Mutex::new(cache));
    let next = || groups.lock().ok()?.pop().filter(|_| (learning.has_time)());
    let work = || {
        while let Some(mut group) = next() {
            let (fate, case) = probes.fate(caller, &group)?;
            let (Ok(mut groups), Ok(mut cache)) = (groups.lock(), cache.lock()) else { break };
            if fate != Fate::Sound && group.len() > 1 {
                let middle = group.keys().nth(group.len() / 2).cloned().unwrap_or_default();
                groups.extend([group.split_off(&middle), group]);
                continue;
            }
            cache.unsound.extend(case.map(|case| (fate, case)));
            for (name, value) in group {
                cache.fates.entry(name).or_default().insert(value, fate);
            }
        }
        Ok(())
    };
    thread::scope(|scope| {
        let workers: Vec<_> = (0..learning.threads).map(|_| scope.spawn(work)).collect();
        workers.into_iter().try_for_each(|it| it.join().expect("a probe panicked"))
    })
}

/// Nearly all values are sound, so they are tried several at a time, and apart only if that goes wrong.
fn groups(
    values: Vec<(&String, &String)>,
    goes_alone: impl Fn(&String, &String) -> bool,
) -> Vec<Options> {
    let (alone, others): (Vec<_>, Vec<_>) =
        values.into_iter().partition(|(name, value)| goes_alone(name, value));
    // With few options there is little to save, and one could mask another.
    let most = (others.len() / 20).clamp(1, tuning::VALUES_TOGETHER);
    let mut groups: Vec<Options> = Vec::new();
    for (name, value) in others {
        match groups.iter_mut().find(|it| it.len() < most && !it.contains_key(name)) {
            Some(group) => drop(group.insert(name.clone(), value.clone())),
            None => groups.push([(name.clone(), value.clone())].into()),
        }
    }
    // The last are tried first, so that a slow program gets through all its values in the end.
    alone
        .into_iter()
        .map(|(name, value)| [(name.clone(), value.clone())].into())
        .chain(groups)
        .collect()
}

/// Draws options until many draws in a row are accepted, and bisects each that is refused. Gives
/// `None` if the time runs out. A run learns the rarer combinations as it meets them.
fn illegal_combinations(
    caller: Caller,
    probes: &Probes,
    mut space: OptionSpace,
    learning: Learning,
) -> Result<Option<Vec<Options>>, Halt> {
    let (mut rng, mut accepted) = (seed::rng("illegal"), 0);
    while accepted < tuning::ACCEPTED_IN_A_ROW && space.illegal.len() < tuning::MOST_COMBINATIONS {
        if !(learning.has_time)() {
            return Ok(None);
        }
        // A covering row sets every option, so a pair that is refused soon comes up.
        let row = rng.random_range(0..space.covering_rows().max(1));
        let options = space.steer(space.covering(rng.random(), row), &mut rng);
        accepted += 1;
        if probes.refuses(caller, &options)? {
            space.illegal.push(needed(&options, |part| probes.refuses(caller, part))?);
            accepted = 0;
        }
    }
    Ok(Some(space.illegal))
}

fn sift(proposal: &Proposal, cache: &Cache, subject: &Subject) -> Learned {
    let mut learned = Learned::default();
    let mut leave_out =
        |why: &str, what: String| learned.left_out.entry(why.into()).or_default().push(what);
    let bare = |name: &str| name.trim_end_matches('=').to_owned();
    proposal.left_out.iter().for_each(|(name, why)| leave_out(why, bare(name)));
    for (name, values) in &proposal.values {
        let words =
            |value: &String| option_words(&[(name.clone(), value.clone())].into()).join(" ");
        let (divisors, values): (Vec<_>, Vec<_>) =
            values.iter().partition(|it| proposal.is_divided_by(name, it));
        for value in divisors {
            leave_out("its help describes a divisor, which 0 cannot be", words(value));
        }
        // The profile vouches for its own values, so all that goes wrong with them is a finding.
        let vouched_for = subject.profile().options.get(name);
        let fate = |value: &String| match cache.fate(name, value) {
            Some(Fate::Refused) => Some(Fate::Refused),
            _ if vouched_for.is_some_and(|it| it.contains(value)) => Some(Fate::Sound),
            None | Some(Fate::Unanswered) if vouched_for.is_some() => Some(Fate::Refused),
            None if proposal.defaults.get(name) == Some(value) => Some(Fate::Sound),
            fate => fate,
        };
        let has = |wanted| values.iter().any(|value| fate(value) == wanted);
        // Its other values would do the same, if only on other formulas.
        let why_not = [
            (has(Some(Fate::Fails)) && proposal.other_questions.contains(name), CHANGES_QUESTION),
            (has(Some(Fate::Unanswered)), UNANSWERED),
            (has(None), UNTRIED),
        ];
        if let Some((_, why)) = why_not.into_iter().find(|(holds, _)| *holds) {
            leave_out(why, bare(name));
            continue;
        }
        // A value that fails stays, so that the trials report it.
        let (refused, taken): (Vec<_>, Vec<_>) =
            values.iter().partition(|it| fate(it) == Some(Fate::Refused));
        refused.into_iter().for_each(|value| leave_out(REFUSED, words(value)));
        if taken.iter().any(|&value| proposal.defaults.get(name) != Some(value)) {
            learned.space.values.insert(name.clone(), taken.into_iter().cloned().collect());
        }
    }
    let mut unsound = cache.unsound.clone();
    unsound.sort_by(|a, b| a.1.options.cmp(&b.1.options));
    for (fate, case) in unsound {
        let is_drawn = case.options.keys().all(|it| learned.space.values.contains_key(it));
        if fate == Fate::Fails && is_drawn {
            &mut learned.space.failing
        } else {
            &mut learned.unworkable
        }
        .push(case);
    }
    learned.space.defaults = proposal.defaults.clone();
    learned.space.illegal = cache.illegal.clone().unwrap_or_default();
    let list = |why: &str| learned.left_out.get(why).map(|all| all.join(", "));
    let untried = learned.left_out.get(UNTRIED).map(Vec::len);
    learned.notes = Vec::from_iter([
        list(CHANGES_QUESTION).map(|all| format!("left out, as its help says that they change what is computed: {all}")),
        list(UNANSWERED).map(|all| format!("left out, as it gives no answer or no model with them: {all}")),
        list(REFUSED).map(|all| format!("left out, as it refuses them: {}", crate::text::clip(&all, 200))),
        untried.map(|count| format!("there was no time to try {count} of its options; the next run goes on, or `countercheck options` tries them all")),
    ].into_iter().flatten());
    learned
}
