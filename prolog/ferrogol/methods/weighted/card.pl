:- module(ferrogol_card,
          [ card_theory/3,              % +Card, +Targets, -Theory
            theory_card/2,              % +Theory, -Card
            card_probability/3,         % +Card, +Score, -Probability
            points_text/2,              % +Points, -Text
            card_cover/4,               % +Task, +Card, +Within, -Cover
            card_clause_cover/6,        % +Task, +Card, +Clause, +Within, -Cover, -Weight
            card_scores/4               % +Task, +Card, +Within, -Groups
          ]).

/** <module> Score cards: theories whose rules add up points

A card is `card(Name, Rules, Threshold, Bias, Unit)`, and a rule is `rule(Number, Points, Clause)`. An example's
_score_ is the sum of the points of the rules that cover it. It is classed as positive if that reaches Threshold,
and its log odds are `Bias + Unit * Score`. As a theory, with Name `east`, a card is plain Prolog:

==
east_rule(1, 3, east(A)) :- has_car(A, B), short(B), closed(B).
east_rule(2, -1, east(A)) :- has_car(A, B), jagged(B).
east(A) :- east_score(east(A), Score), Score >= 2.
east_score(Example, Score) :-
    aggregate_all(sum(Points), ( between(1, 2, Rule), once(east_rule(Rule, Points, Example)) ), Score).
east_probability(Example, P) :- east_score(Example, Score), P is 1 / (1 + exp(1.5 - 0.9 * Score)).
==
*/

