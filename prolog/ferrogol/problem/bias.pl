:- module(ferrogol_bias,
          [ declared_modes/3,           % +Problem, -Heads, -Bodies
            problem_constraints/2,      % +Problem, -Constraints
            bias_allows/3               % +Problem, +Check, +Clauses
          ]).

/** <module> A problem's bias as it was declared, whatever its format

The bias is the problem's modes, and for a task in Popper's format also the constraints of its bias.pl.
*/

:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../base/clauses', [clause_parts/3, most_general/2]).
:- use_module(modes, [engine_modes/5]).
:- use_module(problem, [problem_part/2]).

%!  declared_modes(+Problem, -Heads, -Bodies) is det.
%   The modes in the form of engine_modes/5. A place may be `?(Type)`, and the type `any` matches every type.
declared_modes(Problem, Heads, Bodies) :-
    problem_part(Problem, modes(Modes)),
    problem_part(Problem, determinations(Determinations)),
    problem_part(Problem, declarations(Declarations)),
    engine_modes(Modes, Determinations, Declarations, Heads, Bodies).

%!  problem_constraints(+Problem, -Constraints) is det.
%   Constraints is `none`, or the term from which src/learn/constraints makes its checker.
problem_constraints(Problem, Constraints) :-
    problem_part(Problem, declarations(Declarations)),
    ( memberchk(constraints(Text), Declarations) -> Constraints = bias(Text) ; Constraints = none ).

%!  bias_allows(+Problem, +Check, +Clauses) is semidet.
%   Clauses obey the problem's constraints. Check is one of:
%
%     - `extensions`: each clause is allowed, or may become so when literals are added to it;
%     - `clause`: each clause is allowed by those constraints that look at one clause alone;
%     - `program`: together the clauses are an allowed program.
bias_allows(Problem, Check, Clauses) :-
    problem_constraints(Problem, Constraints),
    (   Constraints == none
    ->  true
    ;   problem_part(Problem, modes(Modes)),
        findall(Typed,
                ( member(Clause, Clauses), clause_parts(Clause, Head, Goals), maplist(with_types(Modes), [Head|Goals], Typed) ),
                Program),
        ferrogol:'$bias_allows'(Constraints, Check, Program)
    ).

% Each atom gets the types of its predicate's first mode.
with_types(Modes, Atom, Atom-Types) :-
    most_general(Atom, Declared),
    ignore(( memberchk(modeb(_, Declared), Modes) ; memberchk(modeh(_, Declared), Modes) )),
    Declared =.. [_|Places],
    findall(Type, ( member(Place, Places), ( compound(Place) -> arg(1, Place, Type) ; Type = any ) ), Types).
