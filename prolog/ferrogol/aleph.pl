:- module(ferrogol_aleph,
          [ read_all/1, read_all/2, read_all/3,
            aleph/0, aleph_read_all/0,
            begin_bg/0, end_bg/0, begin_in_pos/0, end_in_pos/0, begin_in_neg/0, end_in_neg/0,
            induce/0, induce/1, induce_clauses/0, induce_clauses/1,
            induce_cover/0, induce_cover/1, induce_max/0, induce_max/1,
            induce_incremental/0, induce_incremental/1, induce_modes/0, induce_modes/1,
            induce_tree/0, induce_tree/1, induce_features/0, induce_features/1, feature/2, features/2,
            sat/1, rsat/0, reduce/0, reduce/1, addhyp/0, addhyp_i/1, rdhyp/0, rdhyp/1, rmhyp/0, rmhyp_i/1,
            covers/0, covers/1, coversn/0, coversn/1,
            show/1, write_rules/0, write_rules/1, test/4,
            op(500, fy, #), op(500, fy, *), op(900, xfy, because)
          ]).

/** <module> Aleph's commands, over Ferrogol's learner

A script written for Aleph changes only its load line:

==
:- use_module(library(ferrogol/aleph)).
:- read_all(trains), induce.
==

Each module that calls these commands has a problem of its own, and holds its background. docs/aleph.md
lists what is supported; Aleph's other commands are exported too, and raise an error that names them.
*/

:- use_module('../ferrogol', []).
:- reexport('read/aleph/builtins').
:- reexport('read/aleph/utilities', [good_clauses/1, hypothesis/4, man/1, random/2, text/2, var_types/3]).
:- reexport(aleph/refused).
:- use_module(library(lists), [member/2]).
:- use_module('aleph/induce', [construct_features/2, induce_rules/3, induce_tree_rules/2, test_file/5]).
:- use_module('aleph/qualified', [fill_aleph_module/0]).
:- use_module('aleph/report', [print_examples/2]).
:- use_module('aleph/session', [read_files/4, reset_session/1, session_rules/2]).
:- use_module('aleph/show', [show_item/2]).
:- use_module('aleph/steps', [add_hypothesis/1, hypothesis_covers/3, read_hypothesis/1, reduce_bottom/3, saturate_example/2]).
:- use_module('base/clauses', [clause_head_body/3]).
:- use_module('base/output_file', [with_atomic_output/3]).
:- use_module('base/printing', [write_clause/3, write_encoded/2]).
:- use_module('base/warnings', [with_warnings_on_output/1]).
:- use_module('problem/declare', [current_setting/3]).
:- use_module('problem/record', [forget/2, recorded_in/3]).
:- use_module('read/aleph/aleph', [read_block/2]).
:- use_module('search/trace', [is_on/2]).
:- autoload('aleph/incremental', [induce_by_asking/2]).
:- autoload('read/aleph/mode_learning', [learn_modes/3]).

% These act on the module that calls them. One that calls another passes that module on.
:- module_transparent
    aleph/0, begin_bg/0, begin_in_pos/0, begin_in_neg/0, induce/0, induce/1, induce_clauses/0, induce_clauses/1,
    induce_cover/0, induce_cover/1, induce_max/0, induce_max/1, rsat/0, reduce/0, reduce/1, addhyp/0,
    covers/0, covers/1, coversn/0, coversn/1, write_rules/0,
    induce_tree/0, induce_tree/1, induce_features/0, induce_features/1, feature/2, features/2,
    induce_modes/0, induce_modes/1,
    induce_incremental/0, induce_incremental/1, addhyp_i/1, rdhyp/0, rdhyp/1, rmhyp/0, rmhyp_i/1.

:- meta_predicate
    read_all(:), read_all(:, +), read_all(:, +, +), sat(:), show(:), write_rules(:), test(:, +, -, -).

%!  read_all(:Stem) is det.
%!  read_all(:Background, +Examples) is det.
%!  read_all(:Background, +Positives, +Negatives) is det.
%
%   Reads the `.b`, `.f` and `.n` files with these stems, in place of any earlier files and examples. What was
%   set or declared outside those files still holds. A clause that cannot be read is reported and left out.

read_all(M:Stem) :- read_files(M, Stem, Stem, Stem).
read_all(M:Background, Examples) :- read_files(M, Background, Examples, Examples).
read_all(M:Background, Positives, Negatives) :- read_files(M, Background, Positives, Negatives).

%!  aleph is det.
%!  aleph_read_all is det.
%
%   Directives that begin and end a problem in one file. The first forgets the module's last problem.

aleph :-
    context_module(M),
    reset_session(M),
    style_check(-discontiguous).

aleph_read_all.

%!  begin_bg is det.
%!  end_bg is det.
%!  begin_in_pos is det.
%!  end_in_pos is det.
%!  begin_in_neg is det.
%!  end_in_neg is det.
%
%   Directives around the background, the positives and the negatives of a problem in one file.

begin_bg :- context_module(M), read_section(M, background).
begin_in_pos :- context_module(M), read_section(M, positive).
begin_in_neg :- context_module(M), read_section(M, negative).

read_section(Module, Section) :- with_warnings_on_output(read_block(Module, Section)).

end_bg.
end_in_pos.
end_in_neg.

%!  induce is det.
%!  induce(-Theory) is det.
%
%   Learns a theory afresh, adds it to the module, and prints it with its performance.

induce :- induce(_).
induce(Theory) :- context_module(M), induce_rules(M, remove, Learned), give_theory(Learned, Theory).

% Programs that do not want the theory often pass an atom for it.
give_theory(Learned, Theory) :- ( atom(Theory) -> true ; Theory = Learned ).

%!  induce_incremental is det.
%!  induce_incremental(-Theory) is det.
%
%   Learns a theory afresh in a dialogue. The user gives examples, and accepts or criticises each clause.

induce_incremental :- induce_incremental(_).
induce_incremental(Theory) :- context_module(M), induce_by_asking(M, Learned), give_theory(Learned, Theory).

%!  induce_clauses is det.
%!  induce_clauses(-Theory) is det.
%
%   As induce_incremental/1 if the setting `interactive` is true, and otherwise as induce/1.

induce_clauses :- induce_clauses(_).
induce_clauses(Theory) :- context_module(M), ( is_on(M, interactive) -> induce_incremental(Theory) ; induce(Theory) ).

%!  induce_cover is det.
%!  induce_cover(-Theory) is det.
%!  induce_max is det.
%!  induce_max(-Theory) is det.
%
%   As induce/1, but covered positives still count in scores. With induce_max, they are still seeds too.

induce_cover :- induce_cover(_).
induce_cover(Theory) :- context_module(M), induce_rules(M, keep, Learned), give_theory(Learned, Theory).
induce_max :- induce_max(_).
induce_max(Theory) :- context_module(M), induce_rules(M, every, Learned), give_theory(Learned, Theory).

%!  induce_modes is det.
%!  induce_modes(-Modes) is det.
%
%   Works out modes for the predicates that the determinations name, declares them and prints them.

induce_modes :- induce_modes(_).
induce_modes(Modes) :- context_module(M), declare_learned_modes(M, Learned), give_theory(Learned, Modes).

declare_learned_modes(Module, Modes) :-
    with_warnings_on_output(learn_modes(Module, unknown, Modes)),
    show_item(modes, Module).

%!  induce_tree is det.
%!  induce_tree(-Theory) is det.
%
%   Learns a tree of the setting `tree_type`, with a clause for each leaf. Adds it to the module, and prints it.

induce_tree :- induce_tree(_).
induce_tree(Theory) :- context_module(M), induce_tree_rules(M, Learned), give_theory(Learned, Theory).

%!  induce_features is det.
%!  induce_features(-Clauses) is det.
%
%   Searches as induce_cover/0 does, and keeps each good clause as a feature, up to `max_features` of them.

induce_features :- induce_features(_).
induce_features(Clauses) :- context_module(M), construct_features(M, Found), give_theory(Found, Clauses).

%!  feature(?Number, ?Clause) is nondet.
%!  features(?Number, ?Clause) is nondet.
%
%   Clause is the feature with that Number, as `Head :- Body`. It is true of an example that unifies with Head
%   if Body then holds.

feature(Number, (Head :- Body)) :-
    context_module(M),
    recorded_in(M, feature(Number, Clause, _, _), _),
    clause_head_body(Clause, Head, Body).
features(Number, Clause) :- feature(Number, Clause).

%!  sat(:Number) is det.
%!  rsat is det.
%
%   Builds and prints the bottom clause of positive example Number, from 1, or of a random one.

sat(M:Number) :- saturate_example(M, Number).
rsat :- context_module(M), saturate_example(M, random).

%!  reduce is det.
%!  reduce(-Clause) is det.
%
%   Searches above the bottom clause. The best Clause, or else the example itself, becomes the hypothesis.

reduce :- reduce(_).
reduce(Clause) :- context_module(M), reduce_bottom(M, _{}, Clause).

%!  addhyp is det.
%!  addhyp_i(?Unused) is det.
%
%   Adds the hypothesis to the theory. Later searches score only the positives that the theory leaves.

addhyp :- context_module(M), add_hypothesis(M).
addhyp_i(_) :- addhyp.

%!  rdhyp is det.
%!  rdhyp(?Unused) is det.
%!  rmhyp is det.
%!  rmhyp_i(?Unused) is det.
%
%   Read a hypothesis from the current input, or forget the hypothesis.

rdhyp :- context_module(M), read_hypothesis(M).
rdhyp(_) :- rdhyp.
rmhyp :- context_module(M), forget(M, hypothesis(_, _)).
rmhyp_i(_) :- rmhyp.

%!  covers is det.
%!  covers(-Count) is det.
%!  coversn is det.
%!  coversn(-Count) is det.
%
%   Print the positives, or the negatives, that the hypothesis covers. In a hook they print nothing, and Count is
%   that of the clause which the hook is asked about.

covers :- covers(_).
covers(Count) :- context_module(M), print_cover(M, positives, Count).
coversn :- coversn(_).
coversn(Count) :- context_module(M), print_cover(M, negatives, Count).

print_cover(_, Side, Count) :-
    nb_current(ferrogol_hypothesis, _-[P, N, _]),
    !,
    ( Side == positives -> Count = P ; Count = N ).
print_cover(Module, Side, Count) :-
    hypothesis_covers(Module, Side, Examples),
    print_examples(Module, Examples),
    length(Examples, Length),
    format("[examples covered] [~d]~n", [Length]),
    Count = Length.

%!  show(:What) is det.
%
%   Prints part of the problem or of what was learned, such as `theory`, `bottom` or `Name/Arity`.

show(M:What) :- show_item(What, M).

%!  write_rules is det.
%!  write_rules(:File) is det.
%
%   Writes the theory in Aleph's layout to File, or to the file that the setting `rulefile` names.

write_rules :- context_module(M), write_rule_file(M).

write_rules(M:File) :-
    session_rules(M, Theory),
    current_setting(M, print, PerLine),
    with_atomic_output(File, Out,
                       write_encoded(Out, forall(member(Rule, Theory), write_clause(current_output, Rule, aleph(M, PerLine))))).

write_rule_file(Module) :-
    current_setting(Module, rulefile, File),
    (   File == ''
    ->  throw(error(existence_error(setting, rulefile), context(write_rules/0, 'set it, or use write_rules/1')))
    ;   write_rules(Module:File)
    ).

%!  test(:Files, +Flag, -Covered, -Total) is det.
%
%   The theory covers Covered of the Total examples in Files, which is a file or a list of them. If Flag is
%   `show`, each example is printed with its result.

test(M:Files, Flag, Covered, Total) :- test_file(M, Files, Flag, Covered, Total).

:- initialization(fill_aleph_module).

% SWI-Prolog refuses a clause for false/0. So in a module that uses this library, it becomes one for aleph_false/0.
:- multifile user:term_expansion/2.

user:term_expansion((Head :- Body), (aleph_false :- Body)) :-
    Head == false,
    prolog_load_context(module, Module),
    predicate_property(Module:induce, imported_from(ferrogol_aleph)).
