:- module(ferrogol_languages,
          [ vocabulary/5,               % +Task, +Positives, +Sample, +Negatives, -Vocabulary
            needs_only_steps/1,         % +Vocabulary
            language/4                  % +Kind, +Task, +Vocabulary, -Language
          ]).

/** <module> The clauses that are proposed to the search of method(smallest), in place of modes

A _language_ is `language(Bias, Settings)`, with a bias as in smallest/signatures.pl. Heads are patterns such as
`app([H|T], L, [H|R])`, so no literal is spent on taking terms apart. There are these kinds:

  - `roots(Rules)`: up to so many clauses, of which one is a step from steps.pl and the others are patterns;
  - `plain(Rules)`: up to so many clauses without recursion, each of up to `clauselength` literals;
  - `clauses(Depth, Last)`: any clauses whose heads have up to Depth symbols in each argument, and whose bodies
    call the background and the targets. Last is the direction of a target's last argument, `+` or `-`.

In a language with recursion, the search proposes only recursive programs, and all those of the least size.
*/

:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth0/3, nth1/4, same_length/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../../prove/task', [task_setting/3]).
:- use_module('../smallest/signatures', [add_given/4]).
:- use_module(background, [background_facts/3, background_goals/2, background_signature/5]).
:- use_module(sorts, [argument_sorts/3, infer_sorts/4, pattern/5, sort_values/3]).
:- use_module(steps, [best_steps/4]).

% The most symbols in the arguments of a head: of a fact, and of a clause that has a body.
head_symbols(3, 2).
% A single rule is sought before any recursion through the background, so it must be short enough to find quickly.
first_rule_length(4).
% The bounds of every program. Patterns take more variables than plain heads do.
bounds(_{max_vars: 8, max_body: 6, max_rules: 4, max_clauses: auto,
         allow_singletons: true, non_datalog: true, repeated_variables: false, noisy: false}).

%!  vocabulary(+Task, +Positives, +Sample, +Negatives, -Vocabulary:dict) is det.
%   What all the languages of Task are made from. Sample is some of Positives, smallest first.
vocabulary(Task, Positives, Sample, Negatives, Vocabulary) :-
    background_goals(Task, Goals),
    background_facts(Task, Goals, Facts),
    append(Negatives, Facts, Others),
    infer_sorts(Positives, Others, Sorts, Symbols),
    append(Sample, Facts, Atoms),
    sort_values(Sorts, Atoms, Values),
    findall(Signature,
            ( member(Goal, Goals),
              background_signature(Task, Sorts, Values, Goal, Plain),
              ( Signature = Plain ; with_singleton_list(Symbols, Plain, Signature) ) ),
            Background),
    findall(Template,
            ( member(Name/Arity, Task.targets), functor(Atom, Name, Arity), argument_sorts(Sorts, Atom, Template) ),
            Targets),
    task_setting(Task, nodes, Nodes),
    best_steps(Symbols, Sample, Nodes, Steps),
    Vocabulary0 = vocabulary{symbols: Symbols, targets: Targets, background: Background, sample: Sample,
                             positives: Positives, steps: Steps},
    base_cases(Task, Vocabulary0, Negatives, Bases),
    put_dict(bases, Vocabulary0, Bases, Vocabulary).

% An input that is a list may also be a list of one element, as in append(Front, [Last], List).
with_singleton_list(Symbols, signature(Goal, Places0, Recall, Kind), signature(Goal, Places, Recall, Kind)) :-
    memberchk([Element|List]-List, Symbols),
    nth1(Number, Places0, +List, Others),
    Others \== [],
    nth1(Number, Places, +Element, Others),
    arg(Number, Goal, [_]).

% The patterns that match no negative, and the smallest example. The most specific come first.
base_cases(Task, Vocabulary, Negatives, Bases) :-
    head_symbols(Most, _),
    findall(Head-Variables, ( patterns(Task, Vocabulary, Most, Head, Variables), \+ memberchk(Head, Negatives) ), Found),
    Vocabulary.sample = [Smallest|_],
    ( member(Head-_, Found), Head == Smallest -> Bases = Found ; append(Found, [Smallest-[]], Bases) ).

patterns(Task, Vocabulary, Most, Head, Variables) :-
    task_setting(Task, nodes, Nodes),
    member(Template, Vocabulary.targets),
    get_dict(symbols, Vocabulary, Symbols),
    limit(Nodes, ( between(0, Most, Count), pattern(Symbols, Template, Count, Head, Variables) )).

%!  needs_only_steps(+Vocabulary) is semidet.
%   There is no background to call, and no term has two branches to recurse on.
needs_only_steps(Vocabulary) :-
    Vocabulary.background == [],
    \+ ( member(Template-Sort, Vocabulary.symbols), compound(Template),
         arg(Left, Template, Sort), arg(Right, Template, Sort), Left < Right ).

%!  language(+Kind, +Task, +Vocabulary, -Language) is semidet.
%   Fails if the language would have nothing that another kind lacks.
language(roots(Rules), Task, Vocabulary, Language) :-
    vocabulary{steps: Steps, bases: Bases} :< Vocabulary,
    Steps \== [],
    maplist(step_signatures, Steps, StepHeads, Calls),
    findall(Head-[Number], nth0(Number, StepHeads, Head), Recursive),
    findall(Signature-[], ( member(Base, Bases), learned_signature(+, Base, Signature) ), Facts),
    append(Facts, Recursive, Heads),
    make_language(Task, Heads, Calls, _{max_rules: Rules, max_clauses: 2, max_vars: 64}, Language).
