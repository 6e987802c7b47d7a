:- module(ferrogol_invention, [invent_predicates/3]).

/** <module> Predicate invention for first-order theories, which is the search behind compress_theory/3

This is Duce for clauses with variables. invention/greedy.pl applies the operators until the theory gets no smaller. The
oracle is asked only then, so that it sees no predicate that a later step would have made needless. If it refuses
one, that predicate is unfolded and the search goes on without it.

The _state_ is `state(Rules, Invented)`. invention/folding.pl describes a rule. Invented has a term
`invented(Name/Arity, Operator, Status)` for each new predicate, oldest first, where Status is `proposed` or `accepted`.

The _context_ is a dict:

  | `operators` | The names of the operators that may be used |
  | `names` | The atoms that must not name an invented predicate |
  | `defined`, `closed` | Sets of predicates, as read_given/3 describes them |
  | `patterns` | The ways in which the theory calls its predicates, from calling_patterns/2 |
  | `refused` | The concept_key/3 of each definition that the oracle has refused |
  | `constructions` | A trie that remembers the steps that each pair of clauses suggests |
*/

:- use_module('../base/options', [checked_options/4]).
:- use_module(invention/folding, [calls/2, definition/4, rule_clause/2, unfold_predicate/3]).
:- use_module(invention/given, [read_given/3, write_result/3]).
:- use_module(invention/greedy, [compress/3]).
:- use_module(invention/order, [calling_patterns/2]).
:- use_module(invention/steps, [concept_key/3, rename_predicate/4]).
:- use_module(library(apply), [foldl/4, include/3]).
:- use_module(library(error), [domain_error/2, must_be/2]).
:- use_module(library(lists), [append/3, member/2, select/3, select/4]).
:- use_module(library(option), [option/3]).
:- use_module(library(ordsets), [ord_memberchk/2, ord_union/3]).

:- meta_predicate invent_predicates(+, -, :).

%!  invent_predicates(+Theory, -Smaller, :Options) is det.
%   See compress_theory/3.
invent_predicates(Theory, Smaller, Module:Options) :-
    read_options(Options, Oracle, Operators, Reserved),
    read_given(Theory, Rules, Given),
    calling_patterns(Rules, Patterns),
    ord_union(Given.names, Reserved, Names),
    trie_new(Constructions),
    Context = context{ operators: Operators, names: Names, closed: Given.closed, defined: Given.defined,
                       patterns: Patterns, refused: [], constructions: Constructions },
    compress_and_ask(Module:Oracle, Context, state(Rules, []), state(Final, _)),
    write_result(Given, Final, Result),
    Smaller = Result.

read_options(Options, Oracle, Operators, Reserved) :-
    checked_options(Options, [oracle, operators, reserved], ferrogol:compress_theory/3, Read),
    All = [absorption, identification, inter_construction, intra_construction],
    option(oracle(Oracle), Read, none),
    must_be(callable, Oracle),
    option(operators(Operators), Read, All),
    must_be(list(oneof(All)), Operators),
    option(reserved(Names), Read, []),
    must_be(list(atom), Names),
    sort(Names, Reserved).

compress_and_ask(Oracle, Context0, State0, State) :-
    compress(Context0, State0, State1),
    number_concepts(Context0, State1, State2),
    (   strip_module(Oracle, _, none)
    ->  State = State2
    ;   ask_about_each(Oracle, Context0, Context, State2, State3, Stopped),
        (   ( Stopped == true ; Context == Context0 )
        ->  State = State3
        ;   compress_and_ask(Oracle, Context, State3, State)
        )
    ).

% During the search, invented predicates have names that start with `$`. They now become concept_1, concept_2 and so on.
number_concepts(Context, State0, State) :-
    State0 = state(_, Invented),
    findall(Predicate, member(invented(Predicate, _, proposed), Invented), Proposed),
    foldl(number_concept(Context), Proposed, State0, State).

number_concept(Context, Predicate, State0, State) :-
    between(1, inf, Number),
    atom_concat(concept_, Number, Name),
    \+ is_taken(Name, Context, State0),
    !,
    rename_predicate(Predicate, Name, State0, State).

is_taken(Name, Context, state(_, Invented)) :-
    ( ord_memberchk(Name, Context.names) -> true ; memberchk(invented(Name/_, _, _), Invented) ).

% A predicate is asked about after those that it calls, so that the question shows their names. Once the oracle has
% said `stop`, Stopped is `true`, and the remaining predicates are refused without a question.
ask_about_each(Oracle, Context0, Context, State0, State, Stopped) :-
    State0 = state(Rules, Invented),
    (   member(invented(Predicate, Operator, proposed), Invented),
        definition(Predicate, Rules, Definition, _),
        \+ ( member(invented(Other, _, proposed), Invented), member(Rule, Definition), calls(Other, Rule) )
    ->  question(Predicate, Operator, Rules, Question),
        ( Stopped == true -> Answer = no ; call(Oracle, Question, Given) -> Answer = Given ; Answer = no ),
        must_be(nonvar, Answer),
        ( Answer == stop -> Stopped = true ; true ),
        apply_answer(Answer, Predicate, Context0, Context1, State0, State1),
        ask_about_each(Oracle, Context1, Context, State1, State, Stopped)
    ;   Context = Context0,
        State = State0
    ).

question(Name/Arity, Operator, Rules, concept(Operator, Name, Old, New)) :-
    definition(Name/Arity, Rules, Definition, Others),
    include(calls(Name/Arity), Others, Callers),
    append(Callers, Definition, With),
    unfold_predicate(Name/Arity, With, Without),
    findall(Clause, ( member(Rule, Without), rule_clause(Rule, Clause) ), Old),
    findall(Clause, ( member(Rule, With), rule_clause(Rule, Clause) ), New).

apply_answer(yes, Predicate, Context, Context, state(Rules, Invented0), state(Rules, Invented)) :-
    !,
    once(select(invented(Predicate, Operator, _), Invented0, invented(Predicate, Operator, accepted), Invented)).
apply_answer(name(Name), Old/Arity, Context, Context, State0, State) :-
    !,
    must_be(atom, Name),
    (   Name \== Old, ( is_taken(Name, Context, State0) ; current_predicate(system:Name/Arity) )
    ->  throw(error(permission_error(name, concept, Name),
                    context(ferrogol:compress_theory/3, 'the theory or Prolog already uses this name')))
    ;   rename_predicate(Old/Arity, Name, State0, State1),
        apply_answer(yes, Name/Arity, Context, _, State1, State)
    ).
apply_answer(Answer, Predicate, Context0, Context, State0, state(Rules, Invented)) :-
    ( memberchk(Answer, [no, stop]) -> true ; domain_error(oracle_answer, Answer) ),
    concept_key(Predicate, State0, Key),
    put_dict(refused, Context0, [Key|Context0.refused], Context),
    State0 = state(Rules0, Invented0),
    unfold_predicate(Predicate, Rules0, Rules),
    once(select(invented(Predicate, _, _), Invented0, Invented)).
