:- module(ferrogol_aleph_show, [show_item/2]).

/** <module> Aleph's show/1
*/

:- use_module(library(lists), [member/2]).
:- use_module('../evaluate/held_out', [file_examples/3]).
:- use_module('../problem/declare', [current_setting/3]).
:- use_module('../problem/record', [item_count/3, recorded_in/3]).
:- use_module('../problem/settings', [task_setting/3]).
:- use_module('../problem/unsupported', [refuse_command/1]).
:- use_module('../prove/task', [task_examples/4]).
:- use_module('../search/trace', [is_on/2, print_clause/2, print_label/3, print_settings/1]).
:- use_module(report, [print_examples/2, print_features/1, print_theory/2]).
:- use_module(session, [positives_left/2, with_scoring/3, with_session/3]).
:- autoload(library(error), [must_be/2]).

%!  show_item(+What, +Module) is det.
%
%   Prints What. If a setting such as `portray_hypothesis` asks for it, the user's aleph_portray/1 is tried first.

show_item(What, Module) :-
    must_be(ground, What),
    (   portrayed(What, Flag), is_on(Module, Flag), current_predicate(Module:aleph_portray/1),
        Module:aleph_portray(What)
    ->  true
    ;   listed(What, Title, Module, Item, Goal)
    ->  findall(Item, Goal, Items),
        format("~n[~w]~n", [Title]),
        print_examples(Module, Items)
    ;   show(What, Module)
    ->  true
    ;   What == gcws
    ->  refuse_command(show(What))
    ;   throw(error(domain_error(something_to_show, What), context(show/1, 'docs/aleph.md lists what it takes')))
    ).

portrayed(hypothesis, portray_hypothesis).
portrayed(search, portray_search).
portrayed(What, portray_examples) :- memberchk(What, [train_pos, train_neg, test_pos, test_neg]).

% listed(What, Title, Module, Item, Goal): show(What) prints Title, and then each Item that Goal gives.
listed(pos, positives, M, Example, recorded_in(M, positive(Example), _)).
listed(neg, negatives, M, Example, recorded_in(M, negative(Example), _)).
listed(modehs, modehs, M, modeh(R, Atom), recorded_in(M, mode(modeh(R, Atom)), _)).
listed(modebs, modebs, M, modeb(R, Atom), recorded_in(M, mode(modeb(R, Atom)), _)).
listed(modes, modes, M, mode(R, Atom), any_mode(M, R, Atom)).
listed(determinations, determinations, M, determination(T, B), recorded_in(M, determination(T, B), _)).
listed(sizes, sizes, M, size(Side, Count), size(M, Side, Count)).
listed(posleft, 'positives left', M, Example, positive_left(M, Example)).
listed(rand, random, M, Example, random_example(M, Example)).

any_mode(Module, Recall, Atom) :-
    (   recorded_in(Module, mode(modeh(Recall, Atom)), _)
    ;   recorded_in(Module, mode(modeb(Recall, Atom)), _),
        \+ recorded_in(Module, mode(modeh(Recall, Atom)), _)
    ).

size(Module, Side, Count) :-
    member(Side-Item, [neg-negative(_), pos-positive(_)]),
    item_count(Module, Item, Count).

positive_left(Module, Example) :-
    with_session(Module, Task, ( positives_left(Task, Left), task_examples(Task, positives, Left, Examples) )),
    member(Example, Examples).

random_example(Module, Example) :-
    with_session(Module, Task,
                 with_scoring(Task, Scoring,
                              ( get_dict(negatives, Task, Real),
                                get_dict(negatives, Scoring, All),
                                Random is All /\ \Real,
                                task_examples(Scoring, negatives, Random, Examples) ))),
    member(Example, Examples).

show(theory, Module) :-
    with_session(Module, Task, print_theory(Module, Task)).
show(bottom, Module) :-
    format("~n[bottom clause]~n"),
    forall(recorded_in(Module, bottom(_, Clause), _), print_clause(Module, Clause)).
show(hypothesis, Module) :-
    format("[hypothesis]~n"),
    forall(recorded_in(Module, hypothesis(Clause, _), _), print_clause(Module, Clause)).
show(good, Module) :-
    format("~n[good clauses]~n"),
    current_setting(Module, evalfn, Function),
    forall(recorded_in(Module, good(_, Clause, Label, Score), _),
           ( print_clause(Module, Clause), print_label(Function, Label, Score) )).
show(features, Module) :-
    print_features(Module).
show(constraints, Module) :-
    format("~n[definition] [false/0]~n"),
    forall(( current_predicate(Module:aleph_false/0), clause(Module:aleph_false, Body) ), print_clause(Module, (false :- Body))).
show(search, _) :-
    throw(error(existence_error(procedure, aleph_portray/1),
                context(show/1, 'show(search) needs the setting portray_search, and aleph_portray(search)'))).
show(settings, Module) :-
    findall(Name-Value, current_setting(Module, Name, Value), Settings),
    sort(Settings, Sorted),
    print_settings(Sorted).
show(Name/Arity, Module) :-
    functor(Head, Name, Arity),
    format("~n[definition] [~q]~n", [Name/Arity]),
    forall(clause(Module:Head, Body), print_clause(Module, (Head :- Body))).
show(What, Module) :-
    (   memberchk(What-Item, [train_pos-positive(Example), train_neg-negative(Example)])
    ->  findall(Example, recorded_in(Module, Item, _), Examples)
    ;   memberchk(What, [test_pos, test_neg]),
        with_session(Module, Task, ( task_setting(Task, What, Files), file_examples(Task, Files, Examples) ))
    ),
    print_examples(Module, Examples).
