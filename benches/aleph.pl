:- module(aleph_runs, [aleph_cost/5]).

/** <module> Runs Aleph as a process
*/

:- use_module(measure, [process_cost/5]).

%!  aleph_cost(+Aleph, +Stem, +TheoryFile, -Seconds, -Megabytes) is det.
aleph_cost(Aleph, Stem, TheoryFile, Seconds, Megabytes) :-
    format(atom(Goal), "~q", [(consult(Aleph), read_all(Stem), set(verbosity, 0), induce, write_rules(TheoryFile))]),
    current_prolog_flag(executable, Prolog),
    process_cost(Prolog, ['-f', none, '-q', '-g', Goal, '-t', halt], _, Seconds, Megabytes).
