:- module(ferrogol_duce_restructure, [restructure/4]).

/** <module> Duce's main loop: propose a rewrite, ask the oracle, and apply its answer
*/

:- use_module('../base/core', []).
:- use_module(names, [new_names/2, numbered_clause/3, add_concept/4, default_name/2, check_name/3, symbol_number/3]).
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
run_search(Rules, Options, Answerers, Theory) :-
    ferrogol:'$duce_open'(Rules, Options, Search, Symbols, Denials),
    call_cleanup(
        (   new_names(Symbols, Names0),
            Answerers = _-Transcript,
            accepted_truncations(Transcript, Accepted),
            compress(Search, Answerers, Accepted, Names0, Names),
            ferrogol:'$duce_theory'(Search, Numbered)
        ),
        ferrogol:'$duce_close'(Search)),
    sort(1, @=<, Numbered, ByHead),
    maplist(numbered_clause(Names), ByHead, Clauses),
    append(Clauses, Denials, Theory).

% Every accepted rewrite saves symbols, and no rejected one comes back, so this ends.
compress(Search, Answerers, Accepted0, Names0, Names) :-
    (   next_question(Search, Answerers, Names0, Question, Accepted0, Accepted),
        answer(Answerers, Question, Names0, Answer),
        Answer \== stop
    ->  apply_answer(Answer, Question, Search, Names0, Names1),
        compress(Search, Answerers, Accepted, Names1, Names)
    ;   Names = Names0
    ).

% A replay may take another path than its recording did. So before a new question is asked, each truncation
% that the transcript accepts is tried once.
next_question(Search, _-Transcript, Names, Question, Accepted0, Accepted) :-
    proposal(Search, Names, Proposed),
    (   ( Accepted0 == [] ; recorded_answer(Transcript, Proposed, _) )
    ->  Question-Accepted = Proposed-Accepted0
    ;   append(_, [Rule|Accepted], Accepted0),
        maplist(symbol_number(Names), Rule, Numbers),
        ferrogol:'$duce_suggest'(Search, Numbers)
    ->  proposal(Search, Names, Question)
    ;   Question-Accepted = Proposed-[]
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
