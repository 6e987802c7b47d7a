:- module(ferrogol_invention_given,
          [ read_given/3,               % +Theory, -Rules, -Given
            write_result/3              % +Given, +Rules, -Theory
          ]).

/** <module> Separates the clauses that may be rewritten from those that must stay as they are, and joins them again
*/

:- use_module('../../base/clauses', [clause_parts/3, indicator/2]).
:- use_module('../../base/purity', [reach/3]).
:- use_module('../theory/source', [module_clauses/2]).
:- use_module(folding, [clause_rule/3, rule_clause/2]).
:- use_module(library(apply), [maplist/3, partition/4]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(library(modules), [in_temporary_module/3]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(ordsets), [ord_memberchk/2, ord_subtract/3, ord_union/3]).
:- use_module(library(pairs), [pairs_values/2]).

%!  read_given(+Theory, -Rules, -Given) is det.
%   Given is a dict with these keys, of which all but the first are ordered sets:
%
%     - kept: a `Position-Term` for each fact, directive or other term that is not among Rules.
%     - defined: the predicates that have clauses.
%     - closed: those whose whole definition is among Rules. Only such a predicate may replace its bodies in other rules.
%     - names: every atom and name of a compound in Theory.
read_given(Theory, Rules, given{kept: Kept, defined: Defined, closed: Closed, names: Names}) :-
    ( subsumes_term(module(_), Theory) -> Theory = module(Module), module_clauses(Module, Terms) ; Terms = Theory ),
    must_be(list(callable), Terms),
    must_be(acyclic, Terms),
    findall(Position-Copy, ( nth1(Position, Terms, Term), copy_term_nat(Term, Copy) ), Numbered),
    predicates(Numbered, callable, Defined),
    in_temporary_module(Scratch, true, ferrogol_invention_given:direct_calls(Scratch, Numbered, Defined, Calls)),
    impure_predicates(Calls, [], Impure),
    predicates(Numbered, has_cut, Committing),
    ord_union(Impure, Committing, Ordered),
    partition(is_rewritable(Ordered), Numbered, Rewritable, Kept),
    maplist(numbered_rule, Rewritable, Rules),
    predicates(Kept, callable, Incomplete),
    findall(Name/Arity, ( member(_-(:- Directive), Kept), sub_term(Name/Arity, Directive), ground(Name/Arity) ), Declared),
    append(Incomplete, Declared, Unsorted),
    sort(Unsorted, Open),
    ord_subtract(Defined, Open, Closed),
    findall(Name, ( sub_term(Part, Terms), callable(Part), functor(Part, Name, _, _) ), All),
    sort(All, Names).

numbered_rule(Position-Term, Rule) :- prolog_clause(Term, Clause), clause_rule(Position, Clause, Rule).

prolog_clause(Term, Clause) :- ( Term = (_ --> _) -> dcg_translate_rule(Term, Clause) ; Clause = Term ).

% The predicates that have a clause that passes Test.
predicates(Numbered, Test, Predicates) :-
    findall(Predicate, ( member(_-Term, Numbered), term_predicate(Term, Predicate), call(Test, Term) ), Found),
    sort(Found, Predicates).

term_predicate(Term, Predicate) :-
    strip_module(Term, _, Plain),
    callable(Plain),
    prolog_clause(Plain, Clause),
    (   Clause = (Qualified :- _) -> strip_module(Qualified, _, Head)
    ;   Clause = (Left => _) -> ( subsumes_term((_, _), Left) -> Left = (Head, _) ; Head = Left )
    ;   Head = Clause
    ),
    must_be(callable, Head),
    indicator(Head, Predicate).

:- public direct_calls/4.

% Calls are `Predicate-Item` pairs, with the items of reach/3. The theory's predicates are declared in Scratch without
% their clauses, so that they hide those of Prolog and its libraries. A disjunctive clause does not define `;`.
direct_calls(Scratch, Numbered, Defined, Calls) :-
    set_module(Scratch:base(system)),
    forall(( member(Name/Arity, Defined), \+ memberchk(Name/Arity, [(',')/2, (;)/2]), functor(Head, Name, Arity) ),
           ( redefine_system_predicate(Scratch:Head), dynamic(Scratch:Name/Arity) )),
    findall(Predicate-Item,
            ( member(_-Term, Numbered), term_body(Term, Body), term_predicate(Term, Predicate),
              reach(Scratch, [Body], Reached), member(Item, Reached) ),
            Calls).

% A predicate is impure if it may have a side effect, itself or through a predicate that it calls.
impure_predicates(Calls, Known, Impure) :-
    findall(Caller, ( member(Caller-Item, Calls), ( Item == impure ; Item = _:Callee, ord_memberchk(Callee, Known) ) ), All),
    sort(All, Found),
    ( Found == Known -> Impure = Known ; impure_predicates(Calls, Found, Impure) ).

has_cut((_ => _)).
has_cut(Term) :- term_body(Term, Body), inner_goal(Body, Goal), Goal == ! .

term_body(Term, Body) :- strip_module(Term, _, Plain), ( prolog_clause(Plain, (_ :- Body)) ; Plain = (_ => Body) ).

% Goal is Body, or a goal inside one of its control constructs or of a built-in such as findall/3.
inner_goal(Body, Goal) :- ( subsumes_term(_:_, Body) ; subsumes_term(_^_, Body) ), !, arg(2, Body, Inner), inner_goal(Inner, Goal).
inner_goal(Goal, Goal).
inner_goal(Body, Goal) :-
    compound(Body),
    indicator(Body, Predicate),
    current_predicate(system:Predicate),
    predicate_property(system:Body, meta_predicate(Declaration)),
    arg(Position, Declaration, Kind),
    memberchk(Kind, [0, ^]),
    arg(Position, Body, Inner),
    inner_goal(Inner, Goal).

% With a cut or a side effect, the order of a predicate's clauses and goals is part of its meaning.
is_rewritable(Ordered, _-Term) :-
    prolog_clause(Term, Clause),
    Clause = (Head :- _),
    \+ memberchk(Head, [false, (_ ; _), _:_]),
    term_predicate(Clause, Predicate),
    \+ ord_memberchk(Predicate, Ordered),
    clause_parts(Clause, _, [_|_]).

%!  write_result(+Given, +Rules, -Theory) is det.
%   Clauses keep their positions, and the definitions of invented predicates come last.
write_result(Given, Rules, Theory) :-
    findall(Position-Clause, ( member(Rule, Rules), arg(1, Rule, Position), rule_clause(Rule, Clause) ), Rewritten),
    append(Given.kept, Rewritten, All),
    keysort(All, Sorted),
    pairs_values(Sorted, Theory).
