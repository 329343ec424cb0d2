//! Sets of positive numbers, each as a rising list, ordered by their greatest members first.

/// The number of ways to choose `k` of `n`, unless working it out overflows.
pub(super) fn binomial(n: u64, k: u32) -> Option<u128> {
    (0..u64::from(k)).try_fold(1u128, |ways, taken| {
        Some(ways.checked_mul(n.saturating_sub(taken).into())? / u128::from(taken + 1))
    })
}

/// The set of `size` members of `1..=limit` that has `rank` sets before it.
pub(super) fn nth(mut rank: u128, size: u32, limit: u64) -> Vec<u64> {
    let mut set = vec![0; size as usize];
    let mut high = limit;
    for place in (1..=size).rev() {
        // Bisects for the greatest member that leaves at most `rank` sets wholly below it.
        let (mut low, mut below) = (u64::from(place), 0);
        while low < high {
            let middle = low + (high - low).div_ceil(2);
            match binomial(middle - 1, place) {
                Some(sets) if sets <= rank => (low, below) = (middle, sets),
                _ => high = middle - 1,
            }
        }
        set[place as usize - 1] = low;
        rank -= below;
        high = low - 1;
    }
    set
}

/// Steps to the next set of the same size.
pub(super) fn advance(set: &mut [u64]) {
    for index in 0..set.len() {
        set[index] += 1;
        if set.get(index + 1) != Some(&set[index]) {
            return;
        }
        set[index] = index as u64 + 1;
    }
}
