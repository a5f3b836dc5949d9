#include "filters/symexec/search/sleep.h"

Sleepers sleep_wake(const World *world, Sleepers sleepers, int cog) {
  for (Sleepers left = sleepers; left; left &= left - 1)
    if (task_cog(world, world->pending.items[__builtin_ctzll(left)]) == cog)
      sleepers &= ~sleep_only(__builtin_ctzll(left));
  return sleepers;
}

Sleepers sleep_carry(const World *before, const World *after, Sleepers sleepers) {
  Sleepers carried = 0;
  for (; sleepers; sleepers &= sleepers - 1) {
    int task = before->pending.items[__builtin_ctzll(sleepers)], place = 0;
    while (place < after->pending.count && after->pending.items[place] != task)
      place++;
    carried |= place < after->pending.count ? sleep_only(place) : 0;
  }
  return carried;
}
