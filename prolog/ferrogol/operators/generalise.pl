% The documentation of the foreign predicates for subsumption, flattening, partitions, inverse resolution and
% saturation, and the two operators that are written in Prolog. library(ferrogol) includes this file.

:- meta_predicate
    generalise(+, +, 1, -),
    generalise(+, +, 1, -, +),
    compress_theory(+, -, :).

%!  theta_subsumes(+General, +Specific) is semidet.
%
%   Some substitution makes General a subset of Specific.

%!  reduce_clause(+Clause, -Reduced) is det.
%
%   Reduced is a smallest subset of Clause that Clause subsumes. Its literals keep their order, except that a
%   built-in waits for the literal that binds its inputs.

%!  lgg(+C, +D, -General) is det.
%
%   General is Plotkin's least general generalisation of two clauses, reduced.
%
%   @error resource_error(clause_size) beyond 4,000,000 pairs of literals with one sign and predicate.

%!  rlgg(+Theory, +C, +D, -General) is det.
%
%   General is the lgg of C and D relative to Theory. Each body is first extended by
%   all that follows from it about the terms of the two clauses and the ground terms of Theory. General is
%   reduced, and leaves out the literals that Theory makes true by itself.

%!  resolvent(+C, +D, -Resolvent) is nondet.
%
%   Resolvent is a binary resolvent of C and D, on a body literal of either, with the occurs check.

%!  flatten_clause(+Clause, -Flat) is det.
%!  flatten_clause(+Clause, -Flat, +Options) is det.
%
%   Flat is Clause with its function symbols moved into new literals at the front of its body. It is written
%   over the variables of Clause. Options:
%
%     - style(+Style)
%       `equality` (the default) is the canonical form: the arguments of each literal are distinct variables,
%       tied by `X = Y` and `X = f(Y1,...,Yn)`. The others use a predicate `'#f'/N+1` for each `f/N`. `shared`
%       has one variable for each term, `separate` one for each occurrence, and `linked` is `separate` with
%       equalities between the occurrences of a term.
%     - definitions(-Definitions)
%       A unit clause for each flattening predicate.

%!  flatten_program(+Theory, -Flat) is det.
%!  flatten_program(+Theory, -Flat, +Options) is det.
%
%   As flatten_clause/3 for each clause, with one set of definitions. Flat and the definitions together run
%   in Prolog as Theory does.

%!  unflatten(+Flat, -Clause) is semidet.
%!  unflatten(+Flat, +Definitions, -Clause) is semidet.
%
%   Clause is Flat with every equality in its body, and every literal that Definitions defines, resolved away.
%   Fails if they have no unifier.

%!  term_occurrences(+Clause, -Pairs) is det.
%
%   Pairs has a `Term-Position` for each term in Clause, in preorder, over the variables of Clause. A position
%   is a list of integers from 1. In a clause of several literals the first picks the literal, heads first.

%!  apply_term_mapping(+Clause, +Pairs, -New) is det.
%
%   New is Clause with Term at Position, for each `Term-Position` of Pairs.
%
%   @error domain_error(consistent_term_mapping, Pair) if a pair contradicts one at or around its position.

%!  term_partition(+Clause, -Partition) is multi.
%
%   Partition is a term partition of an admissible subset of the occurrences in Clause: a list of blocks, each
%   a list of `Term-Position` for one term. No occurrence lies inside another, and together they cover every
%   variable. No partition comes after a higher one.

%!  partition_clause(+Clause, +Partition, -General) is det.
%
%   General is Clause with a variable for each block of Partition.
%
%   @error domain_error(admissible_subset, Pair) for a nested occurrence or an uncovered variable.
%   @error domain_error(term_partition, Culprit) for an empty or mixed block, or a repeated occurrence.

%!  inverse_substitution(+Clause, -General) is multi.
%
%   General is the clause that a partition induces, in the order of term_partition/2.

%!  partition_geq(+Clause, +P, +Q) is semidet.
%
%   P is at least as high as Q: a substitution leads from the clause that P induces to that of Q, literal for
%   literal. Neither clause is built.

%!  partition_cover(+Clause, +P, -Higher) is nondet.
%
%   Higher is above P, with no partition between them.

%!  partition_join(+Clause, +P, +Q, -Supremum) is det.
%
%   Supremum is the lowest partition that is at least as high as P and Q.

