/* A state as a few bytes, in which it is stored and compared. Packing drops what is out of reach:
   objects, resolved futures, symbols, and constraints on nothing that is left. */
#ifndef SYMEXEC_PACK_H
#define SYMEXEC_PACK_H

#include "filters/symexec/data/table.h"
#include "filters/symexec/search/shape.h"

typedef VECTOR(uint8_t) Bytes;

/* A zeroed Packer is ready. */
typedef struct {
  Shape shape;
  Bytes bytes;
  int numbers; /* how many they hold; unlike their length, that does not depend on addresses */
  IntVector symbol_numbers; /* plus one */
  IntVector symbols;
  ValueVector constraints;
} Packer;

/* The key lasts until the next call. Also puts world->pending in the order that unpacking gives, so
   a place in that list names the same task in both worlds. */
Key pack_world(Packer *packer, const Plan *plan, World *world, unsigned by_age);

void unpack_world(const Plan *plan, Key key, World *world);

void packer_free(Packer *packer);

#endif
