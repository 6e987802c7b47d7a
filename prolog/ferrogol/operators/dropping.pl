:- module(ferrogol_dropping, [dropping_rules/5]).

/** <module> ITOU's two dropping rules, which are the search behind generalise/5

The example is saturated and flattened. The first rule drops one literal at a time, starting from the bottom of the
derivation graph, and asks the oracle each time. Dropping a flattening literal turns a term into a variable wherever it
occurs. The second rule turns only some occurrences of a term into a variable, as from `p(a, a)` to `p(X, a)`.

A literal of the body is a _node_ `node(Number, Literal, Premises)`. Premises is `given`, or the ordered set of the
numbers of the literals from which it was derived. The state of the search is a dict:

  | `theory`, `saturation` | The theory, and the options for saturate/4 |
  | `oracle`, `verdicts` | The oracle, and a trie of its answers so far |
  | `max_clauses` | How many clauses to find |
  | `cells_left` | `left(Cells)`, changed in place: the size of the terms that the search may still handle |
  | `head`, `definitions` | The head of the flattened example, and the definitions of its flattening predicates |
*/

:- use_module('../base/clauses', [clause_parts/3, parts_clause/3]).
:- use_module('../base/core', []).
:- use_module('../base/options', [checked_options/4]).
:- use_module(library(apply), [convlist/3, exclude/3, foldl/4, maplist/3, maplist/4, partition/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3, member/2, nth1/3, reverse/2, same_length/2]).
:- use_module(library(ordsets), [ord_add_element/3, ord_disjoint/2, ord_memberchk/2, ord_subset/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys_values/3, pairs_values/2]).
:- use_module(library(terms), [term_size/2]).

:- meta_predicate dropping_rules(+, +, 1, +, -).

max_cells(30_000_000).

%!  dropping_rules(+Theory, +Example, :Oracle, +Options, -Clauses) is det.
%   See generalise/5.
dropping_rules(Theory0, Example0, Oracle, Given, Clauses) :-
    checked_options(Given, [depth, layers, instances, max_clauses], ferrogol:generalise/5, Options),
    partition(subsumes_term(max_clauses(_)), Options, Limits, Saturation),
    (   Limits = [max_clauses(Max)|_]
    ->  must_be(positive_integer, Max), Cells = inf
    ;   Max = inf, max_cells(Cells)
    ),
    copy_term_nat(Theory0-Example0, Theory-Example),
    trie_new(Verdicts),
    Search = search{theory: Theory, saturation: Saturation, oracle: Oracle, verdicts: Verdicts, max_clauses: Max,
                    cells_left: left(Cells)},
    both_rules(Search, Example, [], Found),
    findall(Reduced, (member(Clause-_, Found), ferrogol:reduce_clause(Clause, Reduced)), Clauses).

% The second rule is also applied to the example itself, because the first rule may replace all the
% occurrences of a term by one variable before they can be split.
both_rules(Search0, Example, Found0, Found) :-
    derivation_graph(Search0, Example, Search, Nodes),
    drop_literals([[]], [], Search, Nodes, [], [], Bodies),
    findall(Clause, (member(Body, Bodies), unflattened(Search, Body, Clause)), Dropped),
    foldl(split_terms(Search), Dropped, Found0, Found1),
    try_splits(Search, both_rules, Example, Found1, Found).

% Nodes are in the order in which they are dropped: the flattening literals, innermost terms first, then the example's
% own literals, and then the derived ones, shallowest first.
derivation_graph(Search0, Example, Search, Nodes) :-
    ferrogol:saturate(Search0.theory, Example, Saturated, [derivations(Graph)|Search0.saturation]),
    ferrogol:flatten_clause(Saturated, Flat, [style(shared), definitions(Definitions)]),
    clause_parts(Flat, Head, FlatBody),
    partition(is_flattening_literal(Definitions), FlatBody, Terms, FlatLiterals),
    flat_graph(Saturated, FlatLiterals, Graph, Literals, Derived),
    length(FlatBody, Count),
    spend_cells(Search0, Count ** 2),
    reverse(Terms, InsideOut),
    append(InsideOut, Literals, Given),
    maplist(given, Given, Leaves),
    append(Leaves, Derived, Edges),
    numbered_nodes(Edges, All),
    exclude(has_literal(Head), All, Nodes),
    put_dict(_{head: Head, definitions: Definitions}, Search0, Search).

