//! QuickSampler (Dutra, Laeufer, Bachrach and Sen, ICSE 2018), with every sample checked.
//!
//! `docs/sampling.md` describes the algorithm and where this one departs from it.

mod bits;
mod lanes;
mod mutations;
mod remainder;
mod space;

use std::collections::VecDeque;
use std::iter::FusedIterator;
use std::mem;

use countercheck_cnf::{Lit, Problem};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rustc_hash::FxHashSet;

use crate::budget::{Budget, Meter};
use crate::formula::{Code, code};
use crate::sat::{Nearest, Solver};
use bits::Bits;
use lanes::{BatchChecker, LANES};
pub use mutations::MAX_MUTATIONS;
use mutations::{Mutation, Mutations};
use remainder::Remainder;
use space::Space;

/// What an epoch may spend on solver calls in a row that give no new mutation.
const STALL_BUDGET: Budget = Budget::millis(20);

/// An epoch is dry unless more than one in this many of its candidates is a new solution.
const DRY_RATIO: u64 = 100;

/// After this many dry epochs in a row, blocking clauses find what is left.
const DRY_EPOCHS: u32 = 6;

/// Why a [`Sampler`] stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// It has given every solution.
    Exhausted,
    /// A solver call ran out of its budget. There may be more solutions.
    GaveUp,
}

/// What a [`Sampler`] has done. It works in batches, so this runs a little ahead of its output.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SamplerStats {
    /// The epochs begun, each with its own base solution.
    pub epochs: u64,
    /// The searches for a nearest solution that found a solution.
    pub searches: u64,
    /// How many of those stopped before they had proved it the nearest.
    pub cut_short: u64,
    /// At index `k - 1`, the candidates made of `k` atomic mutations.
    pub candidates: [u64; MAX_MUTATIONS],
    /// How many of those were solutions, whether or not an earlier epoch had found them.
    pub valid: [u64; MAX_MUTATIONS],
}

/// Distinct solutions over the shown variables, each in rising order of variable.
///
/// They come quickly but not uniformly. All are remembered, at about a bit for each literal.
pub struct Sampler {
    space: Space,
    rng: Xoshiro256PlusPlus,
    budget: Budget,
    batches: BatchChecker,
    /// Decides the candidates that propagation leaves open.
    solver: Solver,
    /// For each place, whether its variable is known to have one value in all solutions.
    fixed: Vec<bool>,
    seen: FxHashSet<Bits>,
    ready: VecDeque<Bits>,
    dry_epochs: u32,
    phase: Phase,
    stats: SamplerStats,
}

enum Phase {
    BetweenEpochs,
    Epoch(Box<Epoch>),
    Remainder(Box<Remainder>),
    Ended(End),
}

/// The search around one base solution.
struct Epoch {
    /// The base solution, over the formula's variables and as a sample.
    model: Vec<bool>,
    base: Bits,
    nearest: Nearest,
    /// The places that are yet to be flipped.
    unflipped: Vec<usize>,
    mutations: Mutations,
    /// The sampler's numbers of candidates and of solutions when the epoch began.
    before: (u64, u64),
}

impl Sampler {
    /// A sampler that gives the same solutions in the same order for the same seed.
    pub fn new(problem: &Problem, seed: u64) -> Self {
        let space = Space::new(problem);
        Self {
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            budget: Budget::millis(10_000),
            batches: BatchChecker::new(&space),
            solver: Solver::prepaid(&space.formula),
            fixed: vec![false; space.len()],
            seen: FxHashSet::default(),
            ready: VecDeque::new(),
            dry_epochs: 0,
            phase: Phase::BetweenEpochs,
            stats: SamplerStats::default(),
            space,
        }
    }

    /// Sets the budget of each solver call, which is otherwise ten seconds' work.
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Why there are no more samples, once that is so.
    pub fn end(&self) -> Option<End> {
        match self.phase {
            Phase::Ended(end) if self.ready.is_empty() => Some(end),
            _ => None,
        }
    }

    /// The work done so far.
    pub fn stats(&self) -> &SamplerStats {
        &self.stats
    }

    /// Does a little work, and gives the next phase, or `None` if a solver call gave up.
    fn advance(&mut self, phase: Phase) -> Option<Phase> {
        Some(match phase {
            Phase::BetweenEpochs if self.dry_epochs == DRY_EPOCHS => {
                let known = mem::take(&mut self.seen).into_iter().collect();
                Phase::Remainder(Box::new(Remainder::new(&self.space, known)))
            }
            Phase::BetweenEpochs => self.begin_epoch()?,
            Phase::Epoch(mut epoch) => {
                let batch: Vec<Mutation> = epoch.mutations.by_ref().take(LANES).collect();
                if !batch.is_empty() {
                    self.check(&mut epoch, batch)?;
                } else if epoch.mutations.is_full() || !self.mutate(&mut epoch)? {
                    let (candidates, found) = self.progress_since(epoch.before);
                    let is_dry = found * DRY_RATIO <= candidates;
                    self.dry_epochs = if is_dry { self.dry_epochs + 1 } else { 0 };
                    return Some(Phase::BetweenEpochs);
                }
                Phase::Epoch(epoch)
            }
            Phase::Remainder(mut remainder) => match remainder.find(&self.space, self.budget)? {
                Some(sample) => {
                    self.ready.push_back(sample);
                    Phase::Remainder(remainder)
                }
                None => Phase::Ended(End::Exhausted),
            },
            Phase::Ended(_) => phase,
        })
    }

