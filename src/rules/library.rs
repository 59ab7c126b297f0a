//! The rule files that come with the program: one for each built-in engine, and those that are only files.

use crate::strategy::Strategy;
use std::borrow::Cow;

/// Each name with the text of its file in this folder of `rules/`.
macro_rules! files {
    ($folder:literal: $($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../rules/", $folder, "/", $name, ".rules")))),*]
    };
}

/// Each is the definition of the built-in machine of its name.
const MACHINES: &[(&str, &str)] = files!("machines":
    "ces" "krivine" "c" "c-by-name" "cc" "cc-by-name" "ck" "ck-by-name" "cks" "cek" "cesk" "secd" "closure"
    "need" "kn" "rknl"
);

/// Each extends the machine of its name, to start from code as `compile` prints it.
const FOR_CODE: &[(&str, &str)] = files!("code": "ces" "krivine");

const SHIPPED: &[(&str, &str)] = files!("library":
    "cbv-small-step" "cbn-small-step" "cbv-big-step" "cbn-big-step" "right-to-left" "parallel-innermost"
    "cek-callcc" "cek-exceptions" "cek-references" "zinc" "cam" "tim" "ski" "cps"
);

/// The own name of the built-in machine, strategy or shipped file that goes by this name.
pub(crate) fn own_name(written: &str) -> Option<&'static str> {
    names().find(|own| crate::course_names::is_name_of(own, written))
}

/// The rule file of a built-in machine or strategy, or the shipped file of this name.
pub(crate) fn source(name: &str) -> Option<Cow<'static, str>> {
    let name = own_name(name)?;
    match MACHINES.iter().chain(SHIPPED).find(|(known, _)| *known == name) {
        Some((_, text)) => Some(Cow::Borrowed(text)),
        None => Strategy::named(name).map(|strategy| strategy.rule_file().into()),
    }
}

/// The rules by which a machine that has code runs it bare.
pub(crate) fn for_code(machine: &str) -> Option<&'static str> {
    FOR_CODE.iter().find(|(known, _)| *known == machine).map(|(_, text)| *text)
}

/// Every name that has a [`source`].
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    Strategy::all().map(Strategy::name).chain(MACHINES.iter().map(|(name, _)| *name)).chain(shipped())
}

/// The names of the files that are no built-in engine's.
pub(crate) fn shipped() -> impl Iterator<Item = &'static str> {
    SHIPPED.iter().map(|(name, _)| *name)
}

#[cfg(test)]
mod tests;
