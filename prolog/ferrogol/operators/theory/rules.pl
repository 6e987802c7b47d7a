:- module(ferrogol_theory_rules, [translate_theory/5]).

/** <module> Turns ordinary Prolog into the Horn clauses that the operators reason from

Disjunctions become separate clauses, and unifications are made at once. What is not an atom of the theory
becomes a *call*: a literal that the operators hand to Prolog once its inputs are bound. So

    big(X) :- ( size(X, N) ; weight(X, N) ), N > 3.

becomes `big(X) :- size(X, N), '$call1'(N)` and `big(X) :- weight(X, N), '$call2'(N)`.

A predicate is *procedural* if it has a cut, or needs an input that its own body does not bind, as
`inc(X, Y) :- Y is X + 1` does. Each goal for it becomes a call, and its clauses are replaced by a single one,
whose call tries each of the operator's terms as an input. Those are the example's terms in a saturation, and the
Herbrand universe in a model.
*/

:- use_module('../../base/clauses', [has_variable/2, indicator/2, new_variables/3, parts_clause/3]).
:- use_module(calls, [add_call/6, load_predicates/3, new_scratch_module/1, free_scratch_module/1]).
:- use_module(dataflow, [alternative/2, arguments_at/3, infer_inputs/3, max_alternatives/1, predicate_inputs/3, step_flows/4,
                         unbound_needs/3]).