%!  absorb(+Clause, +By, -Result) is nondet.
%!  absorb(+Clause, +By, -Result, +Options) is nondet.
%
%   Some substitution S sends the body of the definite clause By into the body of Clause, and Result is an
%   inverse substitution of Clause with the head of By, under S, added to its body. S sends each other variable
%   of By to a term of Clause, or leaves it free. The least general results come first. Options:
%
%     - substitution(+Bindings)
%       A list of `Var = Term` that fixes S for these variables of By. Term may hold variables of Clause.
%     - depth(+D)
%       S may also use any term up to depth D over the variables of Clause and the symbols of both clauses.
%     - least_general(+Bool)
%       Only the least general result for each S.
%     - linked(+Bool)
%       Only results in which each variable of the new literal also stands for a term of Clause.
%     - drop(+Bool)
%       Remove the literals that the body of By matched.
%     - exact(+Bool)
%       Only results whose resolvent with By is Clause itself, and not a more general clause.
%     - order(+Order)
%       `least_general` (the default), or `smallest` for the results with the fewest symbols first.
%     - singletons(+Bool)
%       If `false`, only results in which every variable occurs at least twice.

%!  identify(+Clause, +By, -Result) is nondet.
%
%   A substitution sends all of By but one body literal into Clause. Result defines that literal by the rest of
%   Clause, and is no tautology. The literal's other variables range as in absorb/3.

%!  intra_construct(+Clauses, +Name, -Theory) is semidet.
%
%   Theory is one clause with what the definite Clauses have in common and a call of the new predicate Name,
%   followed by a definition of Name from the rest of each. Name takes only the arguments that it needs. Fails
%   unless the heads have one predicate.

%!  inter_construct(+Clauses, +Name, -Theory) is semidet.
%
%   Theory is Clauses with a call of the new predicate Name in place of the body literals that they have in
%   common, followed by its definition. Name takes only the arguments that it needs. Fails if the bodies have
%   nothing in common.

%!  saturate(+Theory, +Example, -Clause) is det.
%!  saturate(+Theory, +Example, -Clause, +Options) is det.
%
%   Clause is Example with the literals about its own terms that Theory derives from its body. It is written
%   over the variables of Example. A head variable that neither a rule's body nor a term binds becomes a new
%   variable. Options:
%
%     - layers(+N)
%       First add the facts about the example's terms, then those about the terms of these facts, N times.
%     - instances(+Bool)
%       Add every atom over the example's terms that Theory proves, through whatever terms. An unbound head
%       variable then takes each of the example's terms.
%     - depth(+D)
%       Only literals with a derivation of at most D levels.
%     - derivations(-Graph)
%       A `Literal-Premises` for each added literal, shallowest first.
%
%   @error resource_error(depth) if new variables or values keep arising and no depth is given.
%   @error domain_error(pure_literal, Goal) if Theory calls a goal that may have side effects.

%!  truncation(+Clause, -General) is multi.
%
%   General is an inverse substitution of Clause without some of its body literals. Clause itself is first.

%!  generalise(+Theory, +Example, :Oracle, -Clauses) is det.
%!  generalise(+Theory, +Example, :Oracle, -Clauses, +Options) is det.
%
%   Clauses are the most general clauses that ITOU's two dropping rules reach from the saturation of Example.
%   `call(Oracle, Clause)` succeeds to accept a step, and is not asked twice about a clause.
%   library(ferrogol/oracles) has two oracles. Options:
%
%     - depth(+D), layers(+N), instances(+Bool)
%       As for saturate/4.
%     - max_clauses(+N)
%       Stop after N clauses.
%
%   @error resource_error(max_clauses) if the search is long and that option is not given.

generalise(Theory, Example, Oracle, Clauses) :-
    generalise(Theory, Example, Oracle, Clauses, []).

generalise(Theory, Example, Oracle, Clauses, Options) :-
    dropping_rules(Theory, Example, Oracle, Options, Clauses).

%!  compress_theory(+Theory, -Smaller) is det.
%!  compress_theory(+Theory, -Smaller, :Options) is det.
%
%   Smaller is equivalent to Theory and has as few literals as a greedy search can reach by inventing
%   predicates. Unfolding them gives the clauses of Theory back. Options:
%
%     - oracle(:Goal)
%       Called as `call(Goal, concept(Operator, Name, Old, New), Answer)` for each invented predicate: the
%       clauses New would replace the clauses Old. Answer is `yes`, `no`, `name(Atom)` or `stop`.
%     - operators(+Names)
%       Some of `intra_construction`, `inter_construction`, `identification` and `absorption`. Only the last
%       puts calls of Theory's own predicates in place of their bodies.
%     - reserved(+Names)
%       Atoms that must not name an invented predicate, beside those in Theory.

compress_theory(Theory, Smaller) :-
    compress_theory(Theory, Smaller, []).

compress_theory(Theory, Smaller, Options) :-
    invent_predicates(Theory, Smaller, Options).
