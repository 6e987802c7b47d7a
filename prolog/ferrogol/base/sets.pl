:- module(ferrogol_sets,
          [ set_members/2,              % +Set, -Indices
            members_set/2,              % +Indices, -Set
            without_cover/3,            % +Cover, +Sets0, -Sets
            set_sample/4,               % +Set, +Size, +Seed, -Indices
            shuffled/3                  % +Seed, +List, -Shuffled
          ]).

/** <module> Sets of examples

A set is an integer in which bit `i` stands for example `i`, counted from 0. So `/\` intersects two sets, and
popcount/1 gives the size of one. Positives and negatives are numbered apart, and their sets usually go
in a pair `Positives-Negatives`.
*/

:- use_module(library(lists), [member/2]).
:- autoload(library(pairs), [pairs_values/2]).

%!  set_members(+Set, -Indices) is det.
%   Indices are in ascending order.
set_members(0, []) :- !.
set_members(Set, Indices) :- members(Set, 0, Indices, []).

% The set is split in halves, because taking one bit at a time from a big integer would take quadratic time.
members(0, _, Indices, Indices) :- !.
members(1, Offset, [Offset|Indices], Indices) :- !.
members(Set, Offset, Indices0, Indices) :-
    Half is (msb(Set) + 1) // 2,
    Low is Set /\ ((1 << Half) - 1),
    High is Set >> Half,
    Middle is Offset + Half,
    members(Low, Offset, Indices0, Indices1),
    members(High, Middle, Indices1, Indices).

%!  members_set(+Indices, -Set) is det.
members_set(Indices, Set) :-
    sort(Indices, Sorted),
    length(Sorted, Count),
    ( Sorted = [First|_] -> joined(Count, Sorted, [], Shifted), Set is Shifted << First ; Set = 0 ).

% Set has the first Count indices, counted from the first of them, and Rest are the others. This also works by halves.
joined(1, [_|Rest], Rest, 1) :- !.
joined(Count, [First|Indices], Rest, Set) :-
    Left is Count // 2,
    Right is Count - Left,
    joined(Left, [First|Indices], [Middle|More], Low),
    joined(Right, [Middle|More], Rest, High),
    Set is Low \/ High << (Middle - First).

%!  without_cover(+Cover, +Sets0, -Sets) is det.
%   Sets has the examples of Sets0 that are not in Cover. All three are pairs `Positives-Negatives`.
without_cover(True-False, Positives0-Negatives0, Positives-Negatives) :-
    Positives is Positives0 /\ \True,
    Negatives is Negatives0 /\ \False.

%!  set_sample(+Set, +Size, +Seed, -Indices) is det.
%   Indices are Size members of Set, or all if it has fewer, drawn at random.
set_sample(Set, Size, Seed, Indices) :-
    set_members(Set, All),
    shuffled(Seed, All, Shuffled),
    once(findnsols(Size, Index, member(Index, Shuffled), Indices)).

%!  shuffled(+Seed, +List, -Shuffled) is det.
%   The order is the same on every machine, and the program's own random numbers are not affected.
%   Seed 0 keeps the order.
shuffled(0, List, List) :- !.
shuffled(Seed, List, Shuffled) :-
    State is (Seed * 2654435761) mod 2147483646 + 1,
    random_keys(List, State, Keyed),
    keysort(Keyed, Sorted),
    pairs_values(Sorted, Shuffled).

% Park and Miller's generator.
random_keys([], _, []).
random_keys([Item|Items], Key0, [Key-Item|Keyed]) :-
    Key is Key0 * 48271 mod 2147483647,
    random_keys(Items, Key, Keyed).
