:- module(ferrogol_invention_given,
          [ read_given/3,               % +Theory, -Rules, -Given
            write_result/3              % +Given, +Rules, -Theory
          ]).

/** <module> Separates the clauses that may be rewritten from those that must stay as they are
*/

:- use_module('../../base/clauses', [clause_parts/3]).
:- use_module('../../base/purity', [is_pure_builtin/1]).
:- use_module('../theory/source', [module_clauses/2]).
:- use_module(folding, [clause_rule/3, rule_clause/2]).
:- use_module(library(apply), [foldl/5, maplist/3, partition/4]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(ordsets), [ord_memberchk/2, ord_subtract/3]).
:- use_module(library(pairs), [pairs_values/2]).

%!  read_given(+Theory, -Rules, -Given) is det.
%   Given is a dict with these keys, of which all but the first are ordered sets:
%
%     - kept: a `Position-Term` for each fact, directive or other term that is not among Rules.
%     - defined: the predicates that have clauses.
%     - closed: those whose whole definition is among Rules, and may therefore stand in for its bodies.
%     - names: every atom and name of a compound in Theory.
read_given(Theory, Rules, given{kept: Kept, defined: Defined, closed: Closed, names: Names}) :-
    ( subsumes_term(module(_), Theory) -> Theory = module(Module), module_clauses(Module, Terms) ; Terms = Theory ),
    must_be(list(callable), Terms),
    must_be(acyclic, Terms),
    foldl(numbered, Terms, Numbered, 1, _),
    predicates(Numbered, any, Defined),
    predicates(Numbered, depends_on_order(Defined), Ordered),
    partition(is_rewritable(Ordered), Numbered, Rewritable, Kept),
    maplist(numbered_rule, Rewritable, Rules),
    predicates(Kept, any, Incomplete),
    findall(Name/Arity, ( member(_-(:- Directive), Kept), sub_term(Name/Arity, Directive), ground(Name/Arity) ), Declared),
    append(Incomplete, Declared, Unsorted),
    sort(Unsorted, Open),
    ord_subtract(Defined, Open, Closed),
    findall(Name, ( sub_term(Term, Terms), callable(Term), functor(Term, Name, _, _) ), All),
    sort(All, Names).

numbered(Term, Position-Copy, Position, Next) :-
    copy_term_nat(Term, Copy),
    Next is Position + 1.

numbered_rule(Position-Term, Rule) :- prolog_clause(Term, Clause), clause_rule(Position, Clause, Rule).

prolog_clause(Term, Clause) :- ( Term = (_ --> _) -> dcg_translate_rule(Term, Clause) ; Clause = Term ).

predicates(Numbered, Test, Predicates) :-
    findall(Predicate, ( member(_-Term, Numbered), term_predicate(Term, Predicate), call(Test, Term) ), Found),
    sort(Found, Predicates).

any(_).

term_predicate(Term, Name/Arity) :-
    strip_module(Term, _, Plain),
    callable(Plain),
    prolog_clause(Plain, Clause),
    (   Clause = (Qualified :- _) -> strip_module(Qualified, _, Head)
    ;   Clause = (Left => _) -> ( subsumes_term((_, _), Left) -> Left = (Head, _) ; Head = Left )
    ;   Head = Clause
    ),
    must_be(callable, Head),
    functor(Head, Name, Arity, _).

% With a cut or a side effect, the order of a predicate's clauses and goals is part of its meaning.
depends_on_order(_, (_ => _)).
depends_on_order(Defined, Term) :-
    prolog_clause(Term, (_ :- Body)),
    inner_goal(Body, Goal),
    (   \+ callable(Goal)
    ;   Goal == !
    ;   callable(Goal),
        functor(Goal, Name, Arity, _),
        \+ ord_memberchk(Name/Arity, Defined),
        current_predicate(system:Name/Arity),
        \+ is_pure_builtin(system:Goal)
    ).

inner_goal(Body, Goal) :-
    (   nonvar(Body), Body = _:Inner -> inner_goal(Inner, Goal)
    ;   compound(Body), compound_name_arity(Body, Name, _), memberchk(Name, [',', ;, ->, *->, \+, forall, once, ignore])
    ->  arg(_, Body, Inner), inner_goal(Inner, Goal)
    ;   Goal = Body
    ).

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
