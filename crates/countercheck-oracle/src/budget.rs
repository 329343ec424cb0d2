//! Work, measured in steps so that a result never depends on the clock.

/// A step is about one visit to a literal.
const STEPS_PER_MILLI: u64 = 200_000;

/// How much work a call may do before it gives up.
///
/// The same problem and budget give the same result on every machine, however busy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Budget {
    steps: u64,
}

impl Budget {
    /// The work that an optimised build does in roughly `n` milliseconds on one modest core.
    pub const fn millis(n: u64) -> Self {
        Self { steps: n.saturating_mul(STEPS_PER_MILLI) }
    }

    /// Whether it pays for writing out a number of so many bits in decimal.
    pub fn affords_digits(self, bits: u64) -> bool {
        let words = bits / 64;
        4 * words * words.isqrt() <= self.steps
    }

    /// This budget and `steps` more.
    pub(crate) const fn plus(self, steps: usize) -> Self {
        Self { steps: self.steps.saturating_add(steps as u64) }
    }

    /// The bytes that a search may hold: 32 MB for each second of work, from 32 MB to 400 MB.
    pub(crate) fn memory(self) -> usize {
        (self.steps / STEPS_PER_MILLI).clamp(1_000, 12_500) as usize * 32_000
    }
}

/// What is left of a budget.
pub(crate) struct Meter {
    left: u64,
}

impl Meter {
    pub(crate) fn new(budget: Budget) -> Self {
        Self { left: budget.steps }
    }

    /// Pays for work, or gives `None` if the budget does not cover it.
    #[must_use]
    pub(crate) fn spend(&mut self, steps: usize) -> Option<()> {
        let left = self.left.checked_sub(steps as u64);
        self.left = left.unwrap_or(0);
        left.map(|_| ())
    }

    /// Pays for work that is done, and whose result is worth keeping even if it was the last.
    pub(crate) fn charge(&mut self, steps: usize) {
        self.left = self.left.saturating_sub(steps as u64);
    }

    /// One of `parts` equal shares of what is left.
    pub(crate) fn share(&self, parts: u64) -> Budget {
        Budget { steps: self.left / parts }
    }

    pub(crate) fn left(&self) -> Budget {
        self.share(1)
    }

    /// The steps spent, given the budget that the meter started with.
    pub(crate) fn spent_of(&self, budget: Budget) -> usize {
        (budget.steps - self.left) as usize
    }

    /// How many times what is left pays for `steps`.
    pub(crate) fn affords(&self, steps: usize) -> u64 {
        self.left / steps.max(1) as u64
    }

    /// Lets `work` spend up to `limit` of what is left.
    pub(crate) fn within<T>(&mut self, limit: Budget, work: impl FnOnce(&mut Self) -> T) -> T {
        let granted = limit.steps.min(self.left);
        let mut inner = Self { left: granted };
        let result = work(&mut inner);
        self.left -= granted - inner.left;
        result
    }
}
