#!/usr/bin/env bats
# The output does not depend on the number of threads. CI also runs these under ThreadSanitizer.

load symexec

# same_bytes [OPTION]...
same_bytes() {
  impasse --until=normalize "$MODEL" >input.xml
  symexec --jobs=1 "$@" input.xml >one.xml
  symexec --jobs=4 "$@" input.xml >out.xml
  cmp one.xml out.xml
}

@test "one search, with a deadlock deep inside it" {
  with_main 'interface I { Unit add(Int k, Trap t); } class C implements I { List<Int> seen = Nil;
    Unit add(Int k, Trap t) { seen = Cons(k, seen); if (seen == list[2, 5, 0, 3, 1, 4]) t.spring(); } }' \
    'I c = new C(); Int i = 0; while (i < 6) { c!add(i, trap); i = i + 1; }'
  same_bytes --from=main --reduction=order,symmetry,slice,prune
  has '//deadlock[@from="main"]'
}

@test "many contexts, with unknown values" {
  model 'interface I { Unit a(I o, Int x); Unit b(I o, List<Int> l); Unit c(Int y); }
    class C implements I { Int n = 0;
      Unit a(I o, Int x) { if (n == 1 && x > n) o.c(x); }
      Unit b(I o, List<Int> l) { if (l != Nil && n < 0) o.c(head(l)); }
      Unit c(Int y) { if (y > 0) n = n + 1; } }'
  same_bytes --from=contexts --max-depth=2 --max-deadlocks=100
  has '//deadlock[@start="constructed"]'
  has '//deadlock[@start="unconstructed"]'
}
