//! From proposed values to the sound ones.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Instant;
use std::{io, thread};

use countercheck_cnf::{Options, Task};
use countercheck_subject::options::option_words;
use rand::RngExt;

use super::cache::Cache;
use super::probe::{Fate, Probes};
use super::proposal::Proposal;
use crate::check::Caller;
use crate::lab::options::{OptionSpace, needed};
use crate::lab::{Lab, Subject};
use crate::seed;

/// What learning may spend.
#[derive(Clone, Copy)]
pub(crate) struct Learning {
    pub(crate) threads: usize,
    /// Values that have not been tried by then wait for the next run.
    pub(crate) deadline: Option<Instant>,
}

#[derive(Default)]
pub(crate) struct Learned {
    pub(crate) space: OptionSpace,
    /// The options and values that are left out, by the reason.
    pub(crate) left_out: BTreeMap<String, Vec<String>>,
    /// What a run should tell its user about them.
    pub(crate) notes: Vec<String>,
    pub(crate) calls: u64,
}

const CHANGES_QUESTION: &str = "it changes the question or the kind of answer";
const FATAL: &str = "it crashes or hangs the program on every formula";
const UNTRIED: &str = "the time ran out before it was tried";

/// The subject's options for these tasks, if it is a program that takes any.
pub(crate) fn learn(
    lab: &Lab,
    subject: &Subject,
    tasks: &[Task],
    learning: Learning,
) -> io::Result<Option<Learned>> {
    let profile = subject.profile();
    let mut tasks: Vec<Task> =
        tasks.iter().copied().filter(|it| profile.tasks.contains(it)).collect();
    tasks.retain(|&task| profile.takes_options(task));
    let help = if tasks.is_empty() { None } else { subject.runner.help()? };
    let Some(help) = help else { return Ok(None) };
    let proposal = Proposal::new(&help.text, profile);
    let mut cache = Cache::open(help.content, &proposal, profile, &tasks);
    let mut caller = Caller::new(lab, subject);
    if cache.illegal.is_none() && !proposal.values.is_empty() {
        let probes = Probes::new(&mut caller, &tasks)?;
        if probes.is_empty() {
            // It gets every formula wrong as it is, which the trials will show.
            return Ok(None);
        }
        // The second round is for the defaults that the first has put in doubt.
        for _ in 0..2 {
            try_values(&mut caller, &probes, &proposal, &mut cache, learning)?;
        }
        let sound = sift(&proposal, &cache, subject);
        if !sound.left_out.contains_key(UNTRIED) {
            cache.illegal = illegal_combinations(&mut caller, &probes, sound.space, learning)?;
        }
        cache.save();
    }
    Ok(Some(Learned { calls: caller.observed.calls, ..sift(&proposal, &cache, subject) }))
}

/// Finds the fate of each value that the cache lacks.
fn try_values(
    caller: &mut Caller,
    probes: &Probes,
    proposal: &Proposal,
    cache: &mut Cache,
    learning: Learning,
) -> io::Result<()> {
    let mut untried = Vec::new();
    for (name, values) in &proposal.values {
        let new = values.iter().filter(|value| cache.fate(name, value).is_none());
        // A default is tried only if no other value shows that this build takes such values.
        let is_sound = |value: &String| cache.fate(name, value).is_none_or(|it| it == Fate::Sound);
        let is_in_doubt = values.len() == 1 || !values.iter().all(is_sound);
        let new = new.filter(|&value| proposal.defaults.get(name) != Some(value) || is_in_doubt);
        untried.extend(new.map(|value| (name, value, value == "0" && values.len() > 2)));
    }
    let (untried, cache) = (Mutex::new(untried), Mutex::new(cache));
    let Caller { lab, subject, .. } = *caller;
    let next = || untried.lock().ok()?.pop().filter(|_| learning.has_time());
    let work = || {
        let mut caller = Caller::new(lab, subject);
        while let Some((name, value, is_zero)) = next() {
            let fate =
                probes.fate(&mut caller, &[(name.clone(), value.clone())].into(), is_zero)?;
            if let Ok(mut cache) = cache.lock() {
                cache.fates.entry(name.clone()).or_default().insert(value.clone(), fate);
            }
        }
        io::Result::Ok(caller.observed.calls)
    };
    caller.observed.calls += thread::scope(|scope| {
        let workers: Vec<_> = (0..learning.threads).map(|_| scope.spawn(work)).collect();
        workers.into_iter().map(|it| it.join().expect("a probe panicked")).sum::<io::Result<u64>>()
    })?;
    Ok(())
}

/// Draws options until many draws in a row are accepted, and bisects each that is refused. Gives
/// `None` if the time runs out. A run learns the rarer combinations as it meets them.
fn illegal_combinations(
    caller: &mut Caller,
    probes: &Probes,
    mut space: OptionSpace,
    learning: Learning,
) -> io::Result<Option<Vec<Options>>> {
    const ACCEPTED_IN_A_ROW: usize = 20;
    const MOST: usize = 200;
    let (mut rng, mut accepted) = (seed::rng("illegal"), 0);
    while accepted < ACCEPTED_IN_A_ROW && space.illegal.len() < MOST {
        if !learning.has_time() {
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
        // The profile vouches for its own values, so all that goes wrong with them is a finding.
        let is_vouched_for = subject.profile().options.contains_key(name);
        let fate = |value: &String| match cache.fate(name, value) {
            Some(Fate::Refused) => Some(Fate::Refused),
            _ if is_vouched_for => Some(Fate::Sound),
            None if proposal.defaults.get(name) == Some(value) => Some(Fate::Sound),
            Some(Fate::Sound) if value == "0" && proposal.divisors.contains(name) => {
                Some(Fate::Divisor)
            }
            fate => fate,
        };
        // Its other values would ask another question too, if only on other formulas.
        if values.iter().any(|value| fate(value) == Some(Fate::ChangesQuestion)) {
            leave_out(CHANGES_QUESTION, bare(name));
            continue;
        }
        if values.iter().any(|value| fate(value).is_none()) {
            leave_out(UNTRIED, bare(name));
            continue;
        }
        let (sound, others): (Vec<_>, Vec<_>) =
            values.iter().partition(|it| fate(it) == Some(Fate::Sound));
        for value in others {
            let why = match fate(value) {
                Some(Fate::Fatal) => FATAL,
                Some(Fate::Divisor) => "its help describes a divisor, which 0 cannot be",
                _ => "the program refuses it",
            };
            leave_out(why, option_words(&[(name.clone(), value.clone())].into()).join(" "));
        }
        if sound.iter().any(|&value| proposal.defaults.get(name) != Some(value)) {
            learned.space.values.insert(name.clone(), sound.into_iter().cloned().collect());
        }
    }
    learned.space.defaults = proposal.defaults.clone();
    learned.space.illegal = cache.illegal.clone().unwrap_or_default();
    let list = |why: &str| learned.left_out.get(why).map(|all| all.join(", "));
    let untried = learned.left_out.get(UNTRIED).map(Vec::len);
    learned.notes = Vec::from_iter([
        list(CHANGES_QUESTION).map(|all| format!("left out, as they change the question or the kind of answer: {all}")),
        list(FATAL).map(|all| format!("left out, as they crash or hang it on every formula: {all}. We take these for illegal values, which it may want to refuse")),
        untried.map(|count| format!("there was no time to try {count} of its options; the next run goes on, or `countercheck options` tries them all")),
    ].into_iter().flatten());
    learned
}

impl Learning {
    fn has_time(self) -> bool {
        self.deadline.is_none_or(|deadline| Instant::now() < deadline)
    }
}
