#!/usr/bin/env bats
# The search: what each reduction saves, and the models on which it would go wrong without its side
# condition. Whole random programs are in differential.bats.

load symexec

# finds_always: main deadlocks under each reduction but the probes, which could hide a
# fault of the others; with cycles to guide the search, and without.
finds_always() {
  local reduction
  for reduction in none order symmetry slice prune order,symmetry,slice,prune; do
    says deadlock --from=main --reduction=$reduction
    parse "$MODEL" | symexec --reduction=$reduction >out.xml
    has '//results[@verdict="deadlock"]'
  done
}

# workers COUNT: like workers that each call a server twice. The cycle is in the text alone.
workers() {
  model "interface Server { Unit serve(Worker w); } interface Worker { Unit work(); Unit poke(); }
    class ServerImpl implements Server {
      Int served = 0; Bool angry = False;
      Unit serve(Worker w) { served = served + 1; if (angry) w.poke(); angry = False; }
    }
    class WorkerImpl(Server s) implements Worker {
      Unit work() { s.serve(this); s.serve(this); } Unit poke() { }
    }
    { Server s = new ServerImpl(); Int i = 0;
      while (i < $1) { Worker w = new WorkerImpl(s); w!work(); i = i + 1; } }"
}

@test "reordering and symmetry each save states" {
  workers 4
  local none
  none=$(states --reduction=none)
  (($(states --reduction=order) * 5 < none))
  (($(states --reduction=symmetry) * 5 < none))
  workers 30
  says free --from=main
}

@test "slicing makes an endless counter finite" {
  with_main 'interface I { Unit tick(Trap t); } class C implements I { Int n = 0; Bool on = False;
    Unit tick(Trap t) { if (n % 2 == 0) n = n + 3; else n = n + 1; if (on) t.spring(); on = False; this!tick(t); } }' 'I c = new C(); c!tick(trap);'
  says free --from=main
  searches --from=main --reduction=order,symmetry,prune --timeout=0.3
  has '//results[@stopped="time"][@verdict!="free"]'
}

# forks COUNT LAST: a chain of forks, each of which asks for the next, and then the statement LAST.
forks() {
  model "interface Fork { Unit grab(Fork second); Unit use(); }
    class ForkImpl implements Fork { Unit grab(Fork second) { second.use(); } Unit use() { } }
    { Fork first = new ForkImpl(); Fork left = first; Int i = 1;
      while (i < $1) { Fork right = new ForkImpl(); left!grab(right); left = right; i = i + 1; } $2 }"
}

@test "pruning proves an ordered table of philosophers from its first state" {
  forks 50 'first!grab(left);'
  says free --from=main
  (($(states) < 5))
}

@test "a probe closes a ring of a hundred" {
  forks 100 'left!grab(first);'
  says deadlock --from=main
  assert_equal "$(xpath 'count(//step)' out.xml)" 101
}

@test "a task that spins in a finite loop does not put the others off" {
  with_main 'interface I { Unit spin(); Unit go(Trap t); Unit set(); }
    class C implements I { Bool on = False;
      Unit spin() { while (True) suspend; } Unit set() { on = True; } Unit go(Trap t) { if (on) t.spring(); } }' \
    'I a = new C(); I b = new C(); a!spin(); b!go(trap); b!set();'
  finds_always
}

@test "nor does one that counts for ever" {
  cp "$CASES/partial.abs" "$MODEL"
  says deadlock --from=main --reduction=order,symmetry,prune
}

@test "nor a step that never ends" {
  with_main 'interface I { Unit spin(); Unit go(Trap t); Unit set(); }
    class C implements I { Bool on = False;
      Unit spin() { while (True) skip; } Unit set() { on = True; } Unit go(Trap t) { if (on) t.spring(); } }' \
    'I a = new C(); I b = new C(); a!spin(); b!go(trap); b!set();'
  says deadlock --from=main --max-depth=4
}

@test "a write that only a descendant of another task will make is foreseen" {
  with_main 'interface I { Unit go(Trap t); Unit set(); Unit relay(I to, Int hops); }
    class C implements I { Bool on = False;
      Unit set() { on = True; } Unit go(Trap t) { if (on) t.spring(); }
      Unit relay(I to, Int hops) { if (hops == 0) to!set(); else { I next = new C(); next!relay(to, hops - 1); } } }' \
    'I a = new C(); I b = new C(); a!go(trap); b!relay(a, 3);'
  finds_always
}

