:- module(ferrogol_cli_loading,
          [ load_for_command/4,         % +Path, +Flags, +Options, -Problem
            database_flag/4,            % ?Flag, ?Type, ?Value, ?Help
            keep_going_help/1           % -Text
          ]).

/** <module> Loads the problem that a command names
*/

:- use_module(library(lists), [append/3, member/2]).
:- use_module('../problem/problem', [problem_part/2]).
:- use_module('../read/errors', [can_read_on/1]).
:- use_module('../read/read', [load_problem/3]).
:- use_module('../read/tables/detection', [is_database/1]).
:- autoload(database, [check_not_input/3, print_column_roles/1]).

%!  load_for_command(+Path, +Flags, +Options, -Problem) is det.
%
%   As load_problem/3, and obeys `--keep-going` among the command's Flags. An error that the flag would have
%   passed over names it. For a database, it obeys the flags of database_flag/4, and prints what each column is for.

load_for_command(Path, Flags, Options0, Problem) :-
    findall(Flag, ( member(Flag, Flags), functor(Flag, Name, 1), database_flag(Name, _, _, _) ), ForDatabase),
    (   ForDatabase = [Flag|_], \+ memberchk(target(_), Flags), \+ is_database(Path)
    ->  functor(Flag, Name, _),
        throw(ferrogol_usage("--~w is for a database, and needs --target", [Name]))
    ;   ForDatabase == [] -> true
    ;   check_not_input(Path, [], Flags)
    ),
    append(ForDatabase, Options0, Options),
    (   memberchk(keep_going(true), Flags) -> Action = warning ; Action = error ),
    catch(load_problem(Path, Problem, [on_error(Action)|Options]), error(Formal, Context),
          (   can_read_on(error(Formal, Context))
          ->  throw(ferrogol_bad_clause(error(Formal, Context)))
          ;   throw(error(Formal, Context))
          )),
    ( problem_part(Problem, column_roles(Tables)) -> print_column_roles(Tables) ; true ).

%!  database_flag(?Flag, ?Type, ?Value, ?Help) is nondet.
%
%   Flag says how to read a database. It becomes the option of load_problem/3 with the same name.

database_flag(target,   atom,    'TABLE.COLUMN', "The column of a database to predict").
database_flag(positive, atom,    'CLASS',        "Learn rules for this class of the target, against the others").
database_flag(key,      atom,    'TABLE.COLUMN', "A table's key, with commas between several columns; may be repeated").
database_flag(link,     atom,    'TABLE.COLUMN=PARENT', "A column that refers to the table PARENT; may be repeated").
database_flag(ignore,   atom,    'TABLE.COLUMN', "Leave out a column, or a whole TABLE; may be repeated").
database_flag(category, atom,    'TABLE.COLUMN', "Use a column's values as constants; may be repeated").
database_flag(sample,   natural, 'ROWS',         "Search on about so many rows of a larger target table").

%!  keep_going_help(-Text:string) is det.
%
%   Describes the flag for `--help`.

keep_going_help("Report each clause that cannot be read, and go on without it").

:- multifile prolog:message//1.

prolog:message(ferrogol_bad_clause(Error)) -->
    prolog:translate_message(Error),
    [ nl, 'With --keep-going, such a clause is reported and left out.' ].
