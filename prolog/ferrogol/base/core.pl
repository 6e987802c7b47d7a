:- module(ferrogol_core, []).

/** <module> Loading this file registers the foreign predicates in module `ferrogol`
*/

:- use_module(foreign, [check_core/0, load_core/0]).
:- check_core.
:- use_module(private, [with_source_module/2]).
:- initialization(check_core, restore_state).
:- initialization(with_source_module(ferrogol, load_core), now).
