:- module(ferrogol_recursive_languages,
          [ vocabulary/5,               % +Task, +Positives, +Sample, +Negatives, -Vocabulary
            needs_only_root_clauses/1,  % +Vocabulary
            language/4                  % +Kind, +Task, +Vocabulary, -Language
          ]).

/** <module> The hypothesis languages that the search of method(smallest) gets in place of modes

A _language_ is `language(Bias, Settings)`, with a bias as in smallest/signatures.pl. Heads are patterns such as
`app([H|T], L, [H|R])`, so no literal is needed to take a term apart. There are three kinds of language:

  - `roots(MaxRules)` has one recursive clause from root_clauses.pl, and facts that are patterns.
  - `plain(MaxRules)` has clauses without recursion, each of up to `clauselength` literals.
  - `clauses(Depth, Last)` has any clauses whose bodies call the background and the targets, and whose heads have up
    to Depth function symbols in each argument. Last is the direction of a target's last argument, `+` or `-`.

In a language with recursion, the search proposes only recursive programs, and it proposes all those of the least size.
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth0/3, nth1/4, same_length/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../../base/clauses', [has_variable/2]).
:- use_module('../../prove/task', [task_setting/3]).
:- use_module('../smallest/signatures', [add_given/4]).
:- use_module(background, [background_facts/3, background_goals/2, background_signature/5]).
:- use_module(root_clauses, [root_clauses/4]).
:- use_module(types, [argument_types/3, infer_types/4, pattern/5, values_by_type/3]).

% The most function symbols and constants in a fact, and in the head of a clause that has a body.
max_head_symbols(3, 2).
% A single rule is sought before any recursion through the background, so it must be short enough to find quickly.
max_first_rule_length(4).

%!  vocabulary(+Task, +Positives, +Sample, +Negatives, -Vocabulary:dict) is det.
%   Vocabulary has what all the languages are made from. Sample is some of Positives, smallest first. The keys are:
%
%     - `positives` and `sample`, as they are given;
%     - `symbols`: the symbols that patterns may use, from infer_types/4;
%     - `targets`: each target with the types of its arguments;
%     - `background`: the signatures of the background's predicates;
%     - `root_clauses`: the recursive clauses that the examples suggest;
%     - `bases`: the facts that may be base cases, each as a pair `Pattern-Variables` from pattern/5.
vocabulary(Task, Positives, Sample, Negatives, Vocabulary) :-
    background_goals(Task, Goals),
    background_facts(Task, Goals, Facts),
    append(Negatives, Facts, Others),
    infer_types(Positives, Others, Types, Symbols),
    append(Sample, Facts, Atoms),
    values_by_type(Types, Atoms, Values),
    findall(Signature,
            ( member(Goal, Goals),
              background_signature(Task, Types, Values, Goal, Plain),
              ( Signature = Plain ; with_singleton_list(Symbols, Plain, Signature) ) ),
            Background),
    findall(Template,
            ( member(Name/Arity, Task.targets), functor(Atom, Name, Arity), argument_types(Types, Atom, Template) ),
            Targets),
    task_setting(Task, nodes, Nodes),
    root_clauses(Symbols, Sample, Nodes, RootClauses),
    Vocabulary0 = vocabulary{symbols: Symbols, targets: Targets, background: Background, sample: Sample,
                             positives: Positives, root_clauses: RootClauses},
    base_cases(Task, Vocabulary0, Negatives, Bases),
    put_dict(bases, Vocabulary0, Bases, Vocabulary).

% An input that is a list may also be a list of one element, as in append(Front, [Last], List).
with_singleton_list(Symbols, signature(Goal, Places0, Recall, Kind), signature(Goal, Places, Recall, Kind)) :-
    memberchk([Element|List]-List, Symbols),
    nth1(Number, Places0, +List, Others),
    Others \== [],
    nth1(Number, Places, +Element, Others),
    arg(Number, Goal, [_]).

% A base case is a pattern that matches no negative example, or is the smallest positive example itself.
base_cases(Task, Vocabulary, Negatives, Bases) :-
    max_head_symbols(Most, _),
    findall(Head-Variables, ( patterns(Task, Vocabulary, Most, Head, Variables), \+ memberchk(Head, Negatives) ), Found),
    Vocabulary.sample = [Smallest|_],
    ( member(Head-_, Found), Head == Smallest -> Bases = Found ; append(Found, [Smallest-[]], Bases) ).

patterns(Task, Vocabulary, Most, Head, Variables) :-
    task_setting(Task, nodes, Nodes),
    member(Template, Vocabulary.targets),
    get_dict(symbols, Vocabulary, Symbols),
    limit(Nodes, ( between(0, Most, Count), pattern(Symbols, Template, Count, Head, Variables) )).

%!  needs_only_root_clauses(+Vocabulary) is semidet.
%   There is no background to call, and no term has two branches to recurse on.
needs_only_root_clauses(Vocabulary) :-
    Vocabulary.background == [],
    \+ ( member(Template-Type, Vocabulary.symbols), compound(Template),
         arg(Left, Template, Type), arg(Right, Template, Type), Left < Right ).

%!  language(+Kind, +Task, +Vocabulary, -Language) is semidet.
%   Fails if the language would have nothing that another kind lacks.
language(roots(MaxRules), Task, Vocabulary, Language) :-
    vocabulary{root_clauses: RootClauses, bases: Bases} :< Vocabulary,
    RootClauses \== [],
    maplist(root_signatures, RootClauses, RootHeads, Calls),
    findall(Head-[Number], nth0(Number, RootHeads, Head), Recursive),
    findall(Signature-[], ( member(Base, Bases), learned_signature(+, Base, Signature) ), Facts),
    append(Facts, Recursive, Heads),
    make_language(Task, Heads, Calls, _{max_rules: MaxRules, max_clauses: 2, max_vars: 64}, Language).
language(plain(MaxRules), Task, Vocabulary, language(Bias, Settings)) :-
    general_language(Task, Vocabulary, 1-(+), [], language(Bias, Bounds)),
    task_setting(Task, clauselength, Length),
    max_first_rule_length(Short),
    ( MaxRules =:= 1 -> Body is max(1, min(Length, Short) - 1) ; Body is max(1, Length - 1) ),
    put_dict(_{max_body: Body, max_rules: MaxRules}, Bounds, Settings).
language(clauses(Depth, Last), Task, Vocabulary, Language) :-
    ( Last == (-) -> Vocabulary.background \== [], is_function(Vocabulary.positives) ; true ),
    findall(Call, ( call_pattern(Task, Vocabulary, Depth, Pattern), learned_signature(Last, Pattern, Call) ), Calls),
    general_language(Task, Vocabulary, Depth-Last, Calls, Language).

% Bodies may use the background, and the signatures Calls of the targets.
general_language(Task, Vocabulary, Depth-Last, Calls, Language) :-
    vocabulary{background: Background, bases: Bases} :< Vocabulary,
    append(Background, Calls, Bodies),
    findall(Number, nth0(Number, Background, _), BackgroundOnly),
    findall(Number, nth0(Number, Bodies, _), All),
    findall(Signature-Allowed,
            ( rule_head(Task, Vocabulary, Depth, Head-Variables),
              ( may_recurse(Vocabulary, Head) -> Allowed = All ; Allowed = BackgroundOnly ),
              learned_signature(Last, Head-Variables, Signature) ),
            Rules),
    % A deeper language is needed only if it has a head that the first lacks.
    ( Depth > 1 -> once(( member(signature(Head, _, _, _)-_, Rules), \+ is_within_depth(1, Head) )) ; true ),
    findall(Signature-[],
            ( member(Base, Bases),
              Base = Fact-_,
              is_within_depth(Depth, Fact),
              learned_signature(Last, Base, Signature),
              \+ ( member(Other-_, Rules), Other =@= Signature ) ),
            Facts),
    append(Facts, Rules, Heads),
    make_language(Task, Heads, Bodies, _{}, Language).

make_language(Task, Heads, Declared, Bounds, language(Bias, Settings)) :-
    Heads \== [],
    foldl(add_given(Task), Task.targets, Declared-[], Bodies-Given),
    ( memberchk(signature(_, _, _, learned), Declared) -> Recurses = true ; Recurses = false ),
    Bias = bias{heads: Heads, bodies: Bodies, given: Given, constraints: none, invented: [], lists_ties: Recurses},
    % Patterns take more variables than the heads of modes do.
    put_dict(Bounds, _{max_vars: 8, max_body: 6, max_rules: 4, max_clauses: auto,
                       allow_singletons: true, non_datalog: true, repeated_variables: false, noisy: false}, Settings).

% Each variable has a type of its own, so that the two signatures allow this clause and no other.
root_signatures((Head :- Call), signature(Head, HeadPlaces, 1, learned), signature(Call, CallPlaces, 1, learned)) :-
    maplist(term_variables, [Head, Call], [HeadVariables, CallVariables]),
    copy_term(HeadVariables-CallVariables, HeadPlaces-CallPlaces),
    foldl(numbered_input, HeadPlaces, 0, _).

numbered_input(+Number, Number, Next) :- Next is Number + 1.

% With Last `-`, the variables that occur only in the last argument are outputs.
learned_signature(Last, Head-Variables, signature(Head, Places, 1, learned)) :-
    Head =.. [_|Arguments],
    ( Last == (-), append(Inputs, [_], Arguments) -> true ; Inputs = Arguments ),
    maplist(place(Inputs), Variables, Places).

place(Inputs, Variable-Type, Place) :- ( has_variable(Inputs, Variable) -> Place = +Type ; Place = -Type ).

% No two positives differ only in their last argument.
is_function(Positives) :-
    findall(Inputs, ( member(Example, Positives), Example =.. Parts, append(Inputs, [_], Parts), Inputs = [_, _|_] ), All),
    sort(All, Distinct),
    same_length(Distinct, Positives).

rule_head(Task, Vocabulary, Depth, Head-Variables) :-
    max_head_symbols(_, Most),
    patterns(Task, Vocabulary, Most, Head, Variables),
    Variables \== [],
    is_within_depth(Depth, Head).

% No argument of Head has more than Depth function symbols. Both [X] and [H|T] have one.
is_within_depth(Depth, Head) :-
    forall(( compound(Head), arg(_, Head, Argument) ),
           ( aggregate_all(count, ( sub_term(Term, Argument), compound(Term) ), Count), Count =< Depth )).

% A head with a constant is taken to be a base case. A recursive head must also match some positive example.
may_recurse(Vocabulary, Head) :-
    \+ ( arg(_, Head, Argument), sub_term(Term, Argument), atomic(Term) ),
    \+ \+ memberchk(Head, Vocabulary.positives).

% A recursive call has no constant and no variable twice. At depth 2 it may build one term, as rev(T, [H|A], R) does.
call_pattern(Task, Vocabulary, Depth, Call-Variables) :-
    Most is Depth - 1,
    patterns(Task, Vocabulary, Most, Call, Variables),
    findall(Term, ( sub_term(Term, Call), Term \== Call, \+ compound(Term) ), Leaves),
    same_length(Leaves, Variables).
