:- module(ferrogol_theory_directives,
          [ obey_directive/4            % +Directive, +Program, +Shared, -Undo
          ]).

/** <module> The directives that a theory may hold
*/

:- use_module(library(lists), [member/2]).
:- use_module('../base/clauses', [body_goals/2]).

%!  obey_directive(+Directive, +Program, +Shared, -Undo) is det.
%   Obeys a directive of a theory that runs in the module Program, until the goal Undo is called. Shared lists
%   the predicates that other modules own, as `Owner:Name/Arity`.
%
%   @error domain_error(theory_directive, Directive) if it is not one of those below.
obey_directive(Directive, Program, Shared, ferrogol_theory_directives:untable_all(Tabled)) :-
    (   subsumes_term(table(_), Directive)
    ->  Directive = table(Specifications),
        findall(Predicate, table_one(Specifications, Program, Shared, Predicate), Tabled)
    ;   member(Needless, [dynamic(_), discontiguous(_), encoding(_)]), subsumes_term(Needless, Directive)
    ->  Tabled = []
    ;   throw(error(domain_error(theory_directive, Directive),
                    context(_, 'a theory may hold only table, dynamic, discontiguous and encoding directives')))
    ).

table_one(Specifications, Program, Shared, Owner:Name/Arity) :-
    ( is_list(Specifications) -> List = Specifications ; body_goals(Specifications, List) ),
    member(Specification, List),
    ( Specification = Name/Arity -> true ; functor(Specification, Name, Arity) ),
    ( memberchk(Owner:Name/Arity, Shared) -> true ; Owner = Program, dynamic(Program:Name/Arity) ),
    functor(Head, Name, Arity),
    \+ predicate_property(Owner:Head, tabled),
    table(Owner:Specification).

:- public untable_all/1.

untable_all(Predicates) :- forall(member(Predicate, Predicates), untable(Predicate)).
