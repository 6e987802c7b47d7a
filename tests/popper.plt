/* Tasks in Popper's format. */
:- use_module(library(http/json)).
:- use_module(library(ferrogol/learn)).
:- use_module(library(ferrogol/problem/problem), [problem_part/2, problem_example/4]).
:- use_module(support/problem_files).
:- use_module(support/shell).

with_task(Bias, Examples, Problem, Goal) :-
    with_files(['bias.pl'-Bias, 'bk.pl'-"p(a). p(b). q(a). q(b). q(c). r(a). r(b). r(d).", 'exs.pl'-Examples], Folder,
               ( load_problem(Folder, Problem), Goal )).

bias_part(Bias, Part) :- with_task(Bias, "pos(f(a)).", Problem, problem_part(Problem, Part)).

example(Name, Problem) :-
    atom_concat('examples/popper/', Name, Relative),
    project_file(Relative, Folder),
    load_problem(Folder, Problem).

body_names(Theory, Names) :-
    findall(Name, ( member((_ :- Body), Theory), comma_list(Body, Goals), member(Goal, Goals), functor(Goal, Name, _) ), All),
    msort(All, Names).

:- begin_tests(bias).

test(modes, [forall(member(Bias-Wanted,
        [ "body_pred(p,2)."-[modeh(1, f(?(any))), modeb(*, p(?(any), ?(any)))],
          "type(f,(t,)). direction(f,(in,)). enable_recursion."-[modeh(1, f(+t)), modeb(*, f(+t))],
          "body_pred(f,1)."-[modeh(1, f(?(any)))],
          "c(p;q). body_pred(P,1) :- c(P), not off(P). off(q). type(P,(t,)) :- c(P)."-[modeh(1, f(?(any))), modeb(*, p(?(t)))],
          "body_pred(p,1..2). direction(p,(in,out,))."-[modeh(1, f(?(any))), modeb(*, p(?(any))), modeb(*, p(+any, -any))],
          "%* body_pred(q,1).\n *% type(f,0,t). direction(f,0,out)."-[modeh(1, f(-t))] ])),
      Modes == Wanted]) :-
    string_concat("head_pred(f,1). ", Bias, Text),
    bias_part(Text, modes(Modes)).
test(settings, [forall(member(Bias-Wanted, [ ""-[smallest, auto, auto, auto, false, false],
        "max_vars(4). max_body(1+2). max_clauses(2). enable_pi. non_datalog."-[smallest, 4, 3, 2, true, true] ])),
      Values == Wanted]) :-
    string_concat("head_pred(f,1). ", Bias, Text),
    bias_part(Text, resolved(Settings)),
    findall(Value, ( member(Name, [method, max_vars, max_body, max_clauses, invention, non_datalog]), get_dict(Name, Settings, Value) ), Values).
test(faults, forall(member(Bias-Parts,
        [ "body_pred(p,1)."-["no head_pred"], "head_pred(f,1).\n{body_pred(p,1)}."-["bias.pl:2:", "choice rule"],
          "head_pred(f,1).\n\n:- body_litteral(_,p,_,_)."-["bias.pl:3:", "body_litteral/4"],
          "head_pred(f,1).\nmax_vars(many)."-["bias.pl:2:", "max_vars(5)"], "head_pred(f,1).\ndirection(f,(inn,))."-["bias.pl:2:", "(in, out)"] ]))) :-
    error_text(bias_part(Bias, _), Text),
    has_text(Text, Parts).
test(warnings) :-
    with_messages(bias_part("head_pred(f,1).\nenable_recursoin.\ntype(f,(t,t)).", _), Text),
    has_text(Text, ["bias.pl:2:", "mean enable_recursion", "bias.pl:3:", "2 places"]).

:- end_tests(bias).

:- begin_tests(examples).

test(listed_or_derived, [forall(member(Text, [ ":- style_check(-discontiguous). pos(f(a)). neg(f(c)). pos(f(b)).",
                                               "neg(f(c)). pos(f(X)) :- p(X)." ])),
                         Examples == [positives-f(a), positives-f(b), negatives-f(c)]]) :-
    with_task("head_pred(f,1).", Text, Problem,
              findall(Side-Example, ( member(Side, [positives, negatives]), problem_example(Problem, Side, _, Example) ), Examples)).
test(a_syntax_error_has_its_line) :-
    error_text(with_task("head_pred(f,1).", "pos(f(a)).\npos(f(b).", _, true), Text),
    has_text(Text, ["exs.pl:2:"]).
test(a_missing_file_is_named) :-
    with_files(['bias.pl'-"head_pred(f,1).", 'exs.pl'-""], Folder, error_text(load_problem(Folder, _), Text)),
    has_text(Text, ["bk.pl"]).

:- end_tests(examples).

:- begin_tests(learning).

test(constraints_are_obeyed, [forall(( member(Method, [smallest, progol, best]),
                                       member(Constraint-Wanted, [""-[p], ":- body_literal(_,p,_,_)."-[q, r]]) )),
                              Names == Wanted]) :-
    string_concat("head_pred(f,1). body_pred((p;q;r),1). ", Constraint, Bias),
    with_task(Bias, "pos(f(a)). pos(f(b)). neg(f(c)). neg(f(d)).", Problem, learn(Problem, Theory, [method(Method)])),
    body_names(Theory, Names).
% In the recursive program, only the step has a literal with two arguments.
test(a_constraint_may_need_a_later_literal_or_another_clause,
     [forall(member(Extra-Wanted, [":- not vars(3,_)."-[p, t], "enable_recursion. :- not vars(2,_)."-[f, p, z]])), Names == Wanted]) :-
    string_concat("head_pred(f,1). body_pred(z,1). body_pred(p,2). body_pred(t,3). max_vars(3). max_body(2). direction(f,(in,)). \c
                   direction(z,(in,)). direction(p,(in,out)). direction(t,(in,in,out)). ", Extra, Bias),
    (   Wanted == [p, t]
    ->  Background = "z(9). p(0,a). p(4,b). p(8,c). p(3,d). t(0,a,u). t(4,b,u). t(8,c,u)."
    ;   Background = "z(0). p(2,0). p(4,2). p(6,4). p(8,6). p(3,1). t(9,9,9)."
    ),
    with_files(['bias.pl'-Bias, 'bk.pl'-Background, 'exs.pl'-"pos(f(0)). pos(f(4)). pos(f(8)). neg(f(3)). neg(f(1))."], Folder,
               ( load_problem(Folder, Problem), learn(Problem, Theory) )),
    body_names(Theory, Names).
test(a_method_that_cannot_obey_says_so) :-
    example(chairs, Problem),
    error_text(learn(Problem, _, [method(weighted)]), Text),
    has_text(Text, ["breaks a constraint"]).
test(progol_needs_no_directions, Names == [glued, made_of, oak, part]) :-
    example(chairs, Problem),
    learn(Problem, Theory, [method(progol)]),
    body_names(Theory, Names).
test(size_and_proof, [forall(member(Name-Flags-Wanted, [last-[]-7, grandparent-[]-7, chairs-[]-5, noisy_garden-['--noisy']-4])),
                      Size-Optimal == Wanted-true]) :-
    project_file('examples/popper', Root),
    shell_output([ferrogol, learn, Name, '--json'|Flags], [cwd(Root), errors(_)], 0, Output),
    atom_json_dict(Output, Result, []),
    _{size: Size, optimal: Optimal} :< Result.
test(check, Output == "No fault was found.\n") :-
    project_file('examples/popper/chairs', Folder),
    shell_output([ferrogol, check, Folder], 0, Output).

:- end_tests(learning).
