:- module(ferrogol_theory_rules, [translate_theory/5]).

/** <module> Turns ordinary Prolog into the Horn clauses that the operators reason from

Disjunctions become separate clauses, and unifications are made at once. What is not an atom of the theory
becomes a *call*: a literal that the operators hand to Prolog once its inputs are bound. So

    big(X) :- ( size(X, N) ; weight(X, N) ), N > 3.

becomes `big(X) :- size(X, N), '$call1'(N)` and `big(X) :- weight(X, N), '$call2'(N)`.

A predicate is *procedural* if it has a cut, or needs an input that its own body does not bind, as
`inc(X, Y) :- Y is X + 1` does. Each goal for it becomes a call, and its clauses are replaced by a single one,
whose call tries the operator's terms as the inputs.
*/

:- use_module('../../base/clauses', [parts_clause/3]).
:- use_module(calls, [add_call/6, load_predicates/3, new_scratch_module/1, free_scratch_module/1]).
:- use_module(dataflow).
:- use_module(steps, [has_cut/1, step_atom/2, theory_steps/4]).
:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2, select/3]).
:- use_module(library(ordsets), [ord_memberchk/2, ord_subtract/3, ord_union/3]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module(library(solution_sequences), [call_nth/2]).
:- use_module(library(ugraphs), [neighbours/3, reachable/3, transpose_ugraph/2, vertices_edges_to_ugraph/3]).

% A clause with more alternatives than this is left to Prolog.
max_alternatives(256).

%!  translate_theory(+Theory, +ExampleLiterals, +Purpose, -Scratch, -Translation) is det.
%
%   Translation is `translation(Clauses, Calls, Fixed)`. Calls has a `Literal-Count` for each call, whose first
%   Count arguments must be bound. Fixed has an atom of each predicate that a call depends on: a clause added
%   to one of those would not be seen. Scratch is the module that answers the calls.
%
%   The operators derive atoms bottom up, so they miss those whose proofs pass through terms that they do not
%   have. Purpose says which predicates Prolog is to prove as well:
%
%     - `model`: none.
%     - `saturation`: those that depend on a recursion with inputs and built-ins, such as the length of a list.
%     - `instances`: every predicate that has a rule.
translate_theory(Theory, Literals, Purpose, Scratch, Translation) :-
    new_scratch_module(Scratch),
    catch(translate(Theory, Literals, Purpose, Scratch, Translation), Error,
          ( free_scratch_module(Scratch), throw(Error) )).

translate(Theory, Literals, Purpose, Scratch, translation(Clauses, Calls, Fixed)) :-
    theory_steps(Theory, Literals, Scratch, Items),
    include(is_rule, Items, Rules),
    dependencies(Rules, Scratch, Graph),
    pairs_keys(Graph, Predicates),
    include(is_recursive(Graph), Predicates, Recursive),
    infer_inputs(Rules, Recursive, Inputs),
    findall(Indicator, private_predicate(Theory, Scratch, Indicator), Unlisted),
    sort(Unlisted, Private),
    procedural_predicates(Rules, Inputs, Private, Procedural),
    Program = program(Scratch, Inputs, Procedural),
    foldl(item_clauses(Program), Items, Translated, []),
    findall(Atom, Scratch:'$calls_atom'(Atom), Called),
    reached(Called, Procedural, Scratch, Graph, Read),
    also_proved(Purpose, Rules, Inputs, Graph-Recursive, Also),
    ord_union(Procedural, Also, Provable),
    ord_subtract(Provable, Private, ByProlog),
    maplist(proving_clause(Program, Rules), ByProlog, Proved),
    ( Private == [] -> Public = Translated ; exclude(is_tautology_of(Private), Translated, Public) ),
    append(Public, Proved, Clauses),
    reached(Called, ByProlog, Scratch, Graph, Needed),
    include(can_be_tabled(Rules, Graph), Recursive, Tabled),
    load_predicates(Scratch, Items, Needed-Tabled),
    findall(Atom, ( member(Name/Arity, Read), functor(Atom, Name, Arity) ), Fixed),
    findall(Literal-Count, ( Scratch:'$call'(_, Literal, Bound, _, _), length(Bound, Count) ), Calls).

is_rule(rule(_, _, _)).

% What a library does not export is called, but is not part of any result.
private_predicate(module(Library), Scratch, Indicator) :-
    module_property(Library, class(library)),
    Scratch:'$origin'(Head, Library),
    \+ predicate_property(Library:Head, exported),
    indicator(Head, Indicator).

is_tautology_of(Predicates, (Head :- _)) :- indicator(Head, Indicator), ord_memberchk(Indicator, Predicates).

head_indicator(rule(Head, _, _), Indicator) :- indicator(Head, Indicator).

dependencies(Rules, Scratch, Graph) :-
    findall(Caller-Callee,
            ( member(Rule, Rules), Rule = rule(_, Steps, _), head_indicator(Rule, Caller),
              step_atom(Steps, Atom), Scratch:'$origin'(Atom, _), indicator(Atom, Callee) ),
            Edges),
    vertices_edges_to_ugraph([], Edges, Graph).

is_recursive(Graph, Predicate) :-
    neighbours(Predicate, Graph, Callees),
    member(Callee, Callees),
    reaches(Graph, Callee, Predicate),
    !.

reaches(Graph, From, To) :- reachable(From, Graph, Reached), ord_memberchk(To, Reached).

% Reached are the predicates of Atoms and Predicates, and all that those may call.
reached(Atoms, Predicates, Scratch, Graph, Reached) :-
    findall(Indicator, ( member(Atom, Atoms), Scratch:'$origin'(Atom, _), indicator(Atom, Indicator) ), Called, Predicates),
    sort(Called, Starts),
    foldl(add_reachable(Graph), Starts, [], Reached).

add_reachable(Graph, Start, Reached0, Reached) :-
    (   ord_memberchk(Start, Reached0) -> More = []
    ;   reachable(Start, Graph, More) -> true
    ;   More = [Start]
    ),
    ord_union(Reached0, More, Reached).

% Tabling keeps the meaning only if the recursion passes through no cut, condition or negation.
can_be_tabled(Rules, Graph, Predicate) :-
    reachable(Predicate, Graph, Reached),
    \+ ( member(rule(Head, Steps, _), Rules),
         indicator(Head, Caller),
         ord_memberchk(Caller, Reached),
         guarded_atom(Steps, Atom),
         ( var(Atom) ; indicator(Atom, Callee), reaches(Graph, Callee, Predicate) ) ).

guarded_atom(Steps, Atom) :-
    append(_, [Step|Later], Steps),
    (   has_cut(Later) -> step_atom([Step], Atom)
    ;   Step = builtin(_, _, Inner) -> step_atom(Inner, Atom)
    ;   Step = or(One, Other) -> member(Branch, [One, Other]), guarded_atom(Branch, Atom)
    ;   Step = if(_, If, Yes, No), ( step_atom(If, Atom) ; member(Branch, [Yes, No]), guarded_atom(Branch, Atom) )
    ).

procedural_predicates(Rules, Inputs, Known, Procedural) :-
    findall(Indicator,
            ( member(Rule, Rules), head_indicator(Rule, Indicator), Indicator \== false/0,
              \+ ord_memberchk(Indicator, Known), \+ \+ is_procedural(Rule, Inputs, Known) ),
            Found),
    (   Found == []
    ->  Procedural = Known
    ;   sort(Found, New),
        ord_union(Known, New, More),
        procedural_predicates(Rules, Inputs, More, Procedural)
    ).

is_procedural(rule(_, Steps, _), _, _) :- needs_prolog(Steps).
is_procedural(rule(Head, Steps, _), Inputs, Procedural) :-
    alternative(Steps, Conjunction),
    order_steps(Head, Conjunction, Inputs, Procedural, Ordered),
    append(Before, [call(flow(_, Needs, _))|_], Ordered),
    maplist(bound_by, Before, Bound),
    unbound_needs(Needs, Bound, Missing),
    new_variables(Missing, Head, Local),
    Local \== Missing.

needs_prolog(Steps) :- has_cut(Steps).
needs_prolog(Steps) :- max_alternatives(Most), Next is Most + 1, \+ \+ call_nth(alternative(Steps, _), Next).

bound_by(atom(Atom), Atom).
bound_by(call(flow(_, _, Variables)), Variables).

% Keeps the order of the steps, except that a call waits for the atoms that bind its inputs.
order_steps(Head, Conjunction, Inputs, Procedural, Ordered) :-
    annotate(Head, Conjunction, Inputs, Flows),
    maplist(classify(Procedural), Flows, Pending),
    in_running_order(Pending, [], Ordered).

classify(Procedural, Flow, Kind) :-
    (   Flow = flow(atom(Atom), _, _), indicator(Atom, Indicator), \+ ord_memberchk(Indicator, Procedural)
    ->  Kind = atom(Atom)
    ;   Kind = call(Flow)
    ).

in_running_order([], _, []).
in_running_order([First|Others], Bound, [Next|Ordered]) :-
    (   select(Next, [First|Others], Pending),
        ( Next = call(flow(_, Needs, _)) -> unbound_needs(Needs, Bound, []) ; true )
    ->  true
    ;   Next = First, Pending = Others
    ),
    bound_by(Next, Variables),
    in_running_order(Pending, Variables-Bound, Ordered).

item_clauses(_, disjunctive(Clause), [Clause|Clauses], Clauses).
item_clauses(program(_, _, Procedural), facts(Facts), Clauses0, Clauses) :-
    Facts = [Fact|_],
    indicator(Fact, Indicator),
    (   ord_memberchk(Indicator, Procedural)
    ->  findall((Atom :- Atom), member(Atom, Facts), Clauses0, Clauses)
    ;   append(Facts, Clauses, Clauses0)
    ).
item_clauses(Program, rule(Head, Steps, Written), Clauses0, Clauses) :-
    findall(Clause, rule_clause(Program, Head, Steps, Written, Clause), Clauses0, Clauses).

% The tautologies keep the symbols of what Prolog runs in the theory's language.
rule_clause(program(_, _, Procedural), Head, Steps, _, (Atom :- Atom)) :-
    indicator(Head, Indicator),
    (   ( ord_memberchk(Indicator, Procedural) ; \+ alternative(Steps, _) )
    ->  ( Head \== false, Atom = Head ; step_atom(Steps, Atom) )
    ;   step_atom(Steps, Atom),
        \+ ( member(atom(Plain), Steps), Plain == Atom, indicator(Atom, Own), \+ ord_memberchk(Own, Procedural) )
    ),
    nonvar(Atom).
rule_clause(program(Scratch, Inputs, Procedural), Head, Steps, Written, Clause) :-
    indicator(Head, Indicator),
    \+ ord_memberchk(Indicator, Procedural),
    ( needs_prolog(Steps) -> Conjunction = [if(->, Steps, [], [builtin(fail, fail, [])])] ; alternative(Steps, Conjunction) ),
    order_steps(Head, Conjunction, Inputs, Procedural, Ordered),
    body_literals(Ordered, [], Scratch, Written, Body),
    parts_clause(Head, Body, Clause).

% Consecutive calls become one.
body_literals([], _, _, _, []).
body_literals([atom(Atom)|Ordered], Bound, Scratch, Written, [Atom|Body]) :-
    body_literals(Ordered, Atom-Bound, Scratch, Written, Body).
body_literals([call(Flow)|Ordered], Bound, Scratch, Written, [Literal|Body]) :-
    leading_calls([call(Flow)|Ordered], Steps, Variables, Rest),
    new_variables(Variables, Bound, Outputs),
    new_variables(Variables, Outputs, Given),
    add_call(Scratch, Steps, Given-Outputs, [], Written, Literal),
    forall(step_atom(Steps, Atom), assertz(Scratch:'$calls_atom'(Atom))),
    body_literals(Rest, Outputs-Bound, Scratch, Written, Body).

leading_calls([call(flow(Step, _, Own))|Ordered], [Step|Steps], [Own|Variables], Rest) :-
    !,
    leading_calls(Ordered, Steps, Variables, Rest).
leading_calls(Rest, [], [], Rest).

also_proved(model, _, _, _, []).
also_proved(instances, Rules, _, _, Also) :-
    findall(Indicator, ( member(rule(Head, [_|_], _), Rules), Head \== false, indicator(Head, Indicator) ), Found),
    sort(Found, Also).
also_proved(saturation, Rules, Inputs, Graph-Recursive, Also) :-
    findall(Indicator,
            ( member(rule(Head, Steps, _), Rules), indicator(Head, Indicator), ord_memberchk(Indicator, Recursive),
              predicate_inputs(Inputs, Head, [_|_]), \+ is_horn(Steps) ),
            Computing),
    transpose_ugraph(Graph, Callers),
    foldl(add_reachable(Callers), Computing, [], Dependent),
    ord_subtract(Dependent, [false/0], Also).

is_horn(Steps) :-
    forall(member(Step, Steps),
           ( Step = or(One, Other) -> is_horn(One), is_horn(Other) ; ( Step = atom(_) ; Step = unify(_, _) ) )).

% A predicate without inputs is still asked about one term at a time, since it may have very many answers.
proving_clause(program(Scratch, Inputs, Procedural), Rules, Name/Arity, (Head :- Literal)) :-
    functor(Head, Name, Arity),
    Head =.. [_|Arguments],
    predicate_inputs(Inputs, Head, Inferred),
    ( Inferred == [], Arity > 0, \+ ord_memberchk(Name/Arity, Procedural) -> Positions = [1] ; Positions = Inferred ),
    maplist(argument(Head), Positions, Ranging),
    once(( member(Rule, Rules), head_indicator(Rule, Name/Arity), Rule = rule(_, [_|_], Written) )),
    add_call(Scratch, [atom(Head)], []-Arguments, Ranging, Written, Literal).

argument(Head, Position, Argument) :- arg(Position, Head, Argument).
