:- module(ferrogol_notes,
          [ note/2,                     % +Task, +Item
            replace_notes/2,            % +Task, +Items
            with_empty_notes/2,         % +Task0, -Task
            task_notes/2                % +Task, -Items
          ]).

/** <module> Notes: what a method reports besides its theory, such as `optimal(true)`

They are kept in the task's key `notes`. That is changed in place, so they are not lost at a time limit or an interrupt.
*/

:- use_module(library(lists), [append/3, member/2]).

%!  note(+Task, +Item) is det.
%   Keeps Item, in place of any earlier one with the same name and arity. Does nothing outside learn_task/4.
note(Task, Item) :-
    (   get_dict(notes, Task, Notes)
    ->  functor(Item, Name, Arity),
        arg(1, Notes, Old),
        findall(Other, ( member(Other, Old), \+ functor(Other, Name, Arity) ), Others),
        append(Others, [Item], New),
        nb_setarg(1, Notes, New)
    ;   true
    ).

%!  replace_notes(+Task, +Items) is det.
%   Keeps Items, and no earlier notes.
replace_notes(Task, Items) :- get_dict(notes, Task, Notes), nb_setarg(1, Notes, Items).

%!  with_empty_notes(+Task0, -Task) is det.
%!  task_notes(+Task, -Items) is det.
%   The first gives a task that can keep notes. The second gives its notes, oldest first.
with_empty_notes(Task0, Task) :-
    % The variable makes the term differ from any in Task0, since put_dict/4 keeps the old value if the new one is equal.
    put_dict(notes, Task0, notes([], _), Task).

task_notes(Task, Items) :- get_dict(notes, Task, notes(Items, _)).
