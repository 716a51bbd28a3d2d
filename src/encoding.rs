//! Text, however it was saved.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How much text an encoding is guessed from, and how much of a line is kept before its first
/// accent.
const SAMPLE_BYTES: usize = 16 << 10;
const LEAD_IN: usize = 200;

pub struct Decoded {
    /// With plain line endings and no byte-order mark.
    pub text: String,
    /// The encoding's name, where the bytes did not settle it.
    pub guess: Option<&'static str>,
}

pub fn decode<'a>(bytes: &'a [u8]) -> Decoded {
    let (text, guess) = match bytes {
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => (UTF_16BE.decode(bytes).0.into_owned(), None),
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => (UTF_16LE.decode(bytes).0.into_owned(), None),
        _ => match str::from_utf8(bytes) {
            Ok(text) => (text.to_owned(), None),
            Err(_) if is_mostly_utf8(bytes) => {
                (utf8_with_strays(bytes), Some("UTF-8 with stray bytes"))
            }
            Err(_) => {
                let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
                // The detector is slow, and learns nothing from plain lines.
                let lines = bytes
                    .split_inclusive(|byte| matches!(byte, b'\n' | b'\r'))
                    .filter(|line| !line.is_ascii());
                let from_first_accent = |line: &'a [u8]| {
                    &line[line
                        .iter()
                        .position(|byte| !byte.is_ascii())
                        .unwrap_or(0)
                        .saturating_sub(LEAD_IN)..]
                };
                let sample: Vec<u8> =
                    lines.flat_map(from_first_accent).copied().take(SAMPLE_BYTES).collect();
                detector.feed(&sample, sample.len() < SAMPLE_BYTES);
                let guessed = detector.guess(None, Utf8Detection::Deny);
                // `µs` also spells a Chinese character, but Chinese has bytes above 127 side by
                // side.
                let are_lone =
                    sample.windows(2).all(|pair| pair[0].is_ascii() || pair[1].is_ascii());
                let encoding =
                    if are_lone && !guessed.is_single_byte() { WINDOWS_1252 } else { guessed };
                (encoding.decode(bytes).0.into_owned(), Some(encoding.name()))
            }
        },
    };
    Decoded {
        text: text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n"),
        guess,
    }
}

/// As [`decode`], with no copy of what is plain ASCII, since a file may be very large.
pub fn decode_owned(mut bytes: Vec<u8>) -> Decoded {
    let is_lone_return = |pair: &[u8]| pair[0] == b'\r' && pair[1] != b'\n';
    let has_returns = bytes.contains(&b'\r');
    if !bytes.is_ascii()
        || bytes.contains(&0)
        || (has_returns && bytes.windows(2).any(is_lone_return))
    {
        return decode(&bytes);
    }
    if has_returns {
        bytes.retain(|&byte| byte != b'\r');
    }
    Decoded { text: String::from_utf8(bytes).expect("ASCII is UTF-8"), guess: None }
}

/// A code page can spell valid UTF-8 by chance, but then with the invalid bytes in the same word.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let words = bytes.split(u8::is_ascii_whitespace).filter(|word| !word.is_ascii());
    let (valid, invalid): (Vec<&[u8]>, Vec<&[u8]>) =
        words.partition(|word| str::from_utf8(word).is_ok());
    valid.len() >= invalid.len()
}

/// What is not UTF-8 is taken as Windows-1252, so that one stray byte spoils no other accent.
fn utf8_with_strays(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}
