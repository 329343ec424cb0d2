//! The work that waits, and which job comes next.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use super::sources::Sources;
use super::timetable::{Purpose, Timetable};
use crate::check::{Failure, Kind};
use crate::finding::{Bucket, Key, Place};
use crate::source::BatchSpec;
use crate::state::{State, Suspect};
use crate::subject::Lab;
use crate::triage::{Ruling, Verdict};
use crate::tuning;

pub(super) enum Job {
    /// With the time at which its last call is stopped.
    Search(BatchSpec, Duration),
    /// With whether there is time to tell new crashes apart.
    FirstLook(Suspect, bool),
    CloserLook(Suspect, Box<Ruling>),
    /// With the position of the subject, and the time that it may take.
    Study(usize, Failure, Option<Duration>),
    Shrink(ShrinkJob),
}

pub(super) struct ShrinkJob {
    /// The position of the bucket, and the bucket as it is now.
    pub(super) at: usize,
    pub(super) bucket: Box<Bucket>,
    pub(super) subject: usize,
    pub(super) time: Option<Duration>,
}

/// What the timetable learns from a job.
#[derive(Default)]
pub(super) struct Done {
    /// Whether it was a look that took calls.
    pub(super) has_looked: bool,
    /// The time that a first look has spent under a debugger.
    pub(super) debugging: Duration,
}

impl Job {
    pub(super) fn purpose(&self) -> Purpose {
        match self {
            Self::Search(..) => Purpose::Search,
            Self::FirstLook(..) => Purpose::FirstLook,
            Self::CloserLook(suspect, _) if suspect.is_counted => Purpose::FollowUp,
            Self::CloserLook(..) => Purpose::CloserLook,
            Self::Study(..) => Purpose::Study,
            Self::Shrink(_) => Purpose::Shrink,
        }
    }
}

pub(super) struct Agenda<'a> {
    pub(super) lab: &'a Lab,
    pub(super) state: State,
    pub(super) sources: Sources,
    pub(super) timetable: Timetable,
    /// Whether the time is only our default, which gives way to the cases that the user has named.
    pub(super) is_time_soft: bool,
    pub(super) fail_fast: bool,
    pub(super) most_shrinking: usize,
    pub(super) queues: Queues,
}

#[derive(Default)]
pub(super) struct Queues {
    /// The suspects that have left the state's queue, and have no verdict yet.
    pub(super) in_triage: Vec<Suspect>,
    doubts: VecDeque<(Suspect, Ruling)>,
    /// The buckets that closer looks under way may open.
    opening: Vec<(Place, Box<Key>)>,
    /// By symptom.
    follow_ups: BTreeMap<String, FollowUps>,
    studies: Vec<(usize, Failure)>,
    pub(super) shrinking: Vec<usize>,
    /// Whether the findings have changed since they were last shown.
    pub(super) has_news: bool,
}

/// The cases of one symptom that a closer look might show to be new failures.
#[derive(Default)]
struct FollowUps {
    /// The smallest comes first, as it is the least likely to be hard.
    waiting: Vec<(Suspect, Ruling)>,
    begun: u32,
}

