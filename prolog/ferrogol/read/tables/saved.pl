:- module(ferrogol_table_saved,
          [ write_schema/3,             % +Stream, +Problem, +Theory
            saved_schema/4,             % +File, +Terms, -Saved, -Theory
            new_data/6                  % +Pool, +Path, +Saved, +Module, -Table, -Ids
          ]).

/** <module> The schema that is saved with a theory, and the reading of new data by it

It is the fact `ferrogol_database(1, [Head|Schema])`, where 1 is the version of the format. It has only the
terms that the theory needs, so other columns and tables may change freely.
*/

:- use_module('../../base/clauses', [clause_parts/3]).
:- use_module('../../problem/problem', [problem_part/2]).
:- use_module(columns, [column_counts/3, column_values/3]).
:- use_module(facts, [assert_relation/2, row_ids/4, schema_relations/3]).
:- use_module(keys, [check_unique/2]).
:- use_module(messages, [database_fault/1]).
:- use_module(options, [find_name/4]).
:- use_module(roles, [ordered_reading/4]).
:- use_module(sources, [column_names/2, column_text/3, read_tables/5, table_column/3, table_named/3]).
:- use_module(library(apply), [include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2, select/3]).

%!  write_schema(+Stream, +Problem, +Theory) is det.
%   Writes the fact, with the terms for the predicates that Theory calls and for the links that those count.
write_schema(Out, Problem, Theory) :-
    problem_part(Problem, database(Head, Schema)),
    findall(Name, ( member(Clause, Theory), clause_parts(Clause, _, Goals), member(Goal, Goals), functor(Goal, Name, 2) ), Called),
    findall(Link, ( member(Name, Called), member(Count, Schema), count_link(Count, Link), arg(1, Count, Name) ), Used, Called),
    include(is_needed(Schema, Used), Schema, Needed),
    format(Out, "% How `ferrogol predict` reads new data for these rules.~nferrogol_database(1, [~n", []),
    Options = [quoted(true), spacing(next_argument), module(system), priority(999)],
    format(Out, "    ~W", [Head, Options]),
    forall(member(Term, Needed), format(Out, ",~n    ~W", [Term, Options])),
    format(Out, "~n]).~n~n", []).

count_link(count(_, Link), Link).
count_link(count(_, Link, _, _), Link).

is_needed(Schema, Used, Term) :-
    (   Term = key(Table, _)
    ->  once(( member(Other, Schema), Other \= key(_, _), is_needed(Schema, Used, Other), term_columns(Other, Table, _) ))
    ;   Term = target(_, _)
    ->  true
    ;   arg(1, Term, Name), memberchk(Name, Used)
    ).

% The columns that new data must have. The target's own is not among them.
term_columns(target(Table, _), Table, []).
term_columns(key(Table, Columns), Table, Columns).
term_columns(link(_, Table, Columns, _, _), Table, Columns).
term_columns(link(_, _, _, Parent, Columns), Parent, Columns).
term_columns(column(_, Table, Column, _), Table, [Column]).

%!  saved_schema(+File, +Terms, -Saved, -Theory) is semidet.
%   Saved is `[Head|Schema]` from the Terms of File, and Theory is the other terms. Fails if there is no schema.
saved_schema(File, Terms, Saved, Theory) :-
    select(Fact, Terms, Theory),
    subsumes_term(ferrogol_database(_, _), Fact),
    !,
    Fact = ferrogol_database(Version, Saved),
    ( Version == 1 -> true ; database_fault(schema_version(File, Version)) ),
    ( is_well_formed(Saved) -> true ; database_fault(damaged_schema(File)) ).

is_well_formed(Saved) :-
    ground(Saved),
    is_list(Saved),
    Saved = [Head|Schema],
    ( Head = binary(Name, _, _) ; Head = classes(Name, [_|Classes]), is_list(Classes) ),
    atom(Name),
    memberchk(target(_, _), Schema),
    forall(member(Term, Schema),
           (   count_link(Term, Link)
           ->  memberchk(link(Link, _, _, _, _), Schema)
           ;   once(term_columns(Term, _, _)),
               forall(Term = column(_, _, _, Reading), ( Reading == label ; readings(_, Both), memberchk(Reading, Both) )),
               forall(term_columns(Term, Table, Columns), ( is_list(Columns), memberchk(key(Table, _), Schema) ))
           )).