language(plain(Rules), Task, Vocabulary, language(Bias, Settings)) :-
    general_language(Task, Vocabulary, 1-(+), [], language(Bias, Bounds)),
    task_setting(Task, clauselength, Length),
    first_rule_length(Short),
    ( Rules =:= 1 -> Body is max(1, min(Length, Short) - 1) ; Body is max(1, Length - 1) ),
    put_dict(_{max_body: Body, max_rules: Rules}, Bounds, Settings).
language(clauses(Depth, Last), Task, Vocabulary, Language) :-
    ( Last == (-) -> Vocabulary.background \== [], is_function(Vocabulary.positives) ; true ),
    findall(Call, ( call_pattern(Task, Vocabulary, Depth, Pattern), learned_signature(Last, Pattern, Call) ), Calls),
    general_language(Task, Vocabulary, Depth-Last, Calls, Language).

general_language(Task, Vocabulary, Depth-Last, Calls, Language) :-
    vocabulary{background: Background, bases: Bases} :< Vocabulary,
    append(Background, Calls, Bodies),
    findall(Number, nth0(Number, Background, _), Tests),
    findall(Number, nth0(Number, Bodies, _), All),
    findall(Signature-Allowed,
            ( rule_head(Task, Vocabulary, Depth, Head-Variables),
              ( may_recurse(Vocabulary, Head) -> Allowed = All ; Allowed = Tests ),
              learned_signature(Last, Head-Variables, Signature) ),
            Rules),
    ( Depth > 1 -> once(( member(signature(Head, _, _, _)-_, Rules), \+ is_within(1, Head) )) ; true ),
    findall(Signature-[],
            ( member(Base, Bases),
              Base = Fact-_,
              is_within(Depth, Fact),
              learned_signature(Last, Base, Signature),
              \+ ( member(Other-_, Rules), Other =@= Signature ) ),
            Facts),
    append(Facts, Rules, Heads),
    make_language(Task, Heads, Bodies, _{}, Language).

make_language(Task, Heads, Declared, Own, language(Bias, Settings)) :-
    Heads \== [],
    foldl(add_given(Task), Task.targets, Declared-[], Bodies-Given),
    ( memberchk(signature(_, _, _, learned), Declared) -> Recurses = true ; Recurses = false ),
    Bias = bias{heads: Heads, bodies: Bodies, given: Given, constraints: none, invented: [], lists_ties: Recurses},
    bounds(Bounds),
    put_dict(Own, Bounds, Settings).

% Each variable has a type of its own, so that the two signatures allow this clause and no other.
step_signatures((Head :- Call), signature(Head, HeadPlaces, 1, learned), signature(Call, CallPlaces, 1, learned)) :-
    maplist(term_variables, [Head, Call], [HeadVariables, CallVariables]),
    copy_term(HeadVariables-CallVariables, HeadPlaces-CallPlaces),
    foldl(numbered_input, HeadPlaces, 0, _).

numbered_input(+Number, Number, Next) :- Next is Number + 1.

% With Last `-`, the variables that occur only in the last argument are outputs.
learned_signature(Last, Head-Variables, signature(Head, Places, 1, learned)) :-
    Head =.. [_|Arguments],
    ( Last == (-), append(Inputs, [_], Arguments) -> true ; Inputs = Arguments ),
    term_variables(Inputs, Bound),
    maplist(place(Bound), Variables, Places).

place(Bound, Variable-Sort, Place) :- ( member(Other, Bound), Other == Variable -> Place = +Sort ; Place = -Sort ).

% No two positives differ only in their last argument.
is_function(Positives) :-
    findall(Inputs, ( member(Example, Positives), Example =.. Parts, append(Inputs, [_], Parts), Inputs = [_, _|_] ), All),
    sort(All, Distinct),
    same_length(Distinct, Positives).

rule_head(Task, Vocabulary, Depth, Head-Variables) :-
    head_symbols(_, Most),
    patterns(Task, Vocabulary, Most, Head, Variables),
    Variables \== [],
    is_within(Depth, Head).

% A list of one element has depth 1, as [H|T] has.
is_within(Depth, Head) :-
    forall(( compound(Head), arg(_, Head, Argument) ),
           ( findall(x, ( sub_term(Term, Argument), compound(Term) ), Found), length(Found, Count), Count =< Depth )).

% A head with a constant ends a recursion.
may_recurse(Vocabulary, Head) :-
    \+ ( arg(_, Head, Argument), sub_term(Term, Argument), atomic(Term) ),
    \+ \+ memberchk(Head, Vocabulary.positives).

% A call has distinct variables, and in a deeper language it may build one term from them.
call_pattern(Task, Vocabulary, Depth, Call-Variables) :-
    Most is Depth - 1,
    patterns(Task, Vocabulary, Most, Call, Variables),
    findall(Term, ( sub_term(Term, Call), Term \== Call, \+ compound(Term) ), Leaves),
    same_length(Leaves, Variables).
