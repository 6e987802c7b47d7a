:- module(ferrogol_complete,
          [ learn_completely/2          % +Task, -Theory
          ]).

/** <module> method(complete): all the targets together, and what the background lacks

If the background has no rule for a target and calls none, only clauses for the targets can explain an example.
They are sought as `roots` seeks them, except that each target may call the others. Otherwise gaps.pl takes its
clauses from the enlarged bottom set. There is no such set if only Prolog can run the rules that call the target,
as when they compute its arguments, and then the first way is taken after all.
*/

:- use_module(gaps, [background_has_gap/1, fill_gaps/3]).
:- use_module(programs, [shortest_program/4, sized_examples/2]).

%!  learn_completely(+Task, -Theory) is det.
learn_completely(Task, Theory) :-
    sized_examples(Task, Examples),
    (   background_has_gap(Task),
        catch(fill_gaps(Task, Examples, Found), error(domain_error(open_predicate, _), _), fail)
    ->  Theory = Found
    ;   shortest_program(Task, [], Examples, Theory)
    ).
