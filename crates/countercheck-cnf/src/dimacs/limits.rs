//! The sizes past which a file is refused. Below them, reading takes linear time and memory.

/// The most variables that a header may declare.
pub const MAX_VARIABLES: u32 = 100_000_000;

/// The most clauses that a header may declare or a file may hold.
pub const MAX_CLAUSES: usize = 200_000_000;

/// The most bytes in a file. A caller that knows a file's size can refuse it without reading.
pub const MAX_FILE_BYTES: u64 = 2 << 30;

/// The most bytes that a compressed file may unpack to.
pub(crate) const MAX_DECOMPRESSED_BYTES: u64 = 2 << 30;

/// The most bytes in one line.
pub(crate) const MAX_LINE_BYTES: usize = 128 << 20;

/// The most characters in one weight. [`crate::number::MAX_EXPONENT`] bounds its exponent.
pub const MAX_WEIGHT_DIGITS: usize = 10_000;

/// The most digits that exponents beyond the range of doubles may add to a file's weights in all.
pub(crate) const MAX_EXPONENT_TOTAL: u64 = 10_000_000;

/// The most variables, beyond one for each literal in the clauses, that a Cachet file may leave
/// at the default weight. Each takes memory that no byte of the file pays for.
pub(crate) const MAX_DEFAULT_WEIGHTS: usize = 100_000;
