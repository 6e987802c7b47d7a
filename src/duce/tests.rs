//! Holds the operators, the search and the sample to brute-force definitions.

use super::operators::{Move, Operator};
use super::rule::{Rule, Symbol, is_subset};
use super::sample::Program;
use super::search::Search;
use super::workspace::{Task, Workspace};
use crate::logic::testing::seeded;
use proptest::{collection::vec, prelude::*};
use std::collections::BTreeSet;

const SYMBOLS: Symbol = 11;
/// Symbols from this one up may be heads.
const PRIMITIVES: Symbol = 7;

fn task(rules: &[Rule], consistent: bool) -> Task {
    Task {
        rules: rules.to_vec(),
        symbols: rules
            .iter()
            .flat_map(|rule| rule.body.iter().chain([&rule.head]))
            .max()
            .map_or(0, |&last| last as usize + 1),
        operators: Operator::NAMES.map(|(operator, _)| operator).to_vec(),
        consistent,
        opposites: vec![(9, 10)],
        ..Task::default()
    }
}

fn members(mask: u32, below: Symbol) -> Vec<Symbol> {
    (0..below).filter(|symbol| mask >> symbol & 1 == 1).collect()
}

/// A body uses only symbols below its head, so no program is recursive.
fn programs() -> impl Strategy<Value = Vec<Rule>> {
    let rule = (PRIMITIVES..SYMBOLS, 1..128u32, any::<u32>(), any::<u32>());
    let rule =
        rule.prop_map(|(head, primitives, a, b)| Rule::new(head, members(primitives | a & b, head.min(9))));
    vec(rule, 1..16)
}

fn model(rules: &[Rule], facts: &[Symbol]) -> BTreeSet<Symbol> {
    let mut model = BTreeSet::from_iter(facts.iter().copied());
    while let Some(rule) = rules
        .iter()
        .find(|rule| !model.contains(&rule.head) && rule.body.iter().all(|part| model.contains(part)))
    {
        model.insert(rule.head);
    }
    model
}

fn rules_of(search: &Search) -> Vec<Rule> {
    search.theory().rules().cloned().collect()
}

/// `rules` rules that share the symbols below `shared`, each with two symbols of its own.
fn family(shared: Symbol, rules: Symbol, head: impl Fn(Symbol) -> Symbol) -> Vec<Rule> {
    (0..rules).map(|n| Rule::new(head(n), (0..shared).chain([20 + 2 * n, 21 + 2 * n]).collect())).collect()
}

#[test]
fn each_formula_agrees_with_a_recount() {
    for (i, r) in (2..6).flat_map(|i| (2..7).map(move |r| (i, r))) {
        let shared = Vec::from_iter(0..i);
        let with = |first: Rule, mut others: Vec<Rule>| {
            others[0] = first;
            others
        };
        let cases = [
            (Operator::InterConstruction, family(i, r, |n| 10 + n)),
            (Operator::IntraConstruction, family(i, r, |_| 10)),
            (Operator::Truncation, family(i, r, |_| 10)),
            (Operator::Dichotomisation, family(i, r, |n| 10 + n % 2)),
            (Operator::Absorption, with(Rule::new(10, shared.clone()), family(i, r, |_| 12))),
            (
                Operator::Identification,
                with(Rule::new(10, (0..i).chain([11]).collect()), family(i, r, |_| 10)),
            ),
        ];
        for (operator, rules) in cases {
            let mut workspace = Workspace::new(task(&rules, false)).unwrap();
            let before = workspace.theory.size();
            let rewrite =
                workspace.rewrite(&Move { other: 11, ..Move::new(operator, &shared, 10) }).unwrap().unwrap();
            workspace.apply(rewrite).unwrap();
            let recount = before as i64 - workspace.theory.rules().map(Rule::size).sum::<usize>() as i64;
            assert_eq!(
                recount,
                operator.predicted_saving(i as usize, r as usize, before),
                "{operator:?} {i} {r}"
            );
        }
    }
}

#[test]
fn rejecting_a_concept_also_rejects_the_macro_operator_that_invents_it() {
    let rules = [family(2, 2, |_| 10), vec![Rule::new(11, vec![5, 20, 21])]].concat();
    let mut workspace = Workspace::new(task(&rules, false)).unwrap();
    let rewrite =
        |workspace: &Workspace, operator| workspace.rewrite(&Move::new(operator, &[0, 1], 10)).unwrap();
    assert!(rewrite(&workspace, Operator::Macro).is_some());
    workspace.reject(rewrite(&workspace, Operator::IntraConstruction).unwrap());
    assert!(rewrite(&workspace, Operator::Macro).is_none());
}

#[test]
fn a_truncation_replaces_a_rule_with_a_stronger_threshold() {
    let rules = [Rule::new(10, vec![0, 2]), Rule::new(10, vec![1, 3]), Rule::new(10, vec![4])];
    let workspace = Workspace::new(Task { implications: vec![(1, 0)], ..task(&rules, false) }).unwrap();
    let rewrite = workspace.rewrite(&Move::new(Operator::Truncation, &[0], 10)).unwrap().unwrap();
    assert_eq!(rewrite.removed, [0, 1]);
}

