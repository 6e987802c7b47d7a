:- module(ferrogol_signatures,
          [ target_modes/3,             % +Task, -Heads, -Bodies
            task_bias/3,                % +Task, +Filled, -Bias
            mode_kind/3,                % +Task, +Mode, -Kind
            constant_variables/3,       % +Template, +Places, -Variables
            is_target/2,                % +Task, +Goal
            negated_names/2,            % +Task, -Names
            clause_bound/3,             % +Task, +Name, -Value
            add_given/4                 % +Task, +Target, +Bodies0-Given0, -Bodies-Given
          ]).

/** <module> A problem's modes, as the search for the smallest program reads them

A _signature_ is a mode whose constants are filled in: `signature(Template, Places, Recall, Kind)`, where Template has a
variable for each of Places. So `modeb(1, atom(+drug, -id, #element))` gives one signature for each element, such as
`signature(atom(_, _, c), [+drug, -id], 1, relation)`. mode_kind/3 gives Kind. The search chooses a threshold itself, so
`+real >= #real` is one signature, whose template is `>=(_)`.
*/

:- use_module(library(apply), [foldl/4, include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, nth0/3, select/3]).
:- use_module(library(pairs), [pairs_keys/2, pairs_keys_values/3, pairs_values/2]).
:- use_module('../../base/clauses', [indicator/2]).
:- use_module('../../base/purity', [has_own_clauses/2, is_callable/2, is_relation/2]).
:- use_module('../../problem/bias', [declared_modes/3, problem_constraints/2]).
:- use_module('../../problem/modes', [mode_form/3]).
:- use_module('../../problem/problem', [problem_part/2]).
:- use_module('../../prove/task', [task_setting/3]).
:- use_module('../../search/hooks', [has_hooks/1]).
:- use_module(claim, [not_proved/2]).

% A head may repeat a variable only if it has at most this many places, since the ways to do so grow very fast.
most_merged_places(6).

%!  target_modes(+Task, -Heads, -Bodies) is det.
%   As declared_modes/3, with only the heads of the targets.
target_modes(Task, Heads, Bodies) :-
    must_have_no_hooks(Task),
    get_dict(problem, Task, Problem),
    declared_modes(Problem, All, Bodies),
    include(is_head_of(Task), All, Heads).

%!  task_bias(+Task, +Filled, -Bias:dict) is det.
%
%   Filled is from filled_modes/4. Bias has these keys:
%
%     - `heads`: a list of `Signature-Numbers`, with the numbers of the body signatures that each may use;
%     - `bodies`: the body signatures, numbered from 0;
%     - `given`: for each target that has clauses in the background, `Learned-Background-Facts`, with the numbers of two
%       signatures for it and its ground facts;
%     - `constraints`: the user's constraints on programs;
%     - `invented` and `negated`: the names that invented predicates may have, to be called and to be negated.
task_bias(Task, modes(HeadModes, BodyModes),
          bias{heads: Heads, bodies: Bodies, given: Given, constraints: Constraints, invented: Invented, negated: Negated}) :-
    task{problem: Problem, targets: Targets} :< Task,
    findall(Number-Signature, ( nth0(Number, BodyModes, Mode), body_signature(Task, Mode, Signature) ), Numbered),
    pairs_keys_values(Numbered, ModeNumbers, Declared),
    findall(Signature-Allowed, head(Task, HeadModes, ModeNumbers, Signature, Allowed), Heads),
    foldl(add_given(Task), Targets, Declared-[], Bodies-Given),
    problem_constraints(Problem, Constraints),
    findall(Name, invented_name(Task, invention, Name), Invented),
    negated_names(Task, Negated),
    (   member((mode(_, _, Places, _)-_)-_, HeadModes), has_too_many_to_merge(Task, Places)
    ->  not_proved(Task, heads)
    ;   true
    ).

%!  clause_bound(+Task, +Name, -Value:nonneg) is det.
%   The setting `max_vars` or `max_body`, where `auto` is Popper's default.
clause_bound(Task, Name, Value) :-
    task_setting(Task, Name, Given),
    ( Given == auto -> memberchk(Name-Value, [max_vars-6, max_body-10]) ; Value = Given ).

must_have_no_hooks(Task) :-
    (   has_hooks(Task)
    ->  throw(error(domain_error(setting(method), smallest),
                    context(_, 'it does not run prune/1, cost/3 or Aleph\'s constraints; use the method progol or best')))
    ;   true
    ).

is_head_of(Task, mode(_, Template, _, _)-_) :- is_target(Task, Template).

%!  is_target(+Task, +Goal) is semidet.
is_target(Task, Goal) :- get_dict(targets, Task, Targets), indicator(Goal, Indicator), memberchk(Indicator, Targets).

