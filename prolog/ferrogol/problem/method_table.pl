:- module(ferrogol_method_table,
          [ method/5,                   % ?Name, ?File, ?Learner, ?Traits, ?Summary
            method_names/1,             % -Names
            method_has/2,               % +Name, +Trait
            method_help/1               % -Text
          ]).

/** <module> The table of learning methods

To add a method, put its file in the folder methods/ and give it a row here. The setting `method`, `--help`
and the diagnosis all read this table. It only names the files, so a method is loaded when it is first used.
*/

%!  method(?Name, ?File, ?Learner, ?Traits, ?Summary) is nondet.
%
%   File, in the folder methods/, exports the predicate Learner(+Task, -Theory), which is det. prove/task.pl
%   describes a task. A method may be stopped at any moment, so it calls improved/2 whenever it has a
%   better theory. Traits tell the diagnosis what to check:
%
%     - `modes`: the method needs mode declarations;
%     - `bottom_clauses`: its rules come from the bottom clauses of seeds.

method(progol,   progol/cover,       cover_examples,   [modes, bottom_clauses], "one rule at a time; the default").
method(auto,     auto/auto,          learn_automatically, [], "chooses one of the others, and says why").
method(smallest, smallest/smallest,  learn_smallest,   [modes], "the smallest program, with recursion; the default for Popper's folders").
method(roots,    recursive/roots,    learn_by_roots,   [], "recursion from a few scattered examples").
method(complete, recursive/complete, learn_completely, [], "mutual recursion, and missing background").
method(best,     best,               learn_best,       [modes, bottom_clauses], "all rules together, for noisy data").
method(weighted, weighted/weighted,  learn_weighted,   [modes], "rules that add up points; the most accurate on noisy data").

%!  method_names(-Names:list(atom)) is det.
method_names(Names) :- findall(Name, method(Name, _, _, _, _), Names).

%!  method_has(+Name, +Trait) is semidet.
method_has(Name, Trait) :-
    once(method(Name, _, _, Traits, _)),
    memberchk(Trait, Traits).

%!  method_help(-Text:string) is det.
%   Each method's name and summary, for `--help`.
method_help(Text) :-
    findall(Entry, ( method(Name, _, _, _, Summary), format(atom(Entry), "~w (~w)", [Name, Summary]) ), Entries),
    atomic_list_concat(Entries, '; ', All),
    atom_string(All, Text).
