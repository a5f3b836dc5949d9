#include "filters/interfering/control.h"

/* Grows a stretch of code around the branch until control can leave it only at its end. Both ways
   from the branch meet there, so what follows does not depend on it. A return leaves at the end of
   the code. An uncaught exception is left out: the slice holds every way to fail by itself. */
static Region region_of(const Instruction *branch) {
  const Code *code = branch->code;
  int at = instruction_index(branch);
  Region region = {branch, at, at + 1};
  for (int low = at, high = at; low > region.first || high < region.end;) {
    const Instruction *step = &code->instructions[high < region.end ? high++ : --low];
    int next[3];
    int count = instruction_successors(step, next);
    for (int i = 0; i < count; i++) {
      region.first = next[i] < region.first ? next[i] : region.first;
      region.end = next[i] > region.end ? next[i] : region.end;
    }
    if (step->op == OP_RETURN)
      region.end = code->instruction_count;
  }
  return region;
}

Regions control_regions(Arena *arena, const Code *code) {
  VECTOR(Region) found = {0};
  for (int i = 0; i < code->instruction_count; i++)
    if (code->instructions[i].op == OP_BRANCH)
      VECTOR_PUSH(found, region_of(&code->instructions[i]));
  Regions regions = {VECTOR_KEEP(arena, found), found.count};
  VECTOR_FREE(found);
  return regions;
}
