:- module(ferrogol_placeholders,
          [ with_placeholders/3,        % +Goal, +Answer, -Ground
            without_placeholders/2      % +Ground, -Term
          ]).

/** <module> Ground stand-ins for the variables in the background's answers

The engine builds a bottom clause from ground values. So the answer `hours(a, from(9, _))` reaches it as
`hours(a, from(9, '$unbound'(Id)))`. When that value is the input of a later call, it has its variable again.
*/

:- use_module(library(terms), [foldsubterms/5]).

%!  with_placeholders(+Goal, +Answer, -Ground) is det.
%   Ground is Answer with a placeholder for each variable. Each answer of each Goal gets placeholders of its own, and
%   the same ones every time.
with_placeholders(Goal, Answer, Ground) :-
    copy_term_nat(Goal-Answer, Plain),
    variant_sha1(Plain, Key),
    Plain = _-Ground,
    term_variables(Ground, Variables),
    bind_all(Variables, Key, 0).

bind_all([], _, _).
bind_all(['$unbound'(Key-Number)|Variables], Key, Number) :-
    Next is Number + 1,
    bind_all(Variables, Key, Next).

%!  without_placeholders(+Ground, -Term) is det.
%   Term has a new variable for each distinct placeholder of Ground.
without_placeholders(Ground, Term) :- foldsubterms(variable, Ground, Term, [], _).

variable('$unbound'(Id), Variable, Known0, Known) :-
    ( memberchk(Id-Variable, Known0) -> Known = Known0 ; Known = [Id-Variable|Known0] ).
