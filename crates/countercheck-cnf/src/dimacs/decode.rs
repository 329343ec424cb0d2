//! From a file's bytes to whole lines of text: compression, encodings and limits on size.

use std::io::{self, BufReader, Cursor, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;
use lzma_rust2::{LzmaReader, XzReader};

use super::ReadError;
use super::limits::{MAX_DECOMPRESSED_BYTES, MAX_FILE_BYTES, MAX_LINE_BYTES};
use super::words::is_break;

/// Small enough to stay in the processor's cache between reading and parsing.
const PIECE_BYTES: u64 = 64 << 10;

/// Twice the window of `xz -9`. A file may ask for 4 GiB.
const XZ_MEMORY_KIB: u32 = 130 << 10;

type Stream<'a> = Box<dyn Read + 'a>;

/// Hands over the text in pieces that each end in a line break.
pub(super) fn for_each_piece(
    input: &mut dyn Read,
    take: &mut dyn FnMut(&[u8]) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    let file = Bounded { inner: input, limit: MAX_FILE_BYTES, passed: 0, what: "it is" };
    // Only ASCII matters outside comments, so without a byte-order mark the bytes pass unchanged.
    let mut text = DecodeReaderBytesBuilder::new()
        .utf8_passthru(true)
        .strip_bom(true)
        .build(decompress(Box::new(file))?);
    let mut take = |lines: &[u8]| {
        take(lines).map_err(|error| match lines.contains(&0) {
        true => ReadError::of_file("it has NUL bytes, as UTF-32 has, or UTF-16 without a byte-order mark: save it as UTF-8"),
        false => error,
    })
    };
    let mut buffer = Vec::new();
    loop {
        // A last CR is held back, since its LF may be in the next piece, and so is searched again.
        let searched = buffer.len().saturating_sub(1);
        if text.by_ref().take(PIECE_BYTES).read_to_end(&mut buffer).map_err(unreadable)? == 0 {
            buffer.push(b'\n');
            return take(&buffer);
        }
        let fresh = buffer[searched..].strip_suffix(b"\r").unwrap_or(&buffer[searched..]);
        let open_line = searched + fresh.iter().position(|&b| is_break(b)).unwrap_or(fresh.len());
        if open_line > MAX_LINE_BYTES {
            let limit = MAX_LINE_BYTES >> 20;
            return Err(ReadError::of_file(format!("a line is past the limit of {limit} MiB")));
        }
        if let Some(last) = fresh.iter().rposition(|&byte| is_break(byte)) {
            take(&buffer[..=searched + last])?;
            buffer.drain(..=searched + last);
        }
    }
}

/// Our own match, since the window of an xz or lzma file must be bounded before it is allocated.
fn decompress(mut file: Stream) -> Result<Stream, ReadError> {
    let mut start = Vec::new();
    file.by_ref().take(6).read_to_end(&mut start).map_err(unreadable)?;
    let file = Cursor::new(start.clone()).chain(file);
    let inner: Stream = match start[..] {
        [0x1f, 0x8b, ..] => Box::new(flate2::read::MultiGzDecoder::new(file)),
        [0xfd, b'7', b'z', b'X', b'Z', 0] => {
            Box::new(XzReader::new_mem_limit(BufReader::new(file), true, XZ_MEMORY_KIB))
        }
        [0x5d, 0, 0, ..] => Box::new(
            LzmaReader::new_mem_limit(BufReader::new(file), XZ_MEMORY_KIB, None)
                .map_err(unreadable)?,
        ),
        [b'B', b'Z', b'h', ..] => Box::new(bzip2::read::MultiBzDecoder::new(file)),
        // The parallel packer starts with a frame that is to be skipped.
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            Box::new(zstd::Decoder::new(file).map_err(unreadable)?)
        }
        [b'P', b'K', 3, 4, ..] => {
            return Err(ReadError::of_file("zip files are not supported: unpack it").unsupported());
        }
        _ => return Ok(Box::new(file)),
    };
    Ok(Box::new(Bounded { inner, limit: MAX_DECOMPRESSED_BYTES, passed: 0, what: "it unpacks" }))
}

fn unreadable(error: io::Error) -> ReadError {
    ReadError::of_file(match error.kind() {
        io::ErrorKind::UnexpectedEof => "the file is cut short".to_owned(),
        io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => {
            format!("the file is damaged: {error}")
        }
        _ => format!("the file cannot be read: {error}"),
    })
}

/// Fails past a limit, where [`Read::take`] would end the file in silence.
struct Bounded<R> {
    inner: R,
    limit: u64,
    passed: u64,
    what: &'static str,
}

impl<R: Read> Read for Bounded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.passed += count as u64;
        if self.passed > self.limit {
            let cause = format!("{} past the limit of {} GiB", self.what, self.limit >> 30);
            return Err(io::Error::other(cause));
        }
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stream_may_reach_its_limit_but_not_pass_it() {
        let drain = |length| {
            let inner = io::repeat(b' ').take(length);
            io::copy(&mut Bounded { inner, limit: 100, passed: 0, what: "it is" }, &mut io::sink())
        };
        assert_eq!(drain(100).unwrap(), 100);
        assert!(drain(101).unwrap_err().to_string().contains("past the limit"));
    }
}