%!  mode_kind(+Task, +Mode, -Kind) is semidet.
%   Kind is `learned` for a target, `negated` for a negation, and threshold(Operator, Low, High) for a comparison with a
%   number in that range. Otherwise it is `relation` if is_relation/2 holds, and else `procedure`. Fails if the
%   predicate is undefined, or the negation might not be sound.
mode_kind(Task, mode(_, Template, Places, _), Kind) :-
    get_dict(home, Task, Home),
    mode_form(Template, Places, Form),
    (   is_target(Task, Template)
    ->  Kind = learned
    ;   Form = threshold(Operator)
    ->  range(Task, Operator, Low, High),
        Kind = threshold(Operator, Low, High)
    ;   Form = negated(Goal)
    ->  (   is_target(Task, Goal) -> not_proved(Task, negated_target-Template), fail
        ;   member(Place, Places), \+ memberchk(Place, [+_, #(_)]) -> not_proved(Task, negated_output-Template), fail
        ;   is_callable(Home, Goal), Kind = negated
        )
    ;   is_callable(Home, Template),
        ( is_relation(Home, Template) -> Kind = relation ; Kind = procedure )
    ).

range(Task, Operator, Low, High) :-
    get_dict(problem, Task, Problem),
    problem_part(Problem, declarations(Declarations)),
    ( memberchk(range(Operator, Low, High), Declarations) -> true ; Low is -inf, High is inf ).

body_signature(Task, Mode-Tuples, Signature) :-
    Mode = mode(Recall, Template, Places, _),
    mode_kind(Task, Mode, Kind),
    (   Kind = threshold(Operator, _, _)
    ->  functor(Comparison, Operator, 1),
        Places = [Value, _],
        Signature = signature(Comparison, [Value], 1, Kind)
    ;   mode_form(Template, Places, Form),
        with_constants(Template, Places, Tuples, Open),
        (   memberchk(Form, [product, linear])
        ->  range(Task, *, Low, High),
            Template = (_ is Expression),
            once(( Expression = Coefficient * _ ; Expression = Coefficient * _ + _ )),
            Low =< Coefficient, Coefficient =< High
        ;   true
        ),
        Signature = signature(Template, Open, Recall, Kind)
    ).

% Binds the `#` places of Template to each of Tuples. Open are the other places.
with_constants(Template, Places, Tuples, Open) :-
    split_places(Template, Places, Constants, Open),
    member(Constants, Tuples).

%!  constant_variables(+Template, +Places, -Variables) is det.
%   The variables of Template that stand for its `#` places.
constant_variables(Template, Places, Variables) :- split_places(Template, Places, Variables, _).

split_places(Template, Places, Constants, Open) :-
    term_variables(Template, Variables),
    pairs_keys_values(Pairs, Places, Variables),
    partition(is_constant, Pairs, ConstantPairs, Others),
    pairs_values(ConstantPairs, Constants),
    pairs_keys(Others, Open).

is_constant(#(_)-_).

% Each signature that a head may have, with the numbers of the body signatures that the determinations allow it.
head(Task, HeadModes, ModeNumbers, signature(Template, Places, 1, learned), Allowed) :-
    member((mode(_, Template, Declared, _)-Modes)-Tuples, HeadModes),
    findall(Number, ( nth0(Number, ModeNumbers, Mode), memberchk(Mode, Modes) ), Allowed),
    constant_variables(Template, Declared, Constants),
    with_constants(Template, Declared, Tuples, Open),
    sort(Constants, Different),
    length(Different, Magic),
    task_setting(Task, max_magic, MaxMagic),
    Magic =< MaxMagic,
    term_variables(Template, Variables),
    pairs_keys_values(Pairs, Variables, Open),
    (   task_setting(Task, repeated_variables, true), \+ has_too_many_to_merge(Task, Open)
    ->  foldl(keep_or_merge, Pairs, [], Merged)
    ;   Merged = Pairs
    ),
    term_variables(Template, Left),
    maplist(place_of(Merged), Left, Places),
    clause_bound(Task, max_vars, MaxVars),
    length(Left, Count),
    Count =< MaxVars.

has_too_many_to_merge(Task, Places) :-
    task_setting(Task, repeated_variables, true),
    most_merged_places(Most),
    length(Places, Count),
    Count > Most,
    select(Place, Places, Others),
    member(Other, Others),
    merged_place(Place, Other, _),
    !.

% A head such as `reverse(A, A)` has one variable in two places. The head without repeats comes first.
keep_or_merge(Pair, Pairs, [Pair|Pairs]).
keep_or_merge(Variable-Place, Pairs, [Variable-Both|Others]) :-
    select(Variable-Other, Pairs, Others),
    merged_place(Place, Other, Both).

% The variable is an output only if both places are.
merged_place(Left, Right, Both) :-
    Left =.. [LeftSign, Type],
    Right =.. [RightSign, Type],
    once(( member(Sign, [+, ?, -]), memberchk(Sign, [LeftSign, RightSign]) )),
    Both =.. [Sign, Type].

place_of(Pairs, Variable, Place) :- once(( member(Other-Place, Pairs), Other == Variable )).

%!  add_given(+Task, +Target, +Before, -After) is det.
%   Before and After are a bias's `Bodies-Given`. If the background has clauses for Target, then a recursive call may end
%   at one of them. The search sees them as the clause `Target :- Target`, whose head is learned and whose body calls the
%   background. After has the two signatures of that clause.
add_given(Task, Name/Arity, Bodies0-Given0, Bodies-Given) :-
    get_dict(home, Task, Home),
    functor(Template, Name, Arity),
    (   has_own_clauses(Home, Template)
    ->  findall(?(any), between(1, Arity, _), Places),
        length(Bodies0, Body),
        append(Bodies0, [signature(Template, Places, 1, procedure), signature(Template, Places, 1, learned)], Bodies),
        Learned is Body + 1,
        findall(Template, ( clause(Home:Template, true), ground(Template) ), Facts),
        Given = [Learned-Body-Facts|Given0]
    ;   Bodies-Given = Bodies0-Given0
    ).

%!  negated_names(+Task, -Names:list(atom)) is det.
%   The names of the predicates that may be invented to be negated.
negated_names(Task, Names) :- findall(Name, invented_name(Task, negation, Name), Names).

% If Setting is on, the first three of inv1, inv2 and so on that the background does not use.
invented_name(Task, Setting, Name) :-
    task_setting(Task, Setting, true),
    get_dict(home, Task, Home),
    findnsols(3, Free, ( between(1, inf, Number), atom_concat(inv, Number, Free), \+ current_predicate(Home:Free/_) ), Names),
    !,
    member(Name, Names).
