//! The language bias: which clauses a program may have.
//!
//! A [`Signature`] is a mode whose constants are filled in, such as `atom(+drug, -id, c)`. Its *places* are
//! the positions that take a variable. A [`Literal`] is the number of a signature and the number of a
//! variable for each place, so the search never builds a term for a clause. A clause's variables are numbered
//! from 0, the head's first.

use super::comparison::Comparison;
use super::template::Template;
use crate::learn::bits::members_of_word;
use crate::learn::constraints::{Clause, Constraints, Literal, Scratch};
use crate::learn::pattern::Shape;
use crate::logic::TermId;
use smallvec::SmallVec;

/// A set of a clause's variables: bit `i` stands for variable `i`. The head's variables come first.
pub type Variables = u64;
/// A set of a literal's places: bit `i` stands for place `i`.
pub type Places = u32;
/// The types of a clause's variables, or of a literal's places.
pub type Types = SmallVec<[Type; 8]>;
/// `None` is the type that matches every other.
pub type Type = Option<TermId>;

pub const MAX_VARIABLES: usize = Variables::BITS as usize;
pub const MAX_PLACES: usize = Places::BITS as usize - 1;
/// A body with more possible next literals than this is not extended, and then nothing is proved.
pub const MAX_CHOICES: usize = 200_000;

/// A mode whose constants are filled in, so that each place takes a variable.
#[derive(Clone)]
pub struct Signature {
    pub shape: Shape,
    pub types: Types,
    /// The `+` places. A place that is neither an input nor an output has no direction.
    pub inputs: Places,
    pub outputs: Places,
    /// The most literals of it that a body may have with the same inputs.
    pub recall: usize,
    /// Its definition is pure logic, with no cut, negation or test of instantiation. So binding more
    /// arguments only selects among its answers.
    pub is_relation: bool,
    /// Set if the program itself defines the predicate.
    pub learned: Option<Learned>,
    /// It holds if a goal fails. All its places are inputs.
    pub is_negated: bool,
    pub comparison: Option<Comparison>,
    /// Its comparisons, sums and products, which [`Bounds::max_numeric`] counts.
    pub operations: usize,
    /// Its ground arguments, which [`Bounds::max_constants`] counts.
    pub constants: SmallVec<[TermId; 2]>,
    /// The `#` places. Only the bias from which [`super::values`] finds constants has any.
    pub open: Places,
    /// In that bias, it is `Z is K * X + Y`.
    pub is_linear: bool,
}

impl Signature {
    /// A pure relation of the background, with no directions and no bound on its recall.
    pub fn new(shape: Shape, types: Types) -> Self {
        Self {
            shape,
            types,
            inputs: 0,
            outputs: 0,
            recall: usize::MAX,
            is_relation: true,
            learned: None,
            is_negated: false,
            comparison: None,
            operations: 0,
            constants: SmallVec::new(),
            open: 0,
            is_linear: false,
        }
    }
}

/// A predicate that the program defines: a target, or an invented predicate.
#[derive(Clone)]
pub struct Learned {
    /// The targets are numbered from 0, and the invented predicates follow them.
    pub number: usize,
    pub template: Template,
    pub is_invented: bool,
}

/// A signature that a clause may have as its head, and those that its body may then use.
#[derive(Clone)]
pub struct Head {
    pub signature: u32,
    pub body: Vec<u32>,
}

#[derive(Clone, Copy)]
pub struct Bounds {
    pub max_vars: usize,
    pub max_body: usize,
    /// The same two bounds for a rule that is joined from components, each of which keeps to those above.
    pub max_joined_vars: usize,
    pub max_joined_body: usize,
    /// The most clauses of any kind. This is the setting `max_rules`.
    pub max_clauses: usize,
    /// The most *callers*, which are clauses that call a learned predicate. This is one less than the setting
    /// `max_clauses`.
    pub max_callers: usize,
    /// The most different constants in a clause, thresholds and coefficients aside. This is the setting `max_magic`.
    pub max_constants: usize,
    /// The most comparisons, sums and products in a clause.
    pub max_numeric: usize,
    /// A variable of the body may occur only once.
    pub allow_singletons: bool,
    /// A variable of the head need not occur in the body.
    pub non_datalog: bool,
    /// That holds for an output of the head too, which the clause then leaves unbound.
    pub unbound_outputs: bool,
    /// A variable may stand twice in one literal.
    pub repeated_variables: bool,
}

