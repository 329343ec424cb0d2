//! Reading complex numbers.

use super::{Number, NumberError, parse};

/// Reads a real number, or `A+Bi`, `A - Bi`, `A + -Bi`, `Bi` or `i`. A part may be a fraction.
pub fn parse_complex(text: &str) -> Result<Number, NumberError> {
    let (real, imaginary) = split_complex(text);
    Ok(parse(&real)? + imaginary.map_or(Ok(Number::default()), |it| parse(&it))? * Number::i())
}

/// The spelling of the real part, and that of the imaginary part if there is one.
pub fn split_complex(text: &str) -> (String, Option<String>) {
    let Some(rest) = text.trim().strip_suffix(['i', 'j']) else {
        return (text.trim().into(), None);
    };
    let follows_a_number =
        |at: usize| rest[..at].trim_end().ends_with(|c: char| c.is_ascii_digit() || c == '.');
    let sign = rest.match_indices(['+', '-']).map(|(at, _)| at).find(|&at| follows_a_number(at));
    let (real, signed) = sign.map_or(("0", rest), |at| rest.split_at(at));
    let size = signed.trim_start_matches(['+', '-', ' ']);
    let is_negative = signed[..signed.len() - size.len()].matches('-').count() % 2 == 1;
    let size = if size.is_empty() { "1" } else { size.trim_end_matches([' ', '*']) };
    (real.trim().into(), Some(format!("{}{size}", if is_negative { "-" } else { "" })))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::{int, spell};

    #[test]
    fn every_spelling_reads_exactly() {
        let value = int(1) / int(2) - int(3) / int(4) * Number::i();
        for text in ["0.5-0.75i", "1/2 - 3/4i", "1/2 + -3/4i", "5e-1-7.5E-1i", "+.5 + -0.75 i"] {
            assert_eq!(parse_complex(text), Ok(value.clone()), "{text}");
        }
        assert_eq!(spell(&value), "0.5-0.75i");
        assert_eq!(
            ["i", "-2i", "3+0i"].map(|it| spell(&parse_complex(it).unwrap())),
            ["0+1i", "0-2i", "3"]
        );
        for text in ["1 2i", "1+2+3i", "xi", "1+2", "1+2ii"] {
            assert_eq!(parse_complex(text), Err(NumberError::Malformed), "{text}");
        }
    }
}
