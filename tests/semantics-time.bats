#!/usr/bin/env bats
# The meaning of time, schedulers and resources.
load semantics

WORKER='import * from ABS.DC;
  interface I { Time work(Rat cost); DC host(); I child(); }
  class C implements I {
    Time work(Rat cost) { [Cost: cost] skip; return now(); }
    DC host() { return thisDC(); }
    I child() { return new C(); } }'
HOSTED='DC dc = new DeploymentComponent("dc", map[Pair(Speed, 5)]); [DC: dc] I i = new C();'

@test "the clock advances only when nothing else can run" {
  passes 'interface I { Time nap(Rat t); Time block(Rat t); }
    class C implements I {
      Time nap(Rat t) { await duration(t); return now(); } Time block(Rat t) { duration(t, t); return now(); } }' \
    'I i = new C(); Fut<Time> a = i!nap(2); Fut<Time> b = i!nap(1 / 2); Time ta = a.get; Time tb = b.get;
    assert ta == Time(2) && tb == Time(1 / 2);
    a = i!block(1); b = i!block(1); await a? & b?; assert now() == Time(4);
    await duration(1, 1) & duration(3, 3); assert now() == Time(7);'
}

@test "the wall clock is unknown, but not negative" {
  passes '' 'assert ms_since_model_start() >= 0;'
}

@test "a deadline runs down with the clock" {
  passes 'interface I { Duration left(); }
    class C implements I { Duration left() { await duration(1, 1); return deadline(); } }' \
    'I i = new C(); [Deadline: Duration(5)] Duration d = await i!left(); assert d == Duration(4);
    d = await i!left(); assert d == InfDuration;
    [Deadline: Duration(1 / 2)] d = await i!left(); assert d == Duration(0);'
}

@test "a scheduler decides, with the fields of its object" {
  passes 'import * from ABS.Scheduler;
    def Process prefer(List<Process> queue, String name) =
      head(concatenate(filter((Process p) => method(p) == name)(queue), queue));
    interface I { Unit a(); Unit b(); Unit open(); String log(); }
    [Scheduler: prefer(queue, "a")] class C(String favourite) implements I {
      Int waiting = 0; Bool opened = False; String order = "";
      Unit a() { waiting = waiting + 1; await opened; order = order + "a"; }
      Unit b() { waiting = waiting + 1; await opened; order = order + "b"; }
      Unit open() { await waiting == 2; opened = True; }
      String log() { await strlen(order) == 2; return order; } }' \
    'I i = new C(""); i!b(); i!a(); i!open(); String s = await i!log(); assert s == "ab";
    [Scheduler: prefer(queue, favourite)] i = new C("b"); i!a(); i!b(); i!open(); s = await i!log(); assert s == "ba";'
}

@test "a cog has the host of its creator, unless it is given one" {
  passes "$WORKER" "$HOSTED I j = i.child(); I k = new C(); DC a = j.host(); DC b = k.host();
    assert a == dc && b == thisDC() && b != dc && b != null; Time t = k.work(1000); assert t == Time(0);"
}

@test "a cost waits for the refills of its host" {
  passes "$WORKER" "$HOSTED Time t = i.work(10); assert t == Time(1); t = i.work(1); assert t == Time(2);
    t = i.work(4); assert t == Time(2); await duration(1000 + 1 / 2); t = i.work(6); assert t == Time(1003);"
}

@test "cogs on one host share its speed" {
  passes "$WORKER" "$HOSTED I j = i.child(); Fut<Time> a = i!work(10); Fut<Time> b = j!work(10);
    Time ta = a.get; Time tb = b.get; assert set[ta, tb] == set[Time(1), Time(3)];"
}

@test "a transfer counts from the next interval, and load is the mean use" {
  passes "$WORKER" "$HOSTED DC other = new DeploymentComponent(\"other\", map[Pair(Speed, 1)]);
    i.work(5); Rat moved = dc.transfer(other, 9, Speed); InfRat before = dc.total(Speed);
    await duration(2); InfRat after = other.total(Speed); Rat load = dc.load(Speed, 2);
    assert moved == 5 && before == Fin(5) && after == Fin(6) && load == 50;"
}

@test "a host with no speed stops its cogs, and not the search" {
  assert_equal "$(verdict "$WORKER" "$HOSTED dc.decrementResources(5, Speed); i.work(6); trap.spring();")" free
}

@test "a provider bills its instances until they have shut down" {
  passes "$WORKER" 'CloudProvider p = new CloudProvider("p");
    p.addInstanceDescription(Pair("s", map[Pair(Startupduration, 1), Pair(CostPerInterval, 10)]));
    DC none = p.launchInstanceNamed("absent"); DC dc = p.prelaunchInstanceNamed("s");
    Bool first = dc.acquire(); Bool second = dc.acquire(); assert none == null && first && !second;
    await duration(1); dc.shutdown(); await duration(5); Rat bill = p.getAccumulatedCost(); assert bill == 20;'
}

@test "the early deployment component" {
  passes "$WORKER" 'DC dc = new DeploymentComponent("dc", CPU(5)); [DC: dc] I i = new C();
    Time t = i.work(7); DCData left = dc.available(); assert t == Time(1) && left == CPU(3);'
}
