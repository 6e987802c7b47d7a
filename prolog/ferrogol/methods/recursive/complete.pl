:- module(ferrogol_complete,
          [ learn_completely/2          % +Task, -Theory
          ]).

/** <module> method(complete): learns all the targets together, or the clauses that the background lacks

If the background has a rule for a target or calls one, a clause for another predicate may explain an example. Then
gaps.pl takes the clauses from the enlarged bottom set. Otherwise the method works as method(roots) does, except that
the targets may call each other. It also does so if only Prolog can run the rules that call a target, as when they
compute its arguments, because there is then no enlarged bottom set.
*/

:- use_module(examples, [ground_examples/2]).
:- use_module(gaps, [background_has_gap/1, fill_gaps/3]).
:- use_module(programs, [shortest_program/4]).

%!  learn_completely(+Task, -Theory) is det.
learn_completely(Task, Theory) :-
    ground_examples(Task, Examples),
    (   background_has_gap(Task),
        catch(fill_gaps(Task, Examples, Found), error(domain_error(open_predicate, _), _), fail)
    ->  Theory = Found
    ;   shortest_program(Task, [], Examples, Theory)
    ).
