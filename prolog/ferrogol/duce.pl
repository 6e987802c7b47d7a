:- module(ferrogol_duce,
          [ duce/2,                     % +Rules, -Theory
            duce/3,                     % +Rules, -Theory, :Options
            characteristic_sample/2     % +Program, -Examples
          ]).

/** <module> Restructure propositional rules and invent their vocabulary

Duce (Muggleton, _Inverting the Resolution Principle_) compresses a rule base by inverting resolution
steps. It proposes the rewrite that saves most symbols, and an oracle accepts, rejects or names it.

A *rule* is a ground definite clause. Its literals are its symbols, whatever arguments they have.
*/

:- use_module('../ferrogol', []).
:- use_module(duce/names, [new_names/2, numbered_clause/3, add_concept/4, default_name/2, check_name/3]).
:- use_module(duce/transcript, [with_transcript/5, recorded_answer/3, record_answer/3]).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3]).
:- autoload('duce/ask', [ask/3]).

:- meta_predicate duce(+, -, :).

%!  duce(+Rules, -Theory) is det.
%!  duce(+Rules, -Theory, :Options) is det.
%
%   Theory entails Rules and has no more symbols. The rules for each head stand together, and invented
%   concepts come last. A rule `false :- Body` is an example in which no head is true, and is kept as it
%   is. Options:
%
%     - oracle(:Oracle)
%       `data` (the default) accepts what contradicts no example, `none` accepts everything, and `ask`
%       asks at the terminal. Any other goal is called as `call(Oracle, Question, Answer)`. Question is
%       `generalisation(Operator, Old, New)` or `concept(Operator, Name, Old, New)`, where the rules New
%       would replace the rules Old. Answer is `yes`, `no`, `name(Atom)` or `stop`; failure means `no`.
%     - consistent(+Boolean)
%       Propose only what contradicts no example. By default true for `data` and `ask`.
%     - operators(+Names)
%       Some of `truncation`, `absorption`, `identification`, `inter_construction`,
%       `intra_construction`, `dichotomisation` and `macro`. By default all.
%     - classes(+Heads)
%       Rules are classified cases: Heads exclude each other and stay out of bodies, and no symbol of a
%       given body gets a definition.
%     - transcript(+File)
%       Save the answers, also when an exception ends the run.
%     - replay(+File)
%       Take answers from a saved transcript. The oracle gets the questions that it does not answer.
%
%   ==
%   ?- duce([(g :- a,b,c,d,e), (h :- a,b,c,d,f)], Theory, [operators([inter_construction])]).
%   Theory = [(g :- e, concept_1), (h :- f, concept_1), (concept_1 :- a, b, c, d)].
%   ==
%
%   @error domain_error(propositional_rule, Rule) if Rule has a variable or several heads.
%   @error permission_error(create, concept, Name) if the oracle gives a name that is in use.

duce(Rules, Theory) :-
    duce(Rules, Theory, []).

duce(Rules, Theory, Qualified) :-
    strip_module(Qualified, Module, Given),
    must_be(list, Given),
    maplist(checked_option, Given, Options),
    include(is_search_option, Options, SearchOptions),
    oracle(Module, Options, Oracle, DefaultConsistent),
    with_transcript(Options, DefaultConsistent, Consistent, Transcript,
                    restructure(Rules, [consistent(Consistent)|SearchOptions], Oracle-Transcript, Result)),
    Theory = Result.

% The search is not opened in a setup goal, because Ctrl-C would be blocked while the rules are read.
restructure(Rules, Options, Answerers, Theory) :-
    ferrogol:'$duce_open'(Rules, Options, Search, Symbols, Denials),
    call_cleanup(
        (   new_names(Symbols, Names0),
            compress(Search, Answerers, Names0, Names),
            ferrogol:'$duce_theory'(Search, Numbered)
        ),
        ferrogol:'$duce_close'(Search)),
    sort(1, @=<, Numbered, ByHead),
    maplist(numbered_clause(Names), ByHead, Clauses),
    append(Clauses, Denials, Theory).

