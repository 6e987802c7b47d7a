:- module(ferrogol_prediction,
          [ load_classifier/4,          % +Head, +Theory, +Module, -Classifier
            classify_row/3              % +Classifier, +Row, -Prediction
          ]).

/** <module> Classifies rows by a saved theory, in plain Prolog

New rows have no class, so they are not examples, and the engine is not used. The classes are chosen as in
methods/tables/classes.pl. read/tables/target.pl describes a Head.
*/

:- use_module('../base/clauses', [clause_parts/3, goals_body/2]).
:- use_module('../methods/weighted/card', [card_probability/3, theory_card/2]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2, nth1/3, sum_list/2]).
:- use_module(library(pairs), [pairs_keys/2, pairs_keys_values/3]).

%!  load_classifier(+Head, +Theory, +Module, -Classifier) is det.
%   Module has the facts of the database. It gets the clauses of Theory, and `'$fires'(Example, Number, Points)`, which
%   holds if the rule with that number covers Example.
load_classifier(Head, Theory, Module, classifier(Head, Module, Card)) :-
    (   theory_card(Theory, Card)
    ->  arg(2, Card, Rules)
    ;   Card = none,
        forall(member(Clause, Theory), assertz(Module:Clause)),
        findall(rule(Number, 0, Clause), nth1(Number, Theory, Clause), Rules)
    ),
    dynamic(Module:'$fires'/3),
    forall(( member(rule(Number, Points, Clause), Rules), clause_parts(Clause, Example, Goals) ),
           ( goals_body(Goals, Body), assertz(Module:('$fires'(Example, Number, Points) :- ( Body -> true ))) )).

%!  classify_row(+Classifier, +Row, -Prediction) is det.
%   Prediction is `prediction(Class, Probability, Rules)`. Rules are the numbers of the rules that decided. The
%   probability is that of Class, or `none` if the theory is not a score card.
classify_row(classifier(Head, Module, Card), Row, Prediction) :-
    (   Card == none
    ->  first_rule(Head, Module, Row, Prediction)
    ;   likeliest(Head, Module, Card, Row, Prediction)
    ).

first_rule(binary(Name, Positive, Negative), Module, Row, prediction(Class, none, Rules)) :-
    Example =.. [Name, Row],
    ( Module:'$fires'(Example, Number, _) -> Class-Rules = Positive-[Number] ; Class-Rules = Negative-[] ).
first_rule(classes(Name, [Commonest|_]), Module, Row, prediction(Class, none, Rules)) :-
    Example =.. [Name, Row, Class],
    ( Module:'$fires'(Example, Number, _) -> Rules = [Number] ; Class-Rules = Commonest-[] ).

likeliest(binary(Name, Positive, Negative), Module, Card, Row, prediction(Class, Probability, Rules)) :-
    Example =.. [Name, Row],
    score(Module, Example, Score, Rules),
    card_probability(Card, Score, OfPositive),
    arg(3, Card, Threshold),
    ( Score >= Threshold -> Class-Probability = Positive-OfPositive ; Class = Negative, Probability is 1 - OfPositive ).
likeliest(classes(Name, Classes), Module, Card, Row, prediction(Class, Probability, Rules)) :-
    findall(Score-(Any-Fired),
            ( member(Any, Classes), Example =.. [Name, Row, Any], score(Module, Example, Score, Fired) ),
            Scored),
    sort(1, @>=, Scored, Sorted),
    Sorted = [_-(Class-Rules)|_],
    pairs_keys(Sorted, Scores),
    maplist(card_probability(Card), Scores, [Highest|Others]),
    sum_list([Highest|Others], Total),
    Probability is Highest / Total.

score(Module, Example, Score, Rules) :-
    findall(Number-Points, Module:'$fires'(Example, Number, Points), Pairs),
    pairs_keys_values(Pairs, Rules, AllPoints),
    sum_list(AllPoints, Score).