pub struct Bias {
    pub signatures: Vec<Signature>,
    /// The heads of the targets. Each has a signature of its own, and these are the first signatures.
    pub heads: Vec<Head>,
    /// For each predicate that may be invented, the signatures that it may have.
    pub inventions: Vec<Vec<u32>>,
    /// For each predicate that may be invented to be negated, and each arity from 1, the signatures of its head and of
    /// its negation.
    pub negations: Vec<Vec<(u32, u32)>>,
    /// For each target that the background has clauses for, a learned signature and one that calls those
    /// clauses.
    pub given: Vec<(u32, u32)>,
    pub bounds: Bounds,
    pub constraints: Constraints,
    /// No program can make a new term.
    pub is_finite: bool,
}

/// What a literal needs of the literals before it; see [`Bias::can_follow`].
#[derive(Clone, Copy)]
pub struct Needs {
    pub variables: Variables,
    inputs: Variables,
    /// It has a link to the head of its own, or needs none.
    has_link: bool,
}

impl Needs {
    #[inline]
    pub fn are_met(self, bound: Variables) -> bool {
        self.inputs & !bound == 0 && (self.has_link || self.variables & bound != 0)
    }
}

/// The set of the variables below `count`.
pub fn first_variables(count: usize) -> Variables {
    if count == 0 { 0 } else { Variables::MAX >> (MAX_VARIABLES - count) }
}

pub fn variables_of(literal: &Literal) -> Variables {
    literal.variables.iter().fold(0, |set, &variable| set | 1 << variable)
}

/// The variables that stand at `places`.
pub fn variables_at(literal: &Literal, places: Places) -> Variables {
    let places = literal.variables.iter().enumerate().filter(|(place, _)| places >> place & 1 == 1);
    places.fold(0, |set, (_, &variable)| set | 1 << variable)
}

/// The places at which one of `variables` stands.
pub fn places_of(literal: &Literal, variables: Variables) -> Places {
    let places = literal.variables.iter().enumerate();
    places.fold(0, |set, (place, &variable)| set | ((variables >> variable & 1) as Places) << place)
}

/// The variables that occur once in the body, and not in the head.
pub fn singletons(clause: &Clause) -> Variables {
    let (mut once, mut twice) = (0, variables_of(&clause.head));
    for &variable in clause.body.iter().flat_map(|literal| &literal.variables) {
        twice |= once & 1 << variable;
        once |= 1 << variable;
    }
    once & !twice
}

/// Packs the names of a literal's variables into one number, by which literals of one predicate are ordered.
pub fn argument_code(literal: &Literal, name: impl Fn(u8) -> u8) -> u64 {
    literal.variables.iter().fold(0, |code, &variable| code << 8 | u64::from(name(variable)))
}

/// The number of literals, heads included.
pub fn size(program: &[Clause]) -> usize {
    program.iter().map(|clause| 1 + clause.body.len()).sum()
}

pub fn types_match(left: Type, right: Type) -> bool {
    left.is_none() || right.is_none() || left == right
}

impl Bias {
    pub fn signature(&self, literal: &Literal) -> &Signature {
        &self.signatures[literal.predicate as usize]
    }

    /// The learned predicate that a literal calls or defines.
    pub fn learned(&self, literal: &Literal) -> Option<usize> {
        self.signature(literal).learned.as_ref().map(|learned| learned.number)
    }

    /// The clause with this head and no body.
    pub fn bare_head(&self, signature: u32) -> Clause {
        let variables = (0..self.signatures[signature as usize].types.len() as u8).collect();
        Clause { head: Literal::new(signature, variables), body: Vec::new() }
    }

