//! The work of one branch-and-bound search. Prolog picks the nodes to expand; this makes and tests
//! their children, and gives back only those that can still win.
//!
//! Each set of literals is made once: a child may add the literals that its own last literal made
//! possible, and those of its parent's later children that can still win.

use super::bits::Bits;
use super::coverage::{Demand, Engine, Outcome, Parent, Test, Trial};
use super::examples::Side;
use super::host::Host;
use super::lattice::Lattice;
use super::pattern::Body;
use super::score::Scoring;
use crate::logic::{Result, poll};
use std::{ops::Range, time::Instant};

/// The bar rises only between batches of about this many children, so threads do not change the result.
const BATCH: usize = 512;

/// Aleph's settings, under plainer names.
pub struct Limits {
    pub length: usize,
    pub nodes: usize,
    pub noise: usize,
    pub fewest_positives: usize,
    pub share_of_positives: f64,
    pub accuracy: f64,
    pub repeats: usize,
    pub local_variables: usize,
    pub deadline: Option<Instant>,
    /// False when Prolog may refuse a clause. Then only Prolog raises the bar.
    pub sole_judge: bool,
}

/// A node, as Prolog sees it.
pub struct Scored {
    pub id: usize,
    pub score: f64,
    pub length: usize,
    pub positives: usize,
    pub negatives: usize,
}

#[derive(Default)]
pub struct Expansion {
    /// Acceptable clauses above the bar, in the order in which they were made.
    pub winners: Vec<Scored>,
    /// Clauses with a refinement that might pass the bar.
    pub open: Vec<Scored>,
}

#[derive(Default)]
struct Node {
    body: Body,
    positives: usize,
    /// Given up when the node is expanded.
    cover: Option<Bits>,
    in_prolog: bool,
    /// Its later siblings' literals, as a stretch of [`Search::siblings`].
    later: Range<usize>,
}

pub struct Search {
    lattice: Lattice,
    trial: Trial,
    scoring: Scoring,
    limits: Limits,
    /// Node 0 stands above the head: its one child has an empty body.
    nodes: Vec<Node>,
    siblings: Vec<u32>,
    made: usize,
}

impl Search {
    /// With `in_prolog`, a clause may change what the rest of the theory proves, so Prolog tests them all.
    pub fn new(
        engine: &Engine,
        lattice: Lattice,
        trial: Trial,
        live: &Bits,
        in_prolog: bool,
        scoring: Scoring,
        mut limits: Limits,
    ) -> Self {
        let cover = if in_prolog { live.clone() } else { live.intersection(&trial.head.matching) };
        let positives = engine.examples.count(&cover, Side::Positive);
        let share = (limits.share_of_positives * positives as f64).ceil() as usize;
        limits.fewest_positives = limits.fewest_positives.max(share).max(1);
        let top = Node { positives, cover: Some(cover), in_prolog, ..Node::default() };
        Self { lattice, trial, scoring, limits, nodes: vec![top], siblings: Vec::new(), made: 0 }
    }

