:- module(ferrogol_duce_ask, [ask/3]).

/** <module> The oracle that asks at the terminal

Questions go to standard error, so that the theory can be redirected.
*/

:- use_module(names, [name_conflict/4]).
:- use_module('../base/clauses', [theory_size/2]).
:- use_module('../base/printing', [write_clause/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(readutil), [read_line_to_string/2]).

%!  ask(+Question, +Names, -Answer) is det.
%   Shows Question, and reads replies until one is an answer. The end of the input is the answer `stop`.
ask(Question, Names, Answer) :-
    show(Question, brief),
    setup_call_cleanup(prompt(Old, ''), read_answer(Question, Names, Answer), prompt(_, Old)).

read_answer(Question, Names, Answer) :-
    print_prompt(Question),
    flush_output(user_error),
    read_line_to_string(user_input, Line),
    (   Line == end_of_file
    ->  format(user_error, "~nThe input has ended, so the theory stays as it is.~n", []),
        Answer = stop
    ;   normalize_space(atom(Reply), Line),
        parse_reply(Reply, Question, Names, Answer)
    ->  true
    ;   read_answer(Question, Names, Answer)
    ).

print_prompt(generalisation(_, _, _)) :-
    format(user_error, "Accept? (y)es, (n)o, (q)uit, ? for all the rules: ", []).
print_prompt(concept(_, Name, _, _)) :-
    format(user_error, "Accept ~q? Type a name for it, or (y)es, (n)o, (q)uit, ? for all the rules: ", [Name]).

% Fails if the user must be asked again.
parse_reply(Reply, Question, Names, Answer) :-
    downcase_atom(Reply, Lower),
    ( atom_concat(Word, '.', Lower) -> true ; Word = Lower ),
    (   memberchk(Word-Said, [y-yes, yes-yes, n-no, no-no, q-stop, quit-stop])
    ->  Answer = Said
    ;   Word == ?
    ->  show(Question, full),
        fail
    ;   Word \== '',
        Question = concept(Operator, _, _, _),
        (   name_conflict(Operator, Reply, Names, Why)
        ->  format(user_error, "~w; choose another name.~n", [Why]),
            fail
        ;   Answer = name(Reply)
        )
    ).

show(Question, Detail) :-
    ( Question = generalisation(Operator, Old, New) -> true ; Question = concept(Operator, _, Old, New) ),
    theory_size(Old, Before),
    theory_size(New, After),
    Saving is Before - After,
    format(user_error, "~n~w saves ~D symbols. It replaces~n", [Operator, Saving]),
    show_rules(Old, Detail, 3),
    format(user_error, "with~n", []),
    show_rules(New, Detail, 12).

show_rules(Rules, Detail, Most) :-
    (   Detail == brief,
        length(Shown, Most),
        append(Shown, [_, _|Others], Rules)
    ->  show_rules(Shown, full, Most),
        length([_, _|Others], Hidden),
        format(user_error, "    ... and ~D more~n", [Hidden])
    ;   forall(member(Rule, Rules), ( write(user_error, "    "), write_clause(user_error, Rule, line) ))
    ).
