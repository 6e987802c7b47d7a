:- module(ferrogol_lazy,
          [ is_lazy/2,                  % +Task, +Goal
            literal_places/4,           % +Task, +Side, +Literal, -Places
            without_constants/3,        % +Task, +Goal, -Open
            evaluate_lazily/5           % +Task, +Within, +Head, +Before, +Goal
          ]).

/** <module> Literals whose constants are computed from the examples, during the search
*/

:- use_module(library(apply), [maplist/3, maplist/4]).
:- use_module(library(lists), [list_to_set/2, member/2, nth1/3, reverse/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../base/clauses', [parts_clause/3]).
:- use_module('../problem/problem', [problem_part/2]).
:- use_module('../prove/bounded', [bounded_answers/6]).
:- use_module('../prove/program', [with_clauses/3, with_program/4]).
:- use_module('../prove/task', [task_examples/4]).

max_bindings_of_one_example(10_000).

%!  is_lazy(+Task, +Goal) is semidet.

is_lazy(Task, Goal) :-
    is_declared(Task, lazy_evaluate, Goal).

is_declared(Task, Property, Goal) :-
    get_dict(problem, Task, Problem),
    problem_part(Problem, declarations(Declarations)),
    functor(Goal, Name, Arity),
    Declaration =.. [Property, Name/Arity],
    memberchk(Declaration, Declarations).

%!  literal_places(+Task, +Side, +Literal, -Places) is nondet.
%
%   Places pairs each `+Type`, `-Type` and `#Type` with what Literal has there, for each mode that Literal
%   fits. Side is `head_modes` or `body_modes`.

literal_places(Task, Side, Literal, Places) :-
    literal_mode(Task, Side, Literal, mode(_, Template, Types, _)),
    term_variables(Template, Values),
    Template = Literal,
    pairs_keys_values(Places, Types, Values).

literal_mode(Task, Side, Literal, Mode) :-
    get_dict(problem, Task, Problem),
    Part =.. [Side, Modes],
    problem_part(Problem, Part),
    member(Entry, Modes),
    (   Entry = Mode-_ -> true ; Mode = Entry ),
    arg(2, Mode, Template),
    subsumes_term(Template, Literal).

% with_places(+Task, +Goal, :Replace, -Recall, -New): New is Goal, with Replace applied to each place.
:- meta_predicate with_places(+, +, 3, -, -).

with_places(Task, Goal, Replace, Recall, New) :-
    once(( literal_mode(Task, body_modes, Goal, mode(Recall, New, Types, _)),
           term_variables(New, Slots),
           copy_term(New-Slots, Goal-Values),
           maplist(Replace, Types, Values, Slots) )).

%!  without_constants(+Task, +Goal, -Open) is semidet.
%
%   Open is Goal with a new variable in each `#` place of its mode.

without_constants(Task, Goal, Open) :-
    with_places(Task, Goal, unless_constant, _, Open).

unless_constant(#(_), _, _).
unless_constant(+(_), Value, Value).
unless_constant(-(_), Value, Value).

%!  evaluate_lazily(+Task, +Within, +Head, +Before, +Goal) is nondet.
%
%   Binds the open constants of Goal, which follows Head and the goals Before, once for each answer up to
%   its recall. The predicate is called with `[Positives, Negatives]` in each input: the values that it
%   has in the examples Within. The lists of several inputs are in step.

evaluate_lazily(Task, Positives-Negatives, Head, Before, Goal) :-
    once(literal_places(Task, body_modes, Goal, Places)),
    values_at(Places, +, Inputs),
    bindings(Task, positives, Positives, Head, Before, Inputs, PositiveRows),
    (   is_declared(Task, positive_only, Goal)
    ->  NegativeRows = []
    ;   bindings(Task, negatives, Negatives, Head, Before, Inputs, NegativeRows)
    ),
    with_places(Task, Goal, lazy_argument(Inputs, PositiveRows, NegativeRows), Recall, Call),
    values_at(Places, #, Constants),
    get_dict(home, Task, Home),
    bounded_answers(Task, Recall, Constants, Home:Call, Call, Result),
    compound(Result),
    arg(1, Result, Answers),
    member(Constants, Answers),
    ground(Constants).

values_at([], _, []).
values_at([Type-Value|Places], Sign, Values) :-
    (   functor(Type, Sign, 1) -> Values = [Value|More] ; Values = More ),
    values_at(Places, Sign, More).

lazy_argument(Inputs, PositiveRows, NegativeRows, +(_), Input, [Positives, Negatives]) :-
    once(( nth1(Column, Inputs, Same), Same == Input )),
    maplist(nth1(Column), PositiveRows, Positives),
    maplist(nth1(Column), NegativeRows, Negatives).
lazy_argument(_, _, _, -(_), _, _).
lazy_argument(_, _, _, #(_), Constant, Constant).

% Aleph gives each row of bindings once, with the last found first, and users' predicates may rely on that.
bindings(Task0, Side, Set, Head, Before, Inputs, Rows) :-
    task_examples(Task0, Side, Set, Examples),
    parts_clause('$bindings'(Head, Inputs), Before, Probe),
    get_dict(theory, Task0, Theory),
    max_bindings_of_one_example(Most),
    with_program(Task0, Theory, Task,
                 with_clauses(Task, [Probe|Theory],
                              findall(Row, example_binding(Task, Most, Examples, Row), All))),
    list_to_set(All, Distinct),
    reverse(Distinct, Rows).

example_binding(Task, Most, Examples, Row) :-
    get_dict(program, Task, Program),
    member(Example, Examples),
    bounded_answers(Task, Most, Row, Program:'$bindings'(Example, Row), Example, Result),
    compound(Result),
    arg(1, Result, Rows),
    member(Row, Rows).
