:- module(ferrogol_unfolding,
          [ unfoldings/4,               % +Lesson, +Steps, +Example, -Remainders
            best_bases/6                % +Lesson, +Remainders, +Negatives, +Bound, -Bits, -Bases
          ]).

/** <module> Unfolds examples by steps, and finds the base cases that end the recursion

A _remainder_ is `Atoms-Bits`: the goals that are left of an example after some steps, and the length of
what those steps do not explain.
*/

:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(library(terms), [term_size/2]).
:- use_module(coding, [pattern/4, term_bits/3, terms_bits/4]).
:- use_module(steps, [background_test/4, is_structural/1, rule/5, valued_variables/3]).
:- use_module(trial, [answers/4]).

most_remainders_a_level(12).
% Recursion through the background that goes deeper is taken to have no end.
most_levels(40).
% How many choices to follow up for the first base case, the second, and so on.
base_choices([3, 1, 1]).
% What a value costs once a background goal has narrowed it down.
tested_bits(2).

%!  unfoldings(+Lesson, +Steps, +Example, -Remainders) is semidet.
%   Fails if the unfolding does not end.
unfoldings(Lesson, Steps, Example, Remainders) :-
    ( member(Step, Steps), \+ is_structural(Step) -> most_levels(Levels) ; Levels = inf ),
    length(Steps, Count),
    Choice is log(Count + 0.5) / log(2),  % A step is taken twice as often as a base case.
    levels([[Example]-0], Levels, unfold(Lesson, Steps, Choice), Remainders).

levels([], _, _, []) :- !.
levels(Level, Left, Unfold, Remainders) :-
    Left > 0,
    findall(Next, ( member(Remainder, Level), call(Unfold, Remainder, Next) ), Found),
    ( Found = [_, _|_] -> distinct_remainders(Found, Deeper) ; Deeper = Found ),
    (   Left == inf
    ->  Fewer = inf
    ;   \+ ( member(Atoms-_, Deeper), memberchk(Atoms-_, Level) ),
        Fewer is Left - 1
    ),
    append(Level, Later, Remainders),
    levels(Deeper, Fewer, Unfold, Later).

distinct_remainders(Found, Remainders) :-
    msort(Found, Sorted),
    sort(1, @<, Sorted, Distinct),
    most_remainders_a_level(Most),
    findall(Remainder, limit(Most, member(Remainder, Distinct)), Remainders).

% Every atom that a step fits is unfolded at once.
unfold(Lesson, Steps, Choice, [Atom]-Bits0, Next-Bits) :-
    !,
    member(Step, Steps),
    apply_rule(Lesson, Step, Atom, Next, Own),
    Bits is Bits0 + Own + Choice.
unfold(Lesson, Steps, Choice, Atoms-Bits0, Next-Bits) :-
    foldl(unfold_if_possible(Lesson, Steps, Choice), Atoms, Next-Bits0, []-Bits),
    Bits > Bits0.

unfold_if_possible(Lesson, Steps, Choice, Atom, Next-Bits0, Rest-Bits) :-
    ( unfold(Lesson, Steps, Choice, [Atom]-Bits0, Calls-Bits) -> true ; Calls = [Atom], Bits = Bits0 ),
    append(Calls, Rest, Next).

apply_rule(Lesson, rule(_, Form, _), Atom, Calls, Bits) :-
    copy_term(Form, form(Atom, Tests, Calls, Free, Tested)),
    get_dict(code, Lesson, Code),
    terms_bits(Free, Code, 0, FreeBits),
    (   Tests = [Test]
    ->  ( ground(Test) -> Most = 1 ; Most = 8 ),
        answers(Lesson.task, Most, Test, Instances),
        member(Test, Instances),
        ground(Test),
        \+ ( member(Call, Calls), term_size(Call, After), term_size(Atom, Before), After > Before ),
        length(Tested, Count),
        tested_bits(Each),
        Bits is FreeBits + Each * Count
    ;   Bits = FreeBits
    ).

%!  best_bases(+Lesson, +Remainders, +Negatives, +Bound, -Bits, -Bases) is semidet.
%   Remainders has a list for each positive example, and Negatives is one list for all the negative ones.
%   Bases prove a remainder of each positive and of no negative, in fewer Bits than Bound. An example that
%   they leave is added as a fact.
best_bases(Lesson, Remainders, Negatives, Bound, Bits, Bases) :-
    findall(Atom, member([Atom]-_, Negatives), Atoms),
    sort(Atoms, Forbidden),
    findall(Several, ( member(Several-_, Negatives), Several = [_, _|_] ), Conjunctions),
    base_choices(Choices),
    given_bases(Lesson, Given),
    explain(Lesson, Given, Remainders, Explained, Open),
    Search = search(Lesson, Forbidden-Conjunctions, Bound),
    aggregate_all(min(Total, All), bases(Search, Choices, Given, Explained, Open, Total, All), min(Bits, Found)),
    Bits < Bound,
    append(Given, Bases, Found).

