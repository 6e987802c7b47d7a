:- module(ferrogol_roots,
          [ learn_by_roots/2            % +Task, -Theory
          ]).

/** <module> method(roots): recursive definitions from a few scattered examples, without modes

Each target is learned on its own. The examples give the types (sorts.pl), and their roots suggest recursive clauses
(steps.pl). Trial calls give the modes of the background (background.pl). From these come the languages
(languages.pl) in which method(smallest)'s search looks for programs (programs.pl), and one cost chooses (cost.pl).
*/

:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(programs, [shortest_program/4, sized_examples/2]).

%!  learn_by_roots(+Task, -Theory) is det.
learn_by_roots(Task, Theory) :-
    sized_examples(Task, Examples),
    foldl(define(Task, Examples), Task.targets, [], Theory).

define(Task, Positives-Negatives, Name/Arity, Before, Theory) :-
    functor(Head, Name, Arity),
    maplist(include(subsumes_term(Head)), [Positives, Negatives], [OwnPositives, OwnNegatives]),
    shortest_program(Task, Before, OwnPositives-OwnNegatives, Theory).