:- use_module(library(apply), [foldl/4, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, last/2, member/2, same_length/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../../base/clauses', [clause_parts/3, parts_clause/3]).
:- use_module('../../base/sets', [without_cover/3]).
:- use_module('../../prove/task', [clause_cover/4]).

%!  card_theory(+Card, +Targets:list, -Theory) is det.
%   Theory has the rules, then a clause for each `Name/Arity` of Targets, and then the score and the probability.
card_theory(Card, Targets, Theory) :-
    Card = card(Name, Rules, _, _, _),
    maplist(rule_clause(Name), Rules, RuleClauses),
    length(Rules, Count),
    other_clauses(Card, Count, Targets, Others),
    append(RuleClauses, Others, Theory).

rule_clause(Name, rule(Number, Points, Clause), Written) :-
    clause_parts(Clause, Example, Goals),
    named(Name, '_rule', [Number, Points, Example], Head),
    parts_clause(Head, Goals, Written).

named(Name, Suffix, Arguments, Goal) :-
    atom_concat(Name, Suffix, Functor),
    Goal =.. [Functor|Arguments].

other_clauses(card(Name, _, Threshold, Bias, Unit), Count, Targets, Clauses) :-
    findall((Head :- Scored, Score >= Threshold),
            ( member(Target/Arity, Targets), functor(Head, Target, Arity), named(Name, '_score', [Head, Score], Scored) ),
            Definitions),
    named(Name, '_score', [Example, Score], Scored),
    named(Name, '_rule', [Number, Points, Example], Fires),
    named(Name, '_probability', [Example, P], Probability),
    Offset is -Bias,
    maplist(copy_term,
            [ (Scored :- aggregate_all(sum(Points), ( between(1, Count, Number), once(Fires) ), Score)),
              (Probability :- Scored, P is 1 / (1 + exp(Offset - Unit * Score))) ],
            Sums),
    append(Definitions, Sums, Clauses).

%!  theory_card(+Theory, -Card) is semidet.
%   Succeeds if Theory has the form that card_theory/3 gives. A user may have changed its numbers or removed rules. The
%   numbers are read from the last clauses, and those clauses must then be just what card_theory/3 would write.
theory_card(Theory, Card) :-
    last(Theory, Last),
    subsumes_term((_ :- _, _ is 1 / (1 + exp(_ - _ * _))), Last),
    Last = (Head :- _, _ is 1 / (1 + exp(Offset - Unit * _))),
    callable(Head),
    functor(Head, Functor, 2),
    atom_concat(Name, '_probability', Functor),
    partition(is_rule_clause(Name), Theory, RuleClauses, Others),
    copy_term(Others, Copy),
    once(append(Definitions, [(_ :- aggregate_all(_, ( between(1, Count, _), _ ), _)), _], Copy)),
    Definitions = [(_ :- _, _ >= Threshold)|_],
    forall(member(Number, [Offset, Unit, Threshold, Count]), number(Number)),
    findall(Target/Arity, ( member((Defined :- _), Definitions), callable(Defined), functor(Defined, Target, Arity) ), Targets),
    Bias is -Offset,
    Card = card(Name, Rules, Threshold, Bias, Unit),
    other_clauses(Card, Count, Targets, Expected),
    maplist(=@=, Expected, Others),
    maplist(clause_rule(Count, Targets), RuleClauses, Rules),
    sort(1, @<, Rules, Distinct),
    same_length(Rules, Distinct).

is_rule_clause(Name, Clause) :-
    clause_parts(Clause, Head, _),
    named(Name, '_rule', [_, _, _], General),
    subsumes_term(General, Head).

clause_rule(Count, Targets, Written, rule(Number, Points, Clause)) :-
    copy_term(Written, Copy),
    clause_parts(Copy, Head, Goals),
    Head =.. [_, Number, Points, Example],
    integer(Number), 1 =< Number, Number =< Count,
    number(Points),
    callable(Example),
    functor(Example, Target, Arity),
    memberchk(Target/Arity, Targets),
    parts_clause(Example, Goals, Clause).

%!  points_text(+Points, -Text) is det.
%   Text has the sign of Points, as in `+3`.
points_text(Points, Text) :- ( Points > 0 -> atom_concat(+, Points, Text) ; Text = Points ).

%!  card_probability(+Card, +Score, -Probability) is det.
%   The probability that an example with this Score is positive.
card_probability(card(_, _, _, Bias, Unit), Score, Probability) :-
    Probability is 1 / (1 + exp(min(700, -Bias - Unit * Score))).

%!  card_cover(+Task, +Card, +Within, -Cover) is det.
%   The examples of Within whose score reaches the threshold.
card_cover(Task, Card, Within, Cover) :-
    Card = card(_, _, Threshold, _, _),
    card_scores(Task, Card, Within, Groups),
    findall(Sets, ( member(Score-Sets, Groups), Score >= Threshold ), Above),
    foldl(union, Above, 0-0, Cover).

%!  card_clause_cover(+Task, +Card, +Clause, +Within, -Cover, -Weight) is det.
%   Clause is a clause of Card's theory. A rule covers the examples that get its points, and its Weight is
%   `[weight(Points)]`. For any other clause Weight is `[]`. The clause for a target covers the examples that reach the
%   threshold, and the clauses for the score and the probability cover none.
card_clause_cover(Task, Card, Clause, Within, Cover, Weight) :-
    Card = card(Name, Rules, _, _, _),
    clause_parts(Clause, Head, Goals),
    (   is_rule_clause(Name, Clause)
    ->  arg(1, Head, Number),
        memberchk(rule(Number, Points, Rule), Rules),
        clause_cover(Task, Rule, Within, Cover),
        Weight = [weight(Points)]
    ;   Goals = [_, _ >= _]
    ->  clause_cover(Task, Head, Within, Matching),
        card_cover(Task, Card, Matching, Cover),
        Weight = []
    ;   Cover-Weight = (0-0)-[]
    ).

%!  card_scores(+Task, +Card, +Within, -Groups) is det.
%   Groups has a pair `Score-(Positives-Negatives)` for each score that examples of Within have, lowest first.
card_scores(Task, card(_, Rules, _, _, _), Within, Groups) :-
    foldl(add_rule(Task, Within), Rules, [0-Within], Groups).

% Each group splits into the examples that the rule covers and the others, and then groups of one score are joined.
add_rule(Task, Within, rule(_, Points, Clause), Groups0, Groups) :-
    clause_cover(Task, Clause, Within, Cover),
    findall(Part, ( member(Group, Groups0), group_part(Points, Cover, Group, Part), Part \= _-(0-0) ), Parts),
    keysort(Parts, Sorted),
    group_pairs_by_key(Sorted, Keyed),
    maplist(joined, Keyed, Groups).

group_part(Points, True-False, Score-(Positives-Negatives), Higher-(P-N)) :-
    Higher is Score + Points,
    P is Positives /\ True,
    N is Negatives /\ False.
group_part(_, Cover, Score-Sets, Score-Others) :- without_cover(Cover, Sets, Others).

joined(Score-[First|Others], Score-Sets) :- foldl(union, Others, First, Sets).

union(P1-N1, P2-N2, P-N) :- P is P1 \/ P2, N is N1 \/ N2.
