//! Laws of tables and derivations, on every engine that has rules.

use super::{Rules, WrittenTable};
use crate::engine::Evaluator;
use crate::generate::{Dice, Vocabulary};
use crate::limits::{Budget, Limits};
use crate::proof::read::{self, Setting};
use crate::proof::{Definitions, Options, Verdict, judge_entry};
use crate::render;
use crate::syntax::{Diagnostic, HEADER, Source};

const TABLES_FOR_EACH: usize = 10;
const CHANGES_FOR_EACH: usize = 6;

/// Saves reading the rules for each table.
impl Setting for Rules {
    fn rules(&mut self, _: &str, _: &str) -> Result<Rules, Diagnostic> {
        Ok(self.clone())
    }
}

fn text_of(rules: &Rules, table: &WrittenTable) -> String {
    format!("{HEADER}\n{}", render::proof::table("law", &rules.name, table))
}

/// `None` if the text cannot be read.
fn verdict(rules: &Rules, text: &str) -> Option<(Verdict, Option<usize>)> {
    let options = Options { limits: Limits::default(), ..Options::default() };
    let file = read::file(&Source::new("law", text), options.reading, &mut rules.clone());
    let budget = Budget::new(&options.limits);
    let finding = (file.mistakes().is_empty())
        .then(|| judge_entry(&file.entries[0], &Definitions::new(&[]), &file, &options, &budget))?;
    Some((finding.judgement.verdict, finding.step))
}

/// Calls `law` with runs and derivations of seeded terms.
fn for_all_tables(mut law: impl FnMut(&Rules, WrittenTable, &mut Dice)) {
    let mut dice = Dice::new(14);
    for engine in
        Evaluator::built_in().chain(Evaluator::shipped()).filter(|engine| engine.abilities().counts_steps)
    {
        let (rules, mut tables) = (Rules::of(&engine).unwrap(), 0);
        for attempt in 0..20 * TABLES_FOR_EACH {
            if tables == TABLES_FOR_EACH {
                break;
            }
            let vocabulary =
                if attempt % 2 == 0 { Vocabulary::default() } else { rules.set.core().vocabulary() };
            let term = vocabulary.sample(6 + 2 * (attempt % 10), &mut dice);
            let is_run = !rules.set.is_big_step() && attempt % 3 > 0;
            if let Ok(table) =
                WrittenTable::new(&rules, is_run, &term, &Budget::new(&Limits::default().max_steps(60)))
            {
                law(&rules, table, &mut dice);
                tables += 1;
            }
        }
        assert!(tables > 0, "{engine} has no table");
    }
}

#[test]
fn what_is_written_is_accepted() {
    for_all_tables(|rules, table, _| {
        let text = text_of(rules, &table);
        assert_eq!(verdict(rules, &text), Some((Verdict::Ok, None)), "{text}");
    });
}

/// Each text that differs from the row in one word, one number or one empty list.
fn changes(row: &str) -> Vec<String> {
    let is_in_word = |c: char| c != 'λ' && (c.is_alphanumeric() || c == '\'');
    let starts = row.char_indices().filter(|(at, c)| is_in_word(*c) && !row[..*at].ends_with(is_in_word));
    let words =
        starts.map(|(at, _)| format!("{}7654{}", &row[..at], row[at..].trim_start_matches(is_in_word)));
    words
        .chain(row.match_indices("[]").map(|(at, _)| format!("{}[7654]{}", &row[..at], &row[at + 2..])))
        .collect()
}

#[test]
fn any_one_change_is_caught_at_its_place() {
    let mut caught = 0;
    for_all_tables(|rules, mut table, dice| {
        for _ in 0..CHANGES_FOR_EACH.min(table.rows.len()) {
            let at = dice.below(table.rows.len());
            let right = table.rows[at].clone();
            match dice.pick(&changes(&right.2)) {
                Some(change) if !dice.one_in(8) => table.rows[at].2 = change.clone(),
                _ => table.rows[at].1 = Some("another".into()),
            }
            let text = text_of(rules, &table);
            if let Some(verdict) = verdict(rules, &text) {
                assert_eq!(verdict, (Verdict::Invalid, Some(at + usize::from(!table.is_run))), "{text}");
                caught += 1;
            }
            table.rows[at] = right;
        }
    });
    assert!(caught > 500, "only {caught} changes could be read");
}

#[test]
fn no_row_of_a_run_or_of_a_tree_can_be_left_out() {
    for_all_tables(|rules, mut table, dice| {
        let at = dice.below(table.rows.len().max(1));
        // Of the derivations of small steps, the later ones may be left out.
        if table.is_run || table.rows.get(at).is_some_and(|(depth, ..)| *depth > 0) {
            table.rows.remove(at);
            let text = text_of(rules, &table);
            assert!(
                matches!(verdict(rules, &text), Some((Verdict::Invalid | Verdict::Further, _))),
                "{text}"
            );
        }
    });
}
