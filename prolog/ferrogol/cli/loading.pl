:- module(ferrogol_cli_loading,
          [ load_for_command/4,         % +Path, +Flags, +Options, -Problem
            keep_going_help/1           % -Text
          ]).

/** <module> Loads the problem that a command names
*/

:- use_module('../read/errors', [can_read_on/1]).
:- use_module('../read/read', [load_problem/3]).

%!  load_for_command(+Path, +Flags, +Options, -Problem) is det.
%
%   As load_problem/3, and obeys `--keep-going` among the command's Flags. An error that the flag would have
%   passed over names it.

load_for_command(Path, Flags, Options, Problem) :-
    (   memberchk(keep_going(true), Flags) -> Action = warning ; Action = error ),
    catch(load_problem(Path, Problem, [on_error(Action)|Options]), error(Formal, Context),
          (   can_read_on(error(Formal, Context))
          ->  throw(ferrogol_bad_clause(error(Formal, Context)))
          ;   throw(error(Formal, Context))
          )).

%!  keep_going_help(-Text:string) is det.
%
%   Describes the flag for `--help`.

keep_going_help("Report each clause that cannot be read, and go on without it").

:- multifile prolog:message//1.

prolog:message(ferrogol_bad_clause(Error)) -->
    prolog:translate_message(Error),
    [ nl, 'With --keep-going, such a clause is reported and left out.' ].