    /// How far the numbers of candidates and of solutions have grown from these.
    fn progress_since(&self, (candidates, solutions): (u64, u64)) -> (u64, u64) {
        (self.stats.candidates.iter().sum::<u64>() - candidates, self.seen.len() as u64 - solutions)
    }

    /// Finds the solution nearest to a random assignment, to be the new base.
    fn begin_epoch(&mut self) -> Option<Phase> {
        let Self { space, rng, stats, .. } = self;
        let target: Vec<bool> = (0..space.formula.vars()).map(|_| rng.random()).collect();
        let mut nearest = Nearest::new(&space.formula, &space.shown, &target, rng);
        let Some(model) = search(&mut nearest, None, stats, &mut Meter::new(self.budget))? else {
            return Some(Phase::Ended(End::Exhausted));
        };
        stats.epochs += 1;
        let value = |place| space.var(place).map_or_else(|| rng.random(), |var| model[var]);
        let base = Bits::from_fn(space.len(), value);
        let mut unflipped: Vec<usize> = (0..space.len()).filter(|&at| !self.fixed[at]).collect();
        unflipped.shuffle(rng);
        let epoch = Epoch {
            nearest: Nearest::new(&space.formula, &space.shown, &model, rng),
            mutations: Mutations::new(space.len()),
            before: self.progress_since((0, 0)),
            model,
            base,
            unflipped,
        };
        self.offer(epoch.base.clone());
        Some(Phase::Epoch(Box::new(epoch)))
    }

    /// Flips variables until one gives a new atomic mutation, and says whether one did.
    fn mutate(&mut self, epoch: &mut Epoch) -> Option<bool> {
        let mut stall = Meter::new(STALL_BUDGET);
        while stall.spend(self.space.len() / 64).is_some()
            && let Some(place) = epoch.unflipped.pop()
        {
            let mut flips = Bits::zeros(self.space.len());
            if let Some(var) = self.space.var(place) {
                let (flip, mut meter) = (code(var, !epoch.model[var]), Meter::new(self.budget));
                let found = search(&mut epoch.nearest, Some(flip), &mut self.stats, &mut meter)?;
                stall.charge(meter.spent_of(self.budget));
                let Some(model) = found else {
                    self.fixed[place] = true;
                    continue;
                };
                let differs = |at| self.space.var(at).is_some_and(|v| model[v] != epoch.model[v]);
                flips = Bits::from_fn(self.space.len(), differs);
            }
            flips.set(place);
            if epoch.mutations.learn(&flips) {
                self.stats.candidates[0] += 1;
                self.stats.valid[0] += 1;
                self.offer(epoch.base.xor(&flips));
                return Some(true);
            }
        }
        Some(false)
    }

    /// Applies each mutation to the base, and offers the results that are solutions.
    fn check(&mut self, epoch: &mut Epoch, batch: Vec<Mutation>) -> Option<()> {
        let verdict = self.batches.check(&self.space, &epoch.model, batch.iter().map(|m| &m.flips));
        for (lane, mutation) in batch.into_iter().enumerate() {
            let sample = epoch.base.xor(&mutation.flips);
            let is_valid = verdict(lane).or_else(|| {
                let assumptions: Vec<Code> = self.space.codes(&sample).collect();
                self.solver.solve(&assumptions, &mut Meter::new(self.budget))
            })?;
            self.stats.candidates[mutation.atoms - 1] += 1;
            if is_valid {
                self.stats.valid[mutation.atoms - 1] += 1;
                self.offer(sample);
            }
            epoch.mutations.record(mutation, is_valid);
        }
        Some(())
    }

    fn offer(&mut self, solution: Bits) {
        if self.seen.insert(solution.clone()) {
            self.ready.push_back(solution);
        }
    }
}

/// One search for a nearest solution, entered in the statistics.
fn search(
    nearest: &mut Nearest,
    flip: Option<Code>,
    stats: &mut SamplerStats,
    meter: &mut Meter,
) -> Option<Option<Vec<bool>>> {
    Some(nearest.find(flip, meter)?.map(|near| {
        stats.searches += 1;
        stats.cut_short += u64::from(near.cut_short);
        near.model
    }))
}

impl Iterator for Sampler {
    type Item = Vec<Lit>;

    fn next(&mut self) -> Option<Vec<Lit>> {
        while self.ready.is_empty() && self.end().is_none() {
            let phase = mem::replace(&mut self.phase, Phase::BetweenEpochs);
            self.phase = self.advance(phase).unwrap_or(Phase::Ended(End::GaveUp));
        }
        self.ready.pop_front().map(|sample| self.space.spell(&sample))
    }
}

impl FusedIterator for Sampler {}
