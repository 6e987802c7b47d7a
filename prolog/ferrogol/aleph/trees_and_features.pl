:- module(ferrogol_aleph_trees_and_features,
          [ induce_tree_rules/2,        % +Module, -Theory
            construct_features/2,       % +Module, -Clauses
            print_features/1            % +Module
          ]).

/** <module> Aleph's induce_tree/0 and induce_features/0, in a module's session
*/

:- use_module(library(lists), [member/2, nth1/3]).
:- use_module('../problem/record', [current_setting/3, forget/2, record/3, recorded_in/3]).
:- use_module('../search/trace', [print_label/3, traced/2]).
:- use_module(session, [print_theory/2, with_scoring/3, with_session/3]).
:- autoload('../methods/features', [good_features/2]).
:- autoload('../methods/tree/tree', [learn_tree/2]).

%!  induce_tree_rules(+Module, -Theory) is det.
%   Theory has a clause for each leaf. It replaces the session's theory, and is printed.
induce_tree_rules(Module, Theory) :-
    get_time(Start),
    forget(Module, rule(_)),
    with_session(Module, Task,
                 ( traced(Task, format("[constructing tree]~n")),
                   learn_tree(Task, Theory),
                   forall(member(Clause, Theory), record(Module, rule(Clause), unknown)),
                   get_time(End),
                   Seconds is End - Start,
                   put_dict(theory, Task, Theory, Done),
                   traced(Done, ( format("[construction time] [~w]~n", [Seconds]), print_theory(Module, Done) )) )).

%!  construct_features(+Module, -Clauses) is det.
%   Clauses replace the session's features, and are printed.
construct_features(Module, Clauses) :-
    forget(Module, feature(_, _, _, _)),
    with_session(Module, Task0,
                 ( with_scoring(Task0, Task, good_features(Task, Features)),
                   forall(nth1(Number, Features, feature(Clause, Label, Score)),
                          record(Module, feature(Number, Clause, Label, Score), unknown)),
                   traced(Task0, print_features(Module)) )),
    findall(Clause, member(feature(Clause, _, _), Features), Clauses).

%!  print_features(+Module) is det.
print_features(Module) :-
    format("[features from good clauses]~n"),
    once(current_setting(Module, evalfn, Function)),
    forall(recorded_in(Module, feature(Number, Clause, Label, Score), _),
           ( print_label(Function, Label, Score),
             numbervars(Clause, 0, _),
             format("feature(~d,(~W)).~n", [Number, Clause, [quoted(true), numbervars(true), module(Module)]]) )).
