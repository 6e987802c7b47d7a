ash(ash).
glued(back1).
glued(seat3).
glued(back3).
glued(back4).
glued(seat5).
glued(back6).
glued(seat7).
glued(seat8).
glued(seat9).
glued(back10).
glued(seat11).
glued(seat12).
made_of(seat1, oak).
made_of(back1, oak).
made_of(seat2, ash).
made_of(back2, oak).
made_of(seat3, ash).
made_of(back3, oak).
made_of(seat4, ash).
made_of(back4, ash).
made_of(seat5, oak).
made_of(back5, oak).
made_of(seat6, ash).
made_of(back6, oak).
made_of(seat7, oak).
made_of(back7, oak).
made_of(seat8, pine).
made_of(back8, ash).
made_of(seat9, ash).
made_of(back9, ash).
made_of(seat10, oak).
made_of(back10, oak).
made_of(seat11, ash).
made_of(back11, ash).
made_of(seat12, pine).
made_of(back12, ash).
oak(oak).
part(chair1, seat1).
part(chair1, back1).
part(chair2, seat2).
part(chair2, back2).
part(chair3, seat3).
part(chair3, back3).
part(chair4, seat4).
part(chair4, back4).
part(chair5, seat5).
part(chair5, back5).
part(chair6, seat6).
part(chair6, back6).
part(chair7, seat7).
part(chair7, back7).
part(chair8, seat8).
part(chair8, back8).
part(chair9, seat9).
part(chair9, back9).
part(chair10, seat10).
part(chair10, back10).
part(chair11, seat11).
part(chair11, back11).
part(chair12, seat12).
part(chair12, back12).
pine(pine).
stamped(chair1).
stamped(chair3).
stamped(chair5).
stamped(chair6).
stamped(chair7).
stamped(chair10).
