:- module(judge_aleph_run, [judge/2]).

/** <module> Judges a tree or features inside the process that learned them, whether Aleph or Ferrogol did
*/

%!  judge(+Command, +Stem) is det.
%   Prints one line about the result of Command on the problem Stem.
judge(induce_features, Stem) :-
    findall(Example, ( member(Extension, [f, n]), example(Stem, Extension, Example) ), Examples),
    findall(Covered,
            ( user:feature(_, (Head :- Body)), findall(Head, ( member(Head, Examples), once(user:Body) ), Covered) ),
            Sets),
    sort(Sets, Different),
    maplist(length, [Sets, Different], Counts),
    format("~n~D features, ~D different~n", Counts).
judge(induce_tree, Stem) :-
    tmp_file(tree, File),
    user:write_rules(File),
    read_file_to_terms(File, Rules, []),
    findall(Value-Guess, ( example(Stem, f, Example), arg(2, Example, Value), guess(Rules, Example, Guess) ), Pairs),
    length(Rules, Leaves),
    length(Pairs, Count),
    (   Pairs = [First-_|_], number(First)
    ->  aggregate_all(sum((Value - Guess) ** 2), member(Value-Guess, Pairs), Squares),
        format("~n~d leaves, error ~3f~n", [Leaves, sqrt(Squares / Count)])
    ;   aggregate_all(count, member(Same-Same, Pairs), Right),
        format("~n~d leaves, ~1f% right~n", [Leaves, 100 * Right / Count])
    ).

example(Stem, Extension, Example) :-
    file_name_extension(Stem, Extension, File),
    read_file_to_terms(File, Examples, []),
    member(Example, Examples).

% The likeliest value at the first leaf that the example reaches, or 0 if it reaches none.
guess(Rules, Example, Guess) :-
    Example =.. [Name, Key, _],
    Head =.. [Name, Key, _],
    (   member(Rule, Rules),
        copy_term(Rule, (Head :- Body)),
        comma_list(Body, Goals),
        append(Tests, [Last], Goals),
        maplist(holds, Tests)
    ->  memberchk(Last, [_ = Guess, random(_, normal(Guess, _)), random(_, [_-Guess|_])])
    ;   Guess = 0
    ).

holds(Goal) :- user:Goal.
