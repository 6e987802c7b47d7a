:- module(ferrogol_table_messages,
          [ database_fault/1,           % +Cause
            database_warning/1,         % +Cause
            role_text/2                 % +Role, -Text
          ]).

/** <module> The errors and warnings about a database, and the words for the roles of its columns
*/

:- use_module(library(lists), [append/3, member/2]).

%!  database_fault(+Cause) is det.
%   Throws an existence error for a name that does not exist, and otherwise a domain error.
database_fault(Cause) :-
    (   Cause = unknown_name(Kind, Name, _, _) -> functor(Kind, Type, _), Formal = existence_error(Type, Name)
    ;   Cause = no_file(Path) -> Formal = existence_error(source_sink, Path)
    ;   functor(Cause, Name, _), Formal = domain_error(database, Name)
    ),
    throw(error(Formal, ferrogol_database(Cause))).

%!  database_warning(+Cause) is det.
database_warning(Cause) :- print_message(warning, ferrogol_database(Cause)).

%!  role_text(+Role, -Text) is det.
%   Text tells the user what a column was taken for.
role_text(Role, Text) :- once(role(Role, Format, Arguments)), format(string(Text), Format, Arguments).

role(target, "target", []).
role(target(binary(_, Positive, _)), "target, with rules for the class ~w", [Positive]).
role(target(classes(_, Classes)), "target, with ~D classes", [Count]) :- length(Classes, Count).
role(key, "key", []).
role(category, "category", []).
role(link(Parents), "link to ~w", [Names]) :- atomic_list_concat(Parents, ' and ', Names).
role(ordered(decimal_point), "number", []).
role(ordered(decimal_comma), "number, with a decimal comma", []).
role(ordered(day_first), "date", []).
role(ordered(month_first), "date, with the month first", []).
role(doubtful(_, Role), "~w; a doubtful link", [Text]) :- role_text(Role, Text).
role(unused(Why), "not used: ~w", [Text]) :-
    memberchk(Why-Text, [ empty-"empty", constant-"one value", identifier-"an identifier", text-"free text", ignored-"ignored",
                          varied-"its values seldom repeat", unreached-"too far from the target, or not linked to it",
                          copy-"a copy of the target", ambiguous(_)-"ambiguous" ]).

:- multifile prolog:message//1.

prolog:message(error(_, Context)) --> { nonvar(Context), Context = ferrogol_database(Cause) }, cause(Cause).
prolog:message(ferrogol_database(Cause)) --> cause(Cause).

cause(no_file(Path)) --> [ 'There is no file or folder ~w'-[Path] ].
cause(no_tables(Path)) --> [ '~w has no tables. A database is a SQLite file, a folder of CSV files, or one CSV file'-[Path] ].
cause(empty_file(File)) --> [ '~w is empty, and is left out'-[File] ].
cause(repeated_table(Path, Name)) --> [ '~w has two files for the table "~w"'-[Path, Name] ].
cause(no_target(Path, Columns)) -->
    { findall(Name, ( member(Table-Column, Columns), atomic_list_concat([Table, Column], '.', Name) ), Names) },
    [ '~w is a database. Name the column to predict, with --target TABLE.COLUMN or the option target(Table, Column).'-[Path], nl,
      'The columns are: ' ], names(Names).
cause(unknown_name(Kind, Given, Hint, Names)) -->
    { functor(Kind, Noun, _), ( Noun == class -> Plural = classes ; atom_concat(Noun, s, Plural) ) },
    (   { Kind = column(Table) }
    ->  [ 'The table "~w" has no column "~w".'-[Table, Given] ]
    ;   [ 'There is no ~w "~w".'-[Noun, Given] ]
    ),
    ( { Hint = [Near] } -> [ ' Did you mean "~w"?'-[Near] ] ; [] ),
    [ nl, 'The ~w are: '-[Plural] ], names(Names).
cause(ambiguous_column(Name, Tables)) -->
    [ 'Write TABLE.~w, because that column is in several tables: '-[Name] ], names(Tables).
cause(not_one_column(Text)) --> [ '"~w" should name one column, as TABLE.COLUMN'-[Text] ].
cause(link_syntax(Text)) --> [ 'Write the link "~w" as TABLE.COLUMN=PARENT or TABLE.COLUMN=PARENT.COLUMN'-[Text] ].
cause(link_width(Link)) -->
    { Link = link(Table, Columns, Parent, _) },
    columns(Table, Columns), [ ' does not match the key of "~w". Name as many of its columns, as in =~w.COLUMN'-[Parent, Parent] ].
cause(target_used(Table, Column)) -->
    columns(Table, [Column]), [ ' is the target, so it cannot be part of a key or a link' ].
