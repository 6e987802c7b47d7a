/* The small modules of base/, on values that can be checked by hand. */
:- use_module(library(ferrogol/base/distribution)).
:- use_module(library(ferrogol/base/folds)).
:- use_module(library(ferrogol/base/purity)).
:- use_module(library(ferrogol/base/spelling)).

:- begin_tests(base).

test(unshuffled_folds, Folds == [[[a, c], [x]], [[b], [y]]]) :-
    deal_folds([[a, b, c], [x, y]], 2, 0, Folds).
test(small_classes_leave_no_fold_empty, Folds == [[[a], [], []], [[], [b], []], [[], [], [c]]]) :-
    deal_folds([[a], [b], [c]], 3, 1, Folds).

test(each_value_gets_its_share, Values == [a, a, b, b, c]) :-
    maplist(weighted_choice([1-a, 0-never, 2-b, 1-c]), [0.0, 0.2, 0.3, 0.7, 0.8], Values).

test(arithmetic_is_pure_unless_it_can_change,
     [ forall(member(Expression-Expected, [1 + 2-[], 1 + random(3)-[impure], random_float-[impure], cputime-[impure]])),
       Reached == Expected ]) :-
    reach(user, [_ is Expression], Reached).

test(a_short_name_may_be_one_edit_away, [forall(member(Name, [mdoe, mod, modee, mude, 'MODE'])), Near == (mode)]) :-
    near_spelling(Name, [noise, mode], Near).
test(but_not_two, fail) :- near_spelling(mdoa, [mode], _).

:- end_tests(base).
