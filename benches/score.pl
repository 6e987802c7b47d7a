/* Scores a theory in plain SWI-Prolog, with no learner loaded, so that every learner is measured in the same way.

       swipl benches/score.pl -- BACKGROUND THEORY POSITIVES NEGATIVES     Aleph's files
       swipl benches/score.pl -- BACKGROUND THEORY EXAMPLES                Popper's files

   It prints counts(TruePositives, FalseNegatives, FalsePositives, TrueNegatives, Clauses, Literals).
   An example is not covered if its proof throws an error or takes more than a million inferences.
*/
:- initialization(main, main).
:- op(500, fy, #).

main([Background, Theory|ExampleFiles]) :-
    current_output(Out),
    set_output(user_error),
    style_check(-singleton),
    style_check(-discontiguous),
    read_file_to_terms(Theory, Terms, []),
    load_task(ExampleFiles, Background, Theory, Terms, Positives, Negatives),
    covered_and_not(Positives, TP, FN),
    covered_and_not(Negatives, FP, TN),
    findall(Size, ( member(Clause, Terms), clause_size(Clause, Size) ), Sizes),
    length(Sizes, Clauses),
    sum_list(Sizes, Literals),
    format(Out, "~q.~n", [counts(TP, FN, FP, TN, Clauses, Literals)]).

% Aleph's background is asserted, because its directives are declarations that plain Prolog lacks.
load_task([PositiveFile, NegativeFile], Background, _, Terms, Positives, Negatives) :-
    add_file(Background),
    maplist(add_term(Background), Terms),
    read_file_to_terms(PositiveFile, Positives, []),
    read_file_to_terms(NegativeFile, Negatives, []).
load_task([ExampleFile], Background, Theory, _, Positives, Negatives) :-
    load_files(task:Background, []),
    load_files(task:Theory, []),
    read_file_to_terms(ExampleFile, Examples, []),
    findall(Example, member(pos(Example), Examples), Positives),
    findall(Example, member(neg(Example), Examples), Negatives).

add_file(File) :-
    read_file_to_terms(File, Terms, []),
    maplist(add_term(File), Terms).

add_term(Parent, (:- Names)) :-
    is_list(Names),
    !,
    forall(member(Name, Names),
           ( absolute_file_name(Name, File, [relative_to(Parent), file_type(prolog), access(read)]), add_file(File) )).
add_term(_, (:- _)) :- !.
add_term(_, Clause) :- catch(assertz(task:Clause), error(permission_error(_, _, _), _), true).

covered_and_not(Examples, Covered, Uncovered) :-
    aggregate_all(count, ( member(Example, Examples), is_covered(Example) ), Covered),
    length(Examples, Total),
    Uncovered is Total - Covered.

is_covered(Example) :-
    catch(call_with_inference_limit(task:Example, 1_000_000, Result), error(_, _), fail),
    !,
    Result \== inference_limit_exceeded.

clause_size((:- _), _) :- !, fail.
clause_size((_ :- Body), Size) :- Body \== true, !, comma_list(Body, Goals), length([_|Goals], Size).
clause_size(_, 1).
