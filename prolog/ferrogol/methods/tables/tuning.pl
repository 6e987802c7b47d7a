:- module(ferrogol_database_tuning, [tuned_theory/3]).

/** <module> Moves each threshold of a theory to its best place

The search tries only a dozen thresholds on a column. Here each one may move to any value between its two
neighbours. The literals and rules that made up for a threshold's error are then dropped.
*/

:- use_module('../../base/clauses', [clause_parts/3, goals_body/2, parts_clause/3]).
:- use_module('../../problem/problem', [problem_part/2]).
:- use_module('../../prove/task', [clause_cover/4, task_examples/4]).
:- use_module('../../read/tables/thresholds', [roundest/3]).
:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/3]).
:- use_module(library(lists), [append/3, max_member/2, member/2, min_member/2, nth1/3, nth1/4, same_length/2,
                               sum_list/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys/2]).

%!  tuned_theory(+Task, +Theory0, -Theory) is det.
%   Theory makes no more errors on Task's examples than Theory0.
tuned_theory(Task, Theory0, Theory) :-
    maplist(with_cover(Task), Theory0, Rules0),
    revise(earlier, Rules0, [], Task, Fresh),
    maplist(errors(Task), [Fresh, Rules0], [FreshErrors, Errors]),
    ( FreshErrors =< Errors -> Rules1 = Fresh ; Rules1 = Rules0 ),
    revise(all, Rules1, [], Task, Rules),
    pairs_keys(Rules, Theory).

with_cover(Task, Clause, Clause-Cover) :-
    task{positives: Positives, negatives: Negatives} :< Task,
    clause_cover(Task, Clause, Positives-Negatives, Cover).

errors(Task, Rules, Errors) :-
    task{positives: Positives, negatives: Negatives} :< Task,
    foldl(without_cover, Rules, Positives-Negatives, Missed-Excluded),
    Errors is popcount(Missed) + popcount(Negatives) - popcount(Excluded).

% Each rule is judged on the examples that `all` the others do not cover, or only the `earlier` ones. In the
% second way, a wide rule can take over the examples of the later rules that patched it.
revise(_, [], Done, _, Done) :- !.
revise(Rivals, [Clause0-_|Later], Done0, Task, Rules) :-
    task{positives: Positives, negatives: Negatives} :< Task,
    ( Rivals == all -> append(Done0, Later, Others) ; Others = Done0 ),
    foldl(without_cover, Others, Positives-Negatives, Live),
    clause_parts(Clause0, Head, Goals0),
    findall(Place, nth1(Place, Goals0, _), Places),
    foldl(move_threshold(Task, Live, Head), Places, Goals0, Goals1),
    without_needless(Task, Live, Head, Goals1, Goals),
    (   gain(Task, Live, Head, Goals, Gain), Gain > 0
    ->  parts_clause(Head, Goals, Clause),
        with_cover(Task, Clause, Rule),
        append(Done0, [Rule], Done)
    ;   Done = Done0
    ),
    revise(Rivals, Later, Done, Task, Rules).

without_cover(_-(True-False), Positives0-Negatives0, Positives-Negatives) :-
    Positives is Positives0 /\ \True,
    Negatives is Negatives0 /\ \False.

gain(Task, Live, Head, Goals, Gain) :-
    parts_clause(Head, Goals, Clause),
    clause_cover(Task, Clause, Live, True-False),
    Gain is popcount(True) - popcount(False).

% A literal can go only if no later one needs a variable that it brings in.
without_needless(Task, Live, Head, Goals0, Goals) :-
    gain(Task, Live, Head, Goals0, Gain),
    (   append(Before, [Goal|After], Goals0),
        term_variables(Head-Before, Bound),
        term_variables(Goal, Own),
        \+ ( member(Variable, Own), \+ has_variable(Bound, Variable), has_variable(After, Variable) ),
        append(Before, After, Fewer),
        gain(Task, Live, Head, Fewer, NewGain),
        NewGain >= Gain
    ->  without_needless(Task, Live, Head, Fewer, Goals)
    ;   Goals = Goals0
    ).

