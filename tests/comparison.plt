/* Comparisons that the engine evaluates by itself cover just what Prolog proves. */
:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol/prove/comparison)).
:- use_module(library(modules)).

value(Value) :-
    member(Text, [0, 1, 2, -3, 0.0, -0.0, 1.0, 2.5, 1.0e308, 2 ** 53, 2 ** 53 + 1, 2.0 ** 53, 2 ** 70, 1 rdiv 3, inf, nan]),
    Value is Text.
value(Value) :- member(Value, [a, e, [], "a", [1], 1 + 1, f(1)]).

random_expression(Depth, Terms, Expression) :-
    (   ( Depth =:= 0 ; maybe )
    ->  random_member(Expression, [1, 2.5|Terms])
    ;   random_member(Expression, [-_, abs(_), _ + _, _ - _, _ * _, _ / _, min(_, _), max(_, _)]),
        term_variables(Expression, Parts),
        Less is Depth - 1,
        maplist(random_expression(Less, Terms), Parts)
    ).

random_goal(Depth, Terms, Goal) :-
    random_between(1, 9, Kind),
    (   Kind =< 3
    ->  random_member(Goal, [_ < _, _ > _, _ =< _, _ >= _, _ =:= _, _ =\= _]),
        term_variables(Goal, Sides),
        maplist(random_expression(2, Terms), Sides)
    ;   ( Kind =< 7 ; Depth =:= 0 )
    ->  random_member(Goal, [number(_), number(_), integer(_), float(_), atom(_), var(_), nonvar(_), _ = _, _ \== _, above(_, _)]),
        term_variables(Goal, Places),
        maplist(random_expression(0, Terms), Places)
    ;   random_member(Goal, [\+ _, (_ ; _), (_ -> _ ; _)]),
        term_variables(Goal, Parts),
        maplist(random_goal(0, Terms), Parts)
    ).

random_clause(Name, (Head :- Body)) :-
    random_member(Arguments, [[X, Y], [X, Y], [X, Y], [X, X], [X, 1]]),
    Head =.. [Name|Arguments],
    maplist(random_goal(1, Arguments), [First, Second]),
    random_expression(1, Arguments, Expression),
    random_member(Body, [First, (First, Second), (First, !, Second), (First, Z is Expression, Z > X)]).

background(Seed, Names, [(above(A, B) :- number(A), number(B), !, A > B)|Clauses]) :-
    set_random(seed(Seed)),
    findall(Name, ( between(1, 25, Number), atom_concat(c, Number, Name) ), Names),
    findall(Clause, ( member(Name, Names), random_between(1, 3, Count), between(1, Count, _), random_clause(Name, Clause) ), Clauses).

% Any exception sends a whole clause to Prolog, so the plain numbers are also tried by themselves.
examples(all, Examples) :- findall(t(X, Y), ( value(X), value(Y) ), Examples).
examples(plain, Examples) :- Plain = [1, 2, -3, 1.0, 2.5], findall(t(X, Y), ( member(X, Plain), member(Y, Plain) ), Examples).

agrees(Module, Problem, Examples, Names) :-
    forall(( member(Name, Names), member(Goal, [call(X, Y), call(Y, 2.5), call(X, X)]), Goal =.. [_|Arguments],
             Literal =.. [Name|Arguments] ),
           ( findall(t(X, Y), ( member(t(X, Y), Examples), catch(once(Module:Literal), error(_, _), fail) ), Proved),
             covered(Problem, (t(X, Y) :- Literal), Covered, _),
             assertion(Literal-Covered == Literal-Proved) )),
    aggregate_all(count, ( member(Name, Names), functor(General, Name, 2), comparison_formula(Module, General, _) ), Translated),
    assertion(Translated >= 20).

:- multifile user:message_hook/3.
user:message_hook(_, warning, _) :- nb_current(expecting_exceptions, true).

:- begin_tests(comparison, [setup(nb_setval(expecting_exceptions, true)), cleanup(nb_delete(expecting_exceptions))]).

test(equals_prolog, forall(member(Seed-Kind, [1-all, 2-plain, 3-plain, 4-plain, 5-plain]))) :-
    background(Seed, Names, Background),
    examples(Kind, Examples),
    new_problem([background(Background), positives(Examples)], Problem),
    in_temporary_module(Module, forall(member(Clause, Background), assertz(Module:Clause)),
                        user:agrees(Module, Problem, Examples, Names)).

% As floats, these two are equal.
test(large_integers_are_compared_exactly, Covered == [t(9007199254740993)]) :-
    new_problem([background([(above(A, B) :- A > B)]), positives([t(9007199254740992), t(9007199254740993)])], Problem),
    covered(Problem, (t(X) :- above(X, 9007199254740992)), Covered, _).

test(prolog_is_not_asked) :-
    findall(t(X), between(1, 20_000, X), Examples),
    new_problem([background([(big(A, B) :- number(A), A >= B)]), positives(Examples)], Problem),
    coverage(Problem, (t(X) :- big(X, 2)), _, _),
    call_with_inference_limit(coverage(Problem, (t(X) :- big(X, 19_991)), Count, _), 10_000, _),
    Count == 10.

test(other_definitions_are_left_to_prolog,
     forall(member(Clause, [ (c(X, Y) :- Y is X + 1), (c(X, Y) :- c(Y, X)), (c(X, _) :- X mod 2 =:= 0), c(f(X), X),
                             (c(X, Y) :- ( Z = X ; Z = Y ), Z > 0), (c(X, _) :- ( X > 0, ! ; true )) ]))) :-
    in_temporary_module(Module, assertz(Module:Clause), \+ comparison_formula(Module, c(_, _), _)).

:- end_tests(comparison).
