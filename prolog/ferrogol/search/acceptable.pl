:- module(ferrogol_acceptable,
          [ objection/4,                % +Task, +Live, +Label, -Setting
            clause_label/4,             % +Task, +Live, +Clause, -Label
            label_score/4,              % +Task, +Live, +Label, -Score
            seed_score/3,               % +Task, +Live, -Score
            accepts_fact/3              % +Task, +Live, -Score
          ]).

/** <module> Whether the settings accept a clause, and what it scores

The rules and the formulas are defined once, in src/learn/search. This module lets Prolog use them.

Live is the pair of sets `Positives-Negatives` that a clause is scored on; see base/sets.pl. Positives that the theory
already covers are usually left out. A clause's *label* is `[Positives, Negatives, Length]`, as in Aleph: the numbers of live
examples that it covers, and the number of its literals, head included.
*/

:- use_module('../base/clauses', [theory_size/2]).
:- use_module('../problem/settings', [task_setting/3, task_settings/2]).
:- use_module('../prove/task', [clause_cover/4]).

%!  objection(+Task, +Live, +Label, -Setting) is semidet.
%   Setting is `Name = Value` for the first of `clauselength`, `noise`, `minpos`, `minposfrac` and `minacc` that
%   rejects a clause with this Label. Fails if the clause is acceptable.
objection(Task, Positives-_, Label, Name = Value) :-
    task_settings(Task, _{clauselength: Length, noise: Noise, minpos: MinPos, minposfrac: MinPosFrac, minacc: MinAcc}),
    Count is popcount(Positives),
    ferrogol:'$objection'([Length, Noise, MinPos, MinPosFrac, MinAcc], [Count|Label], Name),
    task_setting(Task, Name, Value).

%!  clause_label(+Task, +Live, +Clause, -Label) is det.
clause_label(Task, Live, Clause, [P, N, Length]) :-
    clause_cover(Task, Clause, Live, Positives-Negatives),
    P is popcount(Positives),
    N is popcount(Negatives),
    theory_size([Clause], Length).

%!  label_score(+Task, +Live, +Label, -Score) is det.
%!  seed_score(+Task, +Live, -Score) is det.
%   The first gives the score of a clause with this Label. The second gives the score that a rule must exceed to be
%   better than keeping its seed as a fact.
label_score(_, _, [0|_], Score) :- !, Score is -inf.
label_score(Task, Live, Label, Score) :- scores(Task, Live, Label, Score, _).

seed_score(Task, Live, Score) :- scores(Task, Live, [1, 0, 1], _, Score).

scores(Task, Positives-Negatives, Label, Score, SeedScore) :-
    task_settings(Task, _{evalfn: Function, m: M}),
    AllPositives is popcount(Positives),
    AllNegatives is popcount(Negatives),
    ferrogol:'$score'(Function, M, [AllPositives, AllNegatives|Label], Score, SeedScore).

%!  accepts_fact(+Task, +Live, -Score) is semidet.
%   The settings allow a positive to be kept in the theory as a fact. As in Aleph, the fact has the Score of a clause of
%   two literals that covers one positive, and cost/3 is not asked about it.
accepts_fact(Task, Live, Score) :-
    task_settings(Task, _{minpos: MinPos, minscore: MinScore, evalfn: Function}),
    MinPos =< 1,
    ( Function == user -> Score is -inf ; label_score(Task, Live, [1, 0, 2], Score) ),
    Score >= MinScore.