    /// Base cases that every program has for free. Each calls the clauses that the background has for a
    /// target.
    pub fn given_clauses(&self) -> Vec<Clause> {
        let clause = |&(head, predicate): &(u32, u32)| {
            let head = self.bare_head(head).head;
            Clause { body: vec![Literal::new(predicate, head.variables.clone())], head }
        };
        self.given.iter().map(clause).collect()
    }

    /// The most callers in a program. It needs room for a base case too, unless the background has one.
    pub fn most_callers(&self) -> usize {
        self.bounds
            .max_callers
            .min(self.bounds.max_clauses.saturating_sub(usize::from(self.given.is_empty())))
    }

    pub fn is_recursive(&self) -> bool {
        self.heads
            .iter()
            .flat_map(|head| &head.body)
            .any(|&body| self.signatures[body as usize].learned.is_some())
    }

    /// Whether a clause of the program calls a learned predicate.
    pub fn has_callers(&self, program: &[Clause]) -> bool {
        program.iter().flat_map(|clause| &clause.body).any(|literal| self.learned(literal).is_some())
    }

    pub fn head_has_outputs(&self) -> bool {
        self.heads.iter().any(|head| self.signatures[head.signature as usize].outputs != 0)
    }

    /// The variables that a body may use as inputs from its start.
    pub fn head_inputs(&self, head: &Literal) -> Variables {
        variables_at(head, !self.signature(head).outputs)
    }

    /// Whether `literal` may come next in a body that has bound `bound`. It needs its inputs. It also needs
    /// a link to the head, unless it is declared to have only outputs, as `zero(-int)` is.
    pub fn can_follow(&self, head: &Literal, literal: &Literal, bound: Variables) -> bool {
        self.needs(head, literal).are_met(bound)
    }

    #[inline]
    pub fn needs(&self, head: &Literal, literal: &Literal) -> Needs {
        let (signature, variables) = (self.signature(literal), variables_of(literal));
        // A call with the head's own inputs would build on its own answers, which is sure to end only if there are
        // finitely many terms. So it needs its outputs too.
        let is_test =
            !self.is_finite && signature.inputs != 0 && self.repeats(head, literal, signature.inputs);
        Needs {
            variables,
            inputs: if is_test { variables } else { variables_at(literal, signature.inputs) },
            has_link: variables & variables_of(head) != 0
                || variables == variables_at(literal, signature.outputs)
                || head.variables.is_empty(),
        }
    }

    /// Whether `literal` calls the predicate of `head`, with the head's arguments in these places.
    #[inline]
    pub fn repeats(&self, head: &Literal, literal: &Literal, places: Places) -> bool {
        let (Some(called), Some(own)) = (&self.signature(literal).learned, &self.signature(head).learned)
        else {
            return false;
        };
        own.number == called.number && called.template.agrees(literal, &own.template, head, places)
    }

    /// The type of each variable, or `None` if two places disagree about one.
    pub fn types(&self, clause: &Clause) -> Option<Types> {
        let mut types = Types::new();
        for literal in clause.literals() {
            for (&variable, &place) in literal.variables.iter().zip(&self.signature(literal).types) {
                let variable = usize::from(variable);
                while types.len() <= variable {
                    types.push(None);
                }
                types_match(types[variable], place).then_some(())?;
                types[variable] = types[variable].or(place);
            }
        }
        Some(types)
    }

    /// The variables that must occur in the body once more before the clause is allowed: singletons, and
    /// variables of the head that the body lacks, unless the bias allows those.
    pub fn underused_variables(&self, clause: &Clause) -> Variables {
        let unused = clause
            .body
            .iter()
            .fold(variables_of(&clause.head), |unused, literal| unused & !variables_of(literal));
        let Bounds { non_datalog, allow_singletons, .. } = self.bounds;
        (if non_datalog { 0 } else { unused }) | if allow_singletons { 0 } else { singletons(clause) }
    }

    /// Whether a clause whose outputs are bound is allowed as it is.
    pub fn allows(&self, clause: &Clause, scratch: &mut Scratch) -> bool {
        self.underused_variables(clause) == 0 && self.constraints.allows_clause(clause, scratch)
    }

