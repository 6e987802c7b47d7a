% saturate/4 with layers(2) on every molecule of mutagenesis, with the background loaded in a module.

:- use_module(library(ferrogol)).
:- use_module(measure).

:- op(500, fy, [#, *]).

:- initialization(main, main).

main :-
    task_terms(b, Terms),
    forall(( member(Clause, Terms), Clause \= (:- _) ), assertz(mutagenesis:Clause)),
    task_terms(f, Examples),
    Examples = [First|_],
    seconds(saturation_size(First, _), Loading),
    findall(Milliseconds-Size,
            ( member(Example, Examples), seconds(saturation_size(Example, Size), Seconds), Milliseconds is 1000 * Seconds ),
            Runs),
    pairs_keys_values(Runs, Times, Sizes),
    length(Times, Count),
    median(Times, Median),
    max_list(Times, Slowest),
    sum_list(Sizes, Literals),
    format("~d molecules: median ~1f ms, slowest ~1f ms, ~1f literals each. The first call took ~1f ms.~n",
           [Count, Median, Slowest, Literals / Count, 1000 * Loading]).

task_terms(Extension, Terms) :-
    atom_concat('mutagenesis/mutagenesis.', Extension, Name),
    data_file(Name, File),
    read_file_to_terms(File, Terms, [module(user)]).

saturation_size(Example, Size) :-
    saturate(module(mutagenesis), Example, (_ :- Body), [layers(2)]),
    comma_list(Body, Literals),
    length(Literals, Size).
