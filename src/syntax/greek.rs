//! The Greek letters that LaTeX has commands for.

use unicode_normalization::UnicodeNormalization;

const LETTERS: &str = "αβγδϵεζηθϑικμνξπϖρϱσςτυϕφχψωΓΔΘΛΞΠΣΥΦΨΩ";
const COMMANDS: &str = "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa mu nu xi pi \
    varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega \
    Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega";

fn table() -> impl Iterator<Item = (char, &'static str)> {
    LETTERS.chars().zip(COMMANDS.split(' '))
}

pub(crate) fn command(letter: char) -> Option<&'static str> {
    table().find(|entry| entry.0 == letter).map(|entry| entry.1)
}

/// A Greek letter in LaTeX's math mode. LaTeX has no command for one that looks like a Latin letter.
pub(crate) fn in_latex(letter: char) -> Option<String> {
    let mut parts = letter.nfd();
    let base = parts.next()?;
    let set = match (command(base), super::near::latin(base)) {
        (Some(command), _) => format!(r"\{command}"),
        (None, latin) if ('Α'..='ω').contains(&base) && latin.is_ascii() => format!(r"\mathrm{{{latin}}}"),
        _ => return None,
    };
    parts.try_fold(set, |set, accent| match accent {
        '\u{301}' => Some(format!(r"\acute{{{set}}}")),
        '\u{308}' => Some(format!(r"\ddot{{{set}}}")),
        _ => None,
    })
}

pub(super) fn letter(command: &str) -> Option<char> {
    table().find(|entry| entry.1 == command).map(|entry| entry.0)
}
