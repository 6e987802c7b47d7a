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

/// A child that has been tested, and is not yet known to be worth a node.
struct Child {
    parent: usize,
    literal: Option<u32>,
    positives: usize,
    in_prolog: bool,
    ran_away: bool,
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
            let first = children.len();
            while let Some((&parent, others)) = rest.split_first().filter(|_| children.len() < first + BATCH)
            {
                rest = others;
                self.make_children(parent, bar, &mut children)?;
            }
            engine.tested += children.len() - first;
            for batch in children[first..].chunks_mut(2 * BATCH) {
                self.look_for_winners(engine, host, batch, &mut bar, &mut expansion.winners)?;
            }
        }
        // Only now is the bar final, and it is known whether any child will ever be expanded.
        if !self.is_spent() {
            expansion.open = self.open_nodes(engine, host, children, bar)?;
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

    fn body_of(&self, child: &Child) -> Body {
        let mut body = Body::from_slice(&self.nodes[child.parent].body);
        child.literal.into_iter().for_each(|literal| body.push(literal));
        body
    }

    fn make_children(&mut self, parent: usize, bar: f64, children: &mut Vec<Child>) -> Result<()> {
        let node = &self.nodes[parent];
        if node.cover.is_none()
            || self.made >= self.limits.nodes
            || !self.may_win(node.positives, self.length_of_children(parent), bar)
        {
            return Ok(());
        }
        let child =
            |literal| Child { parent, literal, positives: 0, in_prolog: node.in_prolog, ran_away: false };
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

    fn is_in_language(&self, child: &Child) -> bool {
        let Limits { repeats, local_variables, .. } = self.limits;
        (repeats == usize::MAX || self.lattice.repeats(&self.body_of(child)) <= repeats)
            && (local_variables == usize::MAX
                || self.lattice.local_variables(&self.body_of(child)) <= local_variables)
    }

    fn test(
        &mut self,
        engine: &mut Engine,
        host: &mut dyn Host,
        children: &[Child],
        mut demand: impl FnMut(usize) -> Demand,
    ) -> Result<Vec<Outcome>> {
        let (mut parents, mut tests) = (Vec::new(), Vec::with_capacity(children.len()));
        for family in children.chunk_by(|left, right| left.parent == right.parent) {
            let node = &self.nodes[family[0].parent];
            let within = node.cover.as_ref().expect("a parent keeps its cover while it is expanded");
            tests.extend(family.iter().map(|child| Test {
                parent: parents.len(),
                literal: child.literal,
                in_prolog: child.in_prolog,
            }));
            parents.push(Parent {
                body: &node.body,
                within,
                demand: demand(self.length_of_children(family[0].parent)),
            });
        }
        engine.test(host, &mut self.trial, &parents, &tests)
    }

    /// Counts negatives only for children with enough positives to pass the bar, and only up to the noise.
    fn look_for_winners(
        &mut self,
        engine: &mut Engine,
        host: &mut dyn Host,
        children: &mut [Child],
        bar: &mut f64,
        winners: &mut Vec<Scored>,
    ) -> Result<()> {
        let (scoring, Limits { fewest_positives, noise, .. }) = (self.scoring, &self.limits);
        let (fewest_positives, noise, mut last) = (*fewest_positives, *noise, (0, 0));
        let demand = |length| {
            if last.0 != length {
                last = (length, scoring.positives_to_beat(*bar, length).max(fewest_positives));
            }
            Demand { fewest_positives: last.1, negatives_from: last.1, most_negatives: noise, cover: false }
        };
        let outcomes = self.test(engine, host, children, demand)?;
        for (child, Outcome { positives, negatives, in_prolog, ran_away, .. }) in
            children.iter_mut().zip(outcomes)
        {
            *child = Child { positives, in_prolog, ran_away, ..*child };
            let Some(negatives) = negatives.filter(|&negatives| negatives <= noise) else { continue };
            let length = self.length_of_children(child.parent);
            let score = scoring.score(positives, negatives, length);
            let accurate = positives as f64 / (positives + negatives) as f64 >= self.limits.accuracy;
            if (score > *bar || scoring.is_users())
                && accurate
                && self.lattice.is_complete(&self.body_of(child))
            {
                winners.push(Scored { id: self.nodes.len(), score, length, positives, negatives });
                self.nodes.push(Node { body: self.body_of(child), ..Node::default() });
                if self.limits.sole_judge {
                    *bar = score;
                }
            }
        }
        Ok(())
    }

    fn open_nodes(
        &mut self,
        engine: &mut Engine,
        host: &mut dyn Host,
        mut children: Vec<Child>,
        bar: f64,
    ) -> Result<Vec<Scored>> {
        // A literal that loops here may not loop behind a guard, so it stays on offer to its elder siblings.
        children.retain(|child| {
            child.ran_away || self.may_win(child.positives, self.length_of_children(child.parent) + 1, bar)
        });
        let mut later = Vec::with_capacity(children.len());
        for family in children.chunk_by(|left, right| left.parent == right.parent) {
            let first = self.siblings.len();
            self.siblings.extend(family.iter().filter_map(|child| child.literal));
            let end = self.siblings.len();
            later.extend((1..=family.len()).map(|place| end.min(first + place)..end));
        }
        let outcomes = self.test(engine, host, &children, |_| Demand::EVERYTHING)?;
        let mut open = Vec::with_capacity(children.len());
        for ((child, later), outcome) in children
            .iter()
            .zip(later)
            .zip(outcomes)
            .filter(|(_, outcome)| !outcome.ran_away && outcome.positives > 0)
        {
            let (Outcome { positives, cover, in_prolog, .. }, length) =
                (outcome, self.length_of_children(child.parent));
            let negatives = cover.as_ref().map_or(0, |cover| engine.examples.count(cover, Side::Negative));
            open.push(Scored {
                id: self.nodes.len(),
                score: self.scoring.score(positives, negatives, length),
                length,
                positives,
                negatives,
            });
            self.nodes.push(Node { body: self.body_of(child), positives, cover, in_prolog, later });
        }
        Ok(open)
    }
}
