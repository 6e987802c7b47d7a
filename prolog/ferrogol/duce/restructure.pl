:- module(ferrogol_duce_restructure, [restructure/4]).

/** <module> Duce's main loop: propose a rewrite, ask the oracle, and apply its answer

The search in src/duce proposes the rewrites. `Answers` is the pair `Oracle-Transcript`: a question is answered from a
replayed transcript if possible, and otherwise by the oracle.
*/

:- use_module('../base/core', []).
:- use_module(names, [new_names/2, numbered_clause/3, add_concept/4, default_name/2, name_conflict/4, symbol_number/3]).
:- use_module(transcript, [with_transcript/5, recorded_answer/3, record_answer/3, accepted_truncations/2]).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3]).
:- autoload(ask, [ask/3]).

%!  restructure(+Rules, +Module, +Options, -Theory) is det.
%   Options are those of duce/3, and `implications(Pairs)` from table_rules/5. An oracle that is a goal
%   runs in Module.
restructure(Rules, Module, Options, Theory) :-
    include(is_search_option, Options, SearchOptions),
    oracle(Module, Options, Oracle, Default),
    with_transcript(Options, Default, Consistent, Transcript,
                    run_search(Rules, [consistent(Consistent)|SearchOptions], Oracle-Transcript, Theory)).

is_search_option(operators(_)).
is_search_option(classes(_)).
is_search_option(implications(_)).

% The search is not opened in a setup goal, because Ctrl-C would be blocked while the rules are read.
run_search(Rules, Options, Answers, Theory) :-
    ferrogol:'$duce_open'(Rules, Options, Search, Symbols, Denials),
    call_cleanup(
        (   new_names(Symbols, Names0),
            Answers = _-Transcript,
            accepted_truncations(Transcript, Truncations),
            compress(Search, Answers, Truncations, Names0, Names),
            ferrogol:'$duce_theory'(Search, Numbered)
        ),
        ferrogol:'$duce_close'(Search)),
    sort(1, @=<, Numbered, ByHead),
    maplist(numbered_clause(Names), ByHead, Clauses),
    append(Clauses, Denials, Theory).

% Every accepted rewrite saves symbols, and no rejected one is proposed again, so this terminates.
compress(Search, Answers, Truncations0, Names0, Names) :-
    (   next_question(Search, Answers, Names0, Question, Truncations0, Truncations),
        answer(Answers, Question, Names0, Answer),
        Answer \== stop
    ->  apply_answer(Answer, Question, Search, Names0, Names1),
        compress(Search, Answers, Truncations, Names1, Names)
    ;   Names = Names0
    ).

% A replay may reach other questions than the recorded run did, if the rules have changed. So before a new question is
% asked, each of the Truncations that the transcript accepts is tried once.
next_question(Search, _-Transcript, Names, Question, Truncations0, Truncations) :-
    proposal(Search, Names, Proposed),
    (   ( Truncations0 == [] ; recorded_answer(Transcript, Proposed, _) )
    ->  Question-Truncations = Proposed-Truncations0
    ;   append(_, [Rule|Truncations], Truncations0),
        maplist(symbol_number(Names), Rule, Numbers),
        ferrogol:'$duce_suggest'(Search, Numbers)
    ->  proposal(Search, Names, Question)
    ;   Question-Truncations = Proposed-[]
    ).

proposal(Search, Names, Question) :-
    ferrogol:'$duce_propose'(Search, Operator, Invented, Change),
    question(Operator, Invented, Change, Names, Question).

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
        (   Question = concept(Operator, _, _, _), name_conflict(Operator, Name, Names, Why)
        ->  throw(error(permission_error(create, concept, Name), context(duce/3, Why)))
        ;   true
        )
    ;   memberchk(Answer, [yes, no, stop])
    ->  true
    ;   throw(error(domain_error(duce_answer, Answer),
                    context(duce/3, 'an oracle answers yes, no, name(Atom) or stop')))
    ).

% Consistent is the oracle's default for the option consistent/1.
oracle(Module, Options, Oracle, Consistent) :-
    ( memberchk(oracle(Given), Options) -> true ; Given = data ),
    strip_module(Module:Given, GoalModule, Goal),
    must_be(callable, Goal),
    ( built_in_oracle(Goal, Oracle, Consistent) -> true ; Oracle = goal(GoalModule:Goal), Consistent = false ).

built_in_oracle(data, accept, true).
built_in_oracle(none, accept, false).
built_in_oracle(ask, ask, true).
