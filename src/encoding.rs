//! Works out how a text file was saved, and decodes it.

use crate::logic::{Result, poll, poll_now};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const CHUNK: usize = 1 << 17;
/// The detector sees this much of the lines that are not ASCII.
const DETECTION_BYTES: usize = 1 << 18;
/// With fewer bytes outside ASCII the detector has too little to go on, and Windows-1252 is likeliest.
const FEWEST_TO_DETECT: usize = 4;

/// A file of UTF-8 whose lines end in LF or CRLF. Prolog can read it directly, with no decoded copy.
pub struct Plain {
    /// The bytes of the byte-order mark, if there is one.
    pub mark_length: usize,
    pub has_crlf: bool,
}

/// Checks whether a file is [`Plain`]. `read_at` fills as much of a buffer as the file allows, from an offset, and
/// returns the number of bytes.
pub fn as_plain(mut read_at: impl FnMut(&mut [u8], u64) -> Result<usize>) -> Result<Option<Plain>> {
    let mut buffer = vec![0; CHUNK];
    let mut plain = Plain { mark_length: 0, has_crlf: false };
    let mut offset = 0;
    loop {
        poll_now()?;
        let count = read_at(&mut buffer, offset)?;
        let (chunk, is_last) = (&buffer[..count], count < CHUNK);
        if offset == 0 {
            let (encoding, mark_length) = announced(chunk);
            if encoding != UTF_8 {
                return Ok(None);
            }
            plain.mark_length = mark_length;
        }
        // A character or a CRLF that the chunk's end cuts is read again with the next chunk.
        let mut valid = &chunk[..Encoding::utf8_valid_up_to(chunk)];
        if count - valid.len() > if is_last { 0 } else { 3 } {
            return Ok(None);
        }
        if !is_last {
            valid = valid.strip_suffix(b"\r").unwrap_or(valid);
        }
        if valid.contains(&b'\r') {
            plain.has_crlf = true;
            let pairs = valid.iter().zip(&valid[1..]);
            let has_lone_cr = pairs.fold(false, |found, (&a, &b)| found | (a == b'\r') & (b != b'\n'));
            if has_lone_cr || valid.ends_with(b"\r") {
                return Ok(None);
            }
        }
        if is_last {
            return Ok(Some(plain));
        }
        offset += valid.len() as u64;
    }
}

pub struct Decoded {
    /// Every line ends in LF.
    pub text: String,
    /// The code page that the detector chose, unless that is Windows-1252.
    pub guess: Option<&'static Encoding>,
}

/// `legacy` is the encoding to use if the file is not UTF-8. Without it, the encoding is detected.
pub fn decode(bytes: &[u8], legacy: Option<&'static Encoding>) -> Result<Decoded> {
    let (announced, mark_length) = announced(bytes);
    let bytes = &bytes[mark_length..];
    let decoded = |encoding: &'static Encoding, guess| {
        Ok(Decoded { text: with_lf(&encoding.decode_without_bom_handling(bytes).0)?, guess })
    };
    if announced != UTF_8 || std::str::from_utf8(bytes).is_ok() {
        return decoded(announced, None);
    }
    // A UTF-8 file may have a few stray bytes, and a file in another encoding may have a few sequences that are valid
    // UTF-8 by chance. So both are counted.
    let (mut characters, mut strays, mut text) = (0, 0, String::new());
    for chunk in bytes.utf8_chunks() {
        poll()?;
        characters += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        strays += chunk.invalid().len();
        text += chunk.valid();
        text += &legacy.unwrap_or(WINDOWS_1252).decode_without_bom_handling(chunk.invalid()).0;
    }
    let is_mostly_utf8 = if legacy.is_some() { characters > 4 * strays } else { characters >= strays };
    if mark_length > 0 || is_mostly_utf8 {
        return Ok(Decoded { text: with_lf(&text)?, guess: None });
    }
    let encoding = legacy.map_or_else(|| detect(bytes), Ok)?;
    decoded(encoding, (legacy.is_none() && encoding != WINDOWS_1252).then_some(encoding))
}

fn detect(bytes: &[u8]) -> Result<&'static Encoding> {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let (mut detector, mut evidence, mut fed) = (EncodingDetector::new(Iso2022JpDetection::Deny), 0, 0);
    for piece in lines.flat_map(|line| line.chunks(4096)) {
        poll_now()?;
        detector.feed(piece, false);
        evidence += piece.iter().filter(|byte| !byte.is_ascii()).count();
        fed += piece.len();
        if fed > DETECTION_BYTES {
            break;
        }
    }
    Ok(if evidence < FEWEST_TO_DETECT { WINDOWS_1252 } else { detector.guess(None, Utf8Detection::Deny) })
}

/// The encoding that the byte-order mark names, and the mark's length. Without a mark, many zero bytes mean UTF-16,
/// and anything else is taken for UTF-8.
fn announced(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or_else(|| {
        let start = &bytes[..bytes.len().min(4096)];
        let zeros = |skip| start.iter().skip(skip).step_by(2).filter(|&&byte| byte == 0).count();
        let (even, odd) = (zeros(0), zeros(1));
        let encoding = match (even.max(odd) * 50 > start.len(), odd.cmp(&even)) {
            (true, std::cmp::Ordering::Greater) => UTF_16LE,
            (true, std::cmp::Ordering::Less) => UTF_16BE,
            _ => UTF_8,
        };
        (encoding, 0)
    })
}

/// Ends every line in LF. CR CR LF is one line end, since some files were converted twice. A CR alone is one too.
fn with_lf(text: &str) -> Result<String> {
    if !text.contains('\r') {
        return Ok(text.into());
    }
    let mut result = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        poll()?;
        let (content, ending) =
            line.strip_suffix('\n').map_or((line, ""), |content| (content.trim_end_matches('\r'), "\n"));
        result += &content.replace('\r', "\n");
        result += ending;
    }
    Ok(result)
}
