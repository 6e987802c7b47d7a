:- module(ferrogol_chance,
          [ random_seed/3,              % +Task, +Key, -Seed
            random_fraction/3,          % +Task, +Key, -Fraction
            random_choice/4             % +Task, +Key, +Items, -Item
          ]).

/** <module> Random choices that the setting `seed` decides

Each choice is a hash of the setting and of a *key*. That is a ground term which tells this choice from all others, such
as the example, the try and the move. So a choice does not depend on threads or on earlier choices, and the program's own
random numbers are not affected. With `resample`, the task's key `attempt` makes each search of one example differ.
*/

:- use_module(library(lists), [nth0/3]).
:- use_module('../problem/settings', [task_setting/3]).

%!  random_seed(+Task, +Key, -Seed:positive_integer) is det.
random_seed(Task, Key, Seed) :-
    task_setting(Task, seed, Setting),
    ( get_dict(attempt, Task, Attempt) -> true ; Attempt = 1 ),
    variant_sha1(Setting-Attempt-Key, Hash),
    sub_atom(Hash, 0, 8, _, Digits),
    atom_concat('0x', Digits, Text),
    atom_number(Text, Number),
    Seed is Number + 1.

%!  random_fraction(+Task, +Key, -Fraction:float) is det.
%   Fraction is at least 0, and less than 1.
random_fraction(Task, Key, Fraction) :-
    random_seed(Task, Key, Seed),
    Fraction is (Seed - 1) / float(1 << 32).

%!  random_choice(+Task, +Key, +Items, -Item) is semidet.
%   Fails if there are no Items.
random_choice(Task, Key, Items, Item) :-
    length(Items, Count),
    Count > 0,
    random_seed(Task, Key, Seed),
    Index is Seed mod Count,
    nth0(Index, Items, Item).
