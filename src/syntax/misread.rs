//! Undoes a wrong decoding. PowerShell takes a program's UTF-8 to be in the console's code page, and so saves
//! `λ` as `╬╗`; an editor that takes it for Windows-1252 saves `Î»`. Writing such text in that code page gives
//! the UTF-8 back, which hardly any other text does.

use super::ascii::{is_ours, sign};
use super::characters::continues_word;
use encoding_rs::*;
use std::borrow::Cow;
use yore::code_pages::*;

#[derive(Clone, Copy)]
enum CodePage {
    /// The code page of a console.
    Oem(&'static dyn yore::CodePage, &'static str),
    /// The code page of other programs, and in East Asia of consoles too.
    Ansi(&'static Encoding),
}

/// The commonest first, since several may fit.
fn code_pages() -> impl Iterator<Item = CodePage> {
    #[rustfmt::skip]
    let oem: [(&dyn yore::CodePage, _); 12] = [
        (&CP437, "code page 437"), (&CP850, "code page 850"), (&CP852, "code page 852"), (&CP866, "code page 866"),
        (&CP737, "code page 737"), (&CP855, "code page 855"), (&CP857, "code page 857"), (&CP860, "code page 860"),
        (&CP862, "code page 862"), (&CP863, "code page 863"), (&CP865, "code page 865"), (&CP869, "code page 869"),
    ];
    #[rustfmt::skip]
    let ansi = [
        WINDOWS_1252, WINDOWS_1250, WINDOWS_1251, WINDOWS_1253, WINDOWS_1254, WINDOWS_1255, WINDOWS_1256,
        WINDOWS_1257, WINDOWS_1258, WINDOWS_874, MACINTOSH, GBK, SHIFT_JIS, EUC_KR, BIG5,
    ];
    oem.into_iter().map(|(page, name)| CodePage::Oem(page, name)).chain(ansi.map(CodePage::Ansi))
}

impl CodePage {
    fn name(self) -> &'static str {
        match self {
            CodePage::Oem(_, name) => name,
            CodePage::Ansi(encoding) => encoding.name(),
        }
    }

    /// The text whose UTF-8 looks like this in the code page.
    fn undo(self, text: &str) -> Option<String> {
        let bytes: Cow<[u8]> = match self {
            CodePage::Oem(page, _) => page.encode(text).ok()?,
            CodePage::Ansi(encoding) => Some(encoding.encode(text)).filter(|(.., lacks_some)| !lacks_some)?.0,
        };
        String::from_utf8(bytes.into_owned()).ok()
    }
}

/// The original text, and the code page that garbled it. The whole text must have been garbled.
pub(super) fn repair(text: &str) -> Option<(String, &'static str)> {
    // Testing a short sample first saves undamaged text a full pass for each code page.
    let sample = first_run(&text[text.find(|c: char| !c.is_ascii())?..]);
    let fitting = code_pages().filter(|page| page.undo(sample).is_some());
    let repairs = fitting.filter_map(|page| Some((page.undo(text)?, page.name())));
    let strangers = |text: &str| text.chars().filter(|&c| !c.is_ascii() && !is_ours(c)).count();
    repairs
        .filter(|(repaired, _)| is_likelier(repaired, text))
        .min_by_key(|(repaired, _)| strangers(repaired))
}

/// For partly garbled text: the garbled characters around this offset, what they were, and the code page.
pub(super) fn explain(text: &str, offset: usize) -> Option<(&str, String, &'static str)> {
    let before = text[..offset].chars().rev().take(LONGEST_RUN).take_while(|c| !c.is_ascii());
    let run = first_run(&text[offset - before.map(char::len_utf8).sum::<usize>()..]);
    repair(run).map(|(repaired, code_page)| (run, repaired, code_page))
}

const LONGEST_RUN: usize = 1000;

/// The characters beyond ASCII that start the text. Of a very long run it gives none, which fits every code page.
fn first_run(text: &str) -> &str {
    let end = text.char_indices().chain([(text.len(), ' ')]).take(LONGEST_RUN).find(|(_, c)| c.is_ascii());
    &text[..end.map_or(0, |(at, _)| at)]
}

/// Whether the repair is likelier than the text. It must produce one of the program's own symbols. If the text has only
/// letters, as when `λ` became `位`, those may be names, so it must produce a sign or λs that start abstractions.
fn is_likelier(repaired: &str, text: &str) -> bool {
    if text.contains(|c: char| !c.is_ascii() && !continues_word(c)) {
        return repaired.contains(|c| is_ours(c) || c == '\u{feff}');
    }
    let begins_abstraction = |after: &str| {
        !after.starts_with(' ')
            && after.trim_start_matches(|c| c == ' ' || continues_word(c)).starts_with('.')
    };
    repaired.contains(|c| sign(c).is_some())
        || (repaired.contains('λ') && repaired.split('λ').skip(1).all(begins_abstraction))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn damage(text: &str, page: CodePage) -> Option<String> {
        let damaged = match page {
            CodePage::Oem(page, _) => page.decode(text.as_bytes()).ok(),
            CodePage::Ansi(page) => page.decode_without_bom_handling_and_without_replacement(text.as_bytes()),
        };
        damaged.map(Cow::into_owned)
    }

    #[test]
    fn every_code_page_is_undone() {
        let texts = ["λf x. f (λy. x)", "[x ↦ ℓ₁] ⊢ λx. Ω ⇓ ⟨λx. ω, ρ₂⟩ → □", "├─ λx. x  -- café"];
        let mut undone = 0;
        for (page, text) in code_pages().flat_map(|page| texts.map(|text| (page, text))) {
            // A code page with gaps loses some characters for good.
            let Some(damaged) = damage(text, page) else { continue };
            assert_eq!(repair(&damaged).map(|found| found.0).as_deref(), Some(text), "{}", page.name());
            undone += 1;
        }
        assert!(undone > 2 * code_pages().count());
    }

    #[test]
    fn sound_text_is_left_alone() {
        let texts =
            ["λx. x", r"\é. é -- «ЛОТО»", r"\位. 位 - 1", "位 (f x)", "λx. x -- not ╬╗", "─┐", "Ã©", "x"];
        for text in texts {
            assert_eq!(repair(text), None, "{text}");
        }
    }
}
