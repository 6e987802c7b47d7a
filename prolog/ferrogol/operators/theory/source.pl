:- module(ferrogol_theory_source,
          [ source_clauses/3,           % +Theory, -Home, -Clauses
            predicate_clauses/3,        % +Module:Head, -Clauses, ?Tail
            module_clauses/2            % +Module, -Clauses
          ]).

/** <module> Reads the clauses of a theory from a list or from a loaded module

Each clause is given in one of these forms:

  - facts(Module, Facts): ground facts of one predicate. Real programs are mostly these, so they are
    passed on in bulk.
  - clause(Module, Head, Body, Written): any other clause. Written is its form for error messages.
  - disjunctive(Written): a clause with several heads.
*/

:- use_module('../../base/clauses', [indicator/2]).
:- use_module('../../base/private', [has_moded_table/1]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(error), [existence_error/2, must_be/2]).
:- use_module(library(lists), [member/2]).

%!  source_clauses(+Theory, -Home, -Clauses) is det.
%   Home is the module in which Theory's unqualified goals are looked up. For a list it is an empty module,
%   so that a list never depends on what the user has loaded.
source_clauses(module(Module), Module, Clauses) :-
    !,
    findall(Module:Head, own_predicate(Module, Head), Predicates),
    foldl(predicate_clauses, Predicates, Clauses, []).
source_clauses(List, Home, Clauses) :-
    Home = ferrogol_theory_list,
    set_module(Home:base(system)),
    copy_term_nat(List, Terms),
    list_clauses(Terms, Home, Clauses).

%!  module_clauses(+Module, -Clauses) is det.
%   Clauses are those that Module defines, as Prolog terms.
module_clauses(Module, Clauses) :-
    findall(Clause, ( own_predicate(Module, Head), rule(Module:Head, Clause) ), Clauses).

% Leaves out what SWI-Prolog itself keeps in a module: its hooks in `user`, and its records of tabling.
own_predicate(Module, Head) :-
    must_be(atom, Module),
    ( current_module(Module) -> true ; existence_error(module, Module) ),
    findall(Name/Arity, current_predicate(Module:Name/Arity), Found),
    sort(Found, Indicators),
    member(Name/Arity, Indicators),
    \+ sub_atom(Name, 0, _, _, $),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, implementation_module(Module)),
    \+ ( Module == user, is_hook(Head) ).

is_hook(Head) :- predicate_property(user:Head, multifile), !.
is_hook(Head) :- functor(Head, Name, _), memberchk(Name, [thread_message_hook, prolog_exception_hook]).

%!  predicate_clauses(+Predicate, -Clauses, ?Tail) is det.
%   Clauses are those of the loaded Predicate, which is `Module:Head`, followed by Tail.
predicate_clauses(Module:Head, Clauses, Tail) :-
    (   unreadable(Module:Head, Why)
    ->  indicator(Head, Indicator),
        throw(error(domain_error(pure_literal, Module:Indicator), context(_, Why)))
    ;   predicate_property(Module:Head, number_of_rules(0)),
        \+ predicate_property(Module:Head, ssu),
        findall(Head, clause(Module:Head, true), Facts),
        ground(Facts)
    ->  ( Facts == [] -> Clauses = Tail ; Clauses = [facts(Module, Facts)|Tail] )
    ;   findall(Clause, ( rule(Module:Head, Rule), term_clause(Rule, Module, Rule, Clause) ), Clauses, Tail)
    ).

unreadable(Predicate, 'a foreign predicate has no clauses to reason from') :-
    predicate_property(Predicate, foreign).
unreadable(Predicate, 'a table that aggregates its answers has another meaning than its clauses') :-
    has_moded_table(Predicate).

list_clauses([], _, []).
list_clauses([Term|Terms], Home, Clauses) :-
    (   is_declaration(Term)
    ->  Clauses = Later, Rest = Terms
    ;   term_clause(Term, Home, Term, Clause),
        (   Clause = clause(Home, Head, true, _), Head == Term, Head \== false, ground(Head)
        ->  indicator(Head, Indicator),
            leading_facts(Terms, Indicator, Facts, Rest),
            Clauses = [facts(Home, [Head|Facts])|Later]
        ;   copy_term(Clause, Copy),
            Clauses = [Copy|Later], Rest = Terms
        )
    ),
    list_clauses(Rest, Home, Later).

leading_facts([Fact|Terms], Name/Arity, [Fact|Facts], Rest) :-
    ground(Fact),
    functor(Fact, Name, Arity, _),
    !,
    leading_facts(Terms, Name/Arity, Facts, Rest).
leading_facts(Rest, _, [], Rest).

% These directives do not change what is true. Any other `:- Goal` is a Horn clause without a head.
is_declaration(Term) :-
    member(Declaration, [ dynamic(_), discontiguous(_), multifile(_), module(_, _), op(_, _, _), style_check(_),
                          meta_predicate(_), use_module(library(_)), use_module(library(_), _), table(_/_),
                          table(_//_), table((_/_, _)) ]),
    subsumes_term((:- Declaration), Term),
    !.

term_clause(Term, _, _, _) :- \+ callable(Term), !, must_be(callable, Term).
term_clause(Module:Term, _, Written, Clause) :- !,
    must_be(atom, Module),
    term_clause(Term, Module, Written, Clause).
term_clause((Head --> Body), Module, Written, Clause) :- !,
    dcg_translate_rule((Head --> Body), Translated),
    term_clause(Translated, Module, Written, Clause).
term_clause((Left => Body), Module, Written, Clause) :- !,
    ( nonvar(Left), Left = (Head, Guard) -> true ; Head = Left, Guard = true ),
    term_clause((Head :- Guard, !, Body), Module, Written, Clause).
term_clause((:- Body), Module, Written, clause(Module, false, Body, Written)) :- !.
term_clause((Qualified :- Body), Module, Written, Clause) :- !,
    strip_module(Module:Qualified, Owner, Head),
    must_be(callable, Head),
    (   Head = (_ ; _) -> Clause = disjunctive(Written)
    ;   Owner == Module -> Clause = clause(Owner, Head, Body, Written)
    ;   Clause = clause(Owner, Head, Module:Body, Written)
    ).
term_clause(Fact, Module, Written, Clause) :-
    term_clause((Fact :- true), Module, Written, Clause).
