//! All that a simulated run depends on.

use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::{Just, Strategy, prop_oneof};
use proptest::sample::{select, subsequence};
use proptest::{bool, option};

use super::fault::{self, Fault};

/// The most variables of a generated formula. It keeps the oracle quick.
pub(super) const MOST_VARIABLES: u32 = 10;

#[derive(Clone, Debug)]
pub(super) struct World {
    pub(super) subject: Build,
    pub(super) baseline: Option<Build>,
    /// The build whose findings have been accepted.
    pub(super) accepted: Option<Build>,
    pub(super) machine: Machine,
    pub(super) flags: Flags,
    /// The time at which each shard is interrupted, to be resumed.
    pub(super) interruption: Option<Duration>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Build {
    pub(super) faults: Vec<Fault>,
    /// It decides which cases the chaotic faults show on. Line numbers and logs change with it too.
    pub(super) heuristic: u8,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Machine {
    pub(super) start_up: Duration,
    /// What each further variable multiplies the work by, as for an enumerator. 1 is a real counter.
    pub(super) growth: f64,
    /// How many times as long a call takes in the seconds in which others use the machine.
    pub(super) load: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Flags {
    pub(super) seed: u64,
    pub(super) threads: usize,
    pub(super) time: Option<Duration>,
    pub(super) cases: Option<u64>,
    pub(super) timeout: Option<Duration>,
    pub(super) shards: u64,
    /// The files of a named corpus.
    pub(super) files: u64,
    /// Beside the corpus, the trials whose names hold one of these.
    pub(super) filters: Vec<&'static str>,
}

impl World {
    /// Whether the subject has the faults of its baseline, or some of them. With none, whether it has no fault.
    pub(super) fn is_no_worse(&self) -> bool {
        let Build { faults, heuristic } = &self.subject;
        self.baseline.as_ref().map_or(faults.is_empty(), |old| {
            old.heuristic == *heuristic && faults.iter().all(|it| old.faults.contains(it))
        })
    }

    pub(super) fn story(&self) -> &'static str {
        match (&self.baseline, self.is_no_worse()) {
            (None, true) => "sound, alone:",
            (None, false) => "faulty, alone:",
            (Some(_), true) => "no worse:",
            (Some(_), false) => "changed:",
        }
    }
}

pub(super) fn any() -> impl Strategy<Value = World> {
    let millis = |all: &[u64]| select(all.to_vec()).prop_map(Duration::from_millis);
    let machine = (
        millis(&[20, 50, 50, 200, 1000]),
        select(vec![1.0, 1.0, 1.0, 1.0, 2.0, 3.0]),
        select(vec![1.0, 1.0, 2.0, 4.0]),
    )
        .prop_map(|(start_up, growth, load)| Machine { start_up, growth, load });
    let bounds = prop_oneof![
        6 => millis(&[1000, 3000, 10_000, 10_000, 20_000]).prop_map(|time| (Some(time), None)),
        1 => Just((None, None)),
        3 => (1..12u64).prop_map(|cases| (None, Some(cases))),
        1 => (millis(&[3000, 30_000]), 1..30u64).prop_map(|(time, cases)| (Some(time), Some(cases))),
    ];
    let trials = vec!["degenerate", "enumerator", "3satgen", "guided", "::mr", "rename", "slower"];
    let flags =
        (0..1000u64, 1..4usize, bounds, option::weighted(0.3, millis(&[2000, 5000, 60_000])))
            .prop_flat_map(move |(seed, threads, (time, cases), timeout)| {
                (
                    select(vec![1, 1, 1, 2, 3]),
                    select(vec![0, 0, 1, 4]),
                    subsequence(trials.clone(), 1..5),
                )
                    .prop_map(move |(shards, files, filters)| Flags {
                        seed,
                        threads,
                        time,
                        cases,
                        timeout,
                        shards,
                        files,
                        filters,
                    })
            });
    (builds(), machine, flags, option::weighted(0.25, millis(&[500, 2000, 8000]))).prop_map(
        |((subject, baseline, accepted), machine, flags, interruption)| World {
            subject,
            baseline,
            accepted,
            machine,
            flags,
            interruption,
        },
    )
}

/// A subject, its baseline, and a build whose findings have been accepted. They have a history in common.
fn builds() -> impl Strategy<Value = (Build, Option<Build>, Option<Build>)> {
    let old = vec((fault::any(), bool::weighted(0.8)), 0..3);
    let new = option::weighted(0.5, (fault::any(), bool::ANY));
    (old, new, bool::weighted(0.2), bool::weighted(0.7), 0..6u8).prop_map(
        |(old, new, is_retuned, has_baseline, accepts)| {
            let baseline = Build { faults: old.iter().map(|it| it.0).collect(), heuristic: 0 };
            // A botched fix fails the cases of an old fault in another way.
            let new = new.map(|(fault, is_botched)| match old.first().filter(|_| is_botched) {
                Some((old, _)) => Fault { trigger: old.trigger, ..fault },
                None => fault,
            });
            let mut faults = Vec::from_iter(old.iter().filter(|it| it.1).map(|it| it.0));
            // Twice the same flaky fault would look like no change, and show more often.
            faults.extend(new.filter(|it| !faults.contains(it)));
            let subject = Build { faults, heuristic: is_retuned.into() };
            // A new fault may have been there before the baseline, and been accepted then.
            let accepted = [Some(baseline.clone()), Some(subject.clone())]
                .into_iter()
                .nth(accepts.into())
                .flatten();
            (subject, has_baseline.then_some(baseline), accepted)
        },
    )
}
