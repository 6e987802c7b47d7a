//! The work of one branch-and-bound search. Prolog picks the nodes to expand; this makes and tests
//! their children, and gives back only those that beat the best score or could be refined to beat it.
//!
//! Each set of literals is made once: a child may add the literals that its own last literal made
//! possible, and those of its parent's later children that could still lead to a better clause.

use super::acceptance::Acceptance;
use super::score::Scoring;
use super::space::Space;
use crate::learn::bits::Bits;
use crate::learn::coverage::Side;
use crate::learn::coverage::{Candidates, Demand, Engine, Outcome, Parent, Test};
use crate::learn::host::Host;
use crate::learn::pattern::{Body, Pattern};
use crate::logic::{Result, Store, poll};
use std::{ops::Range, time::Instant};

/// The best score rises only between batches of about this many children, so threads do not change the result.
const BATCH: usize = 512;

pub struct Limits {
    pub acceptance: Acceptance,
    pub nodes: usize,
    /// The setting `language`.
    pub repeats: usize,
    /// The setting `newvars`.
    pub local_variables: usize,
    pub deadline: Option<Instant>,
    /// Whether Prolog may reject a clause. If so, only Prolog raises the best score.
    pub has_hooks: bool,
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
    /// Acceptable clauses above the best score, in the order in which they were made.
    pub winners: Vec<Scored>,
    /// Clauses with a refinement that might beat the best score.
    pub open: Vec<Scored>,
}

#[derive(Default)]
struct Node {
    body: Body,
    positives: usize,
    /// Dropped when the node is expanded.
    cover: Option<Bits>,
    in_prolog: bool,
    /// Its later siblings' literals, as a stretch of [`Search::siblings`].
    later: Range<usize>,
}

