:- module(ferrogol_database_tuning, [tuned_theory/3]).

/** <module> Moves each threshold of a theory to its best place

The search tries only a dozen thresholds on a column. If those are 200, 300 and 400, and a rule tests `Total > 300`,
tuning may move that test to any value between 200 and 400. Literals and rules that were only there to correct for a
badly placed threshold are then dropped. A rule is a pair `Clause-Cover`.
*/

:- use_module('../../base/clauses', [clause_parts/3, connected_goals/4, goals_body/2, has_variable/2, new_variables/3,
                                     parts_clause/3]).
:- use_module('../../base/sets', [without_cover/3]).
:- use_module('../../problem/problem', [problem_part/2]).
:- use_module('../../prove/task', [clause_cover/4, task_examples/4]).
:- use_module('../../read/tables/thresholds', [roundest/3]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, max_member/2, member/2, min_member/2, nth1/3, nth1/4, sum_list/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys/2, pairs_values/2]).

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

uncovered(Task, Rules, Uncovered) :-
    pairs_values(Rules, Covers),
    foldl(without_cover, Covers, Task.positives-Task.negatives, Uncovered).

errors(Task, Rules, Errors) :-
    uncovered(Task, Rules, Missed-Excluded),
    Errors is popcount(Missed) + popcount(Task.negatives) - popcount(Excluded).

% Tunes each rule in turn, and drops it if it gains nothing. A rule is judged on the examples that `all` the other rules
% leave uncovered, or that the `earlier` ones do. In the second case, it can take over the examples of later rules.
revise(_, [], Done, _, Done) :- !.
revise(Which, [Clause0-_|Later], Done0, Task, Rules) :-
    ( Which == all -> append(Done0, Later, Others) ; Others = Done0 ),
    uncovered(Task, Others, Uncovered),
    clause_parts(Clause0, Head, Goals0),
    findall(Place, nth1(Place, Goals0, _), Places),
    foldl(move_threshold(Task, Uncovered, Head), Places, Goals0, Goals1),
    without_needless(Task, Uncovered, Head, Goals1, Goals),
    (   gain(Task, Uncovered, Head, Goals, Gain), Gain > 0
    ->  parts_clause(Head, Goals, Clause),
        with_cover(Task, Clause, Rule),
        append(Done0, [Rule], Done)
    ;   Done = Done0
    ),
    revise(Which, Later, Done, Task, Rules).

gain(Task, Uncovered, Head, Goals, Gain) :-
    parts_clause(Head, Goals, Clause),
    clause_cover(Task, Clause, Uncovered, True-False),
    Gain is popcount(True) - popcount(False).

% Drops the literals without which the rule gains as much. A literal stays if a later one uses a variable that it brings in.
without_needless(Task, Uncovered, Head, Goals0, Goals) :-
    gain(Task, Uncovered, Head, Goals0, Gain),
    (   append(Before, [Goal|After], Goals0),
        new_variables(Goal, Head-Before, New),
        \+ ( member(Variable, New), has_variable(After, Variable) ),
        append(Before, After, Fewer),
        gain(Task, Uncovered, Head, Fewer, NewGain),
        NewGain >= Gain
    ->  without_needless(Task, Uncovered, Head, Fewer, Goals)
    ;   Goals = Goals0
    ).

% If the goal at Place is a threshold test, it is replaced by a goal that reads the value, to see where the test is best put.
move_threshold(Task, Uncovered, Head, Place, Goals0, Goals) :-
    get_dict(problem, Task, Problem),
    problem_part(Problem, comparisons(Comparisons)),
    nth1(Place, Goals0, Goal, Rest),
    Goal =.. [Test, Row, Old],
    memberchk(comparison(Test, Name, Operator, Thresholds), Comparisons),
    Cell =.. [Name, Row, Value],
    nth1(Place, Open, Cell, Rest),
    deciding_values(Task, Uncovered, Head, Open, Value, Operator, Points),
    best_threshold(Points, Operator, Thresholds, Old, New),
    !,
    Moved =.. [Test, Row, New],
    nth1(Place, Goals, Moved, Rest).
move_threshold(_, _, _, _, Goals, Goals).

% An example may reach several values, such as the totals of a customer's orders. Whether a test `>` covers it depends
% only on the largest, and for `=<` on the smallest. Points are `Value-Gain` pairs for these deciding values, ascending.
% Gain is the number of positives less the number of negatives that have the value.
deciding_values(Task, Uncovered, Head, Goals, Value, Operator, Points) :-
    parts_clause(Head, Goals, Clause),
    clause_cover(Task, Clause, Uncovered, True-False),
    connected_goals(Goals, Head, Value, Connected),     % The other goals hold whatever the threshold is.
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

% New is the best threshold that does not pass any other of the search's Thresholds. Fails unless it is better than Old.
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

% A cut(Low, High, Gain) is a threshold between two neighbouring values. Its Gain is relative to a threshold below them all.
cuts([Low-Change, High-Next|Points], Sign, Gain0, [cut(Low, High, Gain)|Cuts]) :-
    !,
    Gain is Gain0 + Sign * Change,
    cuts([High-Next|Points], Sign, Gain, Cuts).
cuts(_, _, _, []).

add_if_below(Threshold, Sign, Value-Change, Gain0, Gain) :-
    ( Value @=< Threshold -> Gain is Gain0 + Sign * Change ; Gain = Gain0 ).
