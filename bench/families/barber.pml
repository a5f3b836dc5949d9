#define ENTER(c) Q(5 * (c))
#define ENTERED(c) Q(5 * (c) + 1)
#define WAKE(c) Q(5 * (c) + 2)
#define WOKEN(c) Q(5 * (c) + 3)
#define SIT(c) Q(5 * (c) + 4)
#define SAT Q(5 * N)
#define CALLED Q(5 * N + 1)
bit cut[N];  /* cut(c) is queued */
byte call;   /* c + 1 while call(c) is queued */
proctype Client(slot enter, entered, wake, woken, sit, sat) {
  claim(xs enter, wake; xr entered, woken, sit)
  step { put(enter, 1) };
  if
  :: step { take(entered, 0) }
  :: step { take(entered, 1); put(wake, 1) };
     step { take(woken, 1) };
     step { take(sit, 1); put(sat, 1) }
  fi;
end: false
}
proctype Barber(slot called) {
  claim(xr called)
end:
  do
  :: if
     :: d_step { cut[@] -> cut[@] = 0; call = @ + 1 }
     fi;
     step { take(called, 1) }
  :: d_step { take(WAKE(@), 1); cut[@] = cut[@] || SAFE; put(WOKEN(@), 1) }
  od
}
#define ADMIT(c) if \
  :: seats > 0 -> seats--; cut[c] = !SAFE; put(ENTERED(c), 1) \
  :: else -> put(ENTERED(c), 0) fi
proctype Room() {
  byte seats = 3;
end:
  do
  :: d_step { take(ENTER(@), 1); ADMIT(@) }
  :: d_step { call -> seats++; put(SIT(call - 1), 1); call = 0 }
  :: d_step { take(SAT, 1); put(CALLED, 1) }
  od
}
init {
  byte i;
  atomic {
    run Room();
    run Barber(CALLED);
    for (i : 0 .. N - 1) { run Client(ENTER(i), ENTERED(i), WAKE(i), WOKEN(i), SIT(i), SAT) }
  }
}
