//! The engine `fast`: lazy normalisation by evaluation, interpreted or in native code.

use crate::limits::Budget;
use crate::stop::Stop;
use crate::term::{Built, Term};

/// How the engine `fast` runs code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Tier {
    /// Interpret, and compile what gets hot.
    #[default]
    Auto,
    /// Never compile.
    Interpreter,
    /// Compile all code that runs, without waiting for it to get hot.
    Native,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    pub tier: Tier,
    /// Keep the sharing that evaluation found, at some cost for each node of the result.
    pub share: bool,
    /// Called once if the run is slow to finish. A reason that it gives ends the run.
    pub when_slow: Option<&'a dyn Fn() -> Option<Stop>>,
}

/// The normal form.
pub(crate) fn normalize(_term: &Term, _options: Options, _budget: &Budget) -> Result<Built, Stop> {
    todo!()
}
