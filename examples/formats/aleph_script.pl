% Aleph's single file. Run it as a script:
%     swipl -p library=prolog -g induce -t halt examples/formats/aleph_script.pl
% or as a problem:
%     ./ferrogol learn examples/formats/aleph_script.pl

:- use_module(library(ferrogol/aleph)).
:- aleph.

:- aleph_set(i, 2).
:- modeh(1, thrives(+plant)).
:- modeb(1, grows_in(+plant, -bed)).
:- modeb(1, sunny(+bed)).
:- modeb(1, soil(+bed, #soil)).
:- determination(thrives/1, grows_in/2).
:- determination(thrives/1, sunny/1).
:- determination(thrives/1, soil/2).

:- begin_bg.
sunny(south).  soil(south, loam).  grows_in(basil, south).  grows_in(tomato, south).
sunny(west).   soil(west, loam).   grows_in(pepper, west).
sunny(east).   soil(east, clay).   grows_in(thyme, east).
               soil(north, loam).  grows_in(melon, north).
:- end_bg.

:- begin_in_pos.
thrives(basil).
thrives(tomato).
thrives(pepper).
:- end_in_pos.

:- begin_in_neg.
thrives(thyme).
thrives(melon).
:- end_in_neg.
