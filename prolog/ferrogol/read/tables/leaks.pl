:- module(ferrogol_table_leaks, [leaks/5]).

/** <module> Finds leaks: columns that give the answer away

Such a column was often filled in after the answer was known, so rules that use it fail on new data.
*/

:- use_module(columns, [column_counts/3, column_values/2, looked_up/4, prediction_errors/4]).
:- use_module(library(lists), [max_list/2, member/2]).
:- use_module(library(pairs), [pairs_values/2]).

% A column is reported if it leaves at most this share of the errors that the commonest class would make.
most_errors(0.02).
% With fewer errors to begin with, a column could remove them all by chance.
least_errors(5).

%!  leaks(+Schema, +Relations, +Ids, +Classes, -Leaks) is det.
%
%   Leaks are `leak(Name, Errors, Rows)` for the predicates that alone give the class of nearly all
%   rows. Ids and Classes are columns of the target's table. The tables linked to it are checked too.

leaks(Schema, Relations, Ids, Classes, Leaks) :-
    memberchk(target(Target, _), Schema),
    findall(leak(Name, Errors, Rows),
            ( member(Relation, Relations),
              Relation = relation(Name, Kind, _, _, _, _),
              Kind \== link,
              once(( beside_classes(Schema, Relations, Target-Ids, Classes, Relation, Values-Labels),
                     predicts_class(Kind, Values, Labels, Errors, Rows) )) ),
            Leaks).

% Lines up the relation's values with the classes. If the relation is of a linked table, the parent's cells are looked up
% for each row of the child.
beside_classes(_, _, Target-_, Classes, relation(_, _, Target, _, _, Values), Values-Classes).
beside_classes(Schema, Relations, Target-Ids, Classes, relation(_, _, Table, _, OwnIds, Values), Columns) :-
    Table \== Target,
    member(link(Link, Child, _, Parent, _), Schema),
    memberchk(relation(Link, _, _, _, _, Parents), Relations),
    (   Child-Parent == Target-Table
    ->  looked_up(Parents, OwnIds, Values, Found),
        Columns = Found-Classes
    ;   Child-Parent == Table-Target
    ->  looked_up(Parents, Ids, Classes, Found),
        Columns = Values-Found
    ).

predicts_class(Kind, Values, Classes, Errors, Rows) :-
    column_counts(Classes, Rows, _),
    column_values(Classes, Pairs),
    pairs_values(Pairs, Counts),
    max_list(Counts, Commonest),
    least_errors(Least),
    Rows - Commonest >= Least,
    (   Kind == category
    ->  column_counts(Values, _, Distinct), 4 * Distinct =< Rows,
        prediction_errors(Values, value, Classes, Errors)
    ;   prediction_errors(Values, interval, Classes, Errors)
    ),
    most_errors(Share),
    Errors =< Share * (Rows - Commonest).
