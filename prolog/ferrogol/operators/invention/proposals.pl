:- module(ferrogol_invention_proposals, [proposals/3]).

/** <module> Finds the steps that might compress a theory

steps.pl describes a step. The constructions come from pairs of similar rules.
*/

:- use_module('../../base/clauses', [clause_parts/3]).
:- use_module('../../base/core', []).
:- use_module(folding, [calls/2, common_count/3, map_literals/3, rule_clause/2]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, last/2, member/2, nth1/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_values/2]).
:- use_module(library(solution_sequences), [limit/2]).

% The rules are sorted by the predicates that they call. Each is compared with the next 100, and is paired with the 8
% of those that are most like it.
max_neighbours(100).
max_partners(8).

%!  proposals(+Context, +State, -Steps) is det.
%   Absorptions and identifications come first, and then the constructions that most pairs of rules suggest.
proposals(Context, State, Steps) :-
    findall(Key-Step, proposal(Context, State, Key, Step), Keyed),
    keysort(Keyed, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(Rank-Step,
            ( member(_-[Step|Others], Groups),
              ( memberchk(Step, [absorption(_), identification(_)]) -> Rank is inf ; length(Others, Rank) ) ),
            Ranked),
    sort(1, @>=, Ranked, Best),
    pairs_values(Best, Steps).

proposal(Context, state(Rules, Invented), Key, Step) :-
    (   (   member(invented(Predicate, _, _), Invented)
        ;   memberchk(absorption, Context.operators), member(Predicate, Context.closed)
        ),
        \+ ( member(Rule, Rules), Rule = rule(_, _, _, Predicate, _), calls(Predicate, Rule) ),
        Step = absorption(Predicate)
    ;   memberchk(identification, Context.operators),
        member(invented(Predicate, _, proposed), Invented),
        Step = identification(Predicate)
    ),
    step_key(Step, Key).
% Most pairs of rules come up again in the next round, so their constructions are remembered.
proposal(Context, state(Rules, _), Key, Step) :-
    context{operators: Operators, constructions: Known} :< Context,
    similar_rules(Rules, Left, Right),
    maplist(rule_clause, [Left, Right], Pair),
    variant_sha1(Pair, Hash),
    (   trie_lookup(Known, Hash, Steps)
    ->  true
    ;   findall(Key-Step, ( construction(Operators, Pair, Step), step_key(Step, Key) ), Steps),
        trie_insert(Known, Hash, Steps)
    ),
    member(Key-Step, Steps).

% Steps from different pairs of rules have the same key if they would change the theory in the same way.
step_key(Step, Key) :-
    (   Step = intra_construction(Caller, _, true)
    ->  variant_sha1(caller(Caller), Key)
    ;   Step = intra_construction(_, Definition, false),
        forall(member(Clause, Definition), ( clause_parts(Clause, Head, [_|_]), is_most_general_term(Head) ))
    ->  variant_sha1(Definition, Key)
    ;   variant_sha1(Step, Key)
    ).

% Two rules are similar if their literals, heads included, have at least two predicates in common.
similar_rules(Rules, Left, Right) :-
    sort(5, @=<, Rules, Sorted),
    max_partners(Partners),
    max_neighbours(Neighbours),
    append(_, [Left|Later], Sorted),
    Left = rule(_, _, _, Predicate, Called),
    findall(Similarity-Index,
            ( limit(Neighbours, nth1(Index, Later, rule(_, _, _, Other, OtherCalled))),
              common_count(Called, OtherCalled, Common),
              ( Predicate == Other -> Similarity is Common + 1 ; Similarity = Common ),
              Similarity >= 2 ),
            Scored),
    sort(1, @>=, Scored, Best),
    limit(Partners, member(_-Index, Best)),
    nth1(Index, Later, Right).

construction(Operators, Pair, inter_construction([Definition])) :-
    memberchk(inter_construction, Operators),
    ferrogol:inter_construct(Pair, '$new', Theory),
    last(Theory, Clause),
    Clause = (_ :- _, _),
    in_body_order([Clause], Clause, [Definition]).
construction(Operators, Pair, intra_construction(Caller, Definition, Extend)) :-
    memberchk(intra_construction, Operators),
    ferrogol:intra_construct(Pair, '$new', Theory),
    Theory = [(_ :- _, _), First, _],
    in_body_order(Theory, First, [Caller|Definition]),
    ( Extend = true ; Extend = false ).

% Orders the new predicate's arguments as the body of First has them, so that it is defined as
% `parent(X, Y) :- father(X, Y)` rather than `parent(Y, X) :- father(X, Y)`.
in_body_order(Clauses0, First, Clauses) :-
    clause_parts(First, Head, Goals),
    Head =.. [_|Arguments],
    term_variables(Goals, Variables),
    findall(Rank-Position,
            ( nth1(Position, Arguments, Argument),
              ( nth1(Rank, Variables, Variable), Variable == Argument -> true ; Rank = last ) ),
            Ranked),
    keysort(Ranked, Sorted),
    pairs_values(Sorted, Positions),
    maplist(map_literals(permuted(Positions)), Clauses0, Clauses).

permuted(Positions, Literal, Permuted) :-
    (   Literal =.. ['$new'|Arguments]
    ->  maplist(element_of(Arguments), Positions, Reordered),
        Permuted =.. ['$new'|Reordered]
    ;   Permuted = Literal
    ).

element_of(List, Position, Element) :- nth1(Position, List, Element).
