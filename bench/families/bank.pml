#define AWAITS(payer, payee) (SAFE && payee < payer)
#define GETS(queued, payee, credit) d_step { \
  queued && balance > 0 && !AWAITS(id, payee) -> queued = 0; balance--; credit[payee] = 1 }
#define RELEASES(queued, payee, credit) d_step { \
  queued && (balance == 0 || AWAITS(id, payee)) -> queued = 0; \
  if :: balance > 0 -> balance--; credit[payee] = 1 :: else fi }
#define CREDIT(payer, credit) d_step { credit[id] -> credit[id] = 0; balance++; \
  if :: AWAITS(payer, id) -> resumable[payer]++ :: else -> put(Q(payer), 1) fi }
bit fromPrev[N], fromNext[N]; /* a credit is queued */
byte resumable[N];            /* transfers whose awaited future is resolved */
proctype Account(byte id, prev, next; slot paid) {
  claim(xr paid)
  bit toNext = 1, toPrev = (id > 0); /* a transfer is queued */
  byte balance = 1;
end:
  do
  :: if
     :: GETS(toNext, next, fromPrev)
     :: GETS(toPrev, prev, fromNext)
     fi;
     step { take(paid, 1) }
  :: RELEASES(toNext, next, fromPrev)
  :: RELEASES(toPrev, prev, fromNext)
  :: d_step { resumable[id] > 0 -> resumable[id]-- }
  :: CREDIT(prev, fromPrev)
  :: CREDIT(next, fromNext)
  od
}
init {
  byte i;
  atomic { for (i : 0 .. N - 1) { run Account(i, (i + N - 1) % N, (i + 1) % N, Q(i)) } }
}