pub struct Search {
    space: Box<dyn Space>,
    candidates: Candidates,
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
        engine: &mut Engine,
        store: &Store,
        space: Box<dyn Space>,
        live: &Bits,
        in_prolog: bool,
        scoring: Scoring,
        limits: Limits,
    ) -> Result<Self> {
        let candidates = engine.candidates(store, space.pattern().clone())?;
        let cover = if in_prolog { live.clone() } else { live.intersection(&candidates.head.matching) };
        let positives = engine.examples.count(&cover, Side::Positive);
        let top = Node { positives, cover: Some(cover), in_prolog, ..Node::default() };
        Ok(Self { space, candidates, scoring, limits, nodes: vec![top], siblings: Vec::new(), made: 0 })
    }

    pub fn pattern(&self) -> &Pattern {
        self.space.pattern()
    }

    fn fewest_positives(&self) -> usize {
        self.limits.acceptance.fewest_positives(self.nodes[0].positives)
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn body(&self, node: usize) -> &[u32] {
        &self.nodes[node].body
    }

    /// Whether the nodes or the time have run out.
    pub fn is_exhausted(&self) -> bool {
        self.made >= self.limits.nodes
            || self.limits.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn expand(
        &mut self,
        engine: &mut Engine,
        host: &mut dyn Host,
        parents: &[usize],
        mut best_score: f64,
    ) -> Result<Expansion> {
        let (mut expansion, mut children, mut rest) = (Expansion::default(), Vec::new(), parents);
        while !rest.is_empty() && !self.is_exhausted() {
            let mut batch = Vec::with_capacity(2 * BATCH);
            while let Some((&parent, others)) = rest.split_first().filter(|_| batch.len() < BATCH) {
                rest = others;
                self.make_children(parent, best_score, &mut batch)?;
            }
            engine.tested += batch.len();
            for part in batch.chunks(2 * BATCH) {
                children.extend(self.look_for_winners(
                    engine,
                    host,
                    part,
                    &mut best_score,
                    &mut expansion.winners,
                )?);
            }
        }
        // Only now is the best score final, and it is known whether any child will ever be expanded.
        if !self.is_exhausted() {
            expansion.open = self.open_nodes(engine, host, &children, best_score)?;
        }
        parents.iter().for_each(|&parent| self.nodes[parent].cover = None);
        Ok(expansion)
    }

    fn length_of_children(&self, parent: usize) -> usize {
        self.nodes[parent].body.len() + 1 + usize::from(parent != 0)
    }

    fn may_beat_best(&self, positives: usize, length: usize, best_score: f64) -> bool {
        length <= self.limits.acceptance.clauselength
            && positives >= self.fewest_positives()
            && self.scoring.ceiling(positives, length) > best_score
    }

    fn body_of(&self, child: &Test) -> Body {
        let mut body = Body::from_slice(&self.nodes[child.parent].body);
        child.literal.into_iter().for_each(|literal| body.push(literal));
        body
    }

    fn make_children(&mut self, parent: usize, best_score: f64, children: &mut Vec<Test>) -> Result<()> {
        let node = &self.nodes[parent];
        if node.cover.is_none()
            || self.made >= self.limits.nodes
            || !self.may_beat_best(node.positives, self.length_of_children(parent), best_score)
        {
            return Ok(());
        }
        let child = |literal| Test { parent, literal, in_prolog: node.in_prolog };
        if parent == 0 {
            children.push(child(None));
            self.made += 1;
            return Ok(());
        }
        let mut literals = self.space.newly_possible(&node.body);
        literals.extend_from_slice(&self.siblings[node.later.clone()]);
        // A recursive literal comes last, so that the others can guard it.
        literals.sort_by_key(|&literal| self.space.is_recursive(literal));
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
        (repeats == usize::MAX || self.space.repeats(&self.body_of(child)) <= repeats)
            && (local_variables == usize::MAX
                || self.pattern().local_variables(&self.body_of(child)) <= local_variables)
    }

    /// The fewest positives with which a clause of this length could win.
    fn positives_needed(&self, length: usize, best_score: f64) -> usize {
        self.scoring.positives_to_beat(best_score, length).max(self.fewest_positives())
    }

    /// `demand` says what is wanted of children of a given length.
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
        let outcomes = engine.test(host, &mut self.candidates, &parents, &mut tests)?;
        Ok(tests.into_iter().map(move |test| Test { parent: ids[test.parent], ..test }).zip(outcomes))
    }

    /// Gives back the children that may be worth refining.
    fn look_for_winners(
        &mut self,
        engine: &mut Engine,
        host: &mut dyn Host,
        children: &[Test],
        best_score: &mut f64,
        winners: &mut Vec<Scored>,
    ) -> Result<Vec<Test>> {
        let first_best = *best_score;
        let demand = |search: &Self, length| Demand {
            fewest_positives: search.positives_needed(length, first_best),
            most_negatives: search.limits.acceptance.noise,
            cover: false,
        };
        // A clause that leaves an output of the head unbound cannot win. It is tested only if it may be refined.
        let has_no_outputs = self.space.is_complete(&[]);
        let is_complete = |child| has_no_outputs || self.space.is_complete(&self.body_of(child));
        let is_complete: Vec<bool> = children.iter().map(is_complete).collect();
        let complete: Vec<Test> =
            children.iter().zip(&is_complete).filter_map(|(&child, &keep)| keep.then_some(child)).collect();
        let mut tested = self.test(engine, host, &complete, &demand)?;
        let mut refinable = Vec::new();
        for (&child, is_complete) in children.iter().zip(is_complete) {
            let length = self.length_of_children(child.parent);
            let is_short = length < self.limits.acceptance.clauselength;
            let Some((child, outcome)) = is_complete.then(|| tested.next()).flatten() else {
                refinable.extend(is_short.then_some(child));
                continue;
            };
            if is_short && !matches!(outcome, Outcome::TooFewPositives) {
                refinable.push(child);
            }
            let Outcome::Covers { positives, negatives, .. } = outcome else { continue };
            let score = self.scoring.score(positives, negatives, length);
            if (score > *best_score || self.scoring.is_users())
                && self
                    .limits
                    .acceptance
                    .objection(self.nodes[0].positives, positives, negatives, length)
                    .is_none()
            {
                winners.push(Scored { id: self.nodes.len(), score, length, positives, negatives });
                self.nodes.push(Node { body: self.body_of(&child), ..Node::default() });
                if !self.limits.has_hooks {
                    *best_score = score;
                }
            }
        }
        Ok(refinable)
    }

    fn open_nodes(
        &mut self,
        engine: &mut Engine,
        host: &mut dyn Host,
        children: &[Test],
        best_score: f64,
    ) -> Result<Vec<Scored>> {
        let demand = |search: &Self, length| Demand {
            fewest_positives: search.positives_needed(length + 1, best_score),
            ..Demand::EVERYTHING
        };
        // A literal that loops here may not loop behind a guard, so it stays available to its earlier siblings.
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
