//! Bytes to text, however the file was saved.

use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252, WINDOWS_1253,
};

/// The text, and a sentence on what had to be guessed to get it. If there is no text, the error is the kind of file.
pub(super) fn decode(bytes: Vec<u8>) -> Result<(String, Option<String>), &'static str> {
    let signatures: [(&[u8], _); 4] = [
        (b"%PDF-", "a PDF file"),
        (b"{\\rtf", "rich text"),
        (b"PK\x03\x04", "an archive or a word processor's document"),
        (b"\xd0\xcf\x11\xe0", "a word processor's document"),
    ];
    if let Some((_, kind)) = signatures.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        return Err(kind);
    }
    let (text, guess) = match (
        utf_32(&bytes),
        Encoding::for_bom(&bytes).map(|found| found.0).or_else(|| unmarked_utf_16(&bytes)),
    ) {
        (Some(text), _) => (text, None),
        (_, Some(encoding)) if encoding != UTF_8 => (encoding.decode(&bytes).0.into_owned(), None),
        _ => String::from_utf8(bytes).map_or_else(|error| legacy(error.as_bytes()), |text| (text, None)),
    };
    // DOS ends a file with Ctrl-Z, and some programs pad one with zeros.
    let trimmed = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    let text = if trimmed.len() == text.len() { text } else { trimmed.into() };
    match guess {
        _ if text.contains('\0') => Err("binary data"),
        Some(name) => Ok((text, Some(format!("the file is not UTF-8, and was read as {name}")))),
        None if let Some((repaired, name)) = super::misread::repair(&text) => {
            let guess = format!("the file is UTF-8 that was garbled as {name}, and has been repaired");
            Ok((repaired.trim_start_matches('\u{feff}').into(), Some(guess)))
        }
        None => Ok((text, None)),
    }
}

fn utf_32(bytes: &[u8]) -> Option<String> {
    let number = match bytes.first_chunk()? {
        [0xff, 0xfe, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff] => u32::from_be_bytes,
        _ => return None,
    };
    bytes.as_chunks().0.iter().map(|unit| char::from_u32(number(*unit))).collect()
}

/// The ASCII characters of UTF-16 have a zero byte, always on the same side.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(512)];
    let is_ascii_at = |side: usize| {
        let ascii = units.iter().filter(|unit| unit[1 - side] == 0 && (9..127).contains(&unit[side])).count();
        3 * ascii > units.len()
    };
    [(0, UTF_16LE), (1, UTF_16BE)].into_iter().find(|(side, _)| is_ascii_at(*side)).map(|found| found.1)
}

/// Decodes with a code page that gives a λ at the start of an abstraction, or else with Windows-1252.
fn legacy(bytes: &[u8]) -> (String, Option<&'static str>) {
    let has_abstraction = |text: &str| {
        text.match_indices('λ').any(|(at, lambda)| {
            let binders = |c: char| c.is_ascii_alphanumeric() || " _'".contains(c);
            let after = text[at + lambda.len()..].trim_start_matches(binders);
            // Half of a double byte may pass for a sign: Korean's λ is `¥λ` in the Greek code page.
            !text[..at].ends_with(|c: char| c.is_alphabetic() || !c.is_ascii())
                && after.starts_with(['.', '-', '('])
        })
    };
    // UTF-8 with a few stray bytes, as when two files were joined.
    let patched = String::from_utf8_lossy(bytes);
    if has_abstraction(&patched) {
        return (patched.into_owned(), None);
    }
    for encoding in [WINDOWS_1253, SHIFT_JIS, GBK, EUC_JP, EUC_KR, BIG5] {
        match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
            Some(text) if has_abstraction(&text) => return (text.into_owned(), Some(encoding.name())),
            _ => {}
        }
    }
    (WINDOWS_1252.decode(bytes).0.into_owned(), Some(WINDOWS_1252.name()))
}
