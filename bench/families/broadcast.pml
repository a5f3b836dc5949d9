proctype Reader(slot first, gotFirst, second, gotSecond, resend, resent) {
  claim(xr first, second, resent; xs gotFirst, gotSecond, resend)
  if
  :: step { take(second, 1); put(resend, 1) };
     step { take(resent, 1); put(gotSecond, 1) };
     step { take(first, 1); put(gotFirst, 1) }
  :: step { take(first, 1); put(gotFirst, 1) };
     step { take(second, 1); put(gotSecond, 1) }
  fi;
end: false
}
proctype Hub() {
  slot first@ = Q(6 * @), gotFirst@ = Q(6 * @ + 1), second@ = Q(6 * @ + 2);
  slot gotSecond@ = Q(6 * @ + 3), resend@ = Q(6 * @ + 4), resent@ = Q(6 * @ + 5);
  claim(xs first@, second@, resent@; xr gotFirst@, gotSecond@, resend@)
  step {
    put(first@, 1);
#if SAFE
  };
  step { take(gotFirst@, 1) };
  step {
#endif
    put(second@, 1);
  };
  step { take(gotSecond@, 1) };
end:
  do
  :: step { take(resend@, 1); put(resent@, 1) }
  od
}
init {
  byte r;
  atomic {
    run Hub();
    for (r : 0 .. N - 1) {
      run Reader(Q(6 * r), Q(6 * r + 1), Q(6 * r + 2), Q(6 * r + 3), Q(6 * r + 4), Q(6 * r + 5))
    }
  }
}