has_variable(Term, Variable) :- term_variables(Term, All), member(Other, All), Other == Variable, !.

move_threshold(Task, Live, Head, Place, Goals0, Goals) :-
    get_dict(problem, Task, Problem),
    problem_part(Problem, comparisons(Comparisons)),
    nth1(Place, Goals0, Goal, Rest),
    Goal =.. [Test, Row, Old],
    memberchk(comparison(Test, Name, Operator, Thresholds), Comparisons),
    Cell =.. [Name, Row, Value],
    nth1(Place, Open, Cell, Rest),
    deciding_values(Task, Live, Head, Open, Value, Operator, Points),
    best_threshold(Points, Operator, Thresholds, Old, New),
    !,
    Moved =.. [Test, Row, New],
    nth1(Place, Goals, Moved, Rest).
move_threshold(_, _, _, _, Goals, Goals).

% Points are `Value-Gain`, ascending. For `>`, an example is covered just when the largest value that it reaches
% passes, and for `=<` the smallest. Gain is the number of positives less the number of negatives with that value.
deciding_values(Task, Live, Head, Goals, Value, Operator, Points) :-
    parts_clause(Head, Goals, Clause),
    clause_cover(Task, Clause, Live, True-False),
    connected(Head, Goals, [Value], Connected),
    goals_body(Connected, Body),
    get_dict(home, Task, Home),
    findall(Deciding-Gain,
            ( member(Side-Set-Gain, [positives-True-1, negatives-False-(-1)]),
              task_examples(Task, Side, Set, Examples),
              member(Head, Examples),
              findall(Value, Home:Body, Values),
              ( is_lower_bound(Operator) -> max_member(Deciding, Values) ; min_member(Deciding, Values) ) ),
            Unsorted),
    keysort(Unsorted, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(Deciding-Gain, ( member(Deciding-Gains, Groups), sum_list(Gains, Gain) ), Points).

is_lower_bound(>).
is_lower_bound(@>).

% The goals that are tied to Variables by variables of the body. The others hold whatever the threshold is.
connected(Head, Goals, Variables, Connected) :-
    include(uses_any(Variables), Goals, Found),
    term_variables(Found, All),
    exclude(has_variable(Head), All, Local),
    ( same_length(Local, Variables) -> Connected = Found ; connected(Head, Goals, Local, Connected) ).

uses_any(Variables, Goal) :- member(Variable, Variables), has_variable(Goal, Variable), !.

% Fails unless a cut between Old's neighbours gains more than Old does.
best_threshold(Points, Operator, Thresholds, Old, New) :-
    ( is_lower_bound(Operator) -> Sign = -1 ; Sign = 1 ),
    cuts(Points, Sign, 0, Cuts),
    foldl(add_if_below(Old, Sign), Points, 0, OldGain),
    findall(Gain-(Low-High),
            ( member(cut(Low, High, Gain), Cuts),
              Gain > OldGain,
              \+ ( member(Other, Thresholds), ( Old @< Other, Other @< Low ; High @=< Other, Other @< Old ) ) ),
            Better),
    sort(1, @>=, Better, [_-(Low-High)|_]),
    roundest(Low, High, New).

% The gains differ from those of the rule by the same constant.
cuts([Low-Change, High-Next|Points], Sign, Gain0, [cut(Low, High, Gain)|Cuts]) :-
    !,
    Gain is Gain0 + Sign * Change,
    cuts([High-Next|Points], Sign, Gain, Cuts).
cuts(_, _, _, []).

add_if_below(Threshold, Sign, Value-Change, Gain0, Gain) :-
    ( Value @=< Threshold -> Gain is Gain0 + Sign * Change ; Gain = Gain0 ).
