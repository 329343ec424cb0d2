//! A file as people save it reads like the clean one.

use std::io::Write;

use countercheck_cnf::{Problem, dimacs};

use crate::weight;

/// Long enough to cross the reader's pieces, and with a warning whose line must not move.
fn clean() -> String {
    let clauses = (1..=12_000).map(|var| [var, -(var % 7 + 1)]);
    let problem = Problem::new(12_000, clauses).projected([3]).weighted([(3, weight("0.3", "2"))]);
    format!("c caf\u{e9}\n{}c p unknown\n", dimacs::plain(&problem))
}

pub(crate) fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn xz(bytes: &[u8]) -> Vec<u8> {
    let options = lzma_rust2::XzOptions::with_preset(0);
    let mut encoder = lzma_rust2::XzWriter::new(Vec::new(), options).unwrap();
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn lzma(bytes: &[u8]) -> Vec<u8> {
    let options = lzma_rust2::LzmaOptions::with_preset(0);
    let mut encoder = lzma_rust2::LzmaWriter::new_use_header(Vec::new(), &options, None).unwrap();
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

#[test]
fn every_encoding_and_compression_reads_like_the_clean_file() {
    let text = clean();
    let marked = format!("\u{feff}{text}");
    let (front, back) = text.as_bytes().split_at(1001);
    let expected = dimacs::read(text.as_bytes()).unwrap();
    for (name, bytes) in [
        ("byte-order mark", marked.clone().into_bytes()),
        ("lzma", lzma(text.as_bytes())),
        ("bzip2 in two parts", [bzip2(front), bzip2(back)].concat()),
        ("zstd in two parts", [zstd(front), zstd(back)].concat()),
        ("CRLF", text.replace('\n', "\r\n").into_bytes()),
        ("CR", text.replace('\n', "\r").into_bytes()),
        ("tabs", text.replace(' ', "\t").into_bytes()),
        ("Latin-1", text.chars().map(|c| c as u8).collect()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("gzip of UTF-16", gzip(&utf16(&marked, u16::to_le_bytes))),
        ("two gzip members", [gzip(front), gzip(back)].concat()),
        ("two xz streams", [xz(front), xz(back)].concat()),
    ] {
        let document = dimacs::read(&bytes[..]).expect(name);
        assert!(document.problem == expected.problem, "{name}");
        let lines: Vec<_> = document.warnings.iter().map(|warning| warning.line).collect();
        assert_eq!(lines, [Some(text.lines().count())], "{name}");
    }
}

#[test]
fn a_crlf_is_one_line_break_wherever_it_falls() {
    for indent in ["", " "] {
        let text = format!("{indent}{}?", "\r\n".repeat(100_000));
        assert_eq!(dimacs::read(text.as_bytes()).unwrap_err().line, Some(100_001));
    }
}

#[test]
fn a_file_that_is_cut_short_is_never_read_as_a_smaller_one() {
    let text = "p cnf 2 2\n1 -2 0\n2 0\n";
    for packed in [gzip, xz, lzma, bzip2, zstd].map(|pack| pack(text.as_bytes())) {
        for length in 0..packed.len() {
            assert!(dimacs::read(&packed[..length]).is_err(), "{length} of {}", packed.len());
        }
    }
    let wide = utf16(&format!("\u{feff}{text}"), u16::to_le_bytes);
    assert!(dimacs::read(&wide[..wide.len() - 1]).is_err());
}

#[test]
fn a_wide_encoding_that_is_not_read_is_named() {
    let text = "c a comment\np cnf 2 1\n1 -2 0\n";
    let utf32 =
        format!("\u{feff}{text}").chars().flat_map(|it| u32::from(it).to_le_bytes()).collect();
    for bytes in [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes), utf32] {
        let error = dimacs::read(&bytes[..]).unwrap_err();
        assert!(error.to_string().contains("save it as UTF-8"), "{error}");
    }
}
