//! The records that `.gcno` and `.gcda` files consist of, as gcc and clang write them.

pub(super) const FUNCTION: u32 = 0x0100_0000;
pub(super) const ARCS: u32 = 0x0143_0000;
pub(super) const LINES: u32 = 0x0145_0000;
pub(super) const COUNTERS: u32 = 0x01a1_0000;

/// Reads from the front of a file, or of one record.
pub(super) struct Reader<'a> {
    rest: &'a [u8],
    /// The major version of gcc whose format it has. clang writes that of 4 or 11.
    pub(super) version: u32,
}

impl<'a> Reader<'a> {
    /// A reader for what follows the header that both kinds of file have.
    pub(super) fn open(bytes: &'a [u8]) -> Option<Self> {
        let mut reader = Self { rest: bytes.get(4..)?, version: 0 };
        // gcc 4.8 is `408*`, and gcc 12.2 is `B22*`.
        reader.version = match reader.word()?.to_be_bytes().map(u32::from) {
            [tens @ 65..=90, ones, ..] => (tens - 65) * 10 + ones.checked_sub(48)?,
            [ones, ..] => ones.checked_sub(48)?,
        };
        reader.take(if reader.version >= 12 { 8 } else { 4 })?;
        Some(reader)
    }

    pub(super) fn take(&mut self, bytes: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..bytes)
    }

    pub(super) fn word(&mut self) -> Option<u32> {
        Some(u32::from_ne_bytes(self.take(4)?.try_into().ok()?))
    }

    pub(super) fn counter(&mut self) -> Option<i64> {
        Some(i64::from(self.word()?) | i64::from(self.word()?) << 32)
    }

    /// Bytes that follow their length. A negative one stands for counters that are all 0.
    fn sized(&mut self) -> Option<&'a [u8]> {
        let length = usize::try_from(self.word()?.cast_signed()).unwrap_or(0);
        self.take(if self.version >= 12 { length } else { length * 4 })
    }

    pub(super) fn text(&mut self) -> Option<&'a str> {
        Some(str::from_utf8(self.sized()?).unwrap_or("?").trim_end_matches('\0'))
    }

    /// The next record's tag, and a reader for its body.
    pub(super) fn record(&mut self) -> Option<(u32, Self)> {
        Some((self.word()?, Self { rest: self.sized()?, version: self.version }))
    }
}