% Saturation needs the terms themselves, for arithmetic. So it runs first, and its graph is flattened afterwards.
% The derived literals are the last of the saturated clause.
flat_graph(Saturated, FlatLiterals, Graph, Given, Derived) :-
    clause_parts(Saturated, _, Literals),
    pairs_keys_values(Pairs, Literals, FlatLiterals),
    list_to_assoc(Pairs, Flat),
    maplist(flat_edge(Flat), Graph, Derived),
    same_length(Graph, Last),
    once(append(Given, Last, FlatLiterals)).

flat_edge(Flat, Literal-Premises, FlatLiteral-FlatPremises) :-
    get_assoc(Literal, Flat, FlatLiteral),
    convlist(flat_literal(Flat), Premises, FlatPremises).

flat_literal(Flat, Literal, FlatLiteral) :- get_assoc(Literal, Flat, FlatLiteral).

is_flattening_literal(Definitions, Literal) :- \+ \+ memberchk(Literal, Definitions).

given(Literal, Literal-given).

has_literal(Literal, node(_, Other, _)) :- Literal == Other.

numbered_nodes(Edges, Nodes) :-
    copy_term(Edges, Ground),
    numbervars(Ground, 0, _),
    findall(Literal-Number, nth1(Number, Ground, Literal-_), Pairs),
    list_to_assoc(Pairs, Numbers),
    maplist(edge_node(Numbers), Edges, Ground, Nodes).

edge_node(Numbers, Literal-_, Key-Keys, node(Number, Literal, Premises)) :-
    get_assoc(Key, Numbers, Number),
    (   Keys == given
    ->  Premises = given
    ;   findall(N, (member(Premise, Keys), get_assoc(Premise, Numbers, N)), Ns),
        sort(Ns, Premises)
    ).

%   drop_literals(+Level, +NextLevel, +Search, +Nodes, +Refused, +Found, -Bodies)
%
%   Applies the first rule in every order that can give another result. A new body must lack some node of each body
%   found so far. So the search goes breadth first through the sets of nodes to leave out from the start, as in Reiter's
%   algorithm for hitting sets. Refused are the sets whose absence the oracle does not accept, and Found has a pair
%   `Numbers-Nodes` for each body.

drop_literals(Level, Next, Search, _, _, Found, Bodies) :-
    ( Level-Next == []-[] ; has_enough_clauses(Search, Found) ),
    !,
    pairs_values(Found, Bodies).
drop_literals([], Next, Search, Nodes, Refused, Found, Bodies) :-
    !,
    sort(Next, Level),
    drop_literals(Level, [], Search, Nodes, Refused, Found, Bodies).
drop_literals([Out|Level], Next0, Search, Nodes, Refused, Found0, Bodies) :-
    spend(Search, Refused),
    (   member(Fewer, Refused), ord_subset(Fewer, Out)
    ->  drop_literals(Level, Next0, Search, Nodes, Refused, Found0, Bodies)
    ;   body_without(Search, Nodes, Out, Numbers, Found0, Found)
    ->  findall(More, (member(Number, Numbers), ord_add_element(Out, Number, More)), Next, Next0),
        drop_literals(Level, Next, Search, Nodes, Refused, Found, Bodies)
    ;   drop_literals(Level, Next0, Search, Nodes, [Out|Refused], Found0, Bodies)
    ).

% Numbers are those of an accepted body that has none of Out: one that was found before, or else a new one.
body_without(Search, _, Out, Numbers, Found, Found) :-
    spend(Search, Found),
    member(Numbers-_, Found),
    ord_disjoint(Numbers, Out),
    !.
body_without(Search, Nodes, Out, Numbers, Found0, Found) :-
    exclude(is_among(Out), Nodes, Start),
    ( Out == [] -> true ; accepts_body(Search, Start) ),
    drop_upwards(Start, Search, [], [], Body),
    maplist(arg(1), Body, Numbers),
    append(Found0, [Numbers-Body], Found).

is_among(Numbers, node(Number, _, _)) :- ord_memberchk(Number, Numbers).

%   drop_upwards(+Pending, +Search, +Kept, +Implied, -Body)
%
%   Asks the oracle whether each node in turn can be dropped. A node whose premises all had to be kept is Implied by them,
%   and these nodes are dropped together at the end. If the oracle refuses that, it is asked about the nodes one by one.

drop_upwards([], Search, Kept, Implied, Body) :-
    exclude(is_among(Implied), Kept, Specific),
    (   ( Implied == [] ; accepts_body(Search, Specific) )
    ->  Body = Specific
    ;   maplist(as_given, Kept, Nodes),
        drop_upwards(Nodes, Search, [], [], Body)
    ).
