#include "common/sharing.h"

/* A cog starts with main or with an object of any class: its founder. All else in it descends from
   the founder by `new local`. */
struct Sharing {
  size_t words;       /* in a row */
  uint64_t *founders; /* for each class, the founders that it can descend from; main is the last */
};

static uint64_t *row(const Sharing *sharing, int class) {
  return sharing->founders + (size_t) class * sharing->words;
}

static bool descends(const Sharing *sharing, int class, int founder) {
  return row(sharing, class)[founder / 64] >> founder % 64 & 1;
}

static bool inherit(const Sharing *sharing, int class, int creator) {
  bool grew = !descends(sharing, class, creator);
  row(sharing, class)[creator / 64] |= (uint64_t)1 << creator % 64;
  for (size_t i = 0; i < sharing->words; i++) {
    grew |= (row(sharing, creator)[i] & ~row(sharing, class)[i]) != 0;
    row(sharing, class)[i] |= row(sharing, creator)[i];
  }
  return grew;
}

const Sharing *sharing_analyse(Program *program) {
  Sharing *sharing = ARENA_NEW(&program->arena, Sharing, 1);
  size_t rows = (size_t)program->class_count + 1;
  sharing->words = rows / 64 + 1;
  sharing->founders = ARENA_NEW(&program->arena, uint64_t, rows * sharing->words);
  for (bool grew = true; grew;) {
    grew = false;
    for (int i = 0; i < program->site_count; i++) {
      const Instruction *site = program->sites[i];
      const Class *creator = site->code->class;
      if (site->op == OP_NEW && site->local)
        grew |=
            inherit(sharing, site->class->index, creator ? creator->index : program->class_count);
    }
  }
  return sharing;
}

bool sharing_possible(const Sharing *sharing, const Class *a, const Class *b) {
  for (size_t i = 0; i < sharing->words; i++)
    if (row(sharing, a->index)[i] & row(sharing, b->index)[i])
      return true;
  return descends(sharing, a->index, b->index) || descends(sharing, b->index, a->index);
}