% The background may have clauses of its own for the predicate.
given_bases(Lesson, Given) :-
    get_dict(given, Lesson, Heads),
    findall(rule(0, form(Head, [Head], [], [], []), []), member(Head, Heads), Given).

bases(_, _, Bases, Bits, [], Total, Bases) :- !, Total = Bits.
bases(search(Lesson, _, _), [], Bases0, Bits, Open, Total, Bases) :-
    !,
    maplist(as_fact(Lesson), Open, Facts),
    foldl(add_rule_bits, Facts, Bits, Total),
    append(Bases0, Facts, Bases).
bases(Search, [Most|Choices], Bases0, Bits0, [First|Others], Total, Bases) :-
    Search = search(Lesson, Negatives, Bound),
    Room is Bound - Bits0,
    findall(Base, ( candidate_base(Lesson, First, Negatives, Room, Base), is_safe(Lesson, Negatives, Bases0, Base) ), Found),
    findall(Guess-next(Base, Bits, Open),
            ( member(Base, Found),
              explain(Lesson, [Base|Bases0], [First|Others], Explained, Open),
              add_rule_bits(Base, Bits0 + Explained, Bits),
              Bits < Bound,
              foldl(add_guess(Lesson), Open, Bits, Guess) ),
            Scored),
    keysort(Scored, Ranked),
    limit(Most, member(_-next(Base, Bits, Open), Ranked)),
    append(Bases0, [Base], Bases1),
    bases(Search, Choices, Bases1, Bits, Open, Total, Bases).

as_fact(Lesson, [[Example]-_|_], Fact) :- rule(Lesson, Example, [], [], Fact).

add_rule_bits(rule(Own, _, _), Bits0, Bits) :- Bits is Bits0 + Own.

% An example that is left will need about as much as its own length, and a share of another clause.
add_guess(Lesson, [[Example]-_|_], Bits0, Bits) :-
    term_bits(Lesson.code, Example, Own),
    Bits is Bits0 + Own + 12.

candidate_base(Lesson, Remainders, Forbidden-_, Room, Base) :-
    lesson{code: Code, background: Background} :< Lesson,
    findall(Atom, ( member(Atoms-_, Remainders), member(Atom, Atoms), \+ memberchk(Atom, Forbidden) ), All),
    sort(All, Distinct),
    setup_call_cleanup(trie_new(Seen),
                       ( member(Atom, Distinct),
                         base_form(Lesson, Code, Background, Forbidden, Atom, Head, Tests),
                         trie_insert(Seen, Head-Tests) ),
                       trie_destroy(Seen)),
    rule(Lesson, Head, Tests, [], Base),
    arg(1, Base, Bits),
    Bits < Room.

base_form(Lesson, Code, _, Forbidden, Atom, Head, []) :-
    remembered(Lesson, patterns(Atom), Pattern, ( pattern(Code, 4, Atom, Pattern) ; Pattern = Atom ), Patterns),
    member(Head, Patterns),
    \+ memberchk(Head, Forbidden).
base_form(Lesson, Code, [_|_], _, Atom, Head, [Test]) :-
    remembered(Lesson, tests(Atom), Head-Test,
               ( pattern(Code, 2, Atom, Head),
                 valued_variables(Head, Atom, Known),
                 background_test(Lesson, Known, [], Test) ),
               Forms),
    member(Head-Test, Forms).

% Different steps leave the same atoms again and again.
remembered(Lesson, Key, Template, Goal, Answers) :-
    get_dict(memory, Lesson, Memory),
    (   trie_lookup(Memory, Key, Answers)
    ->  true
    ;   findall(Template, Goal, Answers),
        trie_insert(Memory, Key, Answers)
    ).

is_safe(Lesson, Forbidden-Conjunctions, Bases, Base) :-
    \+ ( Base = rule(_, form(_, [_], _, _, _), _), member(Atom, Forbidden), apply_rule(Lesson, Base, Atom, _, _) ),
    \+ ( member(Atoms, Conjunctions), ended(Atoms, Lesson, [Base|Bases], 0, _) ).

% explain(+Lesson, +Bases, +Remainders, -Bits, -Open): the length of the examples that Bases end, and the others.
explain(_, _, [], 0, []).
explain(Lesson, Bases, [Remainders|Others], Bits, Open) :-
    explain(Lesson, Bases, Others, Bits0, Open0),
    (   aggregate_all(min(Total), ( member(Atoms-Path, Remainders), ended(Atoms, Lesson, Bases, Path, Total) ), Least)
    ->  length(Bases, Count),
        Bits is Bits0 + Least + log(Count) / log(2),
        Open = Open0
    ;   Bits = Bits0,
        Open = [Remainders|Open0]
    ).

ended([], _, _, Bits, Bits).
ended([Atom|Atoms], Lesson, Bases, Bits0, Bits) :-
    member(Base, Bases),
    Base = rule(_, form(Head, _, _, _, _), _),
    \+ Head \= Atom,
    apply_rule(Lesson, Base, Atom, _, Own),
    !,
    Bits1 is Bits0 + Own,
    ended(Atoms, Lesson, Bases, Bits1, Bits).
