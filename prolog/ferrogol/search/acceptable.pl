:- module(ferrogol_acceptable,
          [ objection/4                 % +Task, +Live, +Label, -Setting
          ]).

/** <module> Whether the settings accept a clause

The rule itself is the engine's, in src/learn/search/acceptance.rs. This lets Prolog ask it.
*/

:- use_module('../prove/task', [task_setting/3, task_settings/2]).

%!  objection(+Task, +Live, +Label, -Setting) is semidet.
%   Setting is `Name = Value` for the first of `clauselength`, `noise`, `minpos`, `minposfrac` and `minacc` that
%   rejects a clause. Label is its `[Positives, Negatives, Length]` on the sets Live. Fails if it is acceptable.
objection(Task, Positives-_, Label, Name = Value) :-
    task_settings(Task, _{clauselength: Length, noise: Noise, minpos: MinPos, minposfrac: MinPosFrac, minacc: MinAcc}),
    Count is popcount(Positives),
    ferrogol:'$objection'([Length, Noise, MinPos, MinPosFrac, MinAcc], [Count|Label], Name),
    task_setting(Task, Name, Value).
