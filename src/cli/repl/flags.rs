//! Settings as they were written, so that those of a session and of one command can be parsed together.

use crate::cli::settings::SettingsFlags;
use crate::commands::Settings;
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Args, FromArgMatches};
use std::collections::BTreeMap;

/// Each flag's long name, with its value if it takes one.
#[derive(Clone, Default)]
pub(in crate::cli) struct Flags(BTreeMap<String, Option<String>>);

/// The grammar of the settings alone.
pub(super) fn grammar() -> clap::Command {
    SettingsFlags::augment_args(clap::Command::new(":set").no_binary_name(true).disable_help_flag(true))
}

impl Flags {
    pub fn given_in(matches: &ArgMatches) -> Flags {
        let given = |flag: &Arg| {
            let id = flag.get_id().as_str();
            let value = matches.get_raw(id)?.next()?.to_string_lossy().into_owned();
            (matches.value_source(id) == Some(ValueSource::CommandLine))
                .then_some((flag.get_long()?.to_string(), flag.get_action().takes_values().then_some(value)))
        };
        Flags(grammar().get_arguments().filter_map(given).collect())
    }

    /// The name after `--with`.
    pub(super) fn engine(&self) -> Option<String> {
        self.0.get("with")?.clone()
    }

    /// The settings, without the engine, which the caller resolves.
    pub(super) fn settings(&self) -> Settings {
        let words = self.0.iter().map(|(name, value)| match value {
            Some(value) => format!("--{name}={value}"),
            None => format!("--{name}"),
        });
        let settings =
            grammar().try_get_matches_from(words).and_then(|found| SettingsFlags::from_arg_matches(&found));
        settings.expect("each flag was parsed when it was given").into()
    }

    /// These flags, overridden by `others`.
    pub(super) fn and(&self, others: &Flags) -> Flags {
        Flags(self.0.clone().into_iter().chain(others.0.clone()).collect())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub(super) fn remove(&mut self, name: &str) {
        self.0.remove(name);
    }

    /// Every setting in a line, with its value.
    pub(super) fn describe(&self) -> String {
        let line = |flag: &Arg| {
            let name = flag.get_long()?;
            let value = match (self.0.get(name), flag.get_default_values()) {
                (Some(value), _) => value.clone().unwrap_or("on".into()),
                (None, _) if !flag.get_action().takes_values() => "off (default)".into(),
                (None, [value]) => format!("{} (default)", value.display()),
                (None, _) => "the command's own (default)".into(),
            };
            Some(format!("{name:12}{value}"))
        };
        grammar().get_arguments().filter_map(line).collect::<Vec<_>>().join("\n")
    }
}
