:- module(ferrogol_notes,
          [ note/2,                     % +Task, +Item
            replace_notes/2,            % +Task, +Items
            with_empty_notes/2,         % +Task0, -Task
            task_notes/2                % +Task, -Items
          ]).

/** <module> What a method has to say besides its theory, such as `optimal(true)`

The task's key `notes` changes in place, so the notes outlast a time limit or an interrupt.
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
%   Start to keep notes, and get them, oldest first.
with_empty_notes(Task0, Task) :-
    % Without the variable, put_dict/4 would keep an equal term of Task0's.
    put_dict(notes, Task0, notes([], _), Task).

task_notes(Task, Items) :- get_dict(notes, Task, notes(Items, _)).