%!  new_data(+Pool, +Path, +Saved, +Module, -Table, -Ids) is det.
%   Asserts the facts of the database at Path in Module. Table is the target's, and Ids stand for its rows.
new_data(Pool, Path, [_|Saved], Module, Table, Ids) :-
    memberchk(target(Start, _), Saved),
    findall(want(Name), member(key(Name, _), Saved), Wanted),
    read_tables(Pool, Path, [only|Wanted], Found, Unread),
    findall(Name-Own, ( member(want(Name), Wanted), found_table(Saved, Found, Unread, Wanted, Name, Own) ), Pairs),
    findall(Own, ( member(_-Own, Pairs), is_dict(Own) ), Tables),
    findall(Cause, ( member(_-missing(Missing), Pairs), member(Cause, Missing) ), Causes),
    ( Causes == [] -> true ; database_fault(columns_differ(Causes)) ),
    table_named(Tables, Start, Table),
    memberchk(key(Start, Key), Saved),
    ( Key == [] -> true ; check_unique(Table, Key) ),
    maplist(with_present_reading(Tables), Saved, Schema),
    schema_relations(Schema, Tables, Relations),
    maplist(assert_relation(Module), Relations),
    row_ids(Schema, Tables, Start, Ids).

% Table is the one of Found that the schema calls Name, or else `missing(Causes)`. It is given the saved names, since the
% new ones may differ in case. If there is only one table, it may have any name.
found_table(Saved, Found, Unread, Wanted, Name, Table) :-
    maplist(get_dict(name), Found, Read),
    append(Read, Unread, Names),
    (   Wanted = [_], Names = [_] -> Outcome = found(Real), Read = [Real] ; looked_for(Name, Names, table, Outcome) ),
    (   Outcome = found(Real), table_named(Found, Real, Own)
    ->  findall(Column,
                (   member(Term, Saved), term_columns(Term, Name, Columns), member(Column, Columns)
                ;   member(count(_, Link, Column, _), Saved), memberchk(link(Link, Name, _, _, _), Saved)
                ),
                Repeated),
        sort(Repeated, Needed),
        with_saved_names(Own, Name, Needed, Table)
    ;   Outcome = missing(Cause)
    ->  Table = missing([Cause])
    ;   Table = missing([unknown_name(table, Name, [], Read)])
    ).

with_saved_names(Own, Name, Needed, Table) :-
    column_names(Own, Present),
    findall(Column-Outcome, ( member(Column, Needed), looked_for(Column, Present, column(Name), Outcome) ), Outcomes),
    (   findall(Cause, member(_-missing(Cause), Outcomes), Causes), Causes \== []
    ->  Table = missing(Causes)
    ;   table{text: Text0, labels: Labels0} :< Own,
        maplist(renamed(Outcomes), Text0, Text),
        maplist(renamed(Outcomes), Labels0, Labels),
        put_dict(_{name: Name, text: Text, labels: Labels}, Own, Table)
    ).

renamed(Outcomes, Real-Column, Name-Column) :- ( memberchk(Saved-found(Real), Outcomes) -> Name = Saved ; Name = Real ).

looked_for(Name, Names, Kind, Outcome) :-
    catch(( find_name(Name, Names, Kind, Real), Outcome = found(Real) ),
          error(_, ferrogol_database(Cause)),
          Outcome = missing(Cause)).

% New data may have another decimal mark, or another order of day and month. If their cells could be read either way, the
% saved reading is used.
with_present_reading(Tables, Term0, Term) :-
    (   Term0 = column(Name, TableName, Column, Saved),
        readings(Kind, Both),
        select(Saved, Both, [Other])
    ->  table_named(Tables, TableName, Table),
        column_text(Table, Column, Text),
        ordered_reading(Text, [Saved, Other], Outcome, Read),
        ( Outcome = reading(Reading) -> true ; Reading = Saved ),
        table_column(Table, Column, Labels),
        column_counts(Labels, Known, _),
        (   2 * Read >= Known
        ->  Term = column(Name, TableName, Column, Reading)
        ;   column_values(Labels, 1, [Cell-_]),
            database_fault(columns_differ([other_kind(TableName, Column, Kind, Cell)]))
        )
    ;   Term = Term0
    ).

readings(number, [decimal_point, decimal_comma]).
readings(date, [day_first, month_first]).