    pub fn lattice(&self) -> &Lattice {
        &self.lattice
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn body(&self, node: usize) -> &[u32] {
        &self.nodes[node].body
    }

    /// Whether the nodes or the time have run out.
    pub fn is_spent(&self) -> bool {
        self.made >= self.limits.nodes
            || self.limits.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn expand(
        &mut self,
        engine: &mut Engine,
        host: &mut dyn Host,
        parents: &[usize],
        mut bar: f64,
    ) -> Result<Expansion> {
        let (mut expansion, mut children, mut rest) = (Expansion::default(), Vec::new(), parents);
        while !rest.is_empty() && !self.is_spent() {
            let mut batch = Vec::with_capacity(2 * BATCH);
            while let Some((&parent, others)) = rest.split_first().filter(|_| batch.len() < BATCH) {
                rest = others;
                self.make_children(parent, bar, &mut batch)?;
            }
            engine.tested += batch.len();
            for part in batch.chunks(2 * BATCH) {
                children.extend(self.look_for_winners(
                    engine,
                    host,
                    part,
                    &mut bar,
                    &mut expansion.winners,
                )?);
            }
        }
        // Only now is the bar final, and it is known whether any child will ever be expanded.
        if !self.is_spent() {
            expansion.open = self.open_nodes(engine, host, &children, bar)?;
        }
        parents.iter().for_each(|&parent| self.nodes[parent].cover = None);
        Ok(expansion)
    }

    fn length_of_children(&self, parent: usize) -> usize {
        self.nodes[parent].body.len() + 1 + usize::from(parent != 0)
    }

    fn may_win(&self, positives: usize, length: usize, bar: f64) -> bool {
        length <= self.limits.length
            && positives >= self.limits.fewest_positives
            && self.scoring.ceiling(positives, length) > bar
    }

    fn body_of(&self, child: &Test) -> Body {
        let mut body = Body::from_slice(&self.nodes[child.parent].body);
        child.literal.into_iter().for_each(|literal| body.push(literal));
        body
    }

    fn make_children(&mut self, parent: usize, bar: f64, children: &mut Vec<Test>) -> Result<()> {
        let node = &self.nodes[parent];
        if node.cover.is_none()
            || self.made >= self.limits.nodes
            || !self.may_win(node.positives, self.length_of_children(parent), bar)
        {
            return Ok(());
        }
        let child = |literal| Test { parent, literal, in_prolog: node.in_prolog };
        if parent == 0 {
            children.push(child(None));
            self.made += 1;
            return Ok(());
        }
        let mut literals = self.lattice.newly_possible(&node.body);
        literals.extend_from_slice(&self.siblings[node.later.clone()]);
        // A recursive literal comes last, so that the others can guard it.
        literals.sort_by_key(|&literal| self.lattice.is_recursive(literal));
        for literal in literals {
            poll()?;
            let child = child(Some(literal));
            if self.made < self.limits.nodes && self.is_in_language(&child) {
                children.push(child);
                self.made += 1;
            }
        }
        Ok(())
    }

    fn is_in_language(&self, child: &Test) -> bool {
        let Limits { repeats, local_variables, .. } = self.limits;
        (repeats == usize::MAX || self.lattice.repeats(&self.body_of(child)) <= repeats)
            && (local_variables == usize::MAX
                || self.lattice.local_variables(&self.body_of(child)) <= local_variables)
    }

    /// The fewest positives with which a clause of this length could win.
    fn positives_needed(&self, length: usize, bar: f64) -> usize {
        self.scoring.positives_to_beat(bar, length).max(self.limits.fewest_positives)
    }

    /// `demand` is asked with a length of the children.
    fn test(
        &mut self,
        engine: &mut Engine,
        host: &mut dyn Host,
        children: &[Test],
        demand: &dyn Fn(&Self, usize) -> Demand,
    ) -> Result<impl Iterator<Item = (Test, Outcome)> + use<>> {
        let (mut parents, mut tests): (Vec<Parent>, _) = (Vec::new(), Vec::with_capacity(children.len()));
        let (mut ids, mut demanded) = (Vec::new(), (0, Demand::EVERYTHING));
        for family in children.chunk_by(|left, right| left.parent == right.parent) {
            let (node, length) = (&self.nodes[family[0].parent], self.length_of_children(family[0].parent));
            if demanded.0 != length {
                demanded = (length, demand(self, length));
            }
            let within = node.cover.as_ref().expect("a parent keeps its cover while it is expanded");
            tests.extend(family.iter().map(|child| Test { parent: parents.len(), ..*child }));
            parents.push(Parent { body: &node.body, within, demand: demanded.1 });
            ids.push(family[0].parent);
        }
        let outcomes = engine.test(host, &mut self.trial, &parents, &mut tests)?;
        Ok(tests.into_iter().map(move |test| Test { parent: ids[test.parent], ..test }).zip(outcomes))
    }

    /// Gives back the children that may be worth refining.
    fn look_for_winners(
        &mut self,
        engine: &mut Engine,
        host: &mut dyn Host,
        children: &[Test],
        bar: &mut f64,
        winners: &mut Vec<Scored>,
    ) -> Result<Vec<Test>> {
        let first_bar = *bar;
        let demand = |search: &Self, length| Demand {
            fewest_positives: search.positives_needed(length, first_bar),
            most_negatives: search.limits.noise,
            cover: false,
        };
        let mut hopeful = Vec::new();
        for (child, outcome) in self.test(engine, host, children, &demand)? {
            let length = self.length_of_children(child.parent);
            if length < self.limits.length && !matches!(outcome, Outcome::TooFewPositives) {
                hopeful.push(child);
            }
            let Outcome::Covers { positives, negatives, .. } = outcome else { continue };
            let score = self.scoring.score(positives, negatives, length);
            let accurate = positives as f64 / (positives + negatives) as f64 >= self.limits.accuracy;
            if (score > *bar || self.scoring.is_users())
                && accurate
                && self.lattice.is_complete(&self.body_of(&child))
            {
                winners.push(Scored { id: self.nodes.len(), score, length, positives, negatives });
                self.nodes.push(Node { body: self.body_of(&child), ..Node::default() });
                if self.limits.sole_judge {
                    *bar = score;
                }
            }
        }
        Ok(hopeful)
    }

    fn open_nodes(
        &mut self,
        engine: &mut Engine,
        host: &mut dyn Host,
        children: &[Test],
        bar: f64,
    ) -> Result<Vec<Scored>> {
        let demand = |search: &Self, length| Demand {
            fewest_positives: search.positives_needed(length + 1, bar),
            ..Demand::EVERYTHING
        };
        // A literal that loops here may not loop behind a guard, so it stays on offer to its elder siblings.
        let mut survivors: Vec<_> = self
            .test(engine, host, children, &demand)?
            .filter(|(_, outcome)| !matches!(outcome, Outcome::TooFewPositives))
            .collect();
        let mut open = Vec::with_capacity(survivors.len());
        for family in survivors.chunk_by_mut(|left, right| left.0.parent == right.0.parent) {
            let first = self.siblings.len();
            self.siblings.extend(family.iter().filter_map(|(child, _)| child.literal));
            let end = self.siblings.len();
            for (place, (child, outcome)) in family.iter_mut().enumerate() {
                poll()?;
                let Outcome::Covers { positives, negatives, ref mut cover } = *outcome else { continue };
                let (length, later) =
                    (self.length_of_children(child.parent), end.min(first + place + 1)..end);
                let score = self.scoring.score(positives, negatives, length);
                open.push(Scored { id: self.nodes.len(), score, length, positives, negatives });
                self.nodes.push(Node {
                    body: self.body_of(child),
                    positives,
                    cover: cover.take(),
                    in_prolog: child.in_prolog,
                    later,
                });
            }
        }
        Ok(open)
    }
}
