:- module(ferrogol_listing, []).
:- reexport(printing, [write_clause/2, write_encoded/2]).
