:- module(ferrogol_lazy,
          [ lazy_literal/4,             % +Task, +Modes, +Goal, -Lazy
            evaluate_lazily/5           % +Evaluator, +Within, +Head, +Before, +Lazy
          ]).

/** <module> Literals whose constants are computed from the examples, during the search

Take `over(+weight, #weight)`, declared with lazy_evaluate/1, after `heavy(A) :- weight(A, B)`. If B is 8 and
9 in the positives, and 1 in the negatives, the search calls `over([[9, 8], [1]], Limit)`. An answer such as
`Limit = 4` gives the literal `over(B, 4)`.

Most of the work is to find those values. Later seeds ask for the same ones on fewer examples, so if the task has
a trie as its `run_memory`, the values are kept there with the examples that gave them.
*/

:- use_module(library(apply), [foldl/5, maplist/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys_values/3, pairs_values/2]).
:- use_module('../base/clauses', [clause_parts/3, goals_body/2, indicator/2, parts_clause/3]).
:- use_module('../base/sets', [set_members/2]).
:- use_module('../problem/problem', [problem_part/2]).
:- use_module('../prove/bounded', [quick_answers/6]).
:- use_module('../prove/program', [with_clauses/3, with_program/4]).
:- use_module('../prove/task', [task_examples/4]).
:- use_module(answers, [bounded_answer/4, bounded_answer/5]).
:- use_module(mode_language, [mode_places/3, values_at/3]).

:- set_prolog_flag(optimise, true).

max_bindings_of_one_example(10_000).
max_bindings_kept(2_000_000).

