//! The flags that every command takes.

use crate::choice::Choice;
use crate::commands::Settings;
use crate::fast::Tier;
use crate::render::Format;
use crate::syntax::ascii::Spelling;
use crate::syntax::{Dialect, Notation, Numerals};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use std::time::Duration;

/// Defines flags, and their conversion to the type that has a field of the same name for each. A flag in
/// a first pair of braces is left for the caller to resolve, so its field gets `None`.
macro_rules! flags {
    ($flags:ident for $target:ident { $($(#[$($attribute:tt)*])* $field:ident: $kind:ty,)* }) => {
        flags!($flags for $target {} { $($(#[$($attribute)*])* $field: $kind,)* });
    };
    (
        $flags:ident for $target:ident
        { $($(#[$($about:tt)*])* $unresolved:ident: $name:ty,)* }
        { $($(#[$($attribute:tt)*])* $field:ident: $kind:ty,)* }
    ) => {
        #[derive(clap::Args)]
        pub(super) struct $flags {
            $($(#[$($about)*])* pub $unresolved: $name,)*
            $($(#[$($attribute)*])* $field: $kind,)*
        }

        impl From<$flags> for $target {
            fn from(flags: $flags) -> $target {
                $target { $($unresolved: None,)* $($field: flags.$field),* }
            }
        }
    };
}

pub(super) use flags;

flags!(SettingsFlags for Settings {
    /// The strategy, machine or rule file to use, or `fast`; `betamill engines` lists them
    #[arg(long = "with", value_name = "ENGINE", global = true, help_heading = "Evaluation")]
    engine: Option<String>,
} {
    /// Also contract η-redexes
    #[arg(long, global = true, help_heading = "Evaluation")]
    eta: bool,
    /// How `fast` runs code
    #[arg(long, value_enum, default_value_t, global = true, help_heading = "Evaluation")]
    tier: Tier,

    /// The dialect of the input
    #[arg(long, value_parser = one_of::<Dialect>())]
    #[arg(default_value = Dialect::default().name(), global = true, help_heading = "Input")]
    syntax: Dialect,
    /// What digits stand for
    #[arg(long, value_parser = one_of::<Numerals>())]
    #[arg(default_value = Numerals::default().name(), global = true, help_heading = "Input")]
    numerals: Numerals,
    /// Leave out the predefined names
    #[arg(long, global = true, help_heading = "Input")]
    no_prelude: bool,
    /// Make every guess at how the input is written an error
    #[arg(long, global = true, help_heading = "Input")]
    strict: bool,

    /// How terms are written
    #[arg(long, value_parser = one_of::<Notation>())]
    #[arg(default_value = Notation::default().name(), global = true, help_heading = "Output")]
    print: Notation,
    /// How the output is laid out
    #[arg(long, value_parser = one_of::<Format>())]
    #[arg(default_value = Format::default().name(), global = true, help_heading = "Output")]
    format: Format,
    /// With --format latex or typst, write a whole document rather than a fragment
    #[arg(long, global = true, help_heading = "Output")]
    document: bool,
    /// Add counts, time and memory
    #[arg(long, global = true, help_heading = "Output")]
    stats: bool,
    /// Write only ASCII: a backslash for lambda, `->` for an arrow, and so on
    #[arg(long, global = true, help_heading = "Output")]
    ascii: bool,
    #[arg(skip)]
    spelling: Spelling,
    #[arg(skip)]
    takes_bytes: bool,

    /// Allow exactly this many steps for each term
    #[arg(long, value_name = "N", global = true, help_heading = "Limits")]
    max_steps: Option<u64>,
    /// Allow this much time for each term, and for reading each input
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, global = true, help_heading = "Limits")]
    timeout: Option<Duration>,
    /// Allow this much memory for each term, such as 200M or 8G [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes, global = true, help_heading = "Limits")]
    max_memory: Option<u64>,
});

/// Parses the name of a choice, and offers them all to help and completions.
pub(super) fn one_of<C: Choice>() -> impl TypedValueParser<Value = C> {
    offering(C::ALL)
}

/// Parses the name of any choice, and offers only these to help and completions.
pub(super) fn offering<C: Choice>(offered: &[C]) -> impl TypedValueParser<Value = C> + use<C> {
    let offer = |value: &C| {
        let is_offered = offered.iter().any(|one| one.name() == value.name());
        PossibleValue::new(value.name()).help(value.description()).hide(!is_offered)
    };
    PossibleValuesParser::new(C::ALL.iter().map(offer))
        .map(|name| *C::ALL.iter().find(|value| value.name() == name).expect("only these names are accepted"))
}

fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or_else(|| "expected seconds above zero, such as 10 or 0.5".into())
}

fn parse_bytes(text: &str) -> Result<u64, String> {
    let upper = text.to_uppercase();
    let (number, unit) = upper.split_at(upper.find(char::is_alphabetic).unwrap_or(upper.len()));
    let units = [("K", 10), ("M", 20), ("G", 30), ("T", 40)];
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
    match (number.trim().parse::<f64>(), units.iter().find(|(name, _)| *name == unit)) {
        (Ok(number), Some((_, bits))) if number > 0.0 => Ok((number * (1u64 << bits) as f64) as u64),
        _ => Err("expected a size with its unit, such as 500K, 200M or 8G".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_need_a_unit() {
        assert_eq!(["200M", "200mb", "200 MiB"].map(parse_bytes), [const { Ok(200 << 20) }; 3]);
        assert_eq!(parse_bytes("1.5G"), Ok(3 << 29));
        assert!(["200", "M", "-1G", "0M", "2X"].iter().all(|text| parse_bytes(text).is_err()));
    }

    #[test]
    fn times_are_positive_and_finite() {
        assert_eq!(parse_seconds("0.5"), Ok(Duration::from_millis(500)));
        assert!(["0", "-1", "inf", "NaN", "1e99", ""].iter().all(|text| parse_seconds(text).is_err()));
    }
}
