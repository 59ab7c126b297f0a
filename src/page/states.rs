//! A machine's states, each with what has changed since the one before.

use super::response::{Content, Item, Register};
use crate::data::{Data, ItemChanges, State};
use crate::render::annotated::mentions;
use crate::rules::Fired;

/// The state as the page shows it, and a measure of its text.
pub(super) fn content(
    state: &State,
    before: Option<&State>,
    fired: Option<&Fired>,
    has_code: bool,
) -> (Content, usize) {
    let registers = registers(state, before.unwrap_or(state), has_code);
    let names: Vec<_> =
        state.names.iter().map(|one| [one.name.to_string(), one.content.to_string()]).collect();
    let items = registers.iter().flat_map(|register| &register.items).map(|item| &item.text);
    let bytes = items.chain(names.iter().map(|[_, text]| text)).map(String::len).sum::<usize>() / 4;
    let name_mentions = state.names.iter().map(|one| mentions(&one.equation()).0).collect();
    (Content::State { row: fired.and_then(|fired| fired.row), registers, names, name_mentions }, bytes)
}

fn registers(state: &State, before: &State, has_code: bool) -> Vec<Register> {
    let item = |(data, ItemChanges { change, references }): (&Data, ItemChanges)| {
        let (mentions, named) = mentions(data);
        Item { text: data.to_string(), mentions, named, change, references }
    };
    let registers = state.registers.iter().zip(state.changes_since(before));
    registers
        .map(|(register, changes)| Register {
            name: register.name.to_string(),
            is_list: register.is_list(),
            is_code: register.is_list() && matches!(&*register.name, "Code" | "Control"),
            has_slots: has_code && register.name == "Env",
            changed: changes.changed,
            items: register.items().iter().zip(changes.items).map(item).collect(),
        })
        .collect()
}
