:- module(ferrogol_aleph_qualified,
          [ answer_to_aleph/0
          ]).

/** <module> Goals such as `aleph:write_rules(File, user)`

Programs reach what Aleph's pack does not export by naming its module. Here that module only inherits the
commands, so the real Aleph can still be loaded later, and its definitions then win.
*/

:- use_module(library(lists), [member/2]).
:- use_module('../read/aleph/utilities', [problem_module/3]).

%!  answer_to_aleph is det.
%   Unless the real Aleph is loaded, makes each command and utility callable in the module `aleph`.
answer_to_aleph :-
    (   ( module_property(aleph, file(_)) ; import_module(aleph, ferrogol_aleph_names) )
    ->  true
    ;   set_module(ferrogol_aleph_names:base(system)),
        forall(( member(Owner, [ferrogol_aleph, ferrogol_utilities]),
                 module_property(Owner, exports(Exports)),
                 member(Name/Arity, Exports),
                 \+ current_predicate(ferrogol_aleph_names:Name/Arity),
                 functor(Goal, Name, Arity) ),
               assertz(ferrogol_aleph_names:(Goal :- ferrogol_aleph_qualified:in_last_session(Owner, Goal)))),
        add_import_module(aleph, ferrogol_aleph_names, start)
    ).

:- public in_last_session/2.

in_last_session(Owner, Goal) :-
    problem_module(aleph, aleph, Module),
    @(Owner:Goal, Module).
