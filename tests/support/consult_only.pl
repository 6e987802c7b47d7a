/* What plain Prolog makes of a problem: swipl consult_only.pl -- BACKGROUND THEORIES

   THEORIES is a file with one list of clauses for t/1 in each term. For each, this prints the objects of which
   Prolog proves t/1. It is a module so that the background's definitions do not change it.
*/
:- module(consult_only, []).
:- use_module(library(lists), [member/2]).
:- use_module(library(readutil), [read_file_to_terms/3]).

:- initialization(main, main).

user:modeh(_, _).
user:modeb(_, _).

main :-
    current_prolog_flag(argv, [Background, File]),
    read_file_to_terms(File, Theories, []),
    consult(user:Background),
    findall(Objects, ( member(Theory, Theories), proved(Theory, Objects) ), All),
    print(All).

proved(Theory, Objects) :-
    retractall(user:t(_)),
    forall(member(Clause, Theory), assertz(user:Clause)),
    findall(Object, ( between(1, 8, Object), \+ \+ call(user:t, Object) ), Objects).