cause(not_a_key(Table, Columns, Flaw)) -->
    columns(Table, Columns), [ ' cannot be a key, because ' ],
    ( { Flaw = repeats(Value, Count) } -> [ '~D rows have the value ~w'-[Count, Value] ] ; [ 'it is missing in some rows' ] ).
cause(parent_not_unique(link(Table, Columns, Parent, Referred))) -->
    [ 'The link from ' ], columns(Table, Columns), [ ' is not used, because values of ' ], columns(Parent, Referred), [ ' repeat' ].
cause(few_found(link(Table, Columns, Parent, Referred), Share)) -->
    [ 'Only ~0f% of the cells of '-[floor(100 * Share)] ], columns(Table, Columns), [ ' are found in ' ], columns(Parent, Referred).
cause(doubtful_link(Table, Column, Parents)) -->
    { findall(Text,
              ( member(Parent-Share, Parents),
                format(atom(Text), '~w (~0f% of its cells are keys there)', [Parent, floor(100 * Share)]) ),
              Texts),
      atomic_list_concat(Texts, ' or ', Choices),
      ( Parents = [Only-_] -> true ; Only = 'TABLE' ) },
    [ '~w.~w may be a link to ~w.'-[Table, Column, Choices], nl,
      'It is not followed. If it is a link, say so with --link ~w.~w=~w'-[Table, Column, Only] ].
cause(ambiguous_cell(Table, Column, Cell)) -->
    [ '~w.~w is not used, because cells such as "~w" can be read in two ways.'-[Table, Column, Cell], nl,
      'Save numbers with a decimal point and no thousands separator, and dates as YYYY-MM-DD.' ].
cause(unread_cells(Table, Column, Kind, Count, Cell)) -->
    [ '~w.~w holds ~ws, so its other cells, such as "~w", count as missing (~D in all)'-[Table, Column, Kind, Cell, Count] ].
cause(leak(Source, Errors, Rows)) -->
    (   { Source = column(Table, Column) }
    ->  { atomic_list_concat([Table, Column], '.', Name) }, [ '~w'-[Name] ]
    ;   { Source = count(Name) }, [ 'The number of rows in ~w'-[Name] ]
    ),
    [ ' gives the answer away: alone, it is right for ~D of ~D rows.'-[Rows - Errors, Rows], nl,
      'If it is known only after the answer is, leave it out with --ignore ~w'-[Name] ].
cause(class_count(Target, Count, Classes, Most)) -->
    [ 'The target ~w has '-[Target] ],
    (   { Count =:= 0 } -> [ 'no values, so there is nothing to learn' ]
    ;   { Classes = [Only] } -> [ 'only one class, "~w". Learning needs rows of at least two classes'-[Only] ]
    ;   [ '~D different values, and the limit is ~D classes. Ferrogol predicts classes, so group the values first'-[Count, Most] ]
    ).
cause(too_many_examples(Rows, Classes, Most)) -->
    [ '~D rows of ~D classes give more than ~D examples. Learn one class at a time, with --positive'-[Rows, Classes, Most] ].
cause(nothing_to_learn_from(Table, Column, Roles)) -->
    [ 'There is no column to predict ~w.~w from. A column can be made usable with --category or --link.'-[Table, Column] ],
    roles(Roles).
cause(columns_differ(Missing)) -->
    [ 'The data differ from those that the theory was learned from.' ], causes(Missing).
cause(other_kind(Table, Column, Kind, Cell)) -->
    [ '~w.~w should hold ~ws, but has cells such as "~w"'-[Table, Column, Kind, Cell] ].
cause(no_schema(File)) -->
    [ '~w was not learned from a database: it has no ferrogol_database/2 fact.'-[File], nl,
      'Save a theory with: ferrogol learn DATABASE --target TABLE.COLUMN --output FILE' ].
cause(damaged_schema(File)) --> [ 'The ferrogol_database/2 fact in ~w is damaged'-[File] ].
cause(schema_version(File, Version)) -->
    [ '~w describes its database in version ~q of the format, and this release reads version 1'-[File, Version] ].

causes([]) --> [].
causes([Cause|Causes]) --> [ nl ], cause(Cause), causes(Causes).

roles([]) --> [].
roles([role(Table, Column, Role)|Roles]) -->
    { role_text(Role, Text) }, [ nl, '  ~w.~w: ~w'-[Table, Column, Text] ], roles(Roles).

columns(Table, Columns) --> { atomic_list_concat(Columns, ',', Names) }, [ '~w.~w'-[Table, Names] ].

names(Names) -->
    { ( length(Shown, 40), append(Shown, [_|_], Names) -> More = ', ...' ; Shown = Names, More = '' ),
      atomic_list_concat(Shown, ', ', Text) },
    [ '~w~w'-[Text, More] ].