%!  lazy_literal(+Task, +Modes, +Goal, -Lazy) is semidet.
%   Goal is declared lazy, and fits one of the Modes. Lazy is `lazy(Open, Constants, Query)`, where Open is Goal
%   with the new variables Constants in its `#` places. Query is for evaluate_lazily/5. Its Call is the goal that
%   computes the Constants, and has a variable of Lists where Goal has one of its Inputs.
lazy_literal(Task, Modes, Goal, lazy(Open, Constants, query(Call, Recall, Inputs, Lists, Sides))) :-
    get_dict(problem, Task, Problem),
    problem_part(Problem, declarations(Declarations)),
    indicator(Goal, Indicator),
    memberchk(lazy_evaluate(Indicator), Declarations),
    ( memberchk(positive_only(Indicator), Declarations) -> Sides = positives ; Sides = both ),
    once(( member(Mode, Modes), mode_places(Mode, Goal, Places) )),
    arg(1, Mode, Recall),
    values_at(+, Places, Inputs),
    values_at(-, Places, Outputs),
    mode_places(Mode, Open, OpenPlaces),
    values_at(+, OpenPlaces, Inputs),
    values_at(-, OpenPlaces, Outputs),
    values_at(#, OpenPlaces, Constants),
    mode_places(Mode, Call, CallPlaces),
    values_at(+, CallPlaces, Lists),
    values_at(#, CallPlaces, Constants).

%!  evaluate_lazily(+Evaluator, +Within, +Head, +Before, +Lazy) is nondet.
%   Binds the constants of a Lazy literal that follows Head and the goals Before, once for each answer up to
%   its recall. The predicate is called with `[Positives, Negatives]` in each input: the values that the input
%   has in the examples Within. The lists of several inputs are in step.
evaluate_lazily(Evaluator, Positives-Negatives, Head, Before, lazy(_, Constants, Query)) :-
    Query = query(Call, Recall, Inputs, Lists, Sides),
    input_values(Evaluator, positives, Positives, Head, Before, Inputs, InPositives),
    ( Sides == both -> Others = Negatives ; Others = 0 ),
    input_values(Evaluator, negatives, Others, Head, Before, Inputs, InNegatives),
    maplist(both_sides, InPositives, InNegatives, Lists),
    get_dict(task, Evaluator, Task),
    get_dict(home, Task, Home),
    bounded_answer(Task, Recall, Constants, Home:Call),
    ground(Constants).

both_sides(Positives, Negatives, [Positives, Negatives]).

% Columns has a list for each input, with its values in the examples of Set. Probe is a clause whose answers are the
% rows of values. Lazy predicates with the same inputs have the same Probe, and so share the work.
input_values(Evaluator, Side, Set, Head, Before, Inputs, Columns) :-
    get_dict(memory, Evaluator, Memory),
    parts_clause('$bindings'(Head, Inputs), Before, Probe),
    Key = bindings(Probe, Side, Set),
    (   trie_lookup(Memory, Key, Columns)
    ->  true
    ;   row_groups(Evaluator, Side, Set, Probe, Groups),
        first_occurrences(Groups, Set, Firsts),
        % Aleph gives each row once, with the last found first, and users' predicates may rely on that.
        sort(1, @>=, Firsts, Sorted),
        pairs_values(Sorted, Rows),
        foldl(first_column, Inputs, Columns, Rows, _),
        trie_insert(Memory, Key, Columns)
    ).

first_column(_, Column, Rows, Rest) :- split_rows(Rows, Column, Rest).

split_rows([], [], []).
split_rows([[First|Others]|Rows], [First|Column], [Others|Rest]) :- split_rows(Rows, Column, Rest).

% Firsts has `Position-Row` for the first occurrence of each row in an example of Set.
first_occurrences([], _, []).
first_occurrences([Row-Occurrences|Groups], Set, Firsts) :-
    first_occurrence(Occurrences, Set, Row, Firsts, More),
    first_occurrences(Groups, Set, More).

first_occurrence([], _, _, Firsts, Firsts).
first_occurrence([Position-Index|Occurrences], Set, Row, Firsts, More) :-
    (   getbit(Set, Index) =:= 1
    ->  Firsts = [Position-Row|More]
    ;   first_occurrence(Occurrences, Set, Row, Firsts, More)
    ).

% Groups pairs each distinct row of values with its occurrences, each as `Position-ExampleIndex`, where Position counts
% the answers of Probe. Groups that an earlier seed found are used again if they are for all of Set, and maybe more.
row_groups(_, _, 0, _, []) :- !.
row_groups(Evaluator, Side, Set, Probe, Groups) :-
    (   evaluator{task: Task, recursive: false, pure: true} :< Evaluator,
        get_dict(run_memory, Task, Memory)
    ->  (   trie_lookup(Memory, bindings(Probe, Side), Known-Groups), Set /\ \Known =:= 0
        ->  true
        ;   new_row_groups(Evaluator, Side, Set, Probe, Count, Groups),
            keep_if_room(Memory, bindings(Probe, Side), Count, Set-Groups)
        )
    ;   new_row_groups(Evaluator, Side, Set, Probe, _, Groups)
    ).

keep_if_room(Memory, Key, Count, Value) :-
    ( trie_lookup(Memory, bindings_kept, Kept) -> Total is Kept + Count ; Total = Count ),
    max_bindings_kept(Most),
    ( Total =< Most -> trie_update(Memory, bindings_kept, Total), trie_update(Memory, Key, Value) ; true ).

new_row_groups(Evaluator, Side, Set, Probe, Count, Groups) :-
    binding_rows(Evaluator, Side, Set, Probe, Rows),
    foldl(keyed_by_row, Rows, Keyed, 0, Count),
    keysort(Keyed, Sorted),
    group_pairs_by_key(Sorted, Groups).

keyed_by_row(Index-Row, Row-(Position-Index), Position, Next) :- Next is Position + 1.

% Rows has `ExampleIndex-Row` for each answer of Probe on each example.
binding_rows(Evaluator, Side, Set, Probe, Rows) :-
    evaluator{task: Task0, recursive: Recursive} :< Evaluator,
    task{theory: Theory, home: Home} :< Task0,
    task_examples(Task0, Side, Set, Atoms),
    set_members(Set, Indices),
    pairs_keys_values(Examples, Indices, Atoms),
    clause_parts(Probe, '$bindings'(Head, Row), Goals),
    (   Recursive == false
    ->  goals_body(Goals, Body),
        example_rows(Task0, Examples, Head, Row, Home:Body, Rows)
    ;   with_program(Task0, Theory, Task,
                     ( get_dict(program, Task, Program),
                       with_clauses(Task, [Probe|Theory],
                                    example_rows(Task, Examples, Head, Row, Program:'$bindings'(Head, Row), Rows)) ))
    ).

% All the examples run under one bound, unless something goes wrong.
example_rows(Task, Examples, Head, Row, Goal, Rows) :-
    max_bindings_of_one_example(Most),
    length(Examples, Count),
    Overall is Most + 10 * Count,
    (   quick_answers(Task, Count, Overall, Index-Row, ( member(Index-Head, Examples), Goal ), Rows),
        \+ length(Rows, Overall)
    ->  true
    ;   findall(Index-Row, ( member(Index-Head, Examples), bounded_answer(Task, Most, Row, Goal, Head) ), Rows)
    ).
