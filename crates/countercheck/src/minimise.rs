//! Walking proptest's value tree from a case to smaller ones, while a predicate holds.

use std::hash::{BuildHasher, RandomState};
use std::{iter, thread};

use countercheck_gen::{CaseTree, Input};
use fnv::FnvHashMap;
use proptest::strategy::ValueTree;

use crate::check::{Halt, Meter};

/// What a walk may spend.
#[derive(Clone, Copy)]
pub(crate) struct Walk<'a> {
    pub(crate) meter: &'a Meter<'a>,
    pub(crate) calls: u64,
    /// How many candidates may be tried at once.
    pub(crate) threads: usize,
}

/// Where a walk goes from a candidate.
pub(crate) enum Step {
    /// The predicate holds of it, so on to smaller ones.
    Down,
    /// It does not, so back to another.
    Back,
    Stop,
}

/// Runs `test` on one candidate after another, none twice, and has `step` judge each result.
/// Says whether it has come to a case from which no step leads down.
pub(crate) fn minimise<T: Send>(
    from: Input,
    walk: Walk,
    test: impl Fn(&Input) -> Result<T, Halt> + Sync,
    mut step: impl FnMut(T) -> Result<Step, Halt>,
) -> Result<bool, Halt> {
    let last_call = walk.meter.calls().saturating_add(walk.calls);
    // By hash, as a user's file may be too large to keep. A result is taken out once it is used.
    let (mut tried, hasher) = (FnvHashMap::<u64, Option<T>>::default(), RandomState::new());
    let (mut tree, mut misses) = (CaseTree::new(from), 0);
    let mut has_more = tree.simplify();
    while has_more && walk.meter.calls() < last_call {
        let candidate = tree.current();
        let key = hasher.hash_one(&candidate.case);
        if !tried.contains_key(&key) {
            // Trying those that would come next pays more, the more have missed in a row.
            let mut ahead = tree.clone();
            let next = iter::from_fn(|| ahead.complicate().then(|| ahead.current()));
            let next = next.take((walk.threads - 1).min(misses / 3));
            let mut guesses = FnvHashMap::from_iter(next.map(|it| (hasher.hash_one(&it.case), it)));
            guesses.retain(|other, _| *other != key && !tried.contains_key(other));
            let test = &test;
            let results = thread::scope(|scope| {
                let spawn = |(key, guess)| scope.spawn(move || (key, test(&guess)));
                let others = Vec::from_iter(guesses.into_iter().map(spawn));
                let own = (key, test(&candidate));
                let joined = others.into_iter().map(|it| it.join().expect("a check panicked"));
                Vec::from_iter(iter::once(own).chain(joined))
            });
            for (key, result) in results {
                tried.insert(key, Some(result?));
            }
        }
        let result = tried.get_mut(&key).and_then(Option::take);
        (has_more, misses) = match result.map_or(Ok(Step::Back), &mut step)? {
            Step::Down => (tree.simplify(), 0),
            Step::Back => (tree.complicate(), misses + 1),
            Step::Stop => return Ok(false),
        };
    }
    Ok(!has_more)
}
