/* Aleph's own examples, with the command that each is meant for. One script runs on both systems, as a whole process.

   ALEPH=aleph_orig.pl swipl -p library=prolog benches/aleph_commands.pl [EXAMPLE]...

   The examples are those of Aleph's pack, in the folder `examples` beside its source. A result is the last
   "[Training set summary]" that the run prints, with the number of rules, features or modes.
*/
:- use_module(measure, [aleph_file/1, process_cost/5, project_file/2]).

:- initialization(main, main).

example('trains/train', induce).
example('trains/train', ( set(search, rls), induce )).
example('trains/train', ( set(search, ils), induce )).
example('trains/train', ( set(refine, auto), induce )).
example('trains/train', ( set(check_useless, true), set(permute_bottom, true), set(nreduce_bottom, true), induce )).
example('trains/train', ( set(samplesize, 4), set(resample, 4), set(permute_bottom, true), set(nreduce_bottom, true),
                          set(search, false), induce )).
example('recursion/mem', induce).
example('posonly/animals', induce).
example('refine/train', induce).
example('good/train', induce).
example('numbers/guess', induce).
example('numbers/ineq', induce).
example('numbers/line', induce).
example('numbers/miline', induce).
example('interactive/mem',
        ( open_string("mem(1, [1]). overgeneral. none. ok. ok. none. mem(1, [2, 1]). \c
                       overgeneral because not(mem(1, [2, 3])). none. ok. ok. none. none. ", Replies),
          set_input(Replies),
          induce_incremental )).
example('modes/train', induce_modes).
example('features/train', induce_features).
example('tree/animals', induce_tree).
example('tree/weather', induce_tree).

main(Names) :-
    ( aleph_file(Aleph) -> true ; format(user_error, "Set ALEPH to the path of aleph_orig.pl.~n", []), halt(2) ),
    project_file('as-aleph/aleph_orig.pl', Ferrogol),
    format("| Example | Command | Seconds | Result | Aleph's seconds | Aleph's result | Ratio |~n|---|---|--:|---|--:|---|--:|~n"),
    forall(( example(Name, Command), ( Names == [] -> true ; memberchk(Name, Names) ) ),
           ( absolute_file_name(examples/Name, Stem, [relative_to(Aleph)]),
             run(Ferrogol, Stem, Command, Ours, OurResult),
             run(Aleph, Stem, Command, Theirs, TheirResult),
             comma_list(Command, Goals),
             findall(Word, ( member(Goal, Goals), command_word(Goal, Word) ), Words),
             atomic_list_concat(Words, ', ', Shown),
             format("| ~w | ~w | ~2f | ~w | ~2f | ~w | ~1f |~n", [Name, Shown, Ours, OurResult, Theirs, TheirResult, Theirs / Ours]),
             flush_output )).

command_word(set(Name, Value), Word) :- format(atom(Word), "~w=~w", [Name, Value]).
command_word(Goal, Goal) :- atom(Goal).

run(System, Stem, Command, Seconds, Result) :-
    file_directory_name(Stem, Folder),
    file_base_name(Stem, Base),
    format(atom(Goal), "~q", [( consult(System), working_directory(_, Folder), read_all(Base),
                                catch(ignore(Command), error(_, _), writeln('[stopped]')) )]),
    current_prolog_flag(executable, Prolog),
    process_cost(Prolog, ['-f', none, '-q', '-g', Goal, '-t', halt], Output, Seconds, _),
    split_string(Output, "\n", " ", Lines),
    findall(Counts, ( member(Line, Lines), string_concat("[Training set summary] ", Counts, Line) ), Summaries),
    ( last(Summaries, Summary) -> true ; Summary = "" ),
    aggregate_all(count, ( member(Line, Lines), is_item(Line) ), Items),
    ( memberchk("[stopped]", Lines) -> Result = error ; format(string(Result), "~d ~w", [Items, Summary]) ).

is_item(Line) :- once(( member(Start, ["[Rule ", "feature(", "mode(", "modeb(", "modeh("]), string_concat(Start, _, Line) )).
