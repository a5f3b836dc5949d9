#define GRAB(grab, grabbed, use, used) \
  step { take(grab, 1); put(use, 1) }; step { take(used, 1); put(grabbed, 1) }
#define USE(use, used) step { take(use, 1); put(used, 1) }
#define BOTH(x, y) if :: x; y :: y; x fi; end: false
#define FIRST(p) Q(4 * (p)), Q(4 * (p) + 1), Q(4 * (p) + 2), Q(4 * (p) + 3)
#define SECOND(p) Q(4 * (p) + 2), Q(4 * (p) + 3)
proctype Philosopher(slot grab, grabbed) {
  claim(xs grab; xr grabbed)
  step { put(grab, 1) }; step { take(grabbed, 1) };
end: false
}
/* A fork serves its two neighbours, as their first fork or as their second. */
proctype Fork(slot a, b, c, d, e, f) {
  claim(xr a, d, e; xs b, c, f)
  BOTH(GRAB(a, b, c, d), USE(e, f))
}
#if SAFE
proctype Lowest(slot a, b, c, d, e, f, g, h) {
  claim(xr a, d, e, h; xs b, c, f, g)
  BOTH(GRAB(a, b, c, d), GRAB(e, f, g, h))
}
proctype Highest(slot a, b, c, d) {
  claim(xr a, c; xs b, d)
  BOTH(USE(a, b), USE(c, d))
}
#endif
init {
  byte i;
  atomic {
    for (i : SAFE .. N - 1 - SAFE) { run Fork(FIRST(i), SECOND((i + N - 1) % N)) }
#if SAFE
    run Lowest(FIRST(0), FIRST(N - 1));
    run Highest(SECOND(N - 2), SECOND(N - 1));
#endif
    for (i : 0 .. N - 1) { run Philosopher(Q(4 * i), Q(4 * i + 1)) }
  }
}
