/* The transitive closure of a chain, as a sorted list: least_model/2, SWI-Prolog's tabling, and gringo.
   Each runs as a whole process, and gringo's text is only counted. `large` times ten million atoms instead.

       swipl -p library=prolog benches/closure.pl [large]
*/
:- autoload(measure, [process_cost/5, project_file/2]).
:- initialization(main, main).

main([]) :-
    maplist(cost(1414), [ferrogol, tabling, gringo], [Ours, Tabling, Gringo]),
    Over is Tabling / Ours, OverGringo is Gringo / Ours,
    format("least_model/2 is ~1f times as fast as tabling, and ~1f times as fast as gringo.~n", [Over, OverGringo]).
main([large]) :-
    maplist([Edges, Seconds]>>cost(Edges, ferrogol, Seconds), [1414, 4472], _).
main([run, ferrogol, Text]) :-
    use_module(library(ferrogol), [least_model/2]),
    edges(Text, Edges),
    rules(Rules),
    append(Rules, Edges, Theory),
    ferrogol:least_model(Theory, Model),
    length(Model, Count),
    writeln(Count).
main([run, tabling, Text]) :-
    edges(Text, Edges),
    rules(Rules),
    table(closure:path/2),
    forall(( member(Clause, Edges) ; member(Clause, Rules) ), assertz(closure:Clause)),
    findall(Atom, ( member(Atom, [edge(_, _), path(_, _)]), call(closure:Atom) ), Atoms),
    sort(Atoms, Model),
    length(Model, Count),
    writeln(Count).

rules([(path(X, Y) :- edge(X, Y)), (path(X, Z) :- path(X, Y), edge(Y, Z))]).

edges(Text, Edges) :-
    atom_number(Text, Count),
    findall(edge(From, To), ( between(1, Count, From), To is From + 1 ), Edges).

cost(Edges, System, Seconds) :-
    command(System, Edges, Program, Arguments),
    findall(Time-(Peak-Text), ( ( Edges > 2000 -> true ; between(1, 3, _) ), process_cost(Program, Arguments, Text, Time, Peak) ), Runs),
    min_member(Seconds-(Megabytes-Output), Runs),
    split_string(Output, "", " \n", [Count]),
    format("~w~t~10|~t~w atoms~16+~t~2f s~10+~t~0f MB~10+~n", [System, Count, Seconds, Megabytes]).

command(gringo, Edges, sh, ['-c', 'echo "$0" | gringo --text | wc -l', Source]) :-
    absolute_file_name(path(gringo), _, [access(execute)]),
    !,
    rules(Rules),
    with_output_to(atom(Source), ( format("edge(X, X + 1) :- X = 1..~d.~n", [Edges]), maplist(portray_clause, Rules) )).
command(System, Edges, Prolog, ['-f', none, '-p', Library, Script, run, System, Edges]) :-
    current_prolog_flag(executable, Prolog),
    project_file(prolog, Directory),
    atom_concat('library=', Directory, Library),
    project_file('benches/closure.pl', Script).
