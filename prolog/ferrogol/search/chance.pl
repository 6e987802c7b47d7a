:- module(ferrogol_chance,
          [ random_seed/3,              % +Task, +Occasion, -Seed
            random_fraction/3,          % +Task, +Occasion, -Fraction
            random_choice/4             % +Task, +Occasion, +Items, -Item
          ]).

/** <module> Random choices that the setting `seed` decides

Each choice is a hash of the setting and of a ground term that names the occasion. So it does not depend on
threads or on earlier choices, and the program's own random numbers are not affected. With `resample`, the
task's `attempt` makes each search of one example differ.
*/

:- use_module(library(lists), [nth0/3]).
:- use_module('../problem/settings', [task_setting/3]).

%!  random_seed(+Task, +Occasion, -Seed:positive_integer) is det.
random_seed(Task, Occasion, Seed) :-
    task_setting(Task, seed, Setting),
    ( get_dict(attempt, Task, Attempt) -> true ; Attempt = 1 ),
    variant_sha1(Setting-Attempt-Occasion, Hash),
    sub_atom(Hash, 0, 8, _, Digits),
    atom_concat('0x', Digits, Text),
    atom_number(Text, Number),
    Seed is Number + 1.

%!  random_fraction(+Task, +Occasion, -Fraction:float) is det.
%   Fraction is at least 0, and less than 1.
random_fraction(Task, Occasion, Fraction) :-
    random_seed(Task, Occasion, Seed),
    Fraction is (Seed - 1) / float(1 << 32).

%!  random_choice(+Task, +Occasion, +Items, -Item) is semidet.
%   Fails if there are no Items.
random_choice(Task, Occasion, Items, Item) :-
    length(Items, Count),
    Count > 0,
    random_seed(Task, Occasion, Seed),
    Index is Seed mod Count,
    nth0(Index, Items, Item).
