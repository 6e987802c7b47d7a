:- module(recursion_modes, [aleph_setup/4]).

/** <module> Modes with which Aleph can express each task of examples/recursion

There are two usual styles: `patterns` puts the function symbols in the modes, and `selectors` takes terms
apart with background predicates.
*/

:- use_module(library(lists), [append/2, member/2]).

%!  aleph_setup(+Task, +Style, -Helpers, -Directives) is det.
aleph_setup(Task, Style, Helpers, Directives) :-
    once(modes(Task, Style, Heads, Own)),
    Helpers = [cons([H|T], H, T), join(H, T, [H|T]), empty([]), down(s(N), N), up(N, s(N)), zero(0), same(X, X)],
    findall(Mode, ( Style == selectors, selector(Task, Mode) ; equality(Task, Mode) ), Shared),
    append([Own, Shared], Bodies),
    findall((:- Directive),
            (   member(Directive, [set(i, 3), set(clauselength, 5), set(depth, 15)])
            ;   member(Head, Heads), Directive = modeh(*, Head)
            ;   member(Body, Bodies), Directive = modeb(*, Body)
            ;   setof(determination(Name/Arity, Called/Width),
                      Head^Body^( member(Head, Heads), functor(Head, Name, Arity),
                                  member(Body, Bodies), functor(Body, Called, Width) ), All),
                member(Directive, All)
            ;   member(Head, Heads), functor(Head, Name, Arity), Directive = dynamic(Name/Arity)
            ),
            Directives).

modes(append, patterns, [append([], +list, -list), append([+item|+list], +list, [-item|-list])], [append(+list, +list, -list)]).
modes(member, patterns, [member(+item, [+item|+list])], [member(+item, +list)]).
modes(last, patterns, [last([+item], -item), last([+item|+list], -item)], [last(+list, -item)]).
modes(even, patterns, [even(0), even(s(s(+nat)))], [even(+nat)]).
modes(plus, patterns, [plus(0, +nat, -nat), plus(s(+nat), +nat, s(-nat))], [plus(+nat, +nat, -nat)]).
modes(less, patterns, [less(0, s(+nat)), less(s(+nat), s(+nat))], [less(+nat, +nat)]).
modes(length, patterns, [length([], 0), length([+item|+list], s(-nat))], [length(+list, -nat)]).
modes(split, patterns, [split([], [], []), split([+item|+list], [-item|-list], -list)], [split(+list, -list, -list)]).
modes(odd, patterns, [odd(s(+nat))], [even(+nat), odd(+nat)]).
modes(grammar, _, [sentence(+list, -list), prepositional_phrase(+list, -list)], Bodies) :-
    findall(Mode,
            ( member(Name, [determiner, noun, preposition, verb, noun_phrase, sentence]), Mode =.. [Name, +list, -list] ),
            Bodies).
modes(Task, selectors, [Mode], [Mode|Others]) :-
    member(Mode, [ append(+list, +list, -list), member(+item, +list), last(+list, -item), even(+nat), odd(+nat),
                   plus(+nat, +nat, -nat), less(+nat, +nat), length(+list, -nat), split(+list, -list, -list) ]),
    functor(Mode, Task, _),
    ( Task == odd -> Others = [even(+nat)] ; Others = [] ).

selector(Task, Mode) :-
    (   memberchk(Task, [append, member, last, length, split]), member(Mode, [cons(+list, -item, -list), empty(+list)])
    ;   memberchk(Task, [append, split]), Mode = join(+item, +list, -list)
    ;   memberchk(Task, [even, odd, plus, less, length]), Mode = down(+nat, -nat)
    ;   memberchk(Task, [even, odd, plus, less]), Mode = zero(+nat)
    ;   memberchk(Task, [plus, length]), Mode = up(+nat, -nat)
    ;   Task == length, Mode = zero(-nat)
    ).

equality(Task, same(+Type, -Type)) :- member(Task-Type, [append-list, split-list, last-item, plus-nat]).
