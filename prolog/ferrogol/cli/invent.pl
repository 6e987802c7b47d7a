:- module(ferrogol_cli_invent, [invented_result/3]).

/** <module> ferrogol learn --invent: makes the learned theory smaller by inventing predicates
*/

:- use_module('../base/clauses', [theory_size/2]).
:- use_module('../methods/weighted/card', [theory_card/2]).
:- use_module('../operators/invention', [invent_predicates/3]).
:- use_module('../evaluate/scoring', [rule_counts/3, rules_theory/2]).
:- use_module(library(lists), [append/3, selectchk/4]).

%!  invented_result(+Task, +Result0, -Result) is det.
%   Result has the compressed theory as its rules, and says how many literals that saved. The other figures
%   stay, because the two theories prove the same examples.
invented_result(Task, Result0, Result) :-
    selectchk(rules(Learned), Result0, rules(Rules), Result1),
    rules_theory(Learned, Theory),
    (   theory_card(Theory, _)
    ->  print_message(warning, format("--invent leaves weighted rules as they are", [])),
        Smaller = Theory
    ;   get_dict(home, Task, Home),
        findall(Name, ( default_module(Home, Module), Module \== system, current_predicate(Module:Name/_) ), Names),
        % The background may have further clauses for a target, so no target may be absorbed.
        invent_predicates(Theory, Smaller,
                          [operators([intra_construction, inter_construction, identification]), reserved(Names)])
    ),
    rule_counts(Task, Smaller, Rules),
    theory_size(Theory, Before),
    theory_size(Smaller, After),
    append(Result1, [invention([literals_before(Before), literals_after(After)])], Result).
