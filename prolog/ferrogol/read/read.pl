:- module(ferrogol_read,
          [ new_problem/2,              % +Options, -Problem
            load_problem/2,             % +Path, -Problem
            load_problem/3              % +Path, -Problem, +Options
          ]).

/** <module> Makes a problem from Prolog terms, or from files in any of the formats in formats.pl
*/

:- use_module(library(lists), [append/3, member/2]).
:- use_module('../problem/problem', [build_problem/5]).
:- use_module('../problem/declare', [override_setting/2]).
:- use_module(aleph/aleph, [add_background/2]).
:- use_module(errors, [with_error_policy/3]).
:- use_module(formats, [format_option/1, read_problem/4]).
:- autoload(library(error), [domain_error/2, existence_error/2, must_be/2]).

%!  new_problem(+Options, -Problem) is det.
%
%   Makes a problem. It shares nothing with others, and is freed when nothing refers to it. Options:
%
%     - background(+Clauses)
%       Any Prolog.
%     - module(+Module)
%       A program that is already loaded. Later changes to it are seen.
%     - modes(+List)
%       `modeh(Recall, Atom)` and `modeb(Recall, Atom)` terms. `mode(Recall, Atom)` is both.
%     - determinations(+List)
%       `determination(Target/Arity, Body/Arity)` terms. With none, every `modeb` counts.
%     - declarations(+List)
%       `commutative/1`, `symmetric/1`, `lazy_evaluate/1` and `positive_only/1` terms.
%     - positives(+List), negatives(+List)
%     - settings(+List)
%       Such as `noise(5)`.

new_problem(Options, Problem) :-
    check_options(Options, new),
    base_module(Options, Base),
    build_problem(Base, Home, add_given_background(Options, Home), Options, Problem).

%!  load_problem(+Path, -Problem) is det.
%!  load_problem(+Path, -Problem, +Options) is det.
%
%   Makes a problem from a file, a folder, or the stem of Aleph's three files. A Prolog file is a program, and runs
%   with the user's rights. Options are those of new_problem/2: their settings come before the file's, their
%   background is added to the file's, and their other parts replace the file's. docs/databases.md lists the
%   options for tables. There is one more:
%
%     - on_error(+Action)
%       With `warning`, a clause that cannot be read or loaded is reported and left out. With `error`, the
%       default, it raises an error.

load_problem(Path, Problem) :- load_problem(Path, Problem, []).

load_problem(Path, Problem, Options) :-
    check_options(Options, load),
    (   memberchk(on_error(warning), Options) -> Policy = print(warning) ; Policy = stop ),
    base_module(Options, Base),
    build_problem(Base, Home,
                  ( override_settings(Options, Home),
                    with_error_policy(Policy, Home, read_problem(Path, Options, Home, Read)),
                    add_given_background(Options, Home),
                    append(Options, Read, Parts) ),
                  Parts, Problem).

override_settings(Options, Module) :-
    forall(( member(settings(Settings), Options), member(Setting, Settings) ), override_setting(Setting, Module)).

base_module(Options, Base) :- ( memberchk(module(Given), Options) -> Base = Given ; Base = user ).

add_given_background(Options, Module) :-
    forall(member(background(Clauses), Options), add_background(Clauses, Module)).

check_options(Options, Use) :-
    expect_list(Options),
    forall(member(Option, Options), check_option(Option, Use)).

check_option(Option, Use) :-
    (   compound(Option),
        compound_name_arguments(Option, Name, [Value]),
        memberchk(Name, [module, background, modes, determinations, declarations, positives, negatives, settings])
    ->  ( Name == (module) -> expect_module(Value) ; expect_list(Value) )
    ;   Use == load, subsumes_term(on_error(_), Option)
    ->  arg(1, Option, Action),
        must_be(oneof([error, warning]), Action)
    ;   Use == load, nonvar(Option), format_option(Option)
    ->  true
    ;   must_be(nonvar, Option),
        domain_error(problem_option, Option)
    ).

expect_list(List) :- ( is_list(List), acyclic_term(List) -> true ; must_be(acyclic, List), must_be(list, List) ).

expect_module(Module) :-
    ( atom(Module) -> true ; must_be(atom, Module) ),
    ( current_module(Module) -> true ; module_property(Module, class(temporary)) -> true ; existence_error(module, Module) ).
