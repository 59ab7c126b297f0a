//! The choices that a user has in reading and printing. The comments on the values are their `--help`.

/// How the input is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Dialect {
    /// Standard, unless only another dialect makes sense of the input; a note then says which
    #[default]
    Auto,
    /// (λx y. y x) z, where a name is a word
    Standard,
    /// (λxy.yx)z, where each letter is a variable
    Compact,
    /// ((λ (x y) (y x)) z), as in Racket and Scheme
    Sexpr,
    /// (\x\y y x) z, as in John Tromp's files, where let is recursive
    Ait,
    /// $(\lambda x.\, x)\; z$
    Latex,
    /// Binary lambda calculus, such as 0010
    Blc,
}

/// What digits stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Numerals {
    /// Integers of any size, with + - * / % <= < ==
    #[default]
    Builtin,
    /// 2 is λf x. f (f x)
    Church,
    /// 0 is λz s. z, and n + 1 is λz s. s n
    Scott,
}

/// How terms are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Notation {
    /// λf x. f x
    #[default]
    Named,
    /// λ. λ. #2 #1
    Debruijn,
    /// (λ (f x) (f x))
    Sexpr,
    /// \lambda f\,x.\,f\;x
    Latex,
    /// Binary lambda calculus, for closed pure terms
    Blc,
    /// Named, with repeated parts bound by let
    Shared,
    /// Only the number of nodes
    Size,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ReadOptions {
    pub dialect: Dialect,
    pub numerals: Numerals,
    pub prelude: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        ReadOptions { dialect: Dialect::Auto, numerals: Numerals::Builtin, prelude: true }
    }
}
