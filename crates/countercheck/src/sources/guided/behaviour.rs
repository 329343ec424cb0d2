//! What one call shows of the work that the subject did.

use std::hash::Hasher;

use countercheck_subject::Reply;
use fnv::FnvHasher;

/// The lines of a stream that are looked at, counted from its end.
const LINES: usize = 3000;
/// The numbers of a line that are looked at. A list of variables is no statistic.
const NUMBERS: usize = 6;

/// A hash for each kind of line in the output, for the order of magnitude of each whole number in
/// it, and for that of the time. The hashes are stored with the kept cases.
pub(super) fn features(reply: &Reply) -> Vec<u32> {
    let mut features = vec![reply.took.as_millis().checked_ilog2().unwrap_or(0)];
    for line in
        [&reply.stdout, &reply.stderr].into_iter().flat_map(|it| it.lines().rev().take(LINES))
    {
        add_line(line, &mut features);
    }
    features.sort_unstable();
    features.dedup();
    features
}

fn add_line(line: &str, features: &mut Vec<u32>) {
    let (mut kind, mut numbers) = (FnvHasher::default(), Vec::new());
    let is_separator = |byte: &u8| !byte.is_ascii_alphanumeric() && !b".-".contains(byte);
    for word in line.as_bytes().split(is_separator).filter(|word| !word.is_empty()) {
        match word {
            // An echo of the options would make every case look new.
            [b'-', b'-', b'a'..=b'z', ..] | b"case.cnf" => return,
            _ if word.iter().all(u8::is_ascii_digit) => numbers.push(word),
            // Fractions are mostly timings, which differ from call to call.
            _ if word.iter().any(u8::is_ascii_digit) => {}
            _ => kind.write(word),
        }
    }
    features.push(fold(kind.finish()));
    for (place, digits) in numbers.into_iter().take(NUMBERS).enumerate() {
        let value = str::from_utf8(digits).ok().and_then(|it| it.parse().ok()).unwrap_or(u16::MAX);
        let mut feature = FnvHasher::with_key(kind.finish());
        feature
            .write(&[place as u8, value.leading_zeros().div_ceil(2) as u8 + u8::from(value == 0)]);
        features.push(fold(feature.finish()));
    }
}

fn fold(hash: u64) -> u32 {
    (hash ^ hash >> 32) as u32
}

#[cfg(test)]
mod tests {
    use countercheck_subject::Outcome;

    use super::*;

    #[test]
    fn new_lines_and_magnitudes_are_news_but_timings_and_echoes_are_not() {
        let of =
            |stdout: &str| features(&Reply { stdout: stdout.into(), ..Outcome::NoAnswer.into() });
        let usual = of("c called with --cache 0\nc conflicts: 100 T: 0.01\n");
        assert_eq!(usual, of("c called with --polar 2\nc conflicts:  101 T: 0.35\n"));
        assert_ne!(usual, of("c conflicts: 1000 T: 0.01\n"));
        assert_ne!(usual, of("c conflicts: 100 T: 0.01\nc restarting\n"));
        assert_ne!(of("c restarts 0"), of("c restarts 1"));
    }
}
