proctype Node(slot accept, accepted, pass, passed; byte tokens) {
  claim(xr accept, passed; xs accepted, pass)
  byte rounds = 2;
end:
  do
  :: step { rounds > 0 && tokens > 0 -> tokens--; put(pass, 1) };
     step { take(passed, 1); rounds-- }
  :: step { take(accept, 1); tokens++; put(accepted, 1) }
  od
}
#define LINK(i) Q(2 * ((i) % N)), Q(2 * ((i) % N) + 1)
init {
  byte i;
  atomic { for (i : 0 .. N - 1) { run Node(LINK(i), LINK(i + 1), (i > 0 || !SAFE)) } }
}