/// Checks that `after` turns back into `before` by absorptions and one intra-construction of `symbol`.
fn derives_back(before: &[Option<Rule>], after: &[Option<Rule>], symbol: Symbol) -> bool {
    let users = Vec::from_iter(
        (0..before.len()).filter(|&slot| before[slot].as_ref().is_some_and(|rule| rule.uses(symbol))),
    );
    let Some((&last, others)) = users.split_last() else { return before == after };
    // A quotient is unique only up to the symbols that the two resolved rules had in common.
    let is_quotient = |rule: &Rule, quotient: Rule, common: &[Symbol]| {
        rule.head == quotient.head
            && is_subset(&quotient.body, &rule.body)
            && is_subset(&rule.remainder(&quotient.body), common)
    };
    let definitions = Vec::from_iter(before.iter().flatten().filter(|rule| rule.head == symbol));
    let isolated = before[last].as_ref().unwrap();
    let shared = isolated.remainder(&[symbol]);
    let made = Vec::from_iter(after[before.len()..].iter().flatten());
    let constructs = made.len() == definitions.len()
        && made.iter().zip(&definitions).all(|(rule, definition)| {
            rule.head == isolated.head
                && is_subset(&shared, &rule.body)
                && is_quotient(definition, rule.defining(symbol, &shared), &shared)
        });
    constructs
        && others.iter().all(|&slot| {
            let (original, example) = (before[slot].as_ref().unwrap(), after[slot].as_ref().unwrap());
            definitions.iter().any(|by| {
                is_subset(&by.body, &example.body)
                    && is_quotient(original, example.folded(&by.body, symbol), &by.body)
            })
        })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_step_is_sound_and_saves_what_it_says(
        rules in programs(), consistent: bool, answers: u64, operators in 1..128u32,
    ) {
        let mut task = task(&rules, consistent);
        task.operators.retain(|&operator| operators >> operator as u32 & 1 == 1);
        let symbols = task.symbols;
        let mut search = Search::new(task).unwrap();
        let mut rejected = Vec::new();
        for turn in 0.. {
            let before = rules_of(&search);
            let Some((rewrite, _)) = search.propose().unwrap() else { break };
            let (saving, question) = (rewrite.saving, (rewrite.operator, rewrite.added.clone()));
            prop_assert!(saving > 0 && !rejected.contains(&question));
            let accepted = answers.rotate_left(turn) & 3 != 0;
            search.answer(accepted).unwrap();
            let after = rules_of(&search);
            if !accepted {
                prop_assert_eq!(before, after);
                rejected.push(question);
                continue;
            }
            let size = |rules: &[Rule]| rules.iter().map(Rule::size).sum::<usize>() as i64;
            prop_assert_eq!(size(&before) - size(&after), saving);
        }
        let theory = rules_of(&search);
        let is_target = |symbol: &Symbol| (*symbol as usize) < symbols && rules.iter().all(|rule| !rule.uses(*symbol));
        for example in &rules {
            let (old, new) = (model(&rules, &example.body), model(&theory, &example.body));
            prop_assert!(old.is_subset(&new));
            prop_assert!(!consistent || !new.difference(&old).any(is_target));
        }
        let program = Program::new(theory, search.theory().symbols() as usize).unwrap();
        prop_assert!(program.bottom_up().unwrap().is_ok());
    }

    #[test]
    fn no_set_of_symbols_saves_more_than_the_first_proposal(rules in programs(), operators in 1..8u32) {
        let mut task = task(&rules, false);
        let choices = [Operator::InterConstruction, Operator::IntraConstruction, Operator::Absorption];
        task.operators = members(operators, 3).into_iter().map(|choice| choices[choice as usize]).collect();
        let mut best = 0;
        let distinct = BTreeSet::from_iter(&rules);
        for shared in (1..512).map(|mask| members(mask, 9)) {
            let group = Vec::from_iter(distinct.iter().filter(|rule| is_subset(&shared, &rule.body)));
            let of_head = |head| group.iter().filter(|rule| rule.head == head).collect::<Vec<_>>();
            for &operator in &task.operators {
                let count = match operator {
                    Operator::InterConstruction => group.len(),
                    Operator::IntraConstruction => (PRIMITIVES..SYMBOLS).map(of_head)
                        .filter(|rules| !rules.iter().any(|one| rules.iter().all(|rule| is_subset(&one.body, &rule.body)))).map(|rules| rules.len()).max().unwrap_or(0),
                    // Only these heads are never used, so only they cannot become recursive.
                    _ => usize::from(group.iter().any(|rule| rule.head == 10 && rule.body == shared)) * (1 + of_head(9).len()),
                };
                best = best.max(operator.predicted_saving(shared.len(), count.max(1), 0));
            }
        }
        let mut search = Search::new(task).unwrap();
        prop_assert!(search.propose().unwrap().map_or(0, |(rewrite, _)| rewrite.saving) >= best);
    }

    #[test]
    fn a_program_derives_back_from_its_sample(rules in programs()) {
        let referenced = (0..SYMBOLS)
            .filter(|&symbol| rules.iter().any(|rule| rule.uses(symbol)) && rules.iter().any(|rule| rule.head == symbol));
        let expected = rules.len() - referenced.count();
        let mut program = Program::new(rules.clone(), SYMBOLS as usize).unwrap();
        for symbol in program.bottom_up().unwrap().unwrap() {
            let before = program.rules.clone();
            program.eliminate(symbol).unwrap();
            if rules.iter().any(|rule| rule.head == symbol) {
                prop_assert!(derives_back(&before, &program.rules, symbol));
            }
        }
        let sample = Vec::from_iter(program.rules.into_iter().flatten());
        prop_assert_eq!(sample.len(), expected);
        prop_assert!(sample.iter().all(|example| rules.iter().all(|rule| !example.uses(rule.head))));
    }
}
