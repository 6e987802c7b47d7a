% CProgol's format, which is not Prolog. It learns the last item of a list from positive examples alone:
%     ./ferrogol learn examples/formats/progol.pl

:- set(posonly), set(c,2)?

:- modeh(1,final(+item,+items))?
:- modeb(1,+items = [-item])?
:- modeb(1,+items = [-item|-items])?
:- modeb(1,final(+item,+items))?

items([I]) :- item(I).
items([I|Is]) :- item(I), items(Is).

item(a).  item(b).  item(c).  item(d).  item(e).

final(a,[a]).        final(b,[b]).          final(c,[c]).        final(e,[e]).        final(d,[d]).
final(b,[a,b]).      final(a,[c,a]).        final(d,[e,d]).      final(c,[c,c]).      final(e,[b,e]).
final(c,[d,a,c]).    final(e,[a,b,e]).      final(a,[b,d,a]).    final(b,[e,c,a,b]).  final(d,[c,b,e,a,d]).