impl Agenda<'_> {
    /// The next job of a thread. Past the end of the run each may see one more triage through, and
    /// `overtime` is the closest look that it has finished since.
    pub(super) fn next(&mut self, now: Duration, overtime: Option<Purpose>) -> Option<Job> {
        let is_open = !self.state.failed_fast && now < self.timetable.search_end(now);
        let is_searching = is_open && !self.sources.is_exhausted();
        if self.state.failed_fast || self.sources.is_exhausted() {
            self.timetable.forgo_half();
        }
        let job = (self.triage(now, is_searching, overtime))
            .or_else(|| self.shrink(now, is_searching, true))
            .or_else(|| self.follow_up(now, is_searching))
            .or_else(|| self.search(now, is_open))
            .or_else(|| self.shrink(now, is_searching, false))?;
        self.timetable.start(job.purpose(), now);
        Some(job)
    }

    fn search(&mut self, now: Duration, is_open: bool) -> Option<Job> {
        let takes_owed = self.is_time_soft && !self.state.failed_fast;
        let (batch, is_owed) = self.sources.issue(&mut self.state, is_open, takes_owed)?;
        let end = if is_owed && takes_owed { Duration::MAX } else { self.timetable.last_call(now) };
        Some(Job::Search(batch, end))
    }

    fn triage(
        &mut self,
        now: Duration,
        is_searching: bool,
        overtime: Option<Purpose>,
    ) -> Option<Job> {
        let (state, timetable) = (&self.state, &self.timetable);
        let is_red = state.buckets.iter().any(|it| it.key.accepted.is_none());
        let may = |purpose, suspect: &Suspect| match purpose {
            _ if state.failed_fast => false,
            // That takes no call, and is no failure to be left undecided.
            Purpose::FirstLook if suspect.failure.was_stopped(self.lab.limits) => true,
            _ if self.is_time_soft && suspect.is_named => true,
            _ if is_searching => timetable.may_interrupt(purpose, now),
            _ if !timetable.is_over(now) => true,
            _ if !timetable.has_overtime_for(purpose, now) => false,
            Purpose::FirstLook => overtime.is_none(),
            // A run that has failed needs no more proof.
            _ => overtime.is_none_or(|it| it == Purpose::FirstLook) && !is_red,
        };
        // While one look may open its bucket, the next is likely to be a repeat.
        let key = |(suspect, it): &(Suspect, Ruling)| state.bucket_for(suspect, &it.failure).err();
        let is_held =
            |key: Box<Key>| is_searching && self.queues.opening.iter().any(|it| it.1 == key);
        let is_due = |it: &(Suspect, Ruling)| {
            may(Purpose::CloserLook, &it.0) && !key(it).is_some_and(is_held)
        };
        if let Some(at) = self.queues.doubts.iter().position(is_due) {
            let opening = key(&self.queues.doubts[at]);
            let (suspect, ruling) = self.queues.doubts.remove(at)?;
            self.queues.opening.extend(opening.map(|key| (suspect.place, key)));
            return Some(Job::CloserLook(suspect, ruling.into()));
        }
        let at = state.suspects.iter().position(|it| may(Purpose::FirstLook, it))?;
        let suspect = self.state.suspects.remove(at)?;
        self.queues.in_triage.push(suspect.clone());
        Some(Job::FirstLook(
            suspect,
            !self.state.plan.adapts() || self.timetable.has_time_to_debug(now),
        ))
    }

    /// The run has failed already, so a failure that looks the same needs no proof of its own. But
    /// a file of the user's that is only slow must not take the blame for another.
    fn is_repeat(&self, suspect: &Suspect, ruling: &Ruling) -> bool {
        ruling.verdict == Verdict::New
            && !(suspect.is_named && ruling.failure.gave_up().is_some())
            && self.state.is_repeat(suspect, &ruling.failure)
    }

    /// Takes the result of a first look.
    pub(super) fn consider(&mut self, suspect: Suspect, ruling: Ruling) {
        // One that has been counted is a follow-up that was interrupted.
        if ruling.needs_closer_look(suspect.is_named) || suspect.is_counted && !ruling.is_final() {
            if self.is_repeat(&suspect, &ruling) {
                return self.settle(suspect, ruling);
            }
            return self.queues.doubts.push_back((suspect, ruling));
        }
        if !ruling.is_final() {
            let waiting = &mut self
                .queues
                .follow_ups
                .entry(ruling.failure.symptom.key())
                .or_default()
                .waiting;
            waiting.push((Suspect { is_counted: true, ..suspect.clone() }, ruling.clone()));
            waiting.sort_by_key(|(it, _)| size(&it.failure));
            waiting.truncate(tuning::MOST_WAITING);
        }
        self.settle(suspect, ruling);
    }

    /// Counts a verdict, and has the search draw less of what is no news.
    pub(super) fn settle(&mut self, suspect: Suspect, ruling: Ruling) {
        self.release(&suspect, &ruling);
        if suspect.is_counted && ruling.verdict != Verdict::New {
            return;
        }
        let (subject, Ruling { verdict, failure, .. }) =
            (&self.lab.subjects[suspect.subject], ruling);
        let (key, space) = (failure.symptom.key(), &subject.options);
        let is_unknown = matches!(verdict, Verdict::New | Verdict::Accepted(_) | Verdict::Old)
            && subject.shunned.count(&key, &failure.input.case, space);
        // Shrinking finds what triggers a new failure.
        let is_worth_study = verdict != Verdict::New && (is_unknown || failure.refuses_options());
        if space.adapts()
            && is_worth_study
            && self.queues.studies.iter().all(|it| it.1.symptom.key() != key)
        {
            self.queues.studies.push((suspect.subject, failure.clone()));
        }
        self.state.failed_fast |= self.fail_fast && verdict == Verdict::New;
        if self.state.settle(subject, suspect, verdict, failure) {
            self.take_news();
        }
    }

    /// A bucket has changed, so the findings have, and doubts may have become repeats.
    pub(super) fn take_news(&mut self) {
        self.queues.has_news = true;
        while let Some(at) = self.queues.doubts.iter().position(|it| self.is_repeat(&it.0, &it.1))
            && let Some((suspect, ruling)) = self.queues.doubts.remove(at)
        {
            self.settle(suspect, ruling);
        }
    }

    /// Ends a suspect's triage, and takes from it what sizes the subject copes with.
    fn release(&mut self, suspect: &Suspect, ruling: &Ruling) {
        self.queues.in_triage.retain(|it| it.place != suspect.place);
        self.queues.opening.retain(|it| it.0 != suspect.place);
        let Failure { symptom, input, .. } = &suspect.failure;
        if symptom.kind == Kind::Hang && input.case.options.is_empty() {
            self.sources.note_slow(suspect.place.1, input.case.problem.vars);
        }
        if let Verdict::Hard(_, variables) = ruling.verdict {
            self.sources.note_hard(variables);
        }
    }

    fn follow_up(&mut self, now: Duration, is_searching: bool) -> Option<Job> {
        let timetable = &self.timetable;
        let has_share = |purpose| timetable.is_within(purpose, tuning::FOLLOW_UP_SHARE, now);
        let may = |purpose| {
            !self.state.failed_fast
                && timetable.under_way(Some(purpose)) == 0
                && timetable.may_interrupt(purpose, now)
                && !timetable.is_over(now)
        };
        if is_searching
            && !self.queues.studies.is_empty()
            && may(Purpose::Study)
            && has_share(Purpose::Study)
        {
            let (subject, failure) = self.queues.studies.remove(0);
            let time = timetable.allowance(tuning::OTHER_SHARE_OF_TIME, true, now);
            return Some(Job::Study(subject, failure, time));
        }
        let is_news = |(suspect, it): &(Suspect, Ruling)| {
            // A baseline soon shows whether a case is only hard.
            let has_baseline = self.lab.subjects[suspect.subject].baseline.is_some();
            (has_baseline || !timetable.is_late(now))
                && self.state.bucket_for(suspect, &it.failure).is_err()
        };
        // Symptoms take turns, and the first case of each does not wait for its share.
        let is_due = |it: &&mut FollowUps| {
            (it.begun == 0 || has_share(Purpose::FollowUp))
                && it.waiting.first().is_some_and(is_news)
        };
        let due =
            self.queues.follow_ups.values_mut().filter(|_| may(Purpose::FollowUp)).filter(is_due);
        let queue = due.min_by_key(|it| it.begun)?;
        let (suspect, ruling) = queue.waiting.remove(0);
        queue.begun += 1;
        // If it is interrupted, it may have seen a failure, so a resumed run must finish it.
        self.queues.in_triage.push(suspect.clone());
        Some(Job::CloserLook(suspect, ruling.into()))
    }

    /// The smallest failure that no shrunk case explains, or else the smallest of all. Most repeat
    /// a fault that has been shrunk, but a second fault can look the same until it is shrunk too.
    fn shrink(&mut self, now: Duration, is_searching: bool, interrupts: bool) -> Option<Job> {
        let (buckets, timetable) = (&self.state.buckets, &self.timetable);
        // Half the threads go on searching, so that one common fault does not hide the rest.
        let is_busy = interrupts && self.queues.shrinking.len() >= self.most_shrinking;
        if is_busy
            || timetable.is_over(now)
            || is_searching && !timetable.may_interrupt(Purpose::Shrink, now)
        {
            return None;
        }
        let waiting =
            buckets.iter().enumerate().filter(|(at, _)| !self.queues.shrinking.contains(at));
        let ranks = Vec::from_iter(waiting.filter_map(|(at, bucket)| {
            let size = size(bucket.half_shrunk.as_ref().or(bucket.unshrunk.as_ref())?);
            Some((buckets.iter().any(|it| it.explains(bucket, buckets)), size, at))
        }));
        let &(is_explained, _, at) = ranks.iter().min()?;
        let (of_search, of_rest) = match is_explained {
            false => (tuning::URGENT_SHARE_OF_SEARCH, tuning::URGENT_SHARE_OF_TIME),
            true => (tuning::OTHER_SHARE_OF_SEARCH, tuning::OTHER_SHARE_OF_TIME),
        };
        if is_searching
            && self.state.plan.adapts()
            && !timetable.is_within(Purpose::Shrink, of_search, now)
        {
            return None;
        }
        let is_last = ranks.iter().all(|it| it.0 || it.2 == at);
        let share = if is_last && !is_searching { 1.0 } else { of_rest };
        let (bucket, time) = (&buckets[at], timetable.allowance(share, is_searching, now));
        let subject = self.lab.subjects.iter().position(|it| it.name == bucket.key.subject)?;
        self.queues.shrinking.push(at);
        Some(Job::Shrink(ShrinkJob { at, bucket: bucket.clone().into(), subject, time }))
    }

    /// The state with all that is still to be done.
    pub(super) fn snapshot(&self) -> State {
        let mut state = self.state.clone();
        state.first_looks = self.timetable.first_looks().as_secs_f64();
        state.longest_triage =
            state.longest_triage.max(self.timetable.longest_triage().as_secs_f64());
        state.suspects.extend(self.queues.in_triage.iter().cloned());
        state
    }
}

fn size(failure: &Failure) -> usize {
    let problem = &failure.input.case.problem;
    problem.vars as usize + problem.clauses.literals().len()
}
