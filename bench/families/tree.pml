#define EDGE(c) Q(4 * (c) - 4), Q(4 * (c) - 3), Q(4 * (c) - 2), Q(4 * (c) - 1)
#define UP(collect, collected, refresh, refreshed) \
  :: step { report -> report = 0; put(collect, 1) }; step { take(collected, 1) } \
  :: step { take(refresh, 1); put(refreshed, 1) }
#define DOWN(update, collect, collected, refresh, refreshed) \
  :: step { update && missing <= !SAFE -> update = 0; put(refresh, 1) }; \
     step { take(refreshed, 1) } \
  :: step { take(collect, 1); missing--; put(collected, 1) }
proctype Root(slot e, f, g, h, i, j, k, l) {
  claim(xr e, h, i, l; xs f, g, j, k)
  bit left = 1, right = 1;
  byte missing = 2;
end:
  do DOWN(left, e, f, g, h) DOWN(right, i, j, k, l) od
}
proctype Fork(slot a, b, c, d, e, f, g, h, i, j, k, l) {
  claim(xr b, c, e, h, i, l; xs a, d, f, g, j, k)
  bit report = 1, left = 1, right = 1;
  byte missing = 2;
end:
  do DOWN(left, e, f, g, h) DOWN(right, i, j, k, l) UP(a, b, c, d) od
}
proctype Stem(slot a, b, c, d, e, f, g, h) {
  claim(xr b, c, e, h; xs a, d, f, g)
  bit report = 1, left = 1;
  byte missing = 1;
end:
  do DOWN(left, e, f, g, h) UP(a, b, c, d) od
}
proctype Leaf(slot a, b, c, d) {
  claim(xr b, c; xs a, d)
  bit report = 1;
end:
  do UP(a, b, c, d) od
}
init {
  byte n;
  atomic {
    run Root(EDGE(1), EDGE(2));
    for (n : 1 .. N - 1) {
      if
      :: 2 * n + 2 < N -> run Fork(EDGE(n), EDGE(2 * n + 1), EDGE(2 * n + 2))
      :: 2 * n + 2 == N -> run Stem(EDGE(n), EDGE(2 * n + 1))
      :: else -> run Leaf(EDGE(n))
      fi
    }
  }
}
