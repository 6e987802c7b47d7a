:- module(ferrogol_report_content,
          [ report_items/3              % +Task, +Rules, -Items
          ]).

/** <module> What a report says of a learned theory's rules and errors
*/

:- use_module(library(apply), [partition/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../../base/clauses', [clause_parts/3, is_directive/1]).
:- use_module('../../base/purity', [is_defined/2]).
:- use_module('../../base/sets', [set_members/2]).
:- use_module('../../methods/weighted/card', [card_cover/4, points_text/2, theory_card/2]).
:- use_module('../../problem/problem', [problem_example/4, problem_part/2]).
:- use_module('../../prove/task', [theory_cover/4]).
:- use_module('../explain', [explain/4, first_failure/4]).
:- use_module('../scoring', [numbered_rule/3, rules_theory/2, score_counts/4]).
:- use_module(page, [most_wrong_examples/1]).
:- autoload('../../methods/tables/classes', [class_rankings/4]).
:- autoload('../../read/tables/rows', [example_row/5]).

%!  report_items(+Task, +Rules, -Items) is det.
%   Items are `rules/1`, `invented/1`, `wrong/2` and perhaps `scores/1`, for write_page/2. Rules are those of
%   rule_counts/3.
report_items(Task, Rules, [rules(Shown), invented(Invented), wrong(Count, Examples)|Scores]) :-
    task{problem: Problem, positives: Positives, negatives: Negatives} :< Task,
    rules_theory(Rules, All),
    partition(is_directive, All, Directives, Clauses),
    append(Clauses, Directives, Theory),        % Directives come last, so that rules keep their numbers.
    (   theory_card(Theory, Card) -> Invented = [] ; Card = none, invented(Task, Clauses, Invented) ),
    findall(Rule, shown_rule(Task, Card, Rules, Rule), Shown),
    (   problem_part(Problem, class_count(_))
    ->  wrong_rows(Task, Theory, Count, Examples),
        Scores = []
    ;   wrong_examples(Task, Theory, Card, Count, Examples),
        findall(scores(Rows), ( Card \== none, score_counts(Task, Card, Positives-Negatives, Rows) ), Scores)
    ).

invented(Task, Clauses, Invented) :-
    task{home: Home, targets: Targets} :< Task,
    findall(Name/Arity,
            ( member(Clause, Clauses), clause_parts(Clause, Head, _), functor(Head, Name, Arity, _),
              \+ memberchk(Name/Arity, Targets), \+ is_defined(Home, Head) ),
            All),
    sort(All, Invented).

shown_rule(Task, none, Rules, rule(Label, Clause, counts(P, N, All))) :-
    numbered_rule(Rules, Number, [clause(Clause), positives(P), negatives(N)]),
    format(string(Label), "Rule ~d", [Number]),
    positives_for(Task, Clause, All).
% A rule with negative points is right about the negatives that it covers.
shown_rule(Task, card(_, Weighted, Threshold, _, _), Rules, rule(Label, Shown, Counts)) :-
    member([clause(Clause), positives(P), negatives(N), weight(Points)], Rules),
    clause_parts(Clause, Head, _),
    arg(1, Head, Number),
    memberchk(rule(Number, _, Shown), Weighted),
    (   Points > 0
    ->  Side = for, positives_for(Task, Shown, All), Counts = counts(P, N, All)
    ;   Side = against, get_dict(negatives, Task, Negatives), All is popcount(Negatives), Counts = counts(N, P, All)
    ),
    points_text(Points, Signed),
    format(string(Label), "Rule ~d: ~w points, as evidence ~w. A score of ~w makes an example positive",
           [Number, Signed, Side, Threshold]).

% How many examples Clause should cover. With several classes, those are the rows of the class in its head.
positives_for(Task, Clause, Count) :-
    task{problem: Problem, positives: Positives} :< Task,
    (   problem_part(Problem, class_count(_))
    ->  clause_parts(Clause, Head, _),
        findall(x, problem_example(Problem, positives, _, Head), Matches),
        length(Matches, Count)
    ;   Count is popcount(Positives)
    ).

% Covered negatives are shown first. They take only half of the places if there are missed positives to fill the rest.
wrong_examples(Task, Theory, Card, Count, Examples) :-
    task{problem: Problem, positives: Positives, negatives: Negatives} :< Task,
    (   Card == none
    ->  theory_cover(Task, Theory, Positives-Negatives, True-False)
    ;   card_cover(Task, Card, Positives-Negatives, True-False)
    ),
    Missed is Positives /\ \True,
    Count is popcount(Missed) + popcount(False),
    most_wrong_examples(Most),
    FalseShare is max(Most // 2, Most - popcount(Missed)),
    findall(wrong(Example, Verdict, Proofs),
            limit(Most, ( member(Side-Set-Share-Verdict, [ negatives-False-FalseShare-"is negative, but is covered",
                                                           positives-Missed-Most-"is positive, but is not covered" ]),
                          set_members(Set, Indices),
                          limit(Share, member(Index, Indices)),
                          problem_example(Problem, Side, Index, Example),
                          reasons(Task, Theory, Example, Proofs) )),
            Examples).

wrong_rows(Task, Theory, Count, Examples) :-
    task{problem: Problem, positives: Rows} :< Task,
    class_rankings(Task, Theory, Rows, Rankings),
    findall(Row-Class, ( member(Row-[Class-_|_], Rankings), \+ example_row(Problem, positives, Row, _, Class) ), Wrong),
    length(Wrong, Count),
    most_wrong_examples(Most),
    findall(wrong(Example, Verdict, Proofs),
            ( limit(Most, member(Row-Class, Wrong)),
              problem_example(Problem, positives, Row, Example),
              format(string(Verdict), "is taken for ~w", [Class]),
              Example =.. [Name, Key, _],
              Predicted =.. [Name, Key, Class],
              reasons(Task, Theory, Predicted, Proofs) ),
            Examples).

reasons(Task, Theory, Example, Proofs) :-
    explain(Task, Theory, Example, Explanation),
    (   Explanation = rule(Number, Steps)
    ->  Proofs = [Step-Steps], text("Rule ~d proves it:", [Number], Step)
    ;   Explanation = score(Score, Threshold, _, Fired)
    ->  text("It scores ~w, and the threshold is ~w.", [Score, Threshold], Total),
        findall(Step-Steps, ( member(fired(Number, Points, Steps), Fired), text("Rule ~d gives ~w points.", [Number, Points], Step) ), Parts),
        Proofs = [Total-[]|Parts]
    ;   Explanation == background
    ->  Proofs = [text("The background proves it.")-[]]
    ;   findall(Step-[Goal-[]],
                limit(10, ( first_failure(Task, Theory, Example, Number-Goal), text("Rule ~d fails at:", [Number], Step) )),
                Failures),
        Proofs = [text("No rule proves it.")-[]|Failures]
    ).

text(Format, Arguments, text(Text)) :- format(string(Text), Format, Arguments).
