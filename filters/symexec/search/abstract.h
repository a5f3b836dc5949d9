/* The abstract values of activation.c and foresee.c: a concrete value without futures and symbols,
   or one of these. */
#ifndef SYMEXEC_ABSTRACT_H
#define SYMEXEC_ABSTRACT_H

#include "filters/symexec/search/activation.h"

typedef enum {
  ABSTRACT_ANY,
  ABSTRACT_RESOLVED,
  ABSTRACT_SENT, /* the future of a call at that bytecode */
  ABSTRACT_HELD, /* the pending future that was in that slot */
  ABSTRACT_NEW,  /* an object that does not exist yet: its class, and above that its cog */
  ABSTRACT_NONE
} AbstractKind;

enum { ABSTRACT_BITS = 3, ABSTRACT_CLASS_BITS = 26 };

#define ABSTRACT(kind, detail) VALUE_OF(TAG_PRIVATE, (Value)(detail) << ABSTRACT_BITS | (kind))
#define VALUE_ANY ABSTRACT(ABSTRACT_ANY, 0)
#define VALUE_RESOLVED ABSTRACT(ABSTRACT_RESOLVED, 0)

static inline AbstractKind abstract_kind(Value value) {
  return value_tag(value) == TAG_PRIVATE ? (AbstractKind)(value >> TAG_BITS & 7) : ABSTRACT_NONE;
}

static inline uint64_t abstract_detail(Value value) {
  return value >> (TAG_BITS + ABSTRACT_BITS);
}

static inline Value abstract_new(const Class *class, int cog) {
  return ABSTRACT(ABSTRACT_NEW,
                  (Value)(cog - COG_ANY) << ABSTRACT_CLASS_BITS | (Value) class->index);
}

/* A key is these, then a frame. */
enum { KEY_SKELETON, KEY_RESUMES, KEY_FRAME };

/* Of an object that is concrete or new. */
const Class *abstract_class(const Activations *activations, Value object);
int abstract_cog(const Activations *activations, Value object);
Value abstract_field(const Activations *activations, Value object, int field);

/* What stands for the objects of the class that are yet to be made, or VALUE_NONE. */
Value abstract_future_objects(const Activations *activations, const Class *class);

/* The activation that starts the routine. `args` are its parameters. */
Activation *activation_of_call(Activations *activations, const Routine *routine, Value this,
                               const Value *args);

#endif
