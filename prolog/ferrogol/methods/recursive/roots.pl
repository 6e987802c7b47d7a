:- module(ferrogol_roots,
          [ learn_by_roots/2            % +Task, -Theory
          ]).

/** <module> method(roots): recursive definitions from a few scattered examples, without modes

Each target is learned on its own, in these steps:

  1. types.pl infers types from the examples, and background.pl finds the modes of the background by calling it.
  2. root_clauses.pl finds the recursive clauses that single examples suggest.
  3. languages.pl makes several hypothesis languages from those.
  4. programs.pl runs the search of method(smallest) in each language.
  5. Of the programs that fit the examples, the one with the least description length (cost.pl) is chosen.
*/

:- use_module(library(apply), [foldl/4, include/3, maplist/3]).
:- use_module(examples, [ground_examples/2]).
:- use_module(programs, [shortest_program/4]).

%!  learn_by_roots(+Task, -Theory) is det.
learn_by_roots(Task, Theory) :-
    ground_examples(Task, Examples),
    foldl(learn_target(Task, Examples), Task.targets, [], Theory).

learn_target(Task, Positives-Negatives, Name/Arity, Learned, Theory) :-
    functor(Head, Name, Arity),
    maplist(include(subsumes_term(Head)), [Positives, Negatives], [OwnPositives, OwnNegatives]),
    shortest_program(Task, Learned, OwnPositives-OwnNegatives, Theory).
