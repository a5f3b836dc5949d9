#define PING step { take(ping, 1); put(pong, 1) }
#define WORK step { put(fetch, 1) }; step { take(fetched, 1) }
proctype Worker(slot ping, fetch, fetched, pong) {
  claim(xr ping, fetched; xs fetch)
  if
  :: PING; WORK
#if !SAFE
  :: WORK; PING
#endif
  fi;
end: false
}
proctype Database(slot pong) {
  claim(xr pong)
  byte reg[N]; /* register: 0 queued, 1 awaiting, 2 resumable, 3 past the await */
end:
  do
  :: d_step { reg[@] < 2 -> reg[@]++ }
  :: if
     :: d_step { reg[@] == 2 -> reg[@] = 3; put(Q(3 * @), 1) }
     fi;
     step { take(pong, 1) }
  :: d_step { take(Q(3 * @ + 1), 1); put(Q(3 * @ + 2), 1) }
  od
}
init {
  byte i;
  atomic {
    run Database(Q(3 * N));
    for (i : 0 .. N - 1) { run Worker(Q(3 * i), Q(3 * i + 1), Q(3 * i + 2), Q(3 * N)) }
  }
}