    /// The comparisons that a clause with this head may use.
    pub fn comparisons(&self, head: &Literal) -> impl Iterator<Item = (u32, Comparison)> {
        let body = self.heads[head.predicate as usize].body.iter();
        body.filter_map(|&signature| Some((signature, self.signatures[signature as usize].comparison?)))
    }

    /// Whether a clause keeps to the bounds on constants and on arithmetic, if it gets a literal of `added`.
    fn has_numbers_left(&self, clause: &Clause, added: &Signature) -> bool {
        let all = || clause.literals().map(|literal| self.signature(literal)).chain([added]);
        let different_constants = || {
            let mut constants = SmallVec::<[TermId; 8]>::from_iter(
                all().flat_map(|signature| signature.constants.iter().copied()),
            );
            constants.sort_unstable();
            constants.dedup();
            constants.len()
        };
        let Bounds { max_constants, max_numeric, .. } = self.bounds;
        (added.operations == 0 || all().map(|signature| signature.operations).sum::<usize>() <= max_numeric)
            && (added.constants.is_empty()
                || max_constants >= MAX_CHOICES
                || different_constants() <= max_constants)
    }

    /// Whether `literal` is new to a clause, within its mode's recall there, and within the bounds on constants and on
    /// arithmetic.
    pub fn has_room_for(&self, clause: &Clause, literal: &Literal) -> bool {
        let (body, signature) = (&clause.body, self.signature(literal));
        let Signature { inputs, recall, .. } = *signature;
        let has_same_inputs = |other: &&Literal| {
            other.predicate == literal.predicate
                && members_of_word(0, inputs.into())
                    .all(|place| other.variables[place] == literal.variables[place])
        };
        !body.contains(literal)
            && (recall > body.len() || body.iter().filter(has_same_inputs).count() < recall)
            && self.has_numbers_left(clause, signature)
    }

    /// Each way to give variables to places of these types: one of `variables`, or for the places in
    /// `may_be_new` a new one. New variables are numbered in order. `None` if there are too many ways.
    pub fn arguments(
        &self,
        places: &Types,
        variables: &Types,
        may_be_new: Places,
        max_vars: usize,
    ) -> Option<Vec<SmallVec<[u8; 4]>>> {
        let mut ways = vec![SmallVec::<[u8; 4]>::new()];
        for (place, &kind) in places.iter().enumerate() {
            let longer = ways.iter().flat_map(|way| {
                let used = way.iter().map(|&variable| usize::from(variable) + 1).max().unwrap_or(0);
                let fresh = (used.max(variables.len()) + 1).min(max_vars);
                let end = if may_be_new >> place & 1 == 1 { fresh } else { 0 }.max(variables.len());
                let fits = move |&variable: &usize| {
                    let earlier = way.iter().position(|&old| usize::from(old) == variable);
                    variables.get(variable).is_none_or(|&known| types_match(known, kind))
                        && earlier
                            .is_none_or(|at| self.bounds.repeated_variables && types_match(places[at], kind))
                };
                (0..end).filter(fits).map(|variable| way.iter().copied().chain([variable as u8]).collect())
            });
            ways = longer.take(MAX_CHOICES).collect();
            (ways.len() < MAX_CHOICES).then_some(())?;
        }
        Some(ways)
    }

    /// The literals of `signatures` that may come next in a body with variables of these `types`, of which
    /// it has bound `bound`. `None` if there are too many to try.
    pub fn next_literals(
        &self,
        head: &Literal,
        signatures: impl IntoIterator<Item = u32>,
        types: &Types,
        bound: Variables,
        max_vars: usize,
    ) -> Option<Vec<Literal>> {
        let mut literals = Vec::new();
        for predicate in signatures {
            let signature = &self.signatures[predicate as usize];
            let ways = self.arguments(&signature.types, types, !signature.inputs, max_vars)?;
            (ways.len() + literals.len() < MAX_CHOICES).then_some(())?;
            let all = ways.into_iter().map(|variables| Literal::new(predicate, variables));
            literals.extend(all.filter(|literal| self.can_follow(head, literal, bound)));
        }
        Some(literals)
    }
}