@test "a step is not moved before one that blocks its cog, if being shut out closes the cycle" {
  model 'interface I { Unit ask(I other); Unit late(I other); Unit answer(); }
    class C implements I {
      Unit ask(I other) { other.answer(); } Unit late(I other) { suspend; this!ask(other); } Unit answer() { } }
    { I a = new C(); I b = new C(); a!ask(b); b!late(a); }'
  finds_always
}

@test "a model that orders objects sees each order of their making" {
  with_main 'interface I { I make(); } class C implements I { I make() { I c = new C(); return c; } }' \
    'I a = new C(); I b = new C(); Fut<I> f = a!make(); Fut<I> g = b!make(); await f? & g?;
     I x = f.get; I y = g.get; if (x < y) skip; else trap.spring();'
  finds_always
  has '//assumption[contains(@what, "ordered by age")]'
  sed -i 's/x < y/y < x/' "$MODEL"
  finds_always
}

@test "a call races with the death of its object" {
  with_main 'exception Gone; interface I { Unit end(); Unit m(); Fut<Unit> ask(I other); }
    class C implements I { Unit end() { die Gone; } Unit m() { }
      Fut<Unit> ask(I other) { Fut<Unit> f = other!m(); return f; } }' \
    'I a = new C(); I b = new C(); a!end(); Fut<Unit> f = b.ask(a);
     try { f.get; } catch { Gone => trap.spring(); _ => skip; }'
  finds_always
}

@test "a ring through a field is a deadlock once nothing can mend it" {
  local class='interface N { Unit start(); } class C(Bool mends) implements N { Fut<Unit> next;
    Unit start() { next = this!one(); this!mend(); } Unit one() { await next?; }
    Unit mend() { if (mends) next = this!quick(); } Unit quick() { } }'
  model "$class { N n = new C(False); n!start(); }"
  finds_always
  model "$class { N n = new C(True); n!start(); }"
  says free --from=main
}

@test "a ring that some endless task might mend, but never does, is not called free" {
  model 'interface N { Unit start(); } class C(Bool mends) implements N { Fut<Unit> next;
    Unit start() { next = this!one(); this!mend(); } Unit one() { await next?; }
    Unit mend() { if (mends) next = this!quick(); this!mend(); } Unit quick() { } }
    { N n = new C(False); n!start(); }'
  says unknown --from=main
  has '//gap[contains(@what, "may last for ever")][@line=3]'
}

@test "--stuck reports a guard that nothing can open, even while other tasks run" {
  cp "$CASES/false-guard.abs" "$MODEL"
  says deadlock --stuck
  has '//deadlock[@kind="stuck"]/waits/wait[@kind="guard"]'
  local class='interface L { Unit pass(); Unit open(); Unit spin(); } class C implements L { Bool on = False;
    Unit pass() { await on; } Unit open() { on = True; } Unit spin() { this!spin(); } }'
  model "$class { L l = new C(); l!pass(); l!spin(); }"
  says deadlock --stuck --from=main
  model "$class { L l = new C(); l!pass(); l!spin(); l!open(); }"
  says free --stuck --from=main
}

@test "a witness has no step that the deadlock can do without" {
  with_main 'interface I { Unit idle(); } class C implements I { Int n = 0; Unit idle() { n = n + 1; suspend; } }' \
    'I c = new C(); c!idle(); c!idle(); Fut<Unit> f = c!idle(); trap!spring();'
  says deadlock --from=main
  assert_equal "$(xpath '//step/@task' out.xml | xargs)" "task=main task=trap1.spring"
}

@test "a scheduler holds for the objects of a context too" {
  model 'import * from ABS.Scheduler;
    def Process first(List<Process> q, Process best) =
      case q { Nil => best; Cons(p, rest) => first(rest, when method(p) == "go" then p else best); };
    def Process goFirst(List<Process> q) = first(q, head(q));
    interface I { Unit go(); Unit arm(); }
    [Scheduler: goFirst(queue)] class C implements I { Bool armed = False;
      Unit arm() { armed = True; } Unit go() { if (armed) { Fut<Unit> f = this!arm(); f.get; } } }'
  says bounded --fields=initial
  sed -i 's/== "go"/== "arm"/' "$MODEL"
  says deadlock --fields=initial
}

@test "a probe gets past the deepest search of a context" {
  with_method '' '' 'Int i = 0; while (i < 600) { suspend; i = i + 1; } this.spring();'
  says deadlock
}
