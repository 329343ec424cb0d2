//! The constants that tune the search, each with its reason. What decides a verdict by the rules,
//! such as a ratio of times or a chance of false alarm, stands beside its check.

use std::time::Duration;

use countercheck_oracle::Budget;

// Sharing out the time

/// The time of a run that gives neither `--cases` nor `--time`. It leaves room within a minute
/// for cargo to start us, and for the reports.
pub(crate) const DEFAULT_TIME: Duration = Duration::from_secs(57);
/// The least that a short run lowers the time limit to, where --timeout is not given.
pub(crate) const SHORT_TIMEOUT: Duration = Duration::from_secs(2);
/// The most of a run's time that goes to learning options. The next run goes on from there.
pub(crate) const LEARNING_SHARE: f64 = 0.3;
/// A run should have at least this many batches, so that every source gets several.
pub(crate) const FEWEST_BATCHES: f64 = 200.0;
/// About how many calls a batch makes. A call that takes a larger part of a slow batch is stopped.
pub(crate) const CALLS_IN_A_BATCH: u32 = 6;
/// After this many batches with nothing to ask, a source has run dry and is closed.
pub(crate) const IDLE_BATCHES: u32 = 30;
/// What a source's time counts once it has covered its few formulas.
pub(crate) const COST_AFTER_ENOUGH: f64 = 10.0;
/// Sizes fall by this factor after a slow batch, as one more of them is dear.
pub(crate) const SIZE_AFTER_SLOW: f64 = 0.85;
/// They creep back by this step after a quick one.
pub(crate) const SIZE_STEP: f64 = 0.01;
/// Below this part of a generator's range, formulas show little.
pub(crate) const SMALLEST_SIZE: f64 = 0.2;

/// What no verdict waits for gets at most this much of the half that new cases leave.
pub(crate) const SPARE_SHARE: f64 = 0.8;
/// Following up stopped calls may take this much of the time of the search, and so may studying old failures.
pub(crate) const FOLLOW_UP_SHARE: f64 = 0.2;
/// With no baseline, no follow-up starts after this part of a run, as it might end long after the run should.
pub(crate) const LAST_FOLLOW_UP: f64 = 0.7;
/// The cases of one symptom that may wait for a follow-up. Few runs get to as many.
pub(crate) const MOST_WAITING: usize = 32;

/// The end of a run in which no batch starts, so that a late failure can be judged and shrunk.
pub(crate) fn last_stretch(time: Duration, start_up: Duration) -> Duration {
    let usual = time.mul_f64(0.05).clamp(Duration::from_secs(3), Duration::from_secs(60));
    usual.min(time.mul_f64(0.15)).max((start_up * 2 * CALLS_IN_A_BATCH).min(time / 3))
}

// Drawing cases

/// How many inputs are tried for one case before the subject is taken to support none.
pub(crate) const ATTEMPTS: u64 = 100;
/// How many cases a trial's first batch may have, if none of them reaches a verdict.
pub(crate) const MOST_FOR_A_VERDICT: u64 = 10;
/// A relation asks several times where a generator's trial asks once, so it stays smaller.
pub(crate) const RELATION_SIZE: f64 = 0.85;
/// A trigger may fail once in this many cases. So one that fails on few formulas soon comes back,
/// as other faults may need it too.
pub(crate) const SELDOM: u64 = 150;
/// How many failures with one symptom may be probed in vain for a trigger.
pub(crate) const MOST_IN_VAIN: usize = 5;
/// The work that the oracle may usually spend on a case, in about milliseconds.
pub(crate) const ORACLE_BUDGET: u64 = 400;
/// The most solutions that are sought as a lower bound on a count.
pub(crate) const WITNESSES: usize = 2000;
/// How many variables are fixed, at most, in search of a part that the oracle can count.
pub(crate) const MAX_SPLITS: usize = 40;
/// The share of formulas that get the oddities of real files. The rest test what lies behind the parser.
pub(crate) const ODD_SHARE: f64 = 0.25;

// Learning options

/// Values that are tried in one call. Most are right, so few groups have to be split.
pub(crate) const VALUES_TOGETHER: usize = 8;
/// Combinations that must be accepted in a row, before no more illegal ones are looked for.
pub(crate) const ACCEPTED_IN_A_ROW: usize = 20;
/// The most combinations that are tried for that.
pub(crate) const MOST_COMBINATIONS: usize = 200;

// The guided search

/// The lines of a stream that are looked at, counted from its end. That is where a program sums up
/// its search. A preprocessor's running log comes before, and would outweigh it.
pub(crate) const STATISTICS_LINES: usize = 50;
/// The numbers of a line that are looked at. A list of variables is no statistic.
pub(crate) const NUMBERS_IN_A_LINE: usize = 6;
/// A subject that prints random words must not fill the memory.
pub(crate) const MOST_SIGNS: usize = 50_000;
/// The cases that it keeps to vary. More would make each pick slower, and no better.
pub(crate) const MOST_KEPT: usize = 1000;
/// How many of the kept cases go on to the next run.
pub(crate) const MOST_SAVED: usize = 200;
/// How many cases it takes to tell what is rare.
pub(crate) const FEWEST_SEEN: u32 = 60;

