:- module(ferrogol_table_target,
          [ target_head/4,              % +Options, +Table, +Column, -Head
            with_new_classes/3,         % +Head0, +Classes, -Head
            target_parts/6              % +Head, +Schema, +Rows, +Ids, +Classes, -Parts
          ]).

/** <module> The predicate to learn, and its examples

A _head_ describes that predicate, in one of two forms:

  - `binary(churned, yes, no)` stands for `churned(Row)`, which is true if the row's class is `yes`;
  - `classes(species, [adelie, gentoo, chinstrap])` stands for `species(Row, Class)`. The commonest class comes first.

A row with no class is not an example.
*/

:- use_module(columns, [column_counts/3, column_values/3, known_row/3]).
:- use_module(messages, [database_fault/1]).
:- use_module(names, [free_name/4, name_words/2, predicate_name/3]).
:- use_module(options, [find_name/4]).
:- use_module(sources, [table_column/3]).
:- use_module(library(lists), [append/3, member/2, selectchk/3]).
:- use_module(library(pairs), [pairs_keys/2]).

most_classes(50).
most_examples(10_000_000).

%!  target_head(+Options, +Table, +Column, -Head) is det.
%   The option `positive(Class)` makes a binary head. With more than two classes, Negative is such as `'not gold'`.
target_head(Options, Table, Column, Head) :-
    table_column(Table, Column, Cells),
    column_counts(Cells, Known, Count),
    most_classes(Most),
    column_values(Cells, Most, Pairs),
    msort(Pairs, ByName),
    sort(2, @>=, ByName, BySize),
    pairs_keys(BySize, Classes),
    atomic_list_concat([Table.name, Column], '.', Target),
    ( between(2, Most, Count) -> true ; database_fault(class_count(Target, Count, Classes, Most)) ),
    name_words(Column, Words),
    (   positive_class(Options, Words, Pairs, Positive)
    ->  ( selectchk(Positive, Classes, [Negative]) -> true ; format(atom(Negative), "not ~w", [Positive]) ),
        ( means_yes(Words, Positive), Count =:= 2 -> All = Words ; name_words(Positive, More), append(Words, More, All) ),
        Head = binary(Name, Positive, Negative)
    ;   most_examples(MostExamples),
        ( Known * Count =< MostExamples -> true ; database_fault(too_many_examples(Known, Count, MostExamples)) ),
        All = Words,
        Head = classes(Name, Classes)
    ),
    head_name(Table.name, All, Name).

% Without the option, it is the one of two classes that means yes, or else the rarer. Fails if there are more than two.
positive_class(Options, Words, Pairs, Positive) :-
    (   memberchk(positive(Given), Options)
    ->  findall(Text-Class, ( member(Class-_, Pairs), format(atom(Text), "~w", [Class]) ), Texts),
        pairs_keys(Texts, Names),
        format(atom(Written), "~w", [Given]),
        find_name(Written, Names, class, Name),
        memberchk(Name-Positive, Texts)
    ;   Pairs = [First-FirstCount, Second-SecondCount],
        (   member(Positive, [First, Second]), means_yes(Words, Positive)
        ->  true
        ;   ( FirstCount-First @< SecondCount-Second -> Positive = First ; Positive = Second )
        )
    ).

means_yes(Words, Class) :-
    downcase_atom(Class, Lower),
    ( memberchk(Lower, [yes, y, true, t, '1', +, positive, pos, ja, oui, si]) -> true ; name_words(Class, Words) ).

% A name such as `close` or `number` has a meaning in Prolog, and then takes the table's name before it.
head_name(Table, Words, Name) :-
    atomic_list_concat(Words, '_', Short),
    (   Short \== '', free_name(Short, Short, [], _)
    ->  Name = Short
    ;   predicate_name(Table, Words, Long),
        free_name(Long, Name, [], _)
    ).

%!  with_new_classes(+Head0, +Classes, -Head) is det.
%   Head is Head0 with any further classes that the column Classes has.
with_new_classes(binary(Name, Positive, Negative), _, binary(Name, Positive, Negative)).
with_new_classes(classes(Name, Old), Cells, classes(Name, Classes)) :-
    most_classes(Most),
    column_counts(Cells, _, Count),
    ( Count =< Most -> true ; database_fault(class_count(Name, Count, [], Most)) ),
    column_values(Cells, Most, Pairs),
    findall(Class, ( member(Class-_, Pairs), \+ memberchk(Class, Old) ), New),
    append(Old, New, Classes).

%!  target_parts(+Head, +Schema, +Rows, +Ids, +Classes, -Parts) is det.
%   Parts has the examples for the columns Ids and Classes, in the order that rows.pl describes, and
%   `database(Head, Schema)`.
target_parts(Head, Schema, Rows, Ids, Cells, [positives(Positives), negatives(Negatives), database(Head, Schema)|More]) :-
    target_examples(Head, Rows, Ids, Cells, Positives, Negatives),
    ( Head = classes(_, Classes) -> length(Classes, Count), More = [class_count(Count)] ; More = [] ).

target_examples(binary(Name, Positive, _), Rows, Ids, Cells, Positives, Negatives) :-
    Example =.. [Name, Id],
    findall(Example, known_row([Ids, Cells], Rows, row(Id, Positive)), Positives),
    findall(Example, ( known_row([Ids, Cells], Rows, row(Id, Class)), Class \== Positive ), Negatives).
target_examples(classes(Name, Classes), Rows, Ids, Cells, Positives, Negatives) :-
    Example =.. [Name, Id, Class],
    findall(Example, known_row([Ids, Cells], Rows, Example), Positives),
    findall(Example, ( known_row([Ids, Cells], Rows, row(Id, Own)), member(Class, Classes), Class \== Own ), Negatives).
