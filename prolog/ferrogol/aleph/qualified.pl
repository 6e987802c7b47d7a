:- module(ferrogol_aleph_qualified,
          [ fill_aleph_module/0
          ]).

/** <module> Lets goals such as `aleph:write_rules(File, user)` work

Programs call what Aleph's pack does not export by naming its module, `aleph`. Here that module defines nothing, and
only inherits the commands. So the real Aleph can still be loaded later, and its definitions then come first.
*/

:- use_module(library(lists), [member/2]).
:- use_module('../read/aleph/utilities', [session_module/3]).

%!  fill_aleph_module is det.
%   Unless the real Aleph is loaded, makes each command and utility callable in the module `aleph`.
fill_aleph_module :-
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
    session_module(aleph, aleph, Module),
    @(Owner:Goal, Module).
