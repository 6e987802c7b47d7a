:- module(ferrogol_cli_database,
          [ print_column_roles/1,       % +Tables
            check_not_input/3           % +Database, +OtherInputs, +Flags
          ]).

/** <module> What the commands that read a database share
*/

:- use_module('../read/tables/messages', [role_text/2]).
:- use_module('../read/tables/sources', [database_files/2]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(lists), [append/3, member/2]).

%!  print_column_roles(+Tables) is det.
%   Tells on standard error what each column was taken for. Tables are from the problem's part column_roles/1.
print_column_roles(Tables) :-
    aggregate_all(max(Length), ( member(table(_, _, Roles), Tables), member(Name-_, Roles), atom_length(Name, Length) ), Longest),
    Tab is min(Longest, 30) + 3,
    forall(member(Table, Tables), print_table(Table, Tab)),
    nl(user_error).

print_table(unread(Name), _) :-
    format(user_error, "~w: not read, since it is a view, or is ignored or empty~n", [Name]).
print_table(table(Name, Rows, Roles), Tab) :-
    (   forall(member(_-Role, Roles), Role == unused(unreached))
    ->  role_text(unused(unreached), Text),
        format(user_error, "~w (~D rows): ~w~n", [Name, Rows, Text])
    ;   format(user_error, "~w (~D rows)~n", [Name, Rows]),
        forall(( member(Column-Role, Roles), role_text(Role, Text) ), format(user_error, "  ~w~t~*| ~w~n", [Column, Tab, Text]))
    ).

%!  check_not_input(+Database, +OtherInputs, +Flags) is det.
%   Throws a usage error if `--output` or `--report` names a file of Database, or one of OtherInputs.
check_not_input(Database, OtherInputs, Flags) :-
    database_files(Database, Files),
    append(Files, OtherInputs, Inputs),
    (   ( member(output(Output), Flags) ; member(report(Output), Flags) ),
        member(Input, Inputs),
        exists_file(Input),
        same_file(Input, Output)
    ->  throw(ferrogol_usage("writing to ~w would overwrite the input ~w", [Output, Input]))
    ;   true
    ).
