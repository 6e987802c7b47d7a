:- module(ferrogol_agenda,
          [ new_agenda/4,               % +Strategy, +Width, +Batch, -Agenda
            add_nodes/3,                % +Nodes, +Agenda0, -Agenda
            take_nodes/3,               % +Agenda0, -Nodes, -Agenda
            has_dropped/1               % +Agenda
          ]).

/** <module> The order in which a search expands its nodes

A node is a compound whose first argument is its score and whose second is its length. An agenda is
`agenda(Queue, Width, Dropped)`. Dropped becomes `true` once a node has been dropped to keep within Width. Queue is one of:

| Queue | Strategy | Order |
|---|---|---|
| `levels(Batch, Level, Next)` | `bf` | One level at a time, best first. Next has the lists of nodes that were added for the next level |
| `stack(Nodes)` | `df` | The last children first, and the best of them first |
| `beam(Nodes)` | `heuristic`, with a width | Best first |
| `heap(Count, Heap)` | `heuristic`, with no width | Best first, and then shortest first. Count nodes have been added |

Of two nodes that these rules do not separate, the one that was added first is taken first.
*/

:- use_module(library(lists), [append/2, append/3, reverse/2]).
:- autoload(library(apply), [foldl/4]).
:- autoload(library(heaps), [add_to_heap/4, empty_heap/1, get_from_heap/4]).

%!  new_agenda(+Strategy, +Width, +Batch, -Agenda) is det.
%   Strategy is `bf`, `df` or `heuristic`. Only the best Width nodes are kept: of each level, for `bf`.
%   Breadth-first search gives up to Batch nodes at a time, and the others one. Either number may be `inf`.
new_agenda(bf, Width, Batch, agenda(levels(Batch, [], []), Width, false)).
new_agenda(df, Width, _, agenda(stack([]), Width, false)).
new_agenda(heuristic, Width, _, agenda(Queue, Width, false)) :-
    ( Width == inf -> empty_heap(Heap), Queue = heap(0, Heap) ; Queue = beam([]) ).

%!  add_nodes(+Nodes, +Agenda0, -Agenda) is det.
add_nodes(Nodes, agenda(Queue0, Width, Dropped0), agenda(Queue, Width, Dropped)) :-
    add(Queue0, Nodes, Width, Queue, Dropped0, Dropped).

add(levels(Batch, Level, Next), Nodes, _, levels(Batch, Level, [Nodes|Next]), Dropped, Dropped).
add(stack(Stack0), Nodes, Width, stack(Stack), Dropped0, Dropped) :-
    best_first(Nodes, Sorted),
    append(Sorted, Stack0, All),
    keep(Width, All, Stack, Dropped0, Dropped).
add(beam(Beam0), Nodes, Width, beam(Beam), Dropped0, Dropped) :-
    append(Beam0, Nodes, All),
    best_first(All, Sorted),
    keep(Width, Sorted, Beam, Dropped0, Dropped).
add(heap(Count, Heap), Nodes, _, Queue, Dropped, Dropped) :-
    foldl(add_to_queue, Nodes, heap(Count, Heap), Queue).

add_to_queue(Node, heap(Count0, Heap0), heap(Count, Heap)) :-
    arg(1, Node, Score),
    arg(2, Node, Length),
    Cost is -Score,
    Count is Count0 + 1,
    add_to_heap(Heap0, priority(Cost, Length, Count), Node, Heap).

%!  take_nodes(+Agenda0, -Nodes, -Agenda) is semidet.
%   Fails when none is left.
take_nodes(agenda(Queue0, Width, Dropped0), Nodes, agenda(Queue, Width, Dropped)) :-
    take(Queue0, Width, Nodes, Queue, Dropped0, Dropped).

take(levels(Batch, Level0, Next0), Width, Nodes, levels(Batch, Level, Next), Dropped0, Dropped) :-
    (   Level0 == []
    ->  reverse(Next0, Batches),
        ( Batches = [All] -> true ; append(Batches, All) ),
        best_first(All, Sorted),
        keep(Width, Sorted, Level1, Dropped0, Dropped),
        Next = []
    ;   Level1 = Level0, Next = Next0, Dropped = Dropped0
    ),
    split(Batch, Level1, Nodes, Level),
    Nodes \== [].
take(stack([Node|Stack]), _, [Node], stack(Stack), Dropped, Dropped).
take(beam([Node|Beam]), _, [Node], beam(Beam), Dropped, Dropped).
take(heap(Count, Heap0), _, [Node], heap(Count, Heap), Dropped, Dropped) :-
    get_from_heap(Heap0, _, Node, Heap).

%!  has_dropped(+Agenda) is semidet.
%   The agenda has dropped a node, to keep within its width.
has_dropped(agenda(_, _, true)).

best_first(Nodes, Sorted) :- sort(1, @>=, Nodes, Sorted).

keep(Width, Nodes, Kept, Dropped0, Dropped) :-
    split(Width, Nodes, Kept, Rest),
    ( Rest == [] -> Dropped = Dropped0 ; Dropped = true ).

split(Count, List, Front, Back) :-
    (   integer(Count), length(Front, Count), append(Front, Back, List)
    ->  true
    ;   Front = List, Back = []
    ).