:- use_module(steps, [has_cut/1, step_atom/2, theory_steps/4]).
:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2, select/3]).
:- use_module(library(ordsets), [ord_memberchk/2, ord_subtract/3, ord_union/3]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module(library(solution_sequences), [call_nth/2]).
:- use_module(library(ugraphs), [neighbours/3, reachable/3, transpose_ugraph/2, vertices_edges_to_ugraph/3]).

%!  translate_theory(+Theory, +ExampleLiterals, +Purpose, -Scratch, -Translation) is det.
%
%   Translation is `translation(Clauses, Calls, Fixed)`. Calls has a `Literal-Count` for each call, whose first
%   Count arguments must be bound. Fixed has an atom of each predicate that a call depends on. No hypothesis may
%   define one of those, because Prolog would not see its clause. Scratch is the module that answers the calls.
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
    findall(Indicator, private_predicate(Theory, Scratch, Indicator), Unexported),
    sort(Unexported, Private),
    procedural_predicates(Rules, Inputs, Private, Procedural),
    Program = program(Scratch, Inputs, Procedural),
    foldl(item_clauses(Program), Items, Translated, []),
    findall(Atom, Scratch:'$calls_atom'(Atom), Called),
    reached_predicates(Called, Procedural, Scratch, Graph, CalledPredicates),
    also_proved(Purpose, Rules, Inputs, Graph-Recursive, AlsoProved),
    ord_union(Procedural, AlsoProved, Provable),
    ord_subtract(Provable, Private, ByProlog),
    maplist(clause_for_prolog(Program, Rules), ByProlog, CallClauses),
    ( Private == [] -> Public = Translated ; exclude(defines_one_of(Private), Translated, Public) ),
    append(Public, CallClauses, Clauses),
    reached_predicates(Called, ByProlog, Scratch, Graph, Needed),
    include(can_be_tabled(Rules, Graph), Recursive, Tabled),
    load_predicates(Scratch, Items, Needed-Tabled),
    findall(Atom, ( member(Name/Arity, CalledPredicates), functor(Atom, Name, Arity) ), Fixed),
    findall(Literal-Count, ( Scratch:'$call'(_, Literal, Bound, _, _), length(Bound, Count) ), Calls).

is_rule(rule(_, _, _)).

% The predicates that a library does not export may be called, but are left out of every result.
private_predicate(module(Library), Scratch, Indicator) :-
    module_property(Library, class(library)),
    Scratch:'$origin'(Head, Library),
    \+ predicate_property(Library:Head, exported),
    indicator(Head, Indicator).

defines_one_of(Predicates, (Head :- _)) :- indicator(Head, Indicator), ord_memberchk(Indicator, Predicates).

dependencies(Rules, Scratch, Graph) :-
    findall(Caller-Callee,
            ( member(rule(Head, Steps, _), Rules), indicator(Head, Caller),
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
reached_predicates(Atoms, Predicates, Scratch, Graph, Reached) :-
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

% Steps call Atom before a cut, in a condition, or inside a built-in such as negation.
guarded_atom(Steps, Atom) :-
    append(_, [Step|Later], Steps),
    (   has_cut(Later) -> step_atom([Step], Atom)
    ;   Step = builtin(_, _, Inner) -> step_atom(Inner, Atom)
    ;   Step = or(One, Other) -> member(Branch, [One, Other]), guarded_atom(Branch, Atom)
    ;   Step = if(_, If, Yes, No), ( step_atom(If, Atom) ; member(Branch, [Yes, No]), guarded_atom(Branch, Atom) )
    ).

% A predicate may become procedural because one that it calls has, so this repeats until nothing changes.
procedural_predicates(Rules, Inputs, Known, Procedural) :-
    findall(Indicator,
            ( member(rule(Head, Steps, _), Rules), indicator(Head, Indicator), Indicator \== false/0,
              \+ ord_memberchk(Indicator, Known), \+ \+ is_procedural(Head, Steps, Inputs, Known) ),
            Found),
    (   Found == []
    ->  Procedural = Known
    ;   sort(Found, New),
        ord_union(Known, New, More),
        procedural_predicates(Rules, Inputs, More, Procedural)
    ).

is_procedural(_, Steps, _, _) :- needs_prolog(Steps).
is_procedural(Head, Steps, Inputs, Procedural) :-
    alternative(Steps, Conjunction),
    order_steps(Head, Conjunction, Inputs, Procedural, Ordered),
    append(Before, [call(flow(_, Needs, _))|_], Ordered),
    maplist(bound_by, Before, Bound),
    unbound_needs(Needs, Bound, Missing),
    member(Variable, Missing),
    has_variable(Head, Variable).

% The body cannot be multiplied out into Horn clauses.
needs_prolog(Steps) :- has_cut(Steps).
needs_prolog(Steps) :- max_alternatives(Most), Next is Most + 1, \+ \+ call_nth(alternative(Steps, _), Next).

bound_by(atom(Atom), Atom).
bound_by(call(flow(_, _, Variables)), Variables).

% Keeps the order of the steps, except that a call waits for the atoms that bind its inputs.
order_steps(Head, Conjunction, Inputs, Procedural, Ordered) :-
    step_flows(Head, Conjunction, Inputs, Flows),
    maplist(atom_or_call(Procedural), Flows, Pending),
    in_running_order(Pending, [], Ordered).

atom_or_call(Procedural, Flow, Kind) :-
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

% An atom that only Prolog sees gives the tautology `Atom :- Atom`. That derives nothing, but keeps its predicate and
% its terms in the theory's Herbrand base.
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

% Consecutive calls are joined into one literal.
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

% The predicates that Prolog proves although they are not procedural. See Purpose in translate_theory/5.
also_proved(model, _, _, _, []).
also_proved(instances, Rules, _, _, AlsoProved) :-
    findall(Indicator, ( member(rule(Head, [_|_], _), Rules), Head \== false, indicator(Head, Indicator) ), Found),
    sort(Found, AlsoProved).
also_proved(saturation, Rules, Inputs, Graph-Recursive, AlsoProved) :-
    findall(Indicator,
            ( member(rule(Head, Steps, _), Rules), indicator(Head, Indicator), ord_memberchk(Indicator, Recursive),
              predicate_inputs(Inputs, Head, [_|_]), \+ is_horn(Steps) ),
            Computing),
    transpose_ugraph(Graph, Callers),
    foldl(add_reachable(Callers), Computing, [], Dependent),
    ord_subtract(Dependent, [false/0], AlsoProved).

is_horn(Steps) :-
    forall(member(Step, Steps),
           ( Step = or(One, Other) -> is_horn(One), is_horn(Other) ; ( Step = atom(_) ; Step = unify(_, _) ) )).

% The clause that hands a whole predicate to Prolog. If it has no inputs, its first argument is enumerated all the
% same, because it may have very many answers.
clause_for_prolog(program(Scratch, Inputs, Procedural), Rules, Name/Arity, (Head :- Literal)) :-
    functor(Head, Name, Arity),
    Head =.. [_|Arguments],
    predicate_inputs(Inputs, Head, Inferred),
    ( Inferred == [], Arity > 0, \+ ord_memberchk(Name/Arity, Procedural) -> Positions = [1] ; Positions = Inferred ),
    arguments_at(Positions, Head, Enumerated),
    once(( member(rule(Defined, [_|_], Written), Rules), indicator(Defined, Name/Arity) )),
    add_call(Scratch, [atom(Head)], []-Arguments, Enumerated, Written, Literal).
