//! The characteristic sample of a program: the examples from which Duce could derive it.
//!
//! It is made by undoing absorption and intra-construction, in each case by resolving two rules.

use super::bits::poll_for;
use super::rule::{Rule, Symbol};
use super::theory::Slot;
use crate::logic::{Error, Result, poll};

/// The most symbols that may be written, which takes a few seconds.
const WORK_LIMIT: usize = 1 << 28;

pub enum Sample {
    Examples(Vec<Rule>),
    /// This symbol is defined in terms of itself.
    Recursive(Symbol),
}

/// Muggleton's algorithm Char. Rules that come out equal are all kept, so that the sample has the size that he
/// states.
pub fn characteristic_sample(program: Vec<Rule>, symbols: usize) -> Result<Sample> {
    let mut program = Program::new(program, symbols)?;
    let order = match program.bottom_up()? {
        Ok(order) => order,
        Err(symbol) => return Ok(Sample::Recursive(symbol)),
    };
    order.into_iter().try_for_each(|symbol| program.eliminate(symbol))?;
    Ok(Sample::Examples(program.rules.into_iter().flatten().collect()))
}

pub(super) struct Program {
    /// A rule that has been removed is `None`.
    pub rules: Vec<Option<Rule>>,
    /// By symbol, the rules that have it as their head.
    definitions: Vec<Vec<Slot>>,
    /// By symbol, the rules that have it in their body. Empty for a symbol with no definition.
    users: Vec<Vec<Slot>>,
    work: usize,
}

impl Program {
    pub fn new(rules: Vec<Rule>, symbols: usize) -> Result<Self> {
        let mut definitions = vec![Vec::new(); symbols];
        rules.iter().enumerate().for_each(|(slot, rule)| definitions[rule.head as usize].push(slot));
        let mut program = Self { rules: Vec::new(), definitions, users: vec![Vec::new(); symbols], work: 0 };
        rules.into_iter().try_for_each(|rule| program.push(rule))?;
        Ok(program)
    }

    /// The defined symbols, each after those that it depends on; or else a symbol on a cycle.
    pub fn bottom_up(&self) -> Result<std::result::Result<Vec<Symbol>, Symbol>> {
        let head = |slot: Slot| self.rules[slot].as_ref().map_or(0, |rule| rule.head as usize);
        let mut waiting = vec![0usize; self.users.len()];
        self.users.iter().flatten().for_each(|&slot| waiting[head(slot)] += 1);
        let mut order = Vec::from_iter((0..waiting.len()).filter(|&symbol| waiting[symbol] == 0));
        let mut next = 0;
        while let Some(&symbol) = order.get(next) {
            next += 1;
            for &slot in &self.users[symbol] {
                poll()?;
                waiting[head(slot)] -= 1;
                order.extend((waiting[head(slot)] == 0).then_some(head(slot)));
            }
        }
        let Some(mut symbol) = waiting.iter().position(|&count| count > 0) else {
            return Ok(Ok(order.into_iter().map(|symbol| symbol as Symbol).collect()));
        };
        // Every waiting symbol depends on another, so following the dependencies from one leads into a cycle.
        let mut seen = vec![false; waiting.len()];
        while !std::mem::replace(&mut seen[symbol], true) {
            poll()?;
            let mut parts = self.definitions[symbol]
                .iter()
                .flat_map(|&slot| &self.rules[slot])
                .flat_map(|rule| &rule.body);
            symbol = parts.find(|&&part| waiting[part as usize] > 0).map_or(symbol, |&part| part as usize);
        }
        Ok(Err(symbol as Symbol))
    }

    /// Removes `symbol` from the program. Each rule that uses it, except the last, is resolved with one of its
    /// definitions, which undoes an absorption. The last is resolved with all of them, which undoes an
    /// intra-construction.
    pub fn eliminate(&mut self, symbol: Symbol) -> Result<()> {
        let mut users = std::mem::take(&mut self.users[symbol as usize]);
        users.retain(|&slot| self.rules[slot].is_some());
        let Some(last_user) = users.pop().and_then(|slot| self.rules[slot].take()) else { return Ok(()) };
        let slots = std::mem::take(&mut self.definitions[symbol as usize]);
        let definitions = Vec::from_iter(slots.into_iter().filter_map(|slot| self.rules[slot].take()));
        // Using the definitions in turn gives more varied examples than using the first every time.
        for (slot, definition) in users.into_iter().zip(definitions.iter().cycle()) {
            self.rules[slot] = self.rules[slot].as_ref().map(|user| user.resolved(definition));
            self.spend(self.rules[slot].as_ref().map_or(0, Rule::size))?;
        }
        for rule in definitions.iter().map(|definition| last_user.resolved(definition)) {
            self.definitions[rule.head as usize].push(self.rules.len());
            self.push(rule)?;
        }
        Ok(())
    }

    fn push(&mut self, rule: Rule) -> Result<()> {
        for &part in rule.body.iter().filter(|&&part| !self.definitions[part as usize].is_empty()) {
            self.users[part as usize].push(self.rules.len());
        }
        self.spend(rule.size())?;
        self.rules.push(Some(rule));
        Ok(())
    }

    fn spend(&mut self, symbols: usize) -> Result<()> {
        self.work += symbols;
        if self.work > WORK_LIMIT {
            let why = format!("unfolding the program writes more than {WORK_LIMIT} symbols");
            return Err(Error::resource("characteristic_sample", why));
        }
        poll_for(symbols * 8)
    }
}
