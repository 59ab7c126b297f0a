//! The Greek letters that LaTeX has commands for.

const LETTERS: &str = "αβγδϵεζηθϑικμνξπϖρϱσςτυϕφχψωΓΔΘΛΞΠΣΥΦΨΩ";
const COMMANDS: &str = "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa mu nu xi pi \
    varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega \
    Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega";

fn table() -> impl Iterator<Item = (char, &'static str)> {
    LETTERS.chars().zip(COMMANDS.split(' '))
}

pub(super) fn command(letter: char) -> Option<&'static str> {
    table().find(|entry| entry.0 == letter).map(|entry| entry.1)
}

pub(super) fn letter(command: &str) -> Option<char> {
    table().find(|entry| entry.1 == command).map(|entry| entry.0)
}