% Every accepted rewrite saves symbols, and no rejected one comes back, so this ends.
compress(Search, Answerers, Names0, Names) :-
    (   ferrogol:'$duce_propose'(Search, Operator, Invented, Change),
        question(Operator, Invented, Change, Names0, Question),
        answer(Answerers, Question, Names0, Answer),
        Answer \== stop
    ->  apply_answer(Answer, Question, Search, Names0, Names1),
        compress(Search, Answerers, Names1, Names)
    ;   Names = Names0
    ).

question(Operator, Invented, Removed-Added, Names0, Question) :-
    (   Invented =:= 0
    ->  Question = generalisation(Operator, Old, New),
        Names = Names0
    ;   Question = concept(Operator, Name, Old, New),
        default_name(Names0, Name),
        add_concept(Operator, Name, Names0, Names)
    ),
    maplist(numbered_clause(Names), Removed, Old),
    maplist(numbered_clause(Names), Added, New).

apply_answer(no, _, Search, Names, Names) :-
    !,
    ferrogol:'$duce_answer'(Search, false).
apply_answer(Answer, Question, Search, Names0, Names) :-
    ferrogol:'$duce_answer'(Search, true),
    (   Question = concept(Operator, Default, _, _)
    ->  ( Answer = name(Name) -> true ; Name = Default ),
        add_concept(Operator, Name, Names0, Names)
    ;   Names = Names0
    ).

answer(Oracle-Transcript, Question, Names, Answer) :-
    (   recorded_answer(Transcript, Question, Answer)
    ->  check_answer(Answer, Question, Names)
    ;   oracle_answer(Oracle, Question, Names, Answer),
        check_answer(Answer, Question, Names),
        record_answer(Transcript, Question, Answer)
    ).

% `data` and `none` differ only in what the search is allowed to propose.
oracle_answer(accept, _, _, yes).
oracle_answer(ask, Question, Names, Answer) :-
    ask(Question, Names, Answer).
oracle_answer(goal(Goal), Question, _, Answer) :-
    ( call(Goal, Question, Said) -> Answer = Said ; Answer = no ).

check_answer(Answer, Question, Names) :-
    must_be(nonvar, Answer),
    (   Answer = name(Name)
    ->  must_be(atom, Name),
        ( Question = concept(Operator, _, _, _) -> check_name(Operator, Name, Names) ; true )
    ;   memberchk(Answer, [yes, no, stop])
    ->  true
    ;   throw(error(domain_error(duce_answer, Answer),
                    context(duce/3, 'an oracle answers yes, no, name(Atom) or stop')))
    ).

oracle(Module, Options, Oracle, Consistent) :-
    ( memberchk(oracle(Given), Options) -> true ; Given = data ),
    strip_module(Module:Given, GoalModule, Goal),
    must_be(callable, Goal),
    ( built_in_oracle(Goal, Oracle, Consistent) -> true ; Oracle = goal(GoalModule:Goal), Consistent = false ).

built_in_oracle(data, accept, true).
built_in_oracle(none, accept, false).
built_in_oracle(ask, ask, true).

checked_option(Given, Option) :-
    must_be(nonvar, Given),
    (   ( Given = (Name = Value) -> atom(Name) ; compound(Given), Given =.. [Name, Value] ),
        memberchk(Name, [oracle, consistent, operators, classes, transcript, replay])
    ->  Option =.. [Name, Value]
    ;   throw(error(domain_error(option, Given),
                    context(duce/3, 'the options are oracle, consistent, operators, classes, transcript, replay')))
    ).

is_search_option(operators(_)).
is_search_option(classes(_)).

%!  characteristic_sample(+Program, -Examples) is det.
%
%   Examples are rules over Program's primitive symbols from which absorption and intra-construction can
%   derive Program. There is one for each clause of Program, less one for each symbol that is both defined
%   and used. Two of them may be equal, where two concepts have the same definition.
%
%   ==
%   ?- characteristic_sample([(h :- a, p), (p :- b), (p :- c)], Examples).
%   Examples = [(h :- a, b), (h :- a, c)].
%   ==
%
%   @error domain_error(non_recursive_program, Symbol) if Symbol is defined in terms of itself.

characteristic_sample(Program, Examples) :-
    ferrogol:'$characteristic_sample'(Program, Examples).