drop_upwards([Node|Pending], Search, Kept0, Implied0, Body) :-
    Node = node(Number, _, Premises),
    append(Kept0, Pending, Others),
    (   Premises \== given, maplist(arg(1), Kept0, Numbers), ord_subset(Premises, Numbers)
    ->  append(Kept0, [Node], Kept), ord_add_element(Implied0, Number, Implied)
    ;   accepts_body(Search, Others)
    ->  Kept = Kept0, Implied = Implied0
    ;   append(Kept0, [Node], Kept), Implied = Implied0
    ),
    drop_upwards(Pending, Search, Kept, Implied, Body).

as_given(node(Number, Literal, _), node(Number, Literal, given)).

%   split_terms(+Search, +Clause, +Found0, -Found)
%
%   The second rule, depth first. Found has a `Clause-Saturation` for each result, and nothing is proposed that
%   is less general than one of them.

split_terms(Search, Clause, Found0, Found) :-
    (   is_not_subsumed(Search, Clause, Found0, _)
    ->  try_splits(Search, split_terms, Clause, Found0, Found1),
        add_found(Search, Clause, Found1, Found)
    ;   Found = Found0
    ).

% Calls Continue on each split of Clause that the oracle accepts.
try_splits(Search, Continue, Clause, Found0, Found) :-
    ferrogol:term_occurrences(Clause, Occurrences),
    keysort(Occurrences, Sorted),
    group_pairs_by_key(Sorted, Terms),
    findall(Mapping, ( \+ has_enough_clauses(Search, Found0),
                       member(_-Positions, Terms),
                       split(Positions, Mapping),
                       spend(Search, Mapping) ), Mappings),
    foldl(try_split(Search, Continue, Clause), Mappings, Found0, Found).

% One occurrence of a repeated term becomes a variable, or two become the same variable.
split(Positions, [_-Position]) :-
    Positions = [_, _|_],
    member(Position, Positions).
split(Positions, [Variable-First, Variable-Second]) :-
    append(_, [First|Later], Positions),
    member(Second, Later).

try_split(Search, Continue, Clause, Mapping, Found0, Found) :-
    (   ferrogol:apply_term_mapping(Clause, Mapping, General),
        General \=@= Clause,
        is_not_subsumed(Search, General, Found0, _),
        accepts(Search, General)
    ->  call(Continue, Search, General, Found0, Found)
    ;   Found = Found0
    ).

% Under the theory, a clause is at least as general as another if it subsumes the other's saturation.
is_not_subsumed(Search, Clause, Found, Saturated) :-
    \+ has_enough_clauses(Search, Found),
    ferrogol:saturate(Search.theory, Clause, Saturated, Search.saturation),
    \+ ( member(Other-_, Found), spend(Search, Other-Saturated), ferrogol:theta_subsumes(Other, Saturated) ).

add_found(Search, Clause, Found0, Found) :-
    (   is_not_subsumed(Search, Clause, Found0, Saturated)
    ->  exclude(subsumes_saturation(Clause), Found0, Others),
        append(Others, [Clause-Saturated], Found)
    ;   Found = Found0
    ).

subsumes_saturation(Clause, _-Saturated) :- ferrogol:theta_subsumes(Clause, Saturated).

accepts_body(Search, Nodes) :-
    unflattened(Search, Nodes, Clause),
    accepts(Search, Clause).

unflattened(Search, Nodes, Clause) :-
    search{head: Head, definitions: Definitions} :< Search,
    maplist(arg(2), Nodes, Literals),
    spend(Search, Literals-Definitions),
    parts_clause(Head, Literals, Flat),
    ferrogol:unflatten(Flat, Definitions, Clause).

accepts(Search, Clause) :-
    spend(Search, Clause),
    search{verdicts: Verdicts, oracle: Oracle} :< Search,
    (   trie_lookup(Verdicts, Clause, Verdict)
    ->  true
    ;   ( \+ call(Oracle, Clause) -> Verdict = refused ; Verdict = accepted ),
        trie_insert(Verdicts, Clause, Verdict)
    ),
    Verdict == accepted.

has_enough_clauses(Search, Found) :- length(Found, Count), Count >= Search.max_clauses.

% Counts the size of Term against the limit on the search.
spend(Search, Term) :-
    term_size(Term, Cells),
    spend_cells(Search, Cells + 1).

spend_cells(Search, Cells) :-
    get_dict(cells_left, Search, Allowance),
    Allowance = left(Before),
    (   Before == inf
    ->  true
    ;   After is Before - Cells,
        After >= 0
    ->  nb_setarg(1, Allowance, After)
    ;   throw(error(resource_error(max_clauses),
                    context(ferrogol:generalise/5, 'the search is too long; set the option max_clauses(N)')))
    ).