// The search for changed lines

/// A changed line is seldom run if it has a smaller share of the independent cases than this. For a
/// more common one, variants of kept cases show no more bugs in the same time than new cases do.
pub(crate) const SELDOM_RUN: f64 = 0.05;
/// How many such cases it takes to tell that it has more.
pub(crate) const CASES_FOR_A_SHARE: u64 = 200;
/// The share of the guided search's cases that go to a seldom-run line, once one has run it.
pub(crate) const STEERED_SHARE: f64 = 0.8;
/// The cases that are kept for each. With more, a new way to reach it would hardly be picked.
pub(crate) const KEPT_FOR_A_LINE: usize = 20;
/// One in so many measured cases goes to the plain build too, as some bugs show only in optimised code.
pub(crate) const ONE_IN_UNMEASURED: u64 = 8;

// Shrinking

/// A flaky fault passes by chance all the time, so shrinking it soon stops paying.
pub(crate) const CALLS_IF_FLAKY: u64 = 200;
/// The clauses that are taken out in turn, for a neighbour of the shrunk case that passes.
pub(crate) const PASSING_NEIGHBOURS: usize = 8;
/// Renamings of a shrunk case that are tried, to see whether it needs an option only by chance.
pub(crate) const NEARBY_RENAMINGS: u64 = 10;
/// The same for seeds.
pub(crate) const NEARBY_SEEDS: u32 = 8;
/// The same for edits of a tiny formula, which are quick.
pub(crate) const NEARBY_EDITS: u64 = 150;
/// The calls that a run spends on shrinking one failure. `reduce` goes on from there.
pub(crate) const CALLS_TO_SHRINK: u64 = 3000;
/// The same in time, for a slow subject in a run that has no limit.
pub(crate) const TIME_TO_SHRINK: Duration = Duration::from_secs(100);
/// The part of one failure's time that goes to making it smaller.
pub(crate) const WALKING_SHARE: f64 = 0.75;
/// The share of the time left for a failure that no shrunk case explains. Others may yet be found.
pub(crate) const URGENT_SHARE_OF_TIME: f64 = 0.4;
/// The same for one that is probably a repeat.
pub(crate) const OTHER_SHARE_OF_TIME: f64 = 0.08;
/// Once shrinking has had this much of the time of the search, the first kind of failure waits.
pub(crate) const URGENT_SHARE_OF_SEARCH: f64 = 0.6;
/// The same for the second kind.
pub(crate) const OTHER_SHARE_OF_SEARCH: f64 = 0.1;

// Triage

/// The least time that proves a hang. A busy machine can hold up any process for a second.
pub(crate) const PROOF_OF_A_HANG: Duration = Duration::from_secs(3);
/// The most that a busy machine may stretch that proof, which must still fit in the run.
pub(crate) const MOST_CROWDING: f64 = 2.5;
/// What the oracle may spend on a formula that counts as easy.
pub(crate) const EASY: Budget = Budget::millis(10);
/// The calls in which a case on which the subject gives up must have been shrunk to the end.
pub(crate) const CALLS_TO_PROVE_A_HANG: u64 = 1000;
/// A busy machine can make a quick answer miss the short limit. The limit is then doubled.
pub(crate) const SHORT_LIMITS: u32 = 3;
/// After this many slow answers, the case may itself be only a little slower than they are.
pub(crate) const SLOW_ANSWERS: u32 = 3;
/// The calls that go to smaller cases, in search of one that settles whether a failure is old,
/// or that shows a hang behind a call which we stopped.
pub(crate) const CALLS_TO_SETTLE: u64 = 300;
/// The renamings of a case on which a build is tried, to see whether it has some fault.
pub(crate) const RENAMINGS: u64 = 200;
/// The same where only the report asks.
pub(crate) const FEW_RENAMINGS: u64 = 20;
/// The repeats of a flaky case. A fault that shows once in twenty is then seen nearly surely.
pub(crate) const MOST_REPEATS: u64 = 200;

/// The passes in a row that show a steady fault to be fixed. One that shows nine times in ten
/// often looks steady.
pub(crate) const PASSES_OF_A_FIX: usize = 5;

/// How often a call is traced for the sake of an ending that it had once.
pub(crate) const MOST_TRACED: u64 = 10;
/// How often a debugger may show no stack: on one case, or on a symptom that has never had one.
pub(crate) const MOST_DEBUGGED_IN_VAIN: u32 = 3;
/// The same where a flaky crash has been accepted. One that shows in a quarter of its calls then
/// goes without a stack once in 5,000 cases.
pub(crate) const MOST_DEBUGGED_IF_FLAKY: u32 = 30;
/// A debugger may take this much of the time of the search where it only tells new crashes apart.
pub(crate) const DEBUGGER_SHARE: f64 = 0.25;
/// Of the old failures that look alike, the cases that are saved.
pub(crate) const OLD_CASES_KEPT: usize = 3;

// Timing against a baseline

/// A family that a program finds easy at any size stops growing here.
pub(crate) const MOST_TIMED_VARIABLES: u32 = 20_000;
/// How often each family is timed, before it has little more to show.
pub(crate) const TIMED_ROUNDS: u64 = 12;
